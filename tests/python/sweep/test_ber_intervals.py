"""Coverage of the 95% intervals, and when a point stops."""
import math

import numpy as np
import pytest
from gnuradio import qnoise
from scipy import stats

SEEDS = 200
RAYLEIGH = {"mult_mean": 0, "mult_scale": 1}
BURSTS = {"mod": "qpsk", "kappa": 0.5, "ebn0": 16, "burst": 256, "errors": 100}


def repeats(settings):
    return [qnoise.ber_sweep(seed=seed, threads=1, **settings)[0] for seed in range(SEEDS)]


def coverage(rows, truth):
    return np.mean([row["ber_lo"] <= truth <= row["ber_hi"] for row in rows])


@pytest.mark.parametrize("settings, widest", [
    ({"mod": "qpsk", "kappa": 0.25, "ebn0": 6}, 0.15),
    ({"mod": "qam64", "kappa": 0.5, "ebn0": 40, "max_bits": 4e4}, 4),
    ({"mod": "qam16", "ebn0": 19, "method": "rare", "errors": 300}, 0.1),
    (BURSTS, 1),
    ({"mod": "qpsk", "kappa": 0.25, "ebn0": 10, "burst": 64, "max_bits": 1e4}, 3),
    ({"mod": "qpsk", "kappa": 0.5, "ebn0": 25, "burst": 1000, "max_bits": 2e5}, 10),
    ({"ebn0": 15, "mult_hold": 500, "errors": 100, **RAYLEIGH}, 1),
    ({"ebn0": 20, "mult_hold": 2000, "max_bits": 1e5, **RAYLEIGH}, 6),
    ({"code": "v27", "kappa": 1, "ebn0": 8, "errors": 100, "frame_bits": 256}, 1),
    ({"code": "v27", "ebn0": 2, "max_bits": 2e3}, 12),
    ({"code": "rs8", "ebn0": 5.6, "max_bits": 3e4}, 10),
    ({"code": "h74", "kappa": 0.25, "ebn0": 10, "burst": 16, "errors": 50}, 1),
], ids=str)
def test_the_interval_covers_the_truth_and_is_not_idly_wide(settings, widest):
    rows = repeats(settings)
    truth = rows[0]["ber_theory"] or qnoise.ber_sweep(
        **{**settings, "seed": SEEDS, "errors": 30000, "max_bits": 5e6})[0]["ber"]
    assert coverage(rows, truth) >= 0.9
    assert np.median([row["ber_hi"] - row["ber_lo"] for row in rows]) < widest * truth


def binomial_interval(row):
    wrong, right = row["bit_errors"], row["bits"] - row["bit_errors"]
    return {"ber_lo": stats.beta.ppf(0.025, wrong, right + 1) if wrong else 0,
            "ber_hi": stats.beta.isf(0.025, wrong + 1, right)}


def test_a_binomial_interval_on_bits_would_fail_in_bursts():
    rows = repeats(BURSTS)
    assert coverage(map(binomial_interval, rows), rows[0]["ber_theory"]) < 0.5


def test_independent_bits_get_the_interval_of_clopper_and_pearson():
    for row in qnoise.ber_sweep(ebn0=[0, 5, 8.4, 20], max_bits=1e6):
        exact = binomial_interval(row)
        for end in ("ber_lo", "ber_hi"):
            assert row[end] - row["ber"] == pytest.approx(exact[end] - row["ber"], rel=0.01)
    assert row["bit_errors"] == 0 and row["ber_lo"] == 0


def test_fresh_recordings_of_bursty_noise_are_covered_however_often_they_wrap():
    rows = [qnoise.ber_sweep(recording=qnoise.Generator(0.4, burst=20, seed=seed).real(8000),
                             ebn0=12, errors=0, max_bits=2e5, threads=1)[0] for seed in range(100)]
    assert coverage(rows, stats.t.sf(math.sqrt(2 * 10**1.2), 2.5)) >= 0.9


def test_one_burst_does_not_end_a_point():
    for seed in range(20):
        [row] = qnoise.ber_sweep(kappa=1, ebn0=30, burst=1024, errors=10, seed=seed)
        assert row["stop"] == "errors" and row["frame_errors"] >= 10


def test_the_row_says_which_limit_ended_it():
    by_errors, by_bits = qnoise.ber_sweep(ebn0=[6, 12], errors=500, max_bits=1e6)
    assert by_errors["stop"] == "errors" and 500 <= by_errors["bit_errors"] < 700
    assert by_bits["stop"] == "bits" and by_bits["bits"] == 1024 * math.ceil(1e6 / 1024)
    [by_time] = qnoise.ber_sweep(ebn0=30, max_bits=1e18, max_seconds=0.05)
    assert by_time["stop"] == "time" and by_time["seconds"] >= 0.05


