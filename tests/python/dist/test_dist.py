"""The closed forms, against the reference tables, mpmath and SciPy."""
import math

import mpmath as mp
import numpy as np
import pytest
from gnuradio import qnoise
from scipy import integrate, stats

from support import oracle, reference_rows

dist = qnoise.dist
KAPPAS = [-1, -0.999, -0.6, -0.04, -0.03, -1e-9, 0, 1e-15, 1e-4, 0.03, 0.04, 0.3, 1, 7, 1e3, 1e6]


def close(value, rel=1e-11):
    return pytest.approx(value if isinstance(value, np.ndarray) else float(value), rel=rel, abs=0)


def columns(name):
    return np.array([list(row.values()) for row in reference_rows(name)], float).T


def test_the_density_and_tails_match_the_table():
    kappa, x, logpdf, sf = columns("distribution.csv")
    assert dist.logpdf(x, kappa) == close(logpdf)
    assert dist.pdf(x, kappa) == close(np.exp(logpdf))
    assert dist.sf(x, kappa) == close(sf)
    assert dist.cdf(-x, kappa) == close(sf)
    assert dist.cdf(x, kappa) == close(1 - sf)
    inside = sf > 0
    assert dist.isf(sf[inside], kappa[inside]) == close(x[inside])
    assert dist.ppf(sf[inside], kappa[inside]) == close(-x[inside])


def test_the_radius_and_geometric_power_match_the_tables():
    kappa, log2_u, radius = columns("radius.csv")
    assert dist.radius_isf(2**log2_u, kappa) == close(radius)
    assert dist.radius_sf(0.9 * radius, kappa) == close(
        np.array([float(oracle.radius_sf(0.9 * r, k)) for r, k in zip(radius, kappa)]))
    kappa, s0 = columns("geometric_power.csv")
    assert dist.geometric_power(kappa, scale=3) == close(3 * s0)


@pytest.mark.parametrize("kappa", KAPPAS)
def test_every_range_of_the_tail_matches_mpmath(kappa):
    edge = 1 / math.sqrt(-kappa) if kappa < 0 else math.inf
    points = [x for x in (1e-9, 0.3, 0.99, 1.2, 4, 7, 35, 1e5, 1e160, 1e308) if x < edge]
    points += [edge * (1 - 1e-9)] if edge < 10 else []
    for x in points[1:7:2] + [35] if abs(kappa) < 1e-3 else points:
        with mp.workdps(32 if abs(kappa) < 1e-3 else 60):  # there the oracle integrates, slowly
            sf = float(oracle.sf(x, kappa))
        assert dist.logpdf(x, kappa) == close(oracle.logpdf(x, kappa))
        assert dist.sf(x, kappa) == close(sf)
        if x > 0.1 and sf > 1e-300:
            assert dist.isf(sf, kappa) == close(x, rel=1e-9)


def test_all_pass_smoothly_through_kappa_zero():
    small = np.array([-1e-13, -1e-20, -1e-300, -5e-324, 5e-324, 1e-300, 1e-31, 1e-29, 1e-13])
    for form, argument in [(dist.logpdf, 2), (dist.sf, 3), (dist.isf, 1e-4), (dist.radius_sf, 2),
                           (dist.radius_isf, 0.1), (dist.escort_moment, 4), (dist.coupled_log, 5),
                           (dist.coupled_exp, 2), (lambda _, k: dist.geometric_power(k), None),
                           (lambda a, k: dist.coupled_product(a, 0.5, k), 0.3)]:
        assert form(argument, small) == close(np.full(len(small), form(argument, 0)))


@pytest.mark.parametrize("shape, peer", [
    (dict(), stats.norm(5, 3)), (dict(nu=4), stats.t(4, 5, 3)), (dict(q=2), stats.cauchy(5, 3)),
    (dict(kappa=-1), stats.uniform(2, 6)), (dict(kappa=-0.25), stats.beta(2.5, 2.5, -1, 12))])
