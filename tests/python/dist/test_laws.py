"""The laws beside the coupled Gaussian, against formulas that do not go through their level."""
import mpmath as mp
import numpy as np
import pytest
from scipy import special, stats

from gnuradio.qnoise import dist

CLASS_A = dict(law="class-a", impulse_index=0.1, gamma=0.01)
MIXTURE = dict(law="mixture", mixture_weights=[70, 0, 29, 1], mixture_scales=[1, 5, 0.25, 40])
LAWS = [
    CLASS_A, MIXTURE,
    dict(law="class-a", impulse_index=1e-12, gamma=1e-3),
    dict(law="class-a", impulse_index=1e6, gamma=1e-6),
    dict(law="bernoulli", impulse_prob=3e-4, impulse_db=30),
    dict(law="stable", alpha=0.2),
    dict(law="stable", alpha=1.999),
    dict(law="k", k_shape=0.1),
    dict(law="k", k_shape=3000),
]
each_law = pytest.mark.parametrize("law", LAWS, ids=lambda law: str(list(law.values())[:2]))


def close(found, wanted, relative=1e-10):
    np.testing.assert_allclose(found, np.array(wanted, dtype=float), rtol=relative, atol=0)


def gaussian_tail(z):
    return mp.erfc(z / mp.sqrt(2)) / 2


def stable_series(x, alpha, density):
    """Bergström's series at SciPy's scale: it converges below alpha = 1, and far out above."""
    x, alpha = mp.mpf(x), mp.mpf(alpha)
    terms = (mp.gamma(k * alpha) / mp.factorial(k) * mp.sinpi(k * alpha / 2) * (-1)**(k + 1)
             * x**(-k * alpha) * (k * alpha / x if density else 1)
             for k in range(1, 300 if alpha < 1 else 30))
    return sum(terms) / mp.pi


def stable_by_its_characteristic_function(x, alpha, density):
    wave = (lambda t: mp.cos(t * x)) if density else (lambda t: mp.sin(t * x) / t)
    integral = mp.quad(lambda t: wave(t) * mp.exp(-t**mp.mpf(alpha)),
                       mp.linspace(0, 70**(1 / alpha), 12)) / mp.pi
    return integral if density else 0.5 - integral


@pytest.mark.parametrize("alpha, points", [
    (0.001, [1e-300, 1, 1e300]), (0.05, [1e-10, 1, 1e240]), (0.7, [1, 30, 1e17]),
    (1.3, [50, 1e9, 1e100]), (1.8, [40, 1e6]), (2 - 1e-9, [40, 1e6])])
def test_stable_tails_match_their_series(alpha, points):
    law = dict(law="stable", alpha=alpha, scale=np.sqrt(2))
    with mp.workdps(40):
        close(dist.sf(points, **law), [stable_series(x, alpha, False) for x in points])
        close(dist.logpdf(points, **law), [mp.log(stable_series(x, alpha, True)) for x in points])


@pytest.mark.parametrize("alpha, x", [(1.5, 0.3), (1.8, 5), (1.999999, 8), (2 - 1e-12, 10)])
def test_stable_law_has_its_characteristic_function(alpha, x):
    law = dict(law="stable", alpha=alpha, scale=np.sqrt(2))
    with mp.workdps(28):
        close(dist.sf(x, **law), stable_by_its_characteristic_function(x, alpha, False))
        close(dist.pdf(x, **law), stable_by_its_characteristic_function(x, alpha, True))


@pytest.mark.parametrize("alpha", [0.01, 0.5, 1.9])
def test_stable_peak(alpha):
    close(dist.pdf(0, law="stable", alpha=alpha, scale=np.sqrt(2)),
          mp.gamma(1 + 1 / alpha) / mp.pi)


@pytest.mark.parametrize("alpha, quantiles", [
    (1.5, [0.9689332, 2.0614626, 3.0519410, 7.7364462]),
    (1.8, [0.9597564, 1.8802969, 2.5048815, 4.2767922])])
def test_stable_quantiles_are_nolans(alpha, quantiles):
    found = dist.ppf([0.75, 0.9, 0.95, 0.99], law="stable", alpha=alpha, scale=np.sqrt(2))
    close(found, quantiles, 1e-7)


