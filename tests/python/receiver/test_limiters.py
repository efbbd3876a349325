"""Thresholds for each law and for OFDM, and the limiter that measures its signal."""
import numpy as np
import pytest
from gnuradio import qnoise

# Zhidkov's case: the background is 25 dB below a signal of power 2, and impulses 10 dB above it.
ZHIDKOV = dict(signal_power=2, scale=(2 * 10**-2.5) ** 0.5, law="bernoulli", impulse_db=35)


def gaussian(count, seed=1):
    return qnoise.Generator(seed=seed).complex(count)


@pytest.mark.parametrize("mode, share, snr_db, threshold", [
    ("blank", 0.001, 21.72, 4.58), ("blank", 0.01, 15.00, 3.99), ("blank", 0.1, 6.04, 3.32),
    ("clip", 0.001, 21.19, 3.21), ("clip", 0.01, 14.28, 2.51), ("clip", 0.1, 5.63, 1.69)])
def test_the_best_ofdm_thresholds_are_zhidkovs(mode, share, snr_db, threshold):
    best = qnoise.ofdm_limiter(mode, impulse_prob=share, **ZHIDKOV)
    assert best.snr_db == pytest.approx(snr_db, abs=0.01)
    assert best.threshold == pytest.approx(threshold, abs=0.01)


@pytest.mark.parametrize("mode", ["clip", "blank"])
@pytest.mark.parametrize("noise", [
    dict(kappa=0.5), dict(kappa=2), dict(kappa=1, iq="independent"), dict(law="stable", alpha=1.3),
    dict(law="class-a", impulse_index=0.05, gamma=0.01, iq="independent")], ids=str)
def test_a_simulation_finds_that_gain_and_snr_and_no_better_threshold(mode, noise):
    sent = 3 * gaussian(600_000).astype(complex)
    y = sent + qnoise.Generator(scale=0.6, seed=2, **noise).complex(len(sent))

    def measured(threshold):
        out = getattr(qnoise, mode)(y, threshold)
        gain = np.vdot(sent, out).real / np.vdot(sent, sent).real
        return gain, 10 * np.log10(np.var(gain * sent) / np.var(out - gain * sent))

    best = qnoise.ofdm_limiter(mode, signal_power=9, scale=0.6, **noise)
    gain, snr_db = measured(best.threshold)
    assert gain == pytest.approx(best.gain, abs=0.005)
    assert snr_db == pytest.approx(best.snr_db, abs=0.1)
    assert snr_db > max(measured(factor * best.threshold)[1] for factor in (0.8, 1.25))


@pytest.mark.parametrize("mode", ["clip", "blank"])
@pytest.mark.parametrize("kappa", [0, -0.5])
@pytest.mark.parametrize("scale", [1e-3, 0.3, 10])
def test_without_impulses_the_best_threshold_changes_nothing(mode, kappa, scale):
    best = qnoise.ofdm_limiter(mode, kappa=kappa, scale=scale)
    assert best.gain == pytest.approx(1, abs=1e-5)
    assert best.snr_db == pytest.approx(-10 * np.log10(scale**2 / (1 - 2 * kappa)), abs=1e-3)


@pytest.mark.parametrize("law, usual", [
    (dict(kappa=1), 1), (dict(law="class-a", impulse_index=0.1, gamma=0.01), 1),
    (dict(law="bernoulli", impulse_prob=1, impulse_db=20), 101**0.5),
    (dict(law="k", k_shape=1), np.log(2) ** 0.5),
    (dict(law="mixture", mixture_weights=[9, 1], mixture_scales=[0.1, 50]), 0.1)], ids=str)
def test_the_default_threshold_follows_the_median_level_of_the_law(law, usual):
    assert qnoise.clip(1e9, scale=2, peak=3, **law) == pytest.approx(np.hypot(3, 2 * usual), 1e-6)


@pytest.mark.parametrize("amplitude", [1e-6, 11.4])
@pytest.mark.parametrize("limiter, headroom", [(qnoise.clip, 2.25), (qnoise.blank, 3.5)])
def test_a_measuring_limiter_spares_packets_and_takes_impulses(limiter, headroom, amplitude):
    is_on = np.arange(200_000) % 20_000 >= 19_000
    clean = amplitude * (is_on * gaussian(len(is_on)) + 0.2 * gaussian(len(is_on), 2))
    y = clean.copy()
    y[::211] = 100 * amplitude
    out = limiter(y, peak="measure")
    assert np.abs(out[211::211]).max() < 1.5 * headroom * amplitude
    spared = is_on & (y == clean) & (np.arange(len(y)) > 19_032)
    assert np.var((out - y)[spared]) < 4e-3 * amplitude**2


def test_zeros_between_packets_change_nothing():
    packets = gaussian(3000).reshape(3, -1) * [[1], [1.3], [0.8]] + qnoise.Generator(
        kappa=1, scale=0.1).complex((3, 1000))
    padded = qnoise.clip(np.pad(packets, ((0, 0), (5003, 0))), peak="measure")
    assert np.array_equal(padded[:, 5003:], qnoise.clip(packets, peak="measure"))


def test_the_measured_level_forgets_a_long_burst():
    y = gaussian(30_000)
    y[1000:1200] *= 100
    y[-1] = 50
    assert abs(qnoise.clip(y, peak="measure")[-1]) == pytest.approx(2.25, rel=0.1)
