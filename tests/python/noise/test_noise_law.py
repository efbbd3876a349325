"""The law of the noise, against SciPy and mpmath. Each check is also shown a wrong generator."""
import numpy as np
import pytest
from gnuradio.qnoise import Generator
from scipy import special, stats

from support import oracle

SIGNIFICANCE = 1e-4
N = 100_000


def law(kappa):
    if abs(kappa) < 1e-9:
        return stats.norm()
    if kappa > 0:
        return stats.t(1 / kappa)
    edge = (-kappa) ** -0.5
    return stats.beta((1 - 1 / kappa) / 2, (1 - 1 / kappa) / 2, -edge, 2 * edge)


def follows(values, cdf):
    return stats.kstest(np.asarray(values, float), cdf).pvalue > SIGNIFICANCE


def count_fits(count, trials, probability):
    return stats.binomtest(int(count), trials, float(probability)).pvalue > SIGNIFICANCE


def magnitude_correlation(x, y):
    return stats.spearmanr(np.abs(x), np.abs(y))[0]


def independent(x, y):
    bound = stats.norm.isf(SIGNIFICANCE / 2) / np.sqrt(len(x))
    return abs(magnitude_correlation(x, y)) < bound and abs(stats.spearmanr(x, y)[0]) < 1.5 * bound


def has_radial_law(vectors, kappa):
    squares, dim = (vectors.astype(float) ** 2).sum(axis=1), vectors.shape[1]
    if kappa == 0:
        return follows(squares, stats.chi2(dim).cdf)
    if kappa > 0:
        return follows(1 / (1 + kappa * squares), stats.beta(0.5 / kappa, dim / 2).cdf)
    return follows(-kappa * squares, stats.beta(dim / 2, 1 - 0.5 / kappa - dim / 2).cdf)


@pytest.mark.parametrize("kappa", [-1, -0.5, -1 / 3, -1e-12, 0, 1e-12, 0.01, 0.25, 0.5, 1, 7])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_real_samples_follow_the_law(kappa, dtype):
    samples = Generator(kappa, scale=3, loc=5, seed=1).real(N, dtype)
    assert follows((samples - 5) / 3, law(kappa).cdf)


def test_the_marginal_check_catches_the_logarithms_q_taken_for_the_users():
    q_of_the_logarithm = 1 + 2 * 0.25
    assert not follows(Generator(q=q_of_the_logarithm).real(N), law(0.25).cdf)


@pytest.mark.parametrize("kappa, burst", [(30, 1), (100, 1), (1e4, 1), (1e6, 1), (12, 2), (100, 2)])
def test_the_heaviest_tails_reach_every_magnitude_and_saturate_as_theory_says(kappa, burst):
    for dtype in (np.float32, np.float64):
        generator = Generator(kappa, burst=burst, seed=2)
        samples = np.abs(generator.real(10 * N * burst, dtype))
        limit = np.finfo(dtype).max
        assert generator.saturated == np.count_nonzero(samples == limit)
        for level in (1, 1e10, 1e30, float(limit)):
            assert count_fits(np.count_nonzero(samples[::burst] >= level), 10 * N,
                              2 * oracle.sf(level, kappa))


def tail_counts_fit(samples, kappa):
    magnitudes = np.abs(samples)
    return all(count_fits(np.count_nonzero(magnitudes > law(kappa).isf(p / 2)), len(samples), p)
               for p in (1e-2, 1e-3, 1e-4, 1e-5, 1e-6))


@pytest.mark.parametrize("kappa", [-0.1, 0, 0.25, 1, 3])
def test_tail_counts_match_theory(kappa):
    assert tail_counts_fit(Generator(kappa, seed=3).real(3e7), kappa)


@pytest.mark.parametrize("kappa", [0.05, 0.25, 0.5, 1])
def test_tail_counts_of_bursts_match_theory(kappa):
    assert tail_counts_fit(Generator(kappa, seed=3, burst=2).real(2e7)[::2], kappa)


def test_the_tail_check_catches_a_pool():
    assert not tail_counts_fit(np.tile(Generator(0.25).real(16384), 1000), 0.25)


@pytest.mark.parametrize("kappa", [-1, 0.25, 7])
def test_successive_samples_are_independent(kappa):
    samples = Generator(kappa, seed=4).real(N + 512)
    for lag in (1, 2, 16, 512):
        assert independent(samples[:N], samples[lag:N + lag])


