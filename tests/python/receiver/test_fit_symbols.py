"""Fitting the noise from received symbols, and GNU Radio's constellations."""
import numpy as np
import pytest
from gnuradio import qnoise

from bit_tests import doubt, random_symbols


@pytest.mark.parametrize("kappa", [0, 0.25, 1])
@pytest.mark.parametrize("mod, scale", [("qam16", 0.03), ("qam16", 0.25), ("qam16", 0.6),
                                        ("psk8", 0.4), ("ask4", 0.4)])
def test_a_receiver_that_fits_is_as_good_as_one_that_is_told(mod, scale, kappa):
    sent, bits = random_symbols(mod, 16384)
    source = qnoise.Generator(kappa=kappa, scale=scale, seed=3)
    noise = source.real(16384) if mod == "ask4" else source.complex(16384)
    sent = sent.real if mod == "ask4" else sent
    fit = qnoise.fit_symbols(sent + noise, mod)
    assert fit["kappa"] == pytest.approx(kappa, abs=0.06) and fit["kappa"] >= 0
    assert fit["scale"] == pytest.approx(scale, rel=0.05)
    worse = 10 ** (0.1 / 20)
    assert doubt(qnoise.llr(sent + noise, mod, **fit), bits) < 1e-9 + doubt(
        qnoise.llr(sent + worse * noise, mod, kappa=kappa, scale=worse * scale), bits)


def test_clean_symbols_and_silence_still_give_a_receiver():
    sent, bits = random_symbols("qam16", 1000)
    fit = qnoise.fit_symbols(np.pad(sent, 3000), "qam16")
    assert fit["scale"] < 1e-6
    assert np.array_equal(qnoise.llr(sent, "qam16", **fit) > 0, bits)


@pytest.mark.parametrize("samples, mod, words", [
    ([1] * 15, "bpsk", "at least 16"), ([0] * 99, "bpsk", "not 0"), ([1] * 99, "qpsk", "real"),
    ([1] * 50 + [np.nan], "bpsk", "sample 50 is not finite"), ([1j] * 99, "dpsk4", "differential")])
def test_what_cannot_be_fitted_is_refused_with_the_reason(samples, mod, words):
    with pytest.raises(ValueError, match=words):
        qnoise.fit_symbols(samples, mod)


@pytest.mark.parametrize("typed, name", [("16qam", "qam16"), ("16-QAM", "qam16"), ("QPSK", "qpsk"),
                                         ("8psk", "psk8"), ("pi4-DQPSK", "pi4dqpsk")])
def test_another_spelling_of_a_modulation_is_pointed_to_ours(typed, name):
    with pytest.raises(ValueError, match=f"did you mean {name}\\?"):
        qnoise.constellation(typed)


@pytest.mark.parametrize("make", [
    lambda digital: digital.constellation_bpsk(), lambda digital: digital.constellation_qpsk(),
    lambda digital: digital.constellation_dqpsk(), lambda digital: digital.psk_constellation(8),
    lambda digital: digital.constellation_16qam(), lambda digital: digital.qam_constellation(64)])
def test_a_gnu_radio_constellation_gives_the_bits_that_its_own_decoder_does(make):
    mod = make(pytest.importorskip("gnuradio.digital"))
    points = np.array(mod.points(), np.complex64)
    labels = [mod.decision_maker_v([point]) for point in points]
    if mod.apply_pre_diff_code():
        labels = np.argsort(mod.pre_diff_code())[labels]
    bits = qnoise.llr(points, mod, scale=0.01).reshape(len(points), -1) > 0
    assert np.array_equal(bits @ (1 << np.arange(mod.bits_per_symbol()))[::-1], labels)
