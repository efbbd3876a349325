"""Measured and stated signal powers, packets, and the anti-alias filter."""
import warnings

import numpy as np
import pytest
from gnuradio import qnoise

from support import cli

pytestmark = pytest.mark.filterwarnings("error")


def bursts(power=130.0, floor=0.0, length=1000, period=10_000, count=200_000):
    rng = np.random.default_rng(1)
    on = (np.arange(count) - 3000) % period < length
    signal = rng.standard_normal(2 * count).view(complex) * np.sqrt(power / 2)
    return (signal * np.where(on, 1, floor)).astype(np.complex64), on


def snr_db(signal, received, where):
    noise = (received - signal)[where]
    return 10 * np.log10(np.mean(abs(signal[where]) ** 2) / np.mean(abs(noise) ** 2))


@pytest.mark.parametrize("floor", [0, 1e-4, 0.03])
@pytest.mark.parametrize("power", [1e-20, 130, 1e30])
def test_a_measured_power_leaves_out_the_silence(power, floor):
    signal, on = bursts(power, floor)
    whole = qnoise.apply_channel(signal, snr=10, signal_power="measure")
    followed = qnoise.Channel(snr=10, signal_power="measure").process(signal)
    for received in (whole, followed):
        assert snr_db(signal.astype(complex), received, on) == pytest.approx(10, abs=0.25)


def test_noise_starts_with_the_signal_and_goes_on_in_the_gaps():
    signal, on = bursts()
    received = qnoise.Channel(snr=10, signal_power="measure").process(signal)
    assert not received[:3000].any() and received[3000] != signal[3000]
    assert np.mean(abs(received[3000:][~on[3000:]]) ** 2) == pytest.approx(13, rel=0.03)


def test_a_measured_power_follows_a_new_level_and_passes_over_nan():
    channel = qnoise.Channel(snr=10, signal_power="measure")
    channel.process(np.array([2, np.nan, np.inf] + [2] * 100_000, np.float32))
    assert channel.signal_power == pytest.approx(4, rel=1e-4)
    channel.process(np.ones(600_000, np.float32))
    assert channel.signal_power == pytest.approx(1, rel=1e-3)
    assert channel.noise_scale == pytest.approx(np.sqrt(0.1), rel=1e-3)


def test_a_replayed_recording_follows_the_measured_power():
    signal, on = bursts()
    channel = qnoise.Channel(snr=10, signal_power="measure",
                             recording=qnoise.Generator(scale=5).complex(len(signal)))
    assert snr_db(signal, channel.process(signal), on) == pytest.approx(10, abs=0.2)


def test_the_mean_power_of_a_bursty_signal_comes_with_a_warning():
    signal, on = bursts()
    with pytest.warns(UserWarning, match="10 dB higher where the signal is on") as said:
        received = qnoise.apply_channel(signal, snr=10)
    assert len(said) == 1 and snr_db(signal, received, on) == pytest.approx(20, abs=0.2)


@pytest.mark.parametrize("stated, words", [(1, "21.1 dB higher"), (300, "3.6 dB lower"),
                                           (70, None), (250, None)])
def test_a_stated_power_over_3_db_off_gets_one_warning(stated, words):
    channel = qnoise.Channel(snr=10, signal_power=stated)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        for piece in np.array_split(np.full(2_200_000, np.sqrt(130), np.float32), 7):
            channel.process(piece)
    assert [words in str(each.message) for each in said] == ([True] if words else [])


def test_an_offset_in_hertz_gets_a_warning():
    with pytest.warns(UserWarning, match="1000 acts as 0;"):
        channel = qnoise.Channel(cfo=1000)
    channel.configure(cfo=0.1)
    with pytest.warns(UserWarning, match="2.25 acts as 0.25;"):
        channel.configure(cfo=2.25)


def test_the_program_measures_files_and_pipes_as_numpy_does(tmp_path):
    signal, _ = bursts()
    signal.tofile(tmp_path / "in.cf32")
    options = ["--snr", 10, "--signal-power", "measure", "--format", "cf32"]
    said = cli("channel", "in.cf32", "out.cf32", *options, cwd=tmp_path)
    assert "without the silence" in said.stderr
    assert ((tmp_path / "out.cf32").read_bytes()
            == qnoise.apply_channel(signal, snr=10, signal_power="measure").tobytes())
    cli("channel", "-", "piped.cf32", *options, input=signal.tobytes(), cwd=tmp_path)
    assert ((tmp_path / "piped.cf32").read_bytes()
            == qnoise.Channel(snr=10, signal_power="measure").process(signal).tobytes())
    for more, words in ([], "silence included"), (["--signal-power", 1], "dB higher than asked"):
        assert words in cli("channel", "in.cf32", "out.cf32", "--snr", 10, *more,
                            cwd=tmp_path).stderr


def test_packets_may_come_in_any_order():
    signal = np.ones(500, np.complex64)
    first, second = (qnoise.Channel(kappa=0.5, scale=0.1, taps=[1, 0.5], cfo=0.01, seed=3)
                     for _ in range(2))
    forwards = [first.packet(k, signal) for k in range(4)]
    backwards = [second.packet(k, signal) for k in (3, 2, 1, 0)]
    assert np.array_equal(forwards, backwards[::-1]) and len(np.unique(forwards)) == 2000


@pytest.mark.parametrize("epsilon", [1.05, 2, 3.7, 100])
def test_the_anti_alias_filter_keeps_the_band_and_removes_the_rest(epsilon):
    def passed(frequency, **settings):
        tone = np.exp(2j * np.pi * frequency / epsilon * np.arange(int(300 * epsilon)))
        return qnoise.apply_channel(tone, epsilon=epsilon, **settings)[40:-40]

    for frequency in (0, 0.2, -0.42):
        exact = np.exp(2j * np.pi * frequency * np.arange(40, 260))
        assert abs(passed(frequency, anti_alias=True) - exact).max() < 5e-4
    for frequency in (0.5, 0.51, 0.5 * epsilon):
        assert abs(passed(frequency, anti_alias=True)).max() < 3e-4
    assert abs(passed(0.505)).max() > 0.5
