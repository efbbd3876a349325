"""Exact and rare error rates for every law, and under gains, against formulas and counts."""
import math

import numpy as np
import pytest
from gnuradio import qnoise
from scipy import integrate

LAWS = [
    dict(law="class-a", impulse_index=0.1, gamma=0.01),
    dict(law="bernoulli", impulse_prob=0.01, impulse_db=20),
    dict(law="stable", alpha=1.6),
    dict(law="k", k_shape=0.5),
    dict(law="mixture", mixture_weights=[9, 1], mixture_scales=[0.5, 4]),
]
RAYLEIGH = dict(mult_mean=0, mult_scale=1)
each_law = pytest.mark.parametrize("law", LAWS, ids=lambda law: law["law"])


def point(**settings):
    [row] = qnoise.ber_sweep(**settings, threads=1)
    return row


def theory(**settings):
    return point(max_bits=20000, **settings)["ber_theory"]


def agrees(row, truth):
    """Within twice the 95% interval, which is about four standard errors."""
    return 2 * row["ber_lo"] - row["ber"] <= truth <= 2 * row["ber_hi"] - row["ber"]


def test_class_a_has_its_published_error_rates():
    rows = qnoise.ber_sweep(ebn0=[0, 10, 20], snr_def="power", max_bits=1, **LAWS[0])
    assert [row["ber_theory"] for row in rows] == pytest.approx(
        [3.1315e-2, 7.7772e-3, 4.4447e-6], rel=2e-5)


@each_law
@pytest.mark.parametrize("link", [
    dict(mod="qam16", iq="independent"), dict(mod="psk8"), dict(mod="qam16", **RAYLEIGH),
    dict(mod="psk8", **RAYLEIGH), dict(mod="qpsk", level_time=5, band=[-0.1, 0.3])], ids=str)
def test_counts_agree_with_theory(law, link):
    row = point(ebn0=8, errors=30000, **law, **link)
    assert agrees(row, row["ber_theory"])
    assert not agrees(row, 1.15 * row["ber_theory"])


@pytest.mark.parametrize("gain", [
    dict(RAYLEIGH, mult_kappa=0.7), dict(RAYLEIGH, mult_kappa=-1),
    dict(RAYLEIGH, mult_kappa=0.5, doppler=0.1), dict(mult_scale=0.5, doppler=0.05),
    dict(mult_scale=0.5, mult_real=True, mult_kappa=0.3, iq="independent")], ids=str)
def test_counts_agree_with_theory_under_other_gains(gain):
    row = point(mod="qam16", kappa=0.2, ebn0=12, errors=30000, **gain)
    assert agrees(row, row["ber_theory"])


@pytest.mark.parametrize("ebn0", [-20, 10, 60, 200])
def test_rayleigh_fading_has_its_closed_form(ebn0):
    snr = 10**(ebn0 / 10)
    assert theory(ebn0=ebn0, **RAYLEIGH) == pytest.approx(
        0.5 / (1 + snr + math.sqrt(snr * (1 + snr))), rel=1e-9, abs=0)


@pytest.mark.parametrize("mean, scale, ebn0", [(1, 1, 10), (-2, 0.4, 9), (1, 0.01, 12)])
def test_rice_fading_has_its_closed_form(mean, scale, ebn0):
    def moment_generating(angle):
        rate = 10**(ebn0 / 10) / math.sin(angle)**2
        return math.exp(-rate * mean**2 / (1 + rate * scale**2)) / (1 + rate * scale**2)

    truth = integrate.quad(moment_generating, 0, math.pi / 2, epsabs=0, epsrel=1e-11)[0] / math.pi
    assert theory(ebn0=ebn0, mult_mean=mean, mult_scale=scale, doppler=0.01) == pytest.approx(
        truth, rel=1e-9, abs=0)


@pytest.mark.parametrize("settings", [dict(taps=[1, 0.5]), dict(ofdm=64), dict(path_delays=[0, 2])])
def test_the_rare_method_refuses_links_of_several_samples(settings):
    with pytest.raises(ValueError, match="'rare' does not apply"):
        point(ebn0=10, method="rare", **settings)


def test_coloured_bounded_noise_has_the_error_rate_of_white():
    row = point(mod="psk8", kappa=-0.5, band=[-0.1, 0.2], ebn0=5, errors=30000)
    assert agrees(row, row["ber_theory"])


@pytest.mark.parametrize("law, ebn0", list(zip(LAWS, [47, 38, 140, 26, 26])),
                         ids=[law["law"] for law in LAWS])
@pytest.mark.parametrize("mod", ["qam16", "psk8"])
def test_rare_errors_agree_with_theory_far_out(law, ebn0, mod):
    row = point(mod=mod, ebn0=ebn0 + 4, method="rare", **law)
    assert 0 < row["ber_theory"] < 1e-11
    assert agrees(row, row["ber_theory"]) and row["ber_hi"] < 1.02 * row["ber"]


@each_law
def test_rare_errors_agree_with_counts_where_there_is_no_formula(law):
    counted = point(mod="apsk16", ebn0=12, errors=40000, **law)
    rare = point(mod="apsk16", ebn0=12, method="rare", level_time=30, **law)
    assert rare["ber"] == pytest.approx(counted["ber"], rel=0.04)


@pytest.mark.parametrize("link", [dict(mod="dpsk2"), dict(sps=4)], ids=str)
def test_links_of_several_samples_need_white_gaussian_noise(link):
    doubled = dict(law="bernoulli", impulse_prob=1, impulse_db=0)
    assert theory(ebn0=5 + 10 * np.log10(2), **doubled, **link) == pytest.approx(
        theory(ebn0=5, **link))
    assert theory(ebn0=5, band=[-0.1, 0.1], **link) is None
    assert theory(ebn0=5, **LAWS[1], **link) is None
