"""A recording as the channel's additive noise."""
import numpy as np
import pytest
from gnuradio import qnoise
from scipy import stats

from support import cli, oracle, recording

LENGTH = 20_001
NOISE = stats.t(4).rvs((2, LENGTH), random_state=1)  # kappa 0.25, sigma 1
REAL = 30 + 7 * NOISE[0]
COMPLEX = 30 - 11j + 7 * (NOISE[0] + 1j * NOISE[1])


def replayed(samples, count, dtype, **level):
    return qnoise.apply_channel(np.zeros(count, dtype), recording=samples, **level)


@pytest.mark.parametrize("units", [1e-20, 1, 1e20])
@pytest.mark.parametrize("samples, dtype, expected", [
    (REAL, np.float32, NOISE[0]),
    (COMPLEX, np.float32, NOISE[0]),
    (COMPLEX, np.complex64, (NOISE[0] + 1j * NOISE[1]) / np.sqrt(2)),
    (REAL, np.complex64, (NOISE[0] + 1j * np.roll(NOISE[0], -(LENGTH // 2))) / np.sqrt(2)),
], ids=["real", "complex on real", "complex", "real on complex"])
def test_a_recording_is_centred_and_brought_to_the_level(samples, dtype, expected, units):
    np.testing.assert_allclose(replayed(units * samples, 10_000, dtype, scale=0.2) / 0.2,
                               expected[:10_000], rtol=0.02, atol=0.03)


def test_an_snr_uses_the_recordings_own_kappa():
    noise = replayed(REAL, LENGTH, np.float32, snr=10, snr_def="geometric", signal_power=4, kappa=3)
    power = 2 * np.exp(np.euler_gamma + 2 * np.mean(np.log(np.abs(noise))))
    assert 10 * np.log10(4 / power) == pytest.approx(10, abs=0.15)
    with pytest.raises(ValueError, match="below 0.5"):
        qnoise.Channel(recording=stats.cauchy.rvs(size=999, random_state=1), snr=3, snr_def="power")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("dtype, period", [(np.float32, LENGTH), (np.complex64, LENGTH // 2)])
def test_it_says_once_when_a_value_is_first_used_again(dtype, period):
    channel = qnoise.Channel(recording=REAL, scale=1)
    first = channel.process(np.zeros(period, dtype))
    assert channel.wraps == 0
    with pytest.warns(UserWarning, match="started over"):
        channel.process(np.zeros(1, dtype))
    later = channel.process(np.zeros(3 * LENGTH, dtype))
    assert channel.wraps == (3 * LENGTH + period) // period
    assert np.array_equal(later[2 * LENGTH - period - 1:][:period], first)


@pytest.mark.parametrize("samples, words", [([], "16"), (np.ones(999), "constant|same|equal"),
                                            ([*REAL[:99], np.nan], "99"), ("noise.wav", "numbers")])
def test_a_recording_that_cannot_be_fitted_is_refused(samples, words):
    with pytest.raises(ValueError, match=f"recording.*({words})"):
        qnoise.Channel(recording=samples, scale=1)


DOUBTFUL = {"are clipped": np.clip(REAL, 20, 40),
            "do not follow": REAL + 70 * np.sign(NOISE[1]),
            "digital silence": np.concatenate([np.zeros(5000), REAL])}


@pytest.mark.parametrize("words", DOUBTFUL)
def test_the_warnings_of_a_recordings_fit_reach_the_user(tmp_path, words):
    path = tmp_path / "noise.npy"
    np.save(path, DOUBTFUL[words])
    for use in (lambda: replayed(DOUBTFUL[words], 10, np.float32, scale=1),
                lambda: qnoise.ber_sweep(recording=path, ebn0=0, max_bits=1000)):
        with pytest.warns(UserWarning, match=words) as caught:
            use()
        assert caught[0].filename == __file__
    assert words in cli("channel", path, "-", "--noise-file", path, "--scale", 1, "--quiet").stderr
    assert words in cli("ber", "--ebn0", 0, "--max-bits", 1000, "--noise-file", path).stderr


@pytest.mark.filterwarnings("error")
def test_bursts_are_replayed_without_a_warning():
    bursts = qnoise.Generator(0.25, burst=20).real(100_000)
    assert list(qnoise.fit(bursts).warnings) == ["bursty"]
    qnoise.Channel(recording=bursts, scale=1)


def test_snapping_shrimp_give_the_known_bpsk_error_rates():
    shrimp = qnoise.read_samples(recording("shrimp_gr01.wav"))
    for ebn0, known in [(0, 1.362e-1), (10, 1.700e-2), (15, 5.04e-3), (20, 1.51e-3)]:
        noise = replayed(shrimp, len(shrimp), np.float32, scale=float(oracle.sigma(ebn0, 0)))
        assert np.mean(np.abs(noise) > 1) / 2 == pytest.approx(known, rel=0.004)
