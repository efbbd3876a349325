"""Measured and exact error rates against references that share no code with the sweep."""
import itertools
import math

import numpy as np
import pytest
from gnuradio import qnoise
from scipy import integrate, stats

from support import cli, oracle, recording, reference_rows

MODS = cli("ber", "--list").stdout.decode().split("\n\n")[0].split()[2:]
RAYLEIGH = {"mult_mean": 0, "mult_scale": 1}


def point(**settings):
    [row] = qnoise.ber_sweep(**settings)
    return row


def theory(**settings):
    return point(max_bits=1, **settings)["ber_theory"]


def agrees(row, truth):
    """Within twice the 95% interval, which is about four standard errors."""
    return 2 * row["ber_lo"] - row["ber"] <= truth <= 2 * row["ber_hi"] - row["ber"]


def radius_sf(radius, kappa):
    if kappa == 0:
        return np.exp(-radius**2 / 2)
    return np.maximum(1 + kappa * radius**2, 0) ** (-0.5 / kappa)


def ber_by_rays(mod, kappa, ebn0, rays=720):
    """Any constellation in circular noise: follows rays from each point through the regions."""
    points = qnoise.constellation(mod).astype(complex)
    bits = math.log2(len(points))
    sigma = math.sqrt(0.5 / bits / 10**(ebn0 / 10))
    ones = np.array([bin(label).count("1") for label in range(len(points))])
    directions = np.exp(2j * np.pi * (np.arange(rays) + 0.37) / rays)
    total = 0.0
    for sent, start in enumerate(points):
        slope = ((points - start) * directions[:, None].conj()).real
        offset = abs(points - start)**2 / 2
        region = np.full(rays, sent)
        while len(region):
            gain = slope - slope[np.arange(len(region)), region][:, None]
            with np.errstate(divide="ignore", invalid="ignore"):
                crossing = np.where(gain > 0, (offset - offset[region][:, None]) / gain, np.inf)
            entered, radius = crossing.argmin(1), crossing.min(1)
            on = np.isfinite(radius)
            change = ones[sent ^ entered[on]] - ones[sent ^ region[on]]
            total += change @ radius_sf(radius[on] / sigma, kappa)
            region, slope = entered[on], slope[on]
    return total / rays / len(points) / bits


def test_theory_and_counts_agree_with_the_reference_table():
    for wanted in reference_rows("ber.csv"):
        row = point(mod=wanted["mod"], kappa=float(wanted["kappa"]), snr_def=wanted["snr_def"],
                    ebn0=float(wanted["ebn0_db"]), errors=5000, max_bits=2e6)
        truth = float(wanted["ber"])
        # The points are floats, and the far Gaussian tail magnifies their rounding.
        assert row["ber_theory"] == pytest.approx(truth, rel=2e-4, abs=1e-300), wanted
        assert agrees(row, truth), wanted


def test_the_comparison_notices_a_tenth_of_a_decibel():
    assert not agrees(point(ebn0=6.1, errors=20000), float(oracle.ber("bpsk", 6, 0)))


def test_symbol_error_rates_of_psk_agree_with_the_reference_table():
    for wanted in reference_rows("psk_ser.csv"):
        order = int(wanted["order"])
        settings = {"mod": f"psk{order}", "kappa": float(wanted["kappa"]), "errors": 1e5,
                    "ebn0": float(wanted["esn0_db"]) - 10 * math.log10(math.log2(order))}
        for method in ("mc", "rare") if float(wanted["ser"]) > 1e-3 else ("rare",):
            row = point(method=method, **settings)
            assert row["ser"] == pytest.approx(float(wanted["ser"]),
                                               rel=4 / math.sqrt(row["symbol_errors"]))


