"""LLRs under each law, against densities that are worked out here; and large constellations."""
import numpy as np
import pytest
from gnuradio import qnoise
from scipy import integrate, special, stats

from bit_tests import random_symbols


def mixture(log_weights, levels):
    def log_density(q, dim):
        return special.logsumexp(log_weights - dim / 2 * np.log(levels) - q[..., None] / levels / 2,
                                 axis=-1)
    return log_density


def class_a(index, gamma):
    m = np.arange(int(index + 20 * index**0.5 + 200))
    return (dict(law="class-a", impulse_index=index, gamma=gamma),
            mixture(stats.poisson.logpmf(m, index), 1 + m / (index * gamma)))


def k_law(shape):
    def log_density(q, dim):
        z = np.sqrt(2 * shape * q)
        return (shape - dim / 2) * np.log(z) + np.log(special.kve(shape - dim / 2, z)) - z
    return dict(law="k", k_shape=shape), log_density


def coupled(kappa):
    return dict(kappa=kappa), lambda q, dim: -(1 / kappa + dim) / 2 * np.log1p(kappa * q)


LAWS = [class_a(0.1, 0.01), class_a(1e-6, 1), class_a(300, 0.1), k_law(0.3), k_law(1), k_law(20),
        (dict(law="bernoulli", impulse_prob=0.01, impulse_db=20),
         mixture(np.log([0.99, 0.01]), np.array([1, 101]))),
        (dict(law="bernoulli", impulse_prob=1, impulse_db=0), lambda q, dim: -q / 4),
        (dict(law="bernoulli", impulse_prob=0, impulse_db=30), lambda q, dim: -q / 2),
        (dict(law="mixture", mixture_weights=[5, 3, 2], mixture_scales=[0.1, 1, 30]),
         mixture(np.log([5, 3, 2]), np.array([0.01, 1, 900]))),
        (dict(law="stable", alpha=1), lambda q, dim: -(1 + dim) / 2 * np.log(0.5 + q)),
        (dict(law="stable", alpha=2), lambda q, dim: -q / 2)]


def summed_llrs(y, mod, log_density, scale, gain=1, iq="dependent", rho=0):
    points = qnoise.constellation(mod).astype(complex)
    left = (y.astype(complex)[:, None] - np.reshape(gain, (-1, 1)) * points) / scale
    u, v = 2**0.5 * left.real, 2**0.5 * (left.imag - rho * left.real) / (1 - rho**2) ** 0.5
    if not np.iscomplexobj(y):
        logs = log_density(left.real**2, 1)
    elif iq == "independent":
        logs = log_density(u**2, 1) + log_density(v**2, 1)
    else:
        logs = log_density(u**2 + v**2, 2)
    ones = np.arange(len(points))[:, None] >> np.arange(len(points).bit_length() - 1)[::-1] & 1 > 0
    return np.transpose([special.logsumexp(logs[:, one], axis=1)
                         - special.logsumexp(logs[:, ~one], axis=1) for one in ones.T]).ravel()


def received(mod, count, scale, kappa=0.4):
    noise = qnoise.Generator(kappa=kappa, scale=scale, seed=2).complex(count)
    return random_symbols(mod, count)[0] + qnoise.clip(noise, 25 * scale)


@pytest.mark.parametrize("law, log_density", LAWS, ids=[str(law) for law, _ in LAWS])
@pytest.mark.parametrize("mod, real, more", [
    ("ask4", True, {}), ("bpsk", False, {}), ("psk8", False, dict(rho=0.5)), ("qam64", False, {}),
    ("qam16", False, dict(iq="independent")),
    ("qpsk", False, dict(iq="independent", gain=0.8j - 1))])