def test_a_floor_skips_only_the_higher_points_of_its_own_curve():
    rows = qnoise.ber_sweep(kappa=[0, 1], ebn0=[0, 8, 10, 4, 12], ber_floor=1e-3, threads=4)
    assert [(row["kappa"], row["ebn0_db"]) for row in rows] == [
        (0, 0), (0, 8), (0, 4), (1, 0), (1, 8), (1, 10), (1, 4), (1, 12)]


@pytest.mark.parametrize("settings, truth", [
    ({"ebn0": 7, "frame_bits": 100, "frame_errors": 20},
     1 - stats.norm.cdf(math.sqrt(2 * 10**0.7)) ** 100),
    ({"ebn0": 20, "frame_bits": 50, "mult_hold": 2000, "max_bits": 2e5, **RAYLEIGH},
     stats.expon.expect(lambda power: 1 - stats.norm.cdf(math.sqrt(200 * power)) ** 50, ub=1)),
], ids=["independent", "fading"])
def test_the_interval_of_the_frame_error_rate_covers(settings, truth):
    rows = [{"ber_lo": row["fer_lo"], "ber_hi": row["fer_hi"]} for row in repeats(settings)]
    assert coverage(rows, truth) >= 0.9
    assert np.median([row["ber_hi"] - row["ber_lo"] for row in rows]) < 4 * truth


def test_frame_errors_end_a_point_in_place_of_bit_errors():
    [row] = qnoise.ber_sweep(code="v27", ebn0=1.5, frame_errors=200)
    assert row["stop"] == "frame_errors" and 200 <= row["frame_errors"] < 260
    exact = binomial_interval({"bit_errors": row["frame_errors"], "bits": row["frames"]})
    assert (row["fer_lo"], row["fer_hi"]) == pytest.approx(tuple(exact.values()), rel=1e-3)
    [row] = qnoise.ber_sweep(code="v27", ebn0=1.5, frame_errors=200, errors=100)
    assert row["stop"] == "errors"


@pytest.mark.parametrize("settings, widest", [
    ({"kappa": 0.5, "level_time": 30, "ebn0": 16, "errors": 200}, 1),
    ({"kappa": 0.25, "level_time": 1e7, "ebn0": 10, "max_bits": 3e5}, 6),
    ({"law": "bernoulli", "impulse_prob": 0.01, "impulse_db": 30, "burst": 1000, "ebn0": 7,
      "max_bits": 1e5}, 6),
    ({"band": [-1e-3, 1e-3], "ebn0": 5, "max_bits": 1e5}, 4),
    ({"doppler": 1e-7, "ebn0": 15, "max_bits": 2e5, **RAYLEIGH}, 6),
], ids=str)
def test_the_interval_covers_when_noise_or_fading_has_memory(settings, widest):
    rows = repeats(settings)
    truth = rows[0]["ber_theory"]
    assert coverage(rows, truth) >= 0.9
    assert coverage(map(binomial_interval, rows), truth) < 0.7
    assert np.median([row["ber_hi"] - row["ber_lo"] for row in rows]) < widest * truth


@pytest.mark.parametrize("short, long", [
    ({"kappa": 0.5, "level_time": 100}, {"kappa": 0.5, "level_time": 1e6}),
    ({"band": [0, 0.1]}, {"hurst": 0.9}),
    ({"doppler": 0.01, **RAYLEIGH}, {"doppler": 1e-6, **RAYLEIGH})], ids=str)
def test_a_row_says_when_the_memory_outlasts_the_point(short, long):
    point = {"ebn0": 10, "errors": 0, "max_bits": 3e5}
    assert qnoise.ber_sweep(**short, **point)[0]["note"] == ""
    table = qnoise.ber_sweep(**long, **point)
    assert "memory is longer than this point can average" in table[0]["note"]
    assert f"Row 0: {table[0]['note']}" in repr(table)


@pytest.mark.parametrize("link", [{"doppler": 0.01, "mult_scale": 1}, {"ofdm": 4096},
                                  {"code": "v27", "ebn0": 3}], ids=str)
def test_one_unit_with_few_errors_has_an_interval_around_its_rate(link):
    for seed in range(20):
        [row] = qnoise.ber_sweep(**{"ebn0": 8, **link}, max_bits=1, seed=seed)
        assert 0 <= row["ber_lo"] <= row["ber"] < row["ber_hi"] <= 1