def test_stable_law_at_one_is_cauchy_in_every_dimension():
    x = np.array([0, 1e-8, 0.3, 7, 1e13, 1e150])
    law, cauchy = dict(law="stable", alpha=1, scale=np.sqrt(2)), dict(kappa=1)
    for function in dist.sf, dist.pdf, dist.radius_sf:
        close(function(x, **law), function(x, **cauchy))
    points = np.outer(x, [1, -2, 0.5])
    close(dist.vector_logpdf(points, scale_matrix=2 * np.eye(3), law="stable", alpha=1),
          dist.vector_logpdf(points, kappa=1))
    close(dist.geometric_power(**law), 1)


@pytest.mark.parametrize("shape", [0.001, 0.3, 1, 2.5, 40])
def test_k_law_has_its_bessel_forms(shape):
    x, v = [1e-30, 0.01, 1, 6, 30], mp.mpf(shape)
    with mp.workdps(30):
        u = [mp.sqrt(2 * v) * each for each in x]
        close(dist.radius_sf(x, law="k", k_shape=shape),
              [2 * (each / 2)**v * mp.besselk(v, each) / mp.gamma(v) for each in u])
        close(dist.pdf(x, law="k", k_shape=shape),
              [mp.sqrt(2 * v / mp.pi) * (each / 2)**(v - 0.5) * mp.besselk(v - 0.5, each)
               / mp.gamma(v) for each in u])


def test_k_law_at_one_is_laplace_past_the_smallest_double():
    x = np.array([0, 0.1, 20, 450, 1e5])
    close(dist.sf(x, law="k", k_shape=1), stats.laplace.sf(x, scale=np.sqrt(0.5)))
    close(dist.logpdf(x, law="k", k_shape=1), -np.sqrt(2) * x - np.log(2) / 2)
    assert dist.pdf(0, law="k", k_shape=0.5) == np.inf


def test_class_a_gives_the_published_error_rates():
    sigma = np.sqrt(0.5 / 10**(np.array([0, 10, 20]) / 10) / dist.variance(**CLASS_A))
    close(dist.sf(1, scale=sigma, **CLASS_A), [3.1315e-2, 7.7772e-3, 4.4447e-6], 2e-5)


@pytest.mark.parametrize("index, gamma", [(1e-12, 1), (0.1, 0.01), (3, 1e-12), (70, 1e-6),
                                          (400, 1e12), (1e4, 0.1)])
def test_class_a_is_its_poisson_sum_however_far_out(index, gamma):
    m = np.arange(3 * index + 3000)
    sigmas = np.sqrt(1 + m / (index * gamma))
    x = sigmas[int(index) + 1] * np.array([0, 1e-4, 0.5, 4, 12, 35])
    law = dict(law="class-a", impulse_index=index, gamma=gamma)
    for ours, gaussian in (dist.sf, stats.norm.logsf), (dist.pdf, stats.norm.logpdf):
        terms = stats.poisson.logpmf(m, index) + gaussian(x[:, None], scale=sigmas)
        close(ours(x, **law), np.exp(special.logsumexp(terms, axis=1)))


def test_mixtures_are_their_sums():
    x = np.array([0, 1, 30, 1400])
    close(dist.sf(x, **MIXTURE), [0.7 * gaussian_tail(each) + 0.29 * gaussian_tail(4 * each)
                                  + 0.01 * gaussian_tail(each / 40) for each in x])
    close(dist.sf(x / 5, law="bernoulli", impulse_prob=0.1, impulse_db=20),
          0.9 * stats.norm.sf(x / 5) + 0.1 * stats.norm.sf(x / 5 / np.sqrt(101)))


@pytest.mark.parametrize("law, sigma, relative", [
    (dict(law="stable", alpha=2), 1, 1e-12),
    (dict(law="bernoulli", impulse_prob=0, impulse_db=200), 1, 1e-12),
    (dict(law="bernoulli", impulse_prob=1, impulse_db=0), np.sqrt(2), 1e-12),
    (dict(law="k", k_shape=1e12), 1, 1e-6),
    (dict(law="class-a", impulse_index=1e6, gamma=1), np.sqrt(2), 0.03),
    (dict(law="mixture", mixture_weights=[1, 2], mixture_scales=[3, 3]), 3, 1e-12)])
