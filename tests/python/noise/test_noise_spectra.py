"""The spectra and the correlation of noise with memory, against Welch's method and closed forms."""
import numpy as np
import pytest
from scipy import signal, special, stats

from gnuradio.qnoise import Generator


def density(samples, length, rate=1.0):
    return signal.welch(samples, rate, ("kaiser", 14), length, detrend=False,
                        return_onesided=not np.iscomplexobj(samples))


def draw(kind, count, **settings):
    return getattr(Generator(**settings), kind)(count).astype("f8" if kind == "real" else "c16")


def fitted_slope(samples, low, high, length):
    frequencies, power = density(samples, length)
    edges = np.geomspace(low, high, 25)
    bins = [(abs(frequencies) >= a) & (abs(frequencies) < b) for a, b in zip(edges, edges[1:])]
    points = np.log([(abs(frequencies[b]).mean(), power[b].mean()) for b in bins if b.any()])
    return -np.polyfit(*points.T, 1)[0]


def across_streams(positions, count, **settings):
    """A row for each stream: the ensemble, which long memory hides from any one run."""
    generator, rows = Generator(**settings), np.empty((count, len(positions)))
    for stream, row in enumerate(rows):
        generator.configure(stream=stream)
        for i, position in enumerate(positions):
            generator.seek(position)
            row[i] = generator.real(1)[0]
    return rows


@pytest.mark.parametrize("kind, slope, kappa", [
    ("real", 1, 0), ("real", 1, 0.2), ("complex", 1, 0.2), ("real", 2, 0.2), ("real", 0.5, 0.2),
    ("real", -1, 0.2), ("real", 3, 0), ("real", 1, -0.5)])
def test_a_slope_holds_over_three_decades(kind, slope, kappa):
    samples = draw(kind, 1 << 21, slope=slope, kappa=kappa, seed=3)
    assert fitted_slope(samples, 3e-4, 0.3, 1 << 15) == pytest.approx(slope, abs=0.05)


def test_a_slope_is_flat_below_its_corner():
    frequencies, power = density(draw("real", 1 << 20, slope=2, slope_corner=0.01), 2048)
    wanted = 0.01 / np.arctan(50) / (frequencies**2 + 1e-4)
    assert np.abs(10 * np.log10(power / wanted)[1:-1]).max() < 0.7


@pytest.mark.parametrize("hurst, kappa", [(0.1, 0), (0.3, 0.2), (0.7, 0.2), (0.9, 0), (0.8, -0.3)])
def test_the_hurst_exponent_shows_in_the_differences_of_block_means(hurst, kappa):
    samples = draw("real", 1 << 21, hurst=hurst, kappa=kappa, seed=4)
    sizes = 2 ** np.arange(1, 12)
    spreads = [np.diff(samples.reshape(-1, size).mean(axis=1)).std() for size in sizes]
    assert 1 + np.polyfit(np.log(sizes), np.log(spreads), 1)[0] == pytest.approx(hurst, abs=0.03)


def fractional_correlation(hurst, lag):
    return ((lag + 1) ** (2 * hurst) + abs(lag - 1) ** (2 * hurst)) / 2 - lag ** (2 * hurst)


@pytest.mark.parametrize("hurst", [0.05, 0.3, 0.7])
def test_short_lags_have_the_correlation_of_fractional_gaussian_noise(hurst):
    samples = draw("real", 1 << 20, hurst=hurst)
    for lag in (0, 1, 2, 10):
        found = np.mean(samples[lag:] * samples[:len(samples) - lag])
        assert found == pytest.approx(fractional_correlation(hurst, lag), abs=0.006)


@pytest.mark.parametrize("settings, wanted", [
    (dict(hurst=0.98), 0.98 * 0.96 * 2 ** (30 * -0.04)), (dict(slope=2), np.exp(-np.pi / 32))])
def test_correlation_reaches_two_to_the_thirty_samples(settings, wanted):
    first, later = across_streams([0, 1 << 30], 600, **settings).T
    assert np.mean(first**2) == pytest.approx(1, abs=0.2)
    assert np.corrcoef(first, later)[0, 1] == pytest.approx(wanted, abs=3.5 * (1 - wanted**2) / 24)


@pytest.mark.parametrize("kind, low, high", [
    ("real", 0.1, 0.2), ("real", 0, 0.05), ("real", 0.3, 0.301), ("real", 0.45, 0.5),
    ("complex", 0.1, 0.2), ("complex", -0.3, -0.29), ("complex", -0.002, 0.002),
    ("complex", -0.1, 0.4)])
