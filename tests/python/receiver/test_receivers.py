"""LLR values against the 60-digit oracle, and the limiters."""
import numpy as np
import pytest
from gnuradio import qnoise
from scipy import special

from support import oracle

mp = oracle.mp
FLT_MAX = float(np.finfo(np.float32).max)
SIZES = [0, 1e-30, 1e-3, 0.4, 0.95, 1.6, 3, 40, 2e7, 1e19, 1e30, FLT_MAX]
KAPPAS = [-1, -0.6, -0.25, -1e-9, 0, 1e-12, 0.25, 1, 7, 1e6]


def log_likelihood(noise, real, kappa, scale, iq="dependent", rho=0):
    if real:
        return oracle.logpdf(noise.real / scale, kappa)
    u, v = noise.real, (noise.imag - rho * noise.real) / mp.sqrt(1 - mp.mpf(rho) ** 2)
    u, v = u * mp.sqrt(2) / scale, v * mp.sqrt(2) / scale
    if iq == "independent":
        return oracle.logpdf(u, kappa) + oracle.logpdf(v, kappa)
    return oracle.logpdf(mp.hypot(u, v), kappa, 2)


def log_sum(logs):
    top = max(logs)
    return top if top == -mp.inf else top + mp.log(sum(mp.exp(x - top) for x in logs
                                                       if x - top > -500))


def exact_llrs(sample, points, gain, kappa, **noise):
    real = not np.iscomplexobj(sample)
    offsets = [mp.mpc(complex(sample)) - mp.mpc(complex(gain)) * complex(p) for p in points]
    logs = [log_likelihood(offset, real, kappa, **noise) for offset in offsets]
    if max(logs) == -mp.inf:
        return exact_llrs(sample, points, gain, 0, **noise)
    sums = [[log_sum([x for s, x in enumerate(logs) if s >> bit & 1 == value]) for value in (0, 1)]
            for bit in reversed(range(len(points).bit_length() - 1))]
    return [float(max(-FLT_MAX, min(FLT_MAX, ones - zeros))) for zeros, ones in sums]


def check(samples, mod, gain=None, **noise):
    gains = np.ones(len(samples)) if gain is None else gain
    with mp.workdps(130):  # the squares of 1e38 and of 1e-30 meet in one sum
        expected = np.array([exact_llrs(y, qnoise.constellation(mod), g, **noise)
                             for y, g in zip(samples, gains)])
    got = qnoise.llr(samples, mod, gain=gain, **noise).reshape(expected.shape)
    # A bit whose terms cancel is as good as the largest of them allows.
    terms = np.minimum(np.abs(expected).max(axis=1, keepdims=True), 1)
    terms[np.abs(samples.astype(complex)) < 1e-2] = 1
    allowed = 2e-7 * np.abs(expected) + 1e-12 * terms + 1e-44
    assert (np.abs(got - expected) <= allowed).all(), (samples, got, expected)


def spiral(turn):
    return (SIZES * np.exp(1j * turn * np.arange(1, len(SIZES) + 1))).astype(np.complex64)


@pytest.mark.parametrize("kappa", KAPPAS)
@pytest.mark.parametrize("mod", ["bpsk", "ook", "ask4"])
def test_real_llrs_match_the_oracle_out_to_the_largest_float(mod, kappa):
    check(np.array([sign * size for size in SIZES for sign in (1, -1)], np.float32), mod,
          kappa=kappa, scale=0.7)


@pytest.mark.parametrize("kappa", KAPPAS)
@pytest.mark.parametrize("iq", ["dependent", "independent"])
@pytest.mark.parametrize("mod", ["bpsk", "qpsk", "psk8", "qam16"])
def test_complex_llrs_match_the_oracle_out_to_the_largest_float(mod, iq, kappa):
    corners = np.array([FLT_MAX - FLT_MAX * 1j, -1e30 + 0.3j, 3 + 3j], np.complex64)
    check(np.concatenate([spiral(2.4), corners]), mod, kappa=kappa, scale=0.7, iq=iq)


@pytest.mark.parametrize("kappa", [-0.1, 0, 0.5])
@pytest.mark.parametrize("iq", ["dependent", "independent"])
def test_a_gain_and_a_correlation_enter_the_likelihood(iq, kappa):
    gain = qnoise.Generator(seed=1).complex(len(SIZES))
    check(spiral(1), "psk8", gain, kappa=kappa, scale=0.5, iq=iq, rho=-0.8)
    check(spiral(1).real, "ask4", gain.real, kappa=kappa, scale=0.5)


@pytest.mark.parametrize("mod, scale", [("apsk32", 1e-30), ("apsk32", 1e-3), ("qam256", 0.05),
                                        ("qpsk", 1e3)])
@pytest.mark.parametrize("kappa", [0, 0.25])
def test_large_constellations_and_extreme_scales_match_the_oracle(mod, scale, kappa):
    check(spiral(2.4)[3::2], mod, kappa=kappa, scale=scale)


@pytest.mark.parametrize("noise", [dict(kappa=0.5), dict(kappa=1, iq="independent", rho=0.7),
                                   dict(kappa=-0.7, rho=0.5)], ids=str)
def test_llrs_give_the_true_odds_of_the_bits_after_our_channel(noise):
    symbols = np.random.default_rng(1).integers(16, size=100_000)
    y, gain = qnoise.apply_channel(qnoise.constellation("qam16")[symbols], scale=0.5, mult_mean=0,
                                   mult_scale=1, return_gain=True, **noise)
    bits = (symbols[:, None] >> np.arange(3, -1, -1) & 1).ravel()

    def surprise(scale):
        """How many deviations the count of wrong signs lies from what the LLRs promise."""
        llr = qnoise.llr(y, "qam16", scale=scale, gain=gain, **noise).astype(float)
        doubt = special.expit(-np.abs(llr))
        return abs(np.sum((llr > 0) != bits) - doubt.sum()) / np.sqrt(np.sum(doubt * (1 - doubt)))

    assert surprise(0.5) < 4 < surprise(0.5 * np.sqrt(2))