def test_location_scale_and_each_way_to_give_the_shape_agree_with_scipy(shape, peer):
    x = np.array([-np.inf, -4, 2.5, 5, 7, 30, np.inf])
    p = np.array([0, 0.01, 0.4, 0.5, 0.9, 1])
    for name in ("pdf", "logpdf", "cdf", "sf", "ppf", "isf"):
        at = p if name in ("ppf", "isf") else x
        assert getattr(dist, name)(at, loc=5, scale=3, **shape) == close(
            getattr(peer, name)(at), rel=1e-8)
    assert dist.variance(scale=3, **shape) == close(np.nan_to_num(peer.var(), nan=np.inf))


def test_a_tiny_scale_does_not_overflow_a_heavy_tail():
    z = mp.mpf(1e300) / mp.mpf(1e-300)
    assert dist.sf(1e300, 7, scale=1e-300) == close(oracle.sf(z, 7))
    assert dist.isf(float(oracle.sf(z, 7)), 7, scale=1e-300) == close(1e300)
    assert dist.isf(1e-300, 7) == np.inf


def test_arguments_broadcast_and_scalars_give_floats():
    table = dist.sf([[1], [2]], q=[1, 2, 2.5], scale=np.float32(2))
    assert table.shape == (2, 3) and table[1, 1] == close(0.25)
    strided = np.arange(12, dtype=">i2").reshape(3, 4).T[::2]
    assert np.array_equal(dist.pdf(strided, 1), dist.pdf(strided.tolist(), [1]))
    assert isinstance(dist.pdf(0), float) and dist.pdf([]).shape == (0,)
    for form in (dist.pdf, dist.sf, dist.ppf, dist.radius_sf, dist.radius_isf, dist.q_log):
        assert np.isnan(form([np.nan, 0.5], 0.5)).tolist() == [True, False]


@pytest.mark.parametrize("kappa, dim", [(-1, 2), (-0.2, 5), (0, 3), (1e-12, 8), (7, 3), (2, 4096)])
def test_the_vector_density_matches_mpmath(kappa, dim):
    for radius in (0, 0.7, 3, 1e200 if kappa > 1 else 6):
        point = np.full(dim, radius / math.sqrt(dim))
        assert dist.vector_logpdf(point, kappa) == close(oracle.logpdf(radius, kappa, dim))


def test_the_vector_density_with_a_full_matrix_agrees_with_scipy():
    rng = np.random.default_rng(1)
    root, loc, points = rng.normal(size=(5, 9)), rng.normal(size=5), rng.normal(size=(2, 7, 5)) * 9
    for matrix in (root @ root.T, np.diag([1., 2, 3, 4, 5])):
        assert dist.vector_pdf(points, nu=3, loc_vector=loc, scale_matrix=matrix) == close(
            stats.multivariate_t(loc, matrix, 3).pdf(points))
    assert np.array_equal(dist.vector_pdf([[np.inf, 0], [np.nan, 9], [9, np.nan]]),
                          [0, np.nan, np.nan], equal_nan=True)


@pytest.mark.parametrize("kappa", [-0.15, 0, 0.25, 7])
@pytest.mark.parametrize("order", [2, 4, 6])
def test_escort_moments_match_quadrature(order, kappa):
    def integral(power):
        edge = 1.5 / math.sqrt(-kappa) if kappa < 0 else np.inf
        exponent = dist.escort_exponent(order, kappa)
        return integrate.quad(lambda x: x**power * dist.pdf(x, kappa, scale=1.5)**exponent, 0, edge,
                              epsabs=0, epsrel=1e-9, limit=500)[0]

    assert dist.escort_moment(order, kappa, 1.5) == close(integral(order) / integral(0), rel=1e-7)
    assert dist.escort_moment(order - 1, kappa) == 0