def test_llrs_follow_each_laws_density(law, log_density, mod, real, more):
    y = received(mod, 60, 0.3)
    y = y.real if real else y
    np.testing.assert_allclose(qnoise.llr(y, mod, scale=0.3, **law, **more),
                               summed_llrs(y, mod, log_density, 0.3, **more), rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("alpha", [0.5, 1.5, 1.95])
def test_stable_llrs_follow_the_transform_of_the_characteristic_function(alpha):
    def density(x):
        return integrate.quad(lambda t: np.exp(-(t * t / 2) ** (alpha / 2)), 0, np.inf,
                              weight="cos", wvar=x, epsabs=1e-11)[0]

    y = np.array([0.2, 0.5, 1.5, 3, 6, 20])
    np.testing.assert_allclose(qnoise.llr(y, law="stable", alpha=alpha),
                               [np.log(density(x + 1) / density(abs(x - 1))) for x in y], rtol=1e-5)


@pytest.mark.parametrize("law, limit", [
    (dict(law="stable", alpha=1.5), lambda y: -5 / y),
    (dict(law="k", k_shape=1), lambda y: -8**0.5),
    (dict(law="bernoulli", impulse_prob=0.1, impulse_db=20), lambda y: -2 * y / 101)])
def test_an_outlier_gets_the_llr_of_the_laws_far_tail(law, limit):
    y = np.array([1e4, 1e7, 1e12, 1e20, 1e36], np.float32)
    np.testing.assert_allclose(qnoise.llr(y, **law), limit(y.astype(float)), rtol=1e-4)


@pytest.mark.parametrize("law", [
    dict(law="stable", alpha=0.001), dict(law="stable", alpha=2 - 1e-12),
    dict(law="k", k_shape=1e-3), dict(law="k", k_shape=1e12), class_a(1e-12, 1e-12)[0],
    dict(law="class-a", impulse_index=1e6, gamma=1e12),
    dict(law="mixture", mixture_weights=[1, 1e-30], mixture_scales=[1e-30, 1e30])], ids=str)
def test_at_the_ends_of_each_range_llrs_are_finite_and_side_with_the_nearer_point(law):
    y = np.array([0, 1e-30, 0.5, 1, 1.5, 1e3, 1e20, 3e38], np.float32)
    for scale in (1e-30, 1):
        llr = qnoise.llr(y + 0j, scale=scale, **law)
        assert np.isfinite(llr).all() and (llr <= 0).all() and llr[3] < 0
    assert np.isfinite(qnoise.llr(y + 0j, "qam64", scale=0.1, **law)).all()


@pytest.mark.parametrize("kappa", [1e-5, 0.01, 0.3, 1, 50])
@pytest.mark.parametrize("mod, scale", [("qam256", 0.003), ("qam256", 0.05), ("qam256", 2),
                                        ("apsk128", 0.1), ("psk64", 0.1)])
def test_large_constellations_keep_their_stated_error(mod, scale, kappa):
    gain = qnoise.Generator(seed=3).complex(300)
    y = gain * received(mod, 300, scale, kappa)
    llr = qnoise.llr(y, mod, kappa=kappa, scale=scale, gain=gain)
    np.testing.assert_allclose(llr, summed_llrs(y, mod, coupled(kappa)[1], scale, gain),
                               rtol=2e-7, atol=1e-7)
    assert np.array_equal(llr[-3 * len(llr) // 300:],
                          qnoise.llr(y[-3:], mod, kappa=kappa, scale=scale, gain=gain[-3:]))


@pytest.mark.parametrize("mod", ["qam16", "qam32", "qam128", "qam256"])
def test_a_grid_is_as_exact_by_its_axes(mod):
    y, gain = received(mod, 300, 0.1), qnoise.Generator(seed=3).complex(300)
    np.testing.assert_allclose(qnoise.llr(y, mod, scale=0.1, gain=gain),
                               summed_llrs(y, mod, lambda q, dim: -q / 2, 0.1, gain), 2e-7, 1e-10)
    np.testing.assert_allclose(qnoise.llr(y, mod, scale=0.1, kappa=0.4, iq="independent"),
                               summed_llrs(y, mod, coupled(0.4)[1], 0.1, iq="independent"),
                               2e-7, 1e-10)
    turned = 1j * qnoise.constellation(mod)
    assert np.array_equal(qnoise.llr(1j * y, turned, scale=0.1), qnoise.llr(y, mod, scale=0.1))


@pytest.mark.parametrize("arguments, words", [
    (dict(law="stable"), "alpha"), (dict(alpha=1.5), "stable"),
    (dict(law="k", k_shape=1, kappa=0.5), "kappa")])
def test_a_bad_law_is_refused_with_the_reason(arguments, words):
    with pytest.raises(ValueError, match=words):
        qnoise.llr([0.5, 1], **arguments)