@pytest.mark.parametrize("mod, outlier", [("qam16", 3 + 3j), ("psk8", 4 + 0j), ("bpsk", -2e7 + 0j)])
def test_an_outlier_keeps_the_bits_of_its_nearest_point(mod, outlier):
    points = qnoise.constellation(mod)
    word = f"{np.argmin(np.abs(outlier - points.astype(complex))):0{len(points).bit_length() - 1}b}"
    signs = [1 if bit == "1" else -1 for bit in word]
    assert list(qnoise.llr(outlier, mod, method="hard")) == signs
    for method in ("gaussian", "exact"):
        assert list(np.sign(qnoise.llr(outlier, mod, kappa=0.1, scale=0.1, method=method))) == signs


def test_gaussian_llrs_ignore_kappa():
    np.testing.assert_allclose(qnoise.llr([0.3, -50], kappa=1, scale=0.5, method="gaussian"),
                               [-2.4, 400], rtol=1e-7)


@pytest.mark.parametrize("method", ["hard", "gaussian", "exact"])
def test_a_sample_that_tells_nothing_gives_zeros(method):
    llr = qnoise.llr([np.nan, 1j * np.inf, 1, 1], "qam16", kappa=1, method=method,
                     gain=[1, 1, 0, np.inf])
    assert llr.tolist() == [0] * 16


def test_a_differential_modulation_takes_the_previous_sample_as_its_gain():
    symbols = np.arange(40) * 7 % 4
    steps = qnoise.constellation("pi4dqpsk")
    y = np.exp(0.9j) * np.cumprod([1, *steps[symbols]])
    bits = qnoise.llr(y[1:], steps, gain=y[:-1]).reshape(-1, 2) > 0
    assert np.array_equal(bits @ [2, 1], symbols)


def test_bits_lie_along_the_last_axis():
    y = qnoise.Generator().complex((3, 5))
    assert np.array_equal(qnoise.llr(y, "psk8"), qnoise.llr(y.ravel(), "psk8").reshape(3, 15))
    assert np.array_equal(qnoise.llr(y.T, "psk8")[1], qnoise.llr(y[:, 1], "psk8"))
    assert qnoise.llr(y[:, :0], "psk8").shape == (3, 0)


@pytest.mark.parametrize("arguments, words", [
    (dict(mod="qam17"), "qam16.*pi4dqpsk.*qam17"), (dict(mod="dpsk4"), "differential"),
    (dict(mod="qpsk"), "real constellation"), (dict(mod=[1, 2, 3]), "power of 2"),
    (dict(mod=[]), "power of 2"), (dict(scale=0), "scale must be from"), (dict(rho=1), "rho"),
    (dict(kappa=-2), "kappa"), (dict(method="soft"), "hard, gaussian or exact"),
    (dict(gain=[1, 2, 3]), "shape"), (dict(gain=1j), "complex samples"),
    (dict(scale="big"), "scale must be a real number")])
def test_a_bad_demapper_is_refused_with_the_reason(arguments, words):
    with pytest.raises(ValueError, match=words):
        qnoise.llr([0.5, 1], **arguments)


def test_the_limiters_clip_or_blank_and_zero_what_is_not_finite():
    x = np.array([[0.5, -2, 2.5, -FLT_MAX], [np.nan, np.inf, -np.inf, 0]])
    assert qnoise.clip(x, 2).tolist() == [[0.5, -2, 2, -2], [0] * 4]
    assert qnoise.blank(x, 2).tolist() == [[0.5, -2, 0, 0], [0] * 4]
    z = [3 + 4j, 0.6j, complex(FLT_MAX, -FLT_MAX), complex(0, np.nan), complex(np.inf, 0)]
    np.testing.assert_allclose(qnoise.clip(z, 1), [0.6 + 0.8j, 0.6j, (1 - 1j) / 2**0.5, 0, 0], 3e-7)
    np.testing.assert_allclose(qnoise.blank(z, 1), [0, 0.6j, 0, 0, 0], 1e-7)
    assert float(qnoise.clip(5, 0.1)) <= 0.1


@pytest.mark.parametrize("limiter", [qnoise.clip, qnoise.blank])
def test_the_default_threshold_leaves_a_clean_signal_alone(limiter):
    points = qnoise.constellation("psk256")
    assert np.array_equal(limiter(points, scale=0), points)


@pytest.mark.parametrize("limiter", [qnoise.clip, qnoise.blank])
def test_the_default_threshold_gains_much_in_impulses_and_costs_little_without(limiter):
    def errors(kappa, scale):
        y = qnoise.apply_channel(np.ones(8 * 50_000), kappa=kappa, scale=scale)
        # A low threshold makes many sums 0, and each of those is half an error.
        return [np.sum(1 - np.sign(z.reshape(-1, 8).sum(axis=1, dtype=float))) / 2
                for z in (y, limiter(y, scale=scale))]

    plain, limited = errors(1, 0.5)
    assert limited < plain / 5
    plain, limited = errors(0, 1.4)
    assert limited < 1.6 * plain


def test_a_limiter_needs_one_positive_threshold():
    for arguments in ({}, dict(threshold=1, scale=1)):
        with pytest.raises(TypeError, match="either a threshold"):
            qnoise.clip([1], **arguments)
    for arguments in (dict(threshold=0), dict(threshold=np.nan), dict(scale=-1)):
        with pytest.raises(ValueError, match=next(iter(arguments))):
            qnoise.blank([1], **arguments)