def test_the_ends_of_the_ranges_are_gaussian(law, sigma, relative):
    z = np.array([-1, 0, 2, 7, 30])
    close(dist.sf(sigma * z, **law), stats.norm.sf(z), relative)
    close(dist.variance(**law), sigma**2, 1e-12)
    close(dist.geometric_power(**law), dist.geometric_power(scale=sigma),
          1e-12 + relative / 1e4)


@each_law
def test_quantiles_invert_the_tails(law):
    p = np.array([1e-40, 1e-12, 1e-3, 0.3, 0.6, 0.999])
    where = dict(law, scale=0.3)
    close(dist.sf(dist.isf(p, **where), **where), p)
    close(dist.cdf(dist.ppf(p, loc=-2, **where), loc=-2, **where), p, 1e-9)
    close(dist.radius_sf(dist.radius_isf(p, **where), **where), p)


@each_law
def test_the_ends_of_the_axes(law):
    x = [-np.inf, 2, np.inf, np.nan]
    np.testing.assert_allclose(dist.sf(x, loc=2, **law), [1, 0.5, 0, np.nan], rtol=1e-12)
    np.testing.assert_equal(dist.isf([1, 0.5, 0, np.nan], loc=2, **law), x)
    np.testing.assert_equal(dist.radius_isf([1, 0], **law), [0, np.inf])
    far = dist.logpdf([1e3, 1e30, 1e150, 1e308, np.inf], **law)
    assert (far[1:] <= far[:-1]).all() and np.isfinite(far[:3]).all()


@each_law
def test_a_long_array_gives_the_same_values_and_the_right_moments(law):
    u = np.linspace(-250, 250 if law["law"] == "stable" else 25, 8001)
    x = np.exp(u)
    density = dist.pdf(x, **law)
    close(density[::400], dist.pdf(x[::400], **law))
    mass = 2 * x * density * (u[1] - u[0])
    close(mass.sum(), 1, 1e-7)
    close(np.exp(mass @ u), dist.geometric_power(**law), 1e-5)
    close(np.inf if law["law"] == "stable" else mass @ x**2, dist.variance(**law), 1e-6)
    p = np.geomspace(1e-15, 0.4999, 1500)
    close(dist.isf(p, **law)[::200], dist.isf(p[::200], **law), 1e-9)


def test_a_laws_parameters_broadcast():
    found = dist.sf([1, 2, 3], law="stable", alpha=[[1], [2]], scale=[[[1]], [[2]]])
    assert found.shape == (2, 2, 3)
    close(found[1], [stats.cauchy.sf([1, 2, 3], scale=np.sqrt(2)), stats.norm.sf([0.5, 1, 1.5])])
    close(dist.variance(law="bernoulli", impulse_prob=[0, 0.5], impulse_db=10), [1, 6])
    assert isinstance(dist.sf(1, **CLASS_A), float)


@pytest.mark.parametrize("settings, words", [
    (dict(alpha=1.5), "alpha is a parameter of the stable law, but the law is coupled"),
    (dict(law="k", k_shape=1, gamma=1), "gamma is a parameter of the class-a law"),
    (dict(law="stable", alpha=1, nu=3), "of the coupled law, but the law is stable"),
    (dict(law="class-a", gamma=1), "the class-a law needs impulse_index"),
    (dict(law="stable", alpha=2.5), "alpha must be .*2, not 2.5"),
    (dict(law="levy"), "stable.*levy"),
    (dict(MIXTURE, mixture_scales=[1]), "not 4 and 1"),
    (dict(MIXTURE, mixture_weights=[0] * 4), "must be above 0"),
    (dict(MIXTURE, mixture_scales=[1, 2, 0, 3]), "mixture_scales must be .*not 0"),
    (dict(MIXTURE, mixture_scales=[1] * 33), "32")])
def test_bad_parameters_are_refused_with_the_reason(settings, words):
    for function in (lambda **given: dist.sf(1, **given)), dist.variance:
        with pytest.raises(ValueError, match=words):
            function(**settings)