def test_the_conversions_follow_the_papers():
    q = np.array([-0.5, 0.2, 1, 1.5, 40])
    assert dist.convert_q(q, 0, 1) == close((3 * q - 1) / (q + 1))
    assert dist.convert_q(q, 0, 2) == close(2 - 1 / q)
    assert dist.convert_q(2 - 1 / q, 2, 0) == close(q)
    assert dist.q_from_kappa(dist.kappa_from_nu(4)) == close(7 / 5)
    assert dist.nu_from_kappa([0, 0.25, -1]).tolist() == [np.inf, 4, -1]
    assert dist.dual_kappa([0, 1, -0.25, -0.5], 2).tolist() == [0, -1 / 3, 0.5, np.inf]
    for dim in (0, 1, 2, 3, 4096):
        kappa = np.array([-1 if dim <= 2 else -1 / dim, -1e-4, 0, 0.25, 7])
        assert dist.kappa_from_q(dist.q_from_kappa(kappa, dim), dim) == close(kappa, rel=1e-7)


@pytest.mark.parametrize("q", [-3, 0, 0.999, 1 - 1e-12, 1 + 1e-12, 1.5, 3])
def test_the_deformed_functions_match_mpmath(q):
    def root(bracket):
        return bracket**(1 / k) if bracket > 0 else 0 if k > 0 else mp.inf

    k = 1 - mp.mpf(q)
    for x in (1e-30, 0.3, 1 + 1e-9, 2, 1e30):
        assert dist.q_log(x, q) == dist.coupled_log(x, 1 - q) == close((x**k - 1) / k)
        for y in (1e-20, 0.7, 1, 50):
            with mp.workdps(200):
                assert dist.q_product(x, y, q) == close(root(x**k + y**k - 1), rel=1e-9)
    for x in (-30, -0.2, 1e-9, 0.4, 30):
        assert dist.q_exp(x, q) == dist.coupled_exp(x, 1 - q) == close(root(1 + k * x))


@pytest.mark.parametrize("kappa", [-0.4, 0, 0.25, 7])
def test_the_coupled_product_joins_two_marginals_into_the_pair(kappa):
    x, y = dist.pdf([0.5, 1.1], kappa) / dist.pdf(0, kappa)
    joint = oracle.logpdf(math.hypot(0.5, 1.1), kappa, 2) - oracle.logpdf(0, kappa, 2)
    assert dist.coupled_product(x, y, kappa) == close(mp.exp(joint))


@pytest.mark.parametrize("call, words", [
    (lambda: dist.pdf([], kappa=-1.5), "kappa .* not -1.5"),
    (lambda: dist.pdf(0, kappa=[0, np.nan]), "kappa .* not nan"),
    (lambda: dist.sf(0, q=3), "q must be below 3"),
    (lambda: dist.sf(0, 1, nu=[2]), "only one of kappa, q and nu"),
    (lambda: dist.cdf(0, scale=0), "scale .* not 0"),
    (lambda: dist.cdf(0, loc=np.inf), "loc .* not inf"),
    (lambda: dist.ppf([0.5, 1.5]), "p .* not 1.5"),
    (lambda: dist.pdf(1j), "x must hold real numbers"),
    (lambda: dist.pdf(None), "x must hold real numbers"),
    (lambda: dist.pdf([1, 2], [1, 2, 3]), "broadcast"),
    (lambda: dist.radius_sf(1, scale=-1), "scale .* not -1"),
    (lambda: dist.escort_moment(2.5), "order must be a whole number"),
    (lambda: dist.escort_moment(4, -0.5), "needs kappa above -1/3"),
    (lambda: dist.q_from_kappa(-0.5, 3), "at least -1/3"),
    (lambda: dist.kappa_from_q(2.5, 2), "in 2 dimensions q must be"),
    (lambda: dist.q_log(-1, 2), "x .* not -1"),
    (lambda: dist.vector_pdf([0, 0, 0], -0.5), "at least -1/3"),
    (lambda: dist.vector_pdf([0, 0], scale_matrix=[[1, 2], [2, 1]]), "positive definite"),
    (lambda: dist.vector_pdf([0, 0], loc_vector=[0]), r"must have shape \(2,\)"),
    (lambda: dist.vector_pdf([]), "dim .* not 0")])
def test_a_bad_argument_is_refused_by_name(call, words):
    with pytest.raises(ValueError, match=words):
        call()
