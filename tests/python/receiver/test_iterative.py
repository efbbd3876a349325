"""The iterative receiver, on OFDM that NumPy makes."""
import sys

import numpy as np
import pytest
from gnuradio import qnoise
from scipy import special

from bit_tests import doubt, random_symbols
from support import cli, run


def send(carriers, **noise):
    return np.fft.ifft(carriers, norm="ortho") + qnoise.Generator(**noise).complex(carriers.shape)


def error_rate(llr, bits):
    return np.mean((llr > 0) != bits)


@pytest.mark.parametrize("kappa, ebn0_db", [(0.5, 9.1), (1, 11.1)])
def test_qpsk_on_256_carriers_reaches_one_error_in_a_thousand(kappa, ebn0_db):
    sent, bits = random_symbols("qpsk", (1000, 256))
    noise = dict(kappa=kappa, scale=(0.5 / 10 ** (ebn0_db / 10)) ** 0.5)
    assert error_rate(qnoise.iterative_ofdm(send(sent, **noise), **noise).llr, bits) < 1e-3


@pytest.mark.parametrize("size", [2, 16, 60, 1021])
def test_in_gaussian_noise_it_is_the_plain_receiver(size):
    y = send(random_symbols("qam16", (5, size))[0], scale=0.3)
    got = qnoise.iterative_ofdm(y, "qam16", scale=0.3)
    plain = np.fft.fft(y, norm="ortho")
    np.testing.assert_allclose(got.values, plain, atol=1e-5)
    np.testing.assert_allclose(got.variance, 0.09, rtol=1e-6)
    np.testing.assert_allclose(got.llr, qnoise.llr(plain, "qam16", scale=0.3), atol=1e-3)


@pytest.mark.parametrize("mod, scale", [("bpsk", 0.4), ("psk8", 0.1), ("qam16", 0.1),
                                        ("apsk32", 0.06), ("qam64", 0.04)])
@pytest.mark.parametrize("law", [
    dict(kappa=0.6), dict(kappa=0.6, iq="independent"), dict(law="stable", alpha=1.5),
    dict(law="class-a", impulse_index=0.03, gamma=0.05)], ids=str)
def test_it_beats_the_best_limiter_and_knows_its_own_odds(mod, scale, law):
    sent, bits = random_symbols(mod, (60, 500))
    y = send(sent, scale=scale, **law)
    llr = qnoise.iterative_ofdm(y, mod, scale=scale, **law).llr
    best = qnoise.ofdm_limiter("clip", scale=scale, **law)
    clipped = np.fft.fft(qnoise.clip(y, best.threshold), norm="ortho") / best.gain
    limited = qnoise.llr(clipped, mod, scale=10 ** (-best.snr_db / 20))
    assert doubt(llr, bits) < 0.8 * doubt(limited, bits)
    promised = special.expit(-np.abs(llr.astype(float))).sum()
    # The LLRs are approximate, and the manual promises this factor.
    assert promised / 1.5 - 30 < np.sum((llr > 0) != bits) < 1.5 * promised + 30


def test_unused_carriers_pilots_and_the_response_all_help():
    noise = dict(kappa=1, scale=0.1)
    response = np.fft.fft([0.8, 0.5j, -0.3], 64)
    used, pilots = np.r_[-26:0, 1:27], np.zeros(64, complex)
    pilots[[7, 21, -21, -7]] = [1, -1, 1j, 1]
    data = np.setdiff1d(used % 64, np.flatnonzero(pilots))
    carriers = np.tile(pilots, (1000, 1))
    carriers[:, data], bits = random_symbols("qpsk", (1000, len(data)))
    y = send(response * carriers, **noise)

    def doubt_with(**known):
        got = qnoise.iterative_ofdm(y, **known, **noise)
        level = np.sqrt(got.variance)[:, None]
        return got.llr, doubt(qnoise.llr(got.values[:, data] / level, "qpsk",
                                         gain=response[data] / level), bits)

    llr, told_all = doubt_with(response=response, used=used, pilots=pilots)
    assert doubt(llr, bits) == pytest.approx(told_all, rel=1e-4)
    assert told_all < 0.8 * min(doubt_with(response=response, used=used)[1],
                                doubt_with(response=response, pilots=pilots)[1],
                                doubt_with(used=used, pilots=pilots)[1])


@pytest.mark.parametrize("level", [1e-15, 1, 1e15])
@pytest.mark.parametrize("scale", [1e-12, 0.01])
def test_lost_and_wild_samples_are_repaired_at_any_level(level, scale):
    sent, bits = random_symbols("qam16", (4, 256))
    y = level * send(sent, kappa=0.5, scale=scale)
    y[:, [3, 50, 51, 200]] = [np.nan, np.inf, 3e38, -40j * level]
    got = qnoise.iterative_ofdm(y, "qam16", kappa=0.5, scale=scale * level, response=level)
    assert error_rate(got.llr, bits) == 0


@pytest.mark.parametrize("noise", [dict(kappa=1e6), dict(kappa=-1), dict(kappa=1, scale=1e-30),
                                   dict(law="k", k_shape=1e-3, scale=1e30),
                                   dict(law="stable", alpha=0.01)], ids=str)
@pytest.mark.parametrize("response", [0, 1e-40, 1, 3e38, np.nan])
def test_every_result_is_finite(noise, response):
    y = qnoise.Generator(kappa=10).complex((20, 24))
    for part in qnoise.iterative_ofdm(y, response=response, **noise):
        assert np.isfinite(part).all()


def test_every_kernel_gives_the_same_bytes():
    script = """if 1:
        import hashlib
        from gnuradio import qnoise
        y = qnoise.Generator(kappa=0.5).complex((20, 100))
        for law in (dict(kappa=0.4, iq="independent"), dict(law="k", k_shape=0.7)):
            print(hashlib.sha256(qnoise.iterative_ofdm(y, "psk8", scale=0.2, **law).llr).digest())
            for mod in ("bpsk", "qam16", "qam256", "apsk64"):
                print(hashlib.sha256(qnoise.llr(y, mod, scale=0.2, **law)).digest())"""
    kernels = cli("info").stdout.decode().split("kernels available: ")[1].splitlines()[0].split()
    outputs = {run(sys.executable, "-c", script, env={"QNOISE_ISA": isa}).stdout for isa in kernels}
    assert len(outputs) == 1


@pytest.mark.parametrize("arguments, words", [
    (dict(used=[8]), "from -8 to 7"), (dict(used=[1, 1, 0, 1, 1, 0, 1, 1]), "twice"),
    (dict(response=[1, 2]), "each carrier"), (dict(pilots=np.eye(2, 8, 7)), "as many data"),
    (dict(mod="dpsk2"), "differential"), (dict(scale=0), "scale"), (dict(law="k"), "k_shape")])
def test_a_bad_receiver_is_refused_with_the_reason(arguments, words):
    with pytest.raises(ValueError, match=words):
        qnoise.iterative_ofdm(np.ones((2, 8)), **arguments)