def test_a_band_holds_the_power_of_heavy_tailed_noise(kind, low, high):
    samples = draw(kind, 1 << 19, band=(low, high), kappa=0.2)
    frequencies, power = density(samples, 1 << 16)
    margin = (high - low) / 5
    assert power[(frequencies > low - margin) & (frequencies < high + margin)].sum() > (
        0.995 * power.sum())


@pytest.mark.parametrize("low, high", [(0.1, 0.3), (-0.31, -0.29)])
def test_a_gaussian_band_is_flat_and_nothing_lies_outside(low, high):
    frequencies, power = density(draw("complex", 1 << 20, band=(low, high)), 1024)
    outside = np.maximum(low - frequencies, frequencies - high)
    assert power[outside < -0.006] * (high - low) == pytest.approx(1, abs=0.12)
    assert power[outside > 0.02].max() * (high - low) < 1e-9


TWO_SIDED = np.array([[-0.5, -50], [-0.2, 0], [-0.1, -30], [0.05, -70], [0.1, -70], [0.4, -10]])


@pytest.mark.parametrize("kind, table", [("complex", TWO_SIDED), ("real", TWO_SIDED),
                                         ("complex", TWO_SIDED[3:]), ("real", TWO_SIDED[3:])])
def test_a_table_is_followed_over_seventy_decibels(kind, table):
    frequencies, power = density(draw(kind, 1 << 20, spectrum=table), 1024)

    def shape(at):
        return 10 ** (np.interp(abs(at) if table[0, 0] >= 0 else at, *table.T) / 10)

    wanted = shape(frequencies) + (shape(-frequencies) if kind == "real" else 0)
    wanted /= shape(np.linspace(-0.5, 0.5, 10001)).mean()
    inner = (abs(frequencies) < 0.49) & (frequencies != 0)
    assert np.abs(10 * np.log10(power / wanted)[inner]).max() < 0.7


def test_a_table_with_logarithmic_steps_is_followed_far_below_one_filters_reach():
    frequencies = np.geomspace(1e-7, 0.5, 60)
    samples = draw("real", 1 << 22, spectrum=np.c_[frequencies, -15 * np.log10(frequencies)])
    assert fitted_slope(samples.reshape(-1, 32).mean(axis=1), 1e-3, 0.1, 1 << 13) == (
        pytest.approx(1.5, abs=0.1))


@pytest.mark.parametrize("kind", ["real", "complex"])
@pytest.mark.parametrize("settings, db_at_6_khz", [
    ({}, -90), (dict(kappa=0.1), -90), (dict(band_hz=(4000, 9000)), -90),
    (dict(law="bernoulli", impulse_prob=0.1, impulse_db=10), -90),
    (dict(spectrum=[[0, -20], [12000, -30]]), -115), (dict(slope=1), -90 - 10 * np.log10(6000))])
def test_a_density_is_what_welchs_method_reads(kind, settings, db_at_6_khz):
    samples = draw(kind, 1 << 18, density_db=-90, sample_rate=48000, **settings)
    frequencies, power = density(samples, 512, 48000)
    found = 10 * np.log10(power[abs(frequencies - 6000) < 600].mean())
    assert found == pytest.approx(db_at_6_khz, abs=0.15)


@pytest.mark.parametrize("time", [7, 300])
def test_the_level_forgets_in_about_its_time(time):
    # Both states are far beyond G's spread, so each sample shows the sign of the level's score.
    loud = np.abs(draw("real", 1 << 22, law="bernoulli", impulse_prob=0.5, impulse_db=160,
                       level_time=time)) > 100

    def correlation(lag):
        return np.sin(np.pi / 2 * np.corrcoef(loud[lag:], loud[:-lag])[0, 1])

    assert correlation(time) == pytest.approx(1 / np.e, abs=0.04)
    assert abs(correlation(4 * time)) < 0.04


def test_a_drifting_level_leaves_the_noise_white():
    samples = draw("real", 1 << 20, kappa=0.1, level_time=50)
    assert abs(np.corrcoef(samples[1:], samples[:-1])[0, 1]) < 0.005
    assert stats.spearmanr(abs(samples[1:50000]), abs(samples[:49999]))[0] > 0.04


def test_a_fast_level_turns_the_stated_share_of_the_power_white():
    frequencies, power = density(draw("real", 1 << 20, kappa=0.1, band=(0, 0.1), level_time=1), 256)
    shape = 5
    kept = special.gamma(shape - 0.5) ** 2 / (special.gamma(shape) * special.gamma(shape - 1))
    assert power[frequencies > 0.2].mean() / power.mean() == pytest.approx(1 - kept, rel=0.05)