@pytest.mark.parametrize("mod", [mod for mod in MODS if "dpsk" not in mod and "dq" not in mod])
def test_every_coherent_modulation_has_the_error_rate_of_its_regions(mod):
    order = len(qnoise.constellation(mod))
    # A ray crosses too many regions of a long line or ring, but those have a formula.
    exact = theory(mod=mod, kappa=0.25, ebn0=16)
    truth = exact if exact and order > 64 else ber_by_rays(mod, 0.25, 16, 4000 // order + 16)
    for method in ("mc", "rare"):
        row = point(mod=mod, kappa=0.25, ebn0=16, errors=10000, method=method)
        assert agrees(row, truth)
    assert exact is None or agrees(row, exact)


@pytest.mark.parametrize("mod", ["psk4", "psk8", "psk32", "qam8", "qam32", "ask4", "ook"])
@pytest.mark.parametrize("kappa, ebn0", [(-0.3, 2), (0, -10), (0, 14), (0.5, 10), (3, 60)])
def test_theory_goes_beyond_square_constellations(mod, kappa, ebn0):
    truth = ber_by_rays(mod, kappa, ebn0, rays=2000)
    assert theory(mod=mod, kappa=kappa, ebn0=ebn0) == pytest.approx(truth, rel=2e-3)


@pytest.mark.parametrize("mod", [mod for mod in MODS if "dpsk" in mod or "dq" in mod])
def test_differential_modulations_agree_with_a_numpy_link(mod):
    steps = qnoise.constellation(mod).astype(complex)
    bits = math.log2(len(steps))
    ebn0 = 4 * bits
    random = np.random.default_rng(1)
    sent = random.integers(len(steps), size=40000)
    sigma = math.sqrt(0.5 / bits / 10**(ebn0 / 10))
    noise = random.normal(0, sigma, (len(sent), 2, 2)) @ [1, 1j]
    turn = (steps[sent] + noise[:, 1]) * (1 + noise[:, 0]).conj()
    decided = np.concatenate([(part[:, None] * steps.conj()).real.argmax(1)
                              for part in np.split(turn, 20)])
    errors = np.unpackbits((sent ^ decided).astype(np.uint8)).sum()
    row = point(mod=mod, ebn0=ebn0, errors=50000)
    assert row["ber"] == pytest.approx(errors / len(sent) / bits, rel=5 / math.sqrt(errors))
    if mod == "dpsk2":
        assert row["ber_theory"] == pytest.approx(math.exp(-10**0.4) / 2)


@pytest.mark.parametrize("kappa", [-1, -0.3, 0, 1e-4, 0.25, 1, 5])
@pytest.mark.parametrize("ebn0", [0, 20, 80])
def test_rayleigh_theory_is_the_tail_averaged_over_the_gain(kappa, ebn0):
    law = (stats.norm() if kappa == 0 else stats.t(1 / kappa) if kappa > 0 else
           stats.beta(*[(1 - 1 / kappa) / 2] * 2, -(-kappa)**-0.5, 2 * (-kappa)**-0.5))
    depth = math.sqrt(2 * 10**(ebn0 / 10))
    gains = np.exp(np.linspace(-25, 2, 20001))
    truth = integrate.simpson(2 * gains**2 * np.exp(-gains**2) * law.sf(depth * gains),
                              x=np.log(gains))
    assert theory(kappa=kappa, ebn0=ebn0, **RAYLEIGH) == pytest.approx(truth, rel=1e-5)


@pytest.mark.parametrize("settings", [
    {"mod": "bpsk", **RAYLEIGH}, {"mod": "psk8", "mult_hold": 50, **RAYLEIGH},
    {"mod": "qam16", "kappa": 0.3, "mult_mean": 0, "mult_scale": 2},
    {"mod": "qam16", "kappa": 0.3, "mult_mean": -0.5, "csi": "none"},
    {"mod": "qpsk", "kappa": 0.5, "burst": 40}, {"mod": "qam16", "kappa": 0.5, "rho": 0.8},
    {"mod": "qam16", "kappa": 1, "iq": "independent", "receiver": "exact"},
    {"mod": "qam16", "sps": 4}, {"mod": "psk8", "sps": 3, "rolloff": 1},
    {"mod": "qam64", "frame_bits": 7}, {"mod": "qpsk", "kappa": 50},
], ids=str)
def test_counts_agree_with_theory_under_each_noise_option(settings):
    row = point(ebn0=7, errors=30000, **settings)
    assert agrees(row, row["ber_theory"])


@pytest.mark.parametrize("settings", [
    {"code": "h74"}, {"kappa": 0.25, "sps": 2}, {"receiver": "clip"}, {"mod": "apsk16"},
    {"mod": "dpsk4"}, {"mod": "psk8", "kappa": 1, "iq": "independent"}, {"mult_scale": 1},
    {"mod": "qpsk", "kappa": 1, "iq": "independent", "rho": 0.5}, {"csi": "none", **RAYLEIGH},
    {"mod": "qam256", "sps": 2, "rolloff": 0.1},
], ids=str)
def test_theory_is_empty_where_it_would_not_be_exact(settings):
    assert theory(ebn0=20, **settings) is None


def test_a_receiver_without_the_gain_is_lost_in_rayleigh_fading():
    assert agrees(point(ebn0=20, csi="none", **RAYLEIGH), 0.5)


def test_a_shaped_link_in_slow_fading_has_the_rayleigh_error_rate():
    row = point(mod="qpsk", ebn0=5, sps=2, mult_hold=2000, errors=1e5, **RAYLEIGH)
    assert agrees(row, (1 - math.sqrt(1 / (1 + 10**-0.5))) / 2)


def test_a_limiter_before_the_matched_filter_gains_in_heavy_tails():
    hard, clip, blank = qnoise.ber_sweep("qpsk", 0.5, 12, sps=4, receiver="hard,clip,blank")
    assert max(clip["ber_hi"], blank["ber_hi"]) < hard["ber_lo"] / 2
    idle = point(mod="qpsk", kappa=0.5, ebn0=12, sps=4, receiver="clip", threshold=1e30)
    assert idle["bit_errors"] == hard["bit_errors"]


@pytest.mark.parametrize("code, rate", [
    ("rep3", 1 / 3), ("rep5", 1 / 5), ("h74", 4 / 7), ("h84", 1 / 2), ("h128", 2 / 3),
    ("g2412", 1 / 2), ("secded2216", 2 / 3), ("secded3932", 4 / 5), ("secded7264", 8 / 9),
    ("v27", 1024 / 2060), ("v29", 1024 / 2064), ("rs8", 223 / 255)])
def test_each_code_counts_its_true_rate_and_corrects_errors(code, rate):
    row = point(code=code, ebn0=8 - 10 * math.log10(rate), max_bits=2e5)
    assert row["esn0_db"] == pytest.approx(8)
    assert row["ber"] < float(oracle.ber("bpsk", 8, 0)) / 5
    for mod, receiver, interleaver in [("psk8", "hard", "random"), ("sqam32", "exact", "none"),
                                       ("dpsk4", "gaussian", "random")]:
        assert point(mod=mod, code=code, receiver=receiver, interleaver=interleaver, ebn0=40,
                     max_bits=4000)["bit_errors"] == 0


def test_simple_codes_have_their_closed_forms():
    def crossover(row):
        return stats.t.sf(math.sqrt(2 * 10**(row["esn0_db"] / 10)), 4)

    majority = point(code="rep5", receiver="hard", kappa=0.25, ebn0=8, errors=20000)
    assert agrees(majority, stats.binom.sf(2, 5, crossover(majority)))
    assert agrees(point(code="rep3", ebn0=5, errors=10000), float(oracle.ber("bpsk", 5, 0)))
    blocks = point(code="rs8", kappa=0.25, ebn0=9.7, errors=50000)
    failure = stats.binom.sf(16, 255, 1 - (1 - crossover(blocks))**8)
    assert 0.1 < failure < 0.9
    assert stats.binomtest(blocks["frame_errors"], blocks["frames"], failure).pvalue > 1e-3


# Independent runs of libfec gave these, to about 10%.
@pytest.mark.parametrize("kappa, ebn0, receiver, known", [
    (0, 3, "gaussian", 3.7e-4),
    (0.5, 7, "gaussian", 6.9e-2), (0.5, 7, "hard", 2.9e-2), (0.5, 7, "exact", 4.4e-3),
    (1, 9, "gaussian", 3.2e-1), (1, 9, "hard", 1.4e-1), (1, 9, "exact", 3.1e-2)])
def test_the_convolutional_code_meets_its_check_values(kappa, ebn0, receiver, known):
    row = point(code="v27", kappa=kappa, ebn0=ebn0, receiver=receiver, errors=20000, max_bits=3e6,
                iq="independent")
    assert 0.6 * known < row["ber"] < 1.1 * known


def test_the_exact_receiver_gains_from_q_and_loses_by_a_wrong_kappa():
    link = {"code": "v27", "kappa": 1, "ebn0": 9}
    best = point(**link)
    assert best["ber_hi"] < point(iq="independent", **link)["ber_lo"]
    assert best["ber_hi"] < point(receiver_kappa=0.02, **link)["ber_lo"]
    assert point(receiver_kappa=0, **link)["ber"] == point(receiver="gaussian", **link)["ber"]


def test_an_interleaver_helps_a_code_in_bursts():
    link = {"code": "v27", "kappa": 0.5, "ebn0": 9, "burst": 32, "max_bits": 1e6}
    assert point(interleaver="random", **link)["ber_hi"] < point(**link)["ber_lo"] / 4


@pytest.mark.parametrize("mod, kappa, ebn0", [
    ("qam16", 0, 19), ("qpsk", 0.25, 74), ("apsk16", 0, 19.5), ("apsk32", 0.1, 41),
    ("bpsk", 0, 27), ("psk8", -0.1, 8), ("qpsk", 2, 600)])
def test_rare_errors_are_measured_to_two_percent(mod, kappa, ebn0):
    row = point(mod=mod, kappa=kappa, ebn0=ebn0, method="rare")
    assert agrees(row, ber_by_rays(mod, kappa, ebn0, rays=4000))
    assert 0.98 * row["ber"] < row["ber_lo"] < row["ber_hi"] < 1.02 * row["ber"]
    assert row["ber"] == pytest.approx(row["weight"] * row["bit_errors"] / row["bits"], abs=0)


def test_bounded_noise_that_cannot_reach_a_boundary_gives_exactly_zero():
    row = point(kappa=-0.5, ebn0=10, method="rare")
    assert (row["ber"], row["ber_hi"], row["ber_theory"], row["stop"]) == (0, 0, 0, "exact")


@pytest.mark.parametrize("settings, reason", [
    ({"code": "v27"}, "a code"), ({"sps": 2}, "sps"), ({"mod": "dpsk4"}, "differential"),
    ({"mult_scale": 1}, "multiplicative"), ({"burst": 2}, "bursts"), ({"rho": 0.1}, "circular"),
    ({"iq": "independent"}, "circular"), ({"receiver": "clip"}, "limiter")])
def test_the_rare_method_refuses_with_the_reason(settings, reason):
    with pytest.raises(ValueError, match=f"'rare' does not apply to .*{reason}"):
        point(kappa=0.25, ebn0=10, method="rare", **settings)


def test_extreme_settings_give_rates_within_their_intervals():
    for options in [{}, {"sps": 2, **RAYLEIGH}, {"mult_kappa": 20, "mult_scale": 1, "burst": 3}]:
        for row in qnoise.ber_sweep(["qam16", "dpsk2"], [-1 + ("burst" in options), 1e6],
                                    [-300, 900], code=["none", "h84"], max_bits=2000,
                                    receiver=["hard", "blank", "exact"], **options):
            assert 0 <= row["ber_lo"] <= row["ber"] <= row["ber_hi"] <= 1, row


def test_replay_counts_the_recording_and_its_interval_counts_it_once():
    noise = np.random.default_rng(2).standard_t(3, 20000)
    fit = qnoise.fit(noise.astype(np.float32))
    truth = np.mean(abs(noise - fit.loc) / fit.scale > math.sqrt(2 * 10**0.8)) / 2
    once, often = (point(recording=noise, ebn0=8, errors=0, max_bits=bits) for bits in (2e4, 1e7))
    assert often["ber"] == pytest.approx(truth, rel=0.01)
    assert often["noise_passes"] == pytest.approx(500, rel=1e-3)
    assert often["ber_hi"] - often["ber_lo"] > 0.7 * (once["ber_hi"] - once["ber_lo"])
    assert often["kappa"] == pytest.approx(fit.kappa) and often["ber_theory"] is None


def test_the_shrimp_recording_gives_its_known_error_rates():
    rows = qnoise.ber_sweep(recording=recording("shrimp_gr01.wav"), ebn0=[0, 10, 15, 20],
                            errors=1e5)
    for row, known in itertools.zip_longest(rows, [1.362e-1, 1.700e-2, 5.04e-3, 1.51e-3]):
        assert row["ber"] == pytest.approx(known, rel=0.01)
    assert rows[3]["ber_hi"] > 1.1 * rows[3]["ber"]