def test_the_independence_check_catches_both_halves_of_a_pair_interleaved():
    samples = Generator(0.25).complex(N // 2).view(np.float32)
    assert follows(samples * np.sqrt(2), law(0.25).cdf)
    assert not independent(samples[:-1], samples[1:])


@pytest.mark.parametrize("other", [dict(seed=1), dict(seed=-1), dict(seed=2**32), dict(stream=1)])
@pytest.mark.parametrize("burst", [1, 2])
def test_neighbouring_seeds_and_streams_are_independent(other, burst):
    first = Generator(1, burst=burst).real(N)[::burst]
    second = Generator(1, burst=burst, **other).real(N)[::burst]
    assert independent(first, second) and independent(first[1:], second[:-1])
    assert len(np.intersect1d(first, second)) < N / 100


@pytest.mark.parametrize("kappa, dependence",
                         [(-1, -0.45), (0, 0), (0.25, 0.15), (1, 0.48), (7, 0.94)])
def test_a_dependent_pair_is_circular_and_spikes_together(kappa, dependence):
    z = Generator(kappa, scale=np.sqrt(2), seed=5).complex(2 * N).astype(complex)
    assert has_radial_law(z.view(float).reshape(-1, 2), kappa)
    assert follows(np.angle(z), stats.uniform(-np.pi, 2 * np.pi).cdf)
    assert follows(z.imag, law(kappa).cdf)
    assert magnitude_correlation(z.real, z.imag) == pytest.approx(dependence, abs=0.015)


def test_independent_iq_has_the_marginal_but_fails_the_radial_check():
    z = Generator(0.25, scale=np.sqrt(2), iq="independent", seed=6).complex(N)
    assert follows(z.imag, law(0.25).cdf) and independent(z.real, z.imag)
    assert not has_radial_law(z.view(np.float32).reshape(-1, 2), 0.25)


@pytest.mark.parametrize("rho", [-0.9, 0.3])
@pytest.mark.parametrize("kappa, burst", [(-1, 1), (0, 1), (1, 1), (1, 3)])
def test_a_correlated_pair_has_its_levels_and_rho(kappa, burst, rho):
    x, y = Generator(kappa, loc=1, scale=2, loc2=-3, scale2=0.5, rho=rho,
                     burst=burst).pair(N * burst)[:, ::burst].astype(float)
    x, y = (x - 1) / 2, (y + 3) / 0.5
    assert follows(y, law(kappa).cdf)
    assert has_radial_law(np.c_[x, (y - rho * x) / np.sqrt(1 - rho**2)], kappa)
    assert count_fits(np.count_nonzero(x * y > 0), N, 0.5 + np.arcsin(rho) / np.pi)


@pytest.mark.parametrize("rho", [-1, 0.6, 1])
def test_rho_mixes_independent_components_even_beyond_float_range(rho):
    plain = Generator(20, iq="independent").complex(N, np.complex128)
    mixed = Generator(20, iq="independent", rho=rho).complex(N, np.complex128)
    assert np.abs(plain).max() > 1e80 and np.array_equal(mixed.real, plain.real)
    np.testing.assert_allclose(mixed.imag, rho * plain.real + np.sqrt(1 - rho**2) * plain.imag,
                               rtol=1e-10)


@pytest.mark.parametrize("kappa", [1e-12, 0.01, 0.25, 0.5, 0.51, 1, 7])
def test_a_burst_is_one_vector_and_the_next_is_independent(kappa):
    bursts = Generator(kappa, burst=5, seed=7).real((N, 5))
    assert follows(bursts[:, 3], law(kappa).cdf)
    assert has_radial_law(bursts, kappa if kappa > 1e-9 else 0)
    assert independent(bursts[:-1, 4], bursts[1:, 0])


def test_the_burst_check_catches_noise_without_bursts():
    assert not has_radial_law(Generator(0.25).real((N, 5)), 0.25)


def test_complex_bursts_share_their_scale_only_if_dependent():
    shared, apart = (Generator(1, np.sqrt(2), burst=3, iq=iq).complex((N, 3))
                     for iq in ("dependent", "independent"))
    assert has_radial_law(shared.view(np.float32), 1)
    assert has_radial_law(apart.imag, 1) and independent(apart.real[:, 0], apart.imag[:, 0])


def test_the_fluctuating_scale_is_gamma_distributed_at_kappa_100():
    bursts = Generator(100, scale=1e-300, burst=8).real((N, 8), np.float64)
    for log10_level in (-299, -200, 0, 300):
        # The first sample and the last share the scale, so they exceed a level together.
        beyond = np.abs(bursts[:, [0, -1]]) > 10.0**log10_level
        log_w = -2 * np.log(10) * (log10_level + 300)
        if log10_level > -250:
            expected = np.exp(0.005 * (log_w + np.log(0.005)) - special.gammaln(1.005)
                              + np.log(2**0.005 * special.gamma(0.505) / np.sqrt(np.pi)))
            assert count_fits(np.count_nonzero(beyond[:, 0]), N, expected)
        assert np.mean(beyond[:, 0] != beyond[:, 1]) < 0.02


@pytest.mark.parametrize("dim, kappa", [(1, 0.25), (2, -1), (2, 1), (3, -1 / 3), (3, 0), (3, 0.25),
                                        (4, 1), (8, -0.1), (8, 0.25), (33, 2)])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_vectors_have_their_matrix_marginals_and_radial_law(dim, kappa, dtype):
    random = np.random.default_rng(dim)
    root = random.normal(size=(dim, 2 * dim))
    matrix, loc = root @ root.T, random.normal(size=dim)
    centred = Generator(kappa, loc_vector=loc, scale_matrix=matrix).vector(N // 4, dtype) - loc
    assert has_radial_law(np.linalg.solve(np.linalg.cholesky(matrix), centred.T).T, kappa)
    direction = random.normal(size=dim)
    assert follows(centred @ direction / np.sqrt(direction @ matrix @ direction), law(kappa).cdf)


@pytest.mark.parametrize("kappa", [-1 / 4096, 0, 0.25])
def test_the_largest_dimension_has_the_radial_law(kappa):
    vectors = Generator(kappa, dim=4096).vector(1000)
    assert has_radial_law(vectors, kappa) and follows(vectors[:, -1], law(kappa).cdf)


def test_a_large_matrix_is_factored_like_numpys():
    matrix = 0.9 ** np.abs(np.subtract.outer(np.arange(300), np.arange(300)))
    plain = Generator(0.25, dim=300).vector(20, np.float64)
    np.testing.assert_allclose(Generator(0.25, scale_matrix=matrix).vector(20, np.float64),
                               plain @ np.linalg.cholesky(matrix).T, atol=1e-11)
