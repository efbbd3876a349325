"""Every law in the source, white and with memory, against SciPy and closed forms."""
import numpy as np
import pytest
from scipy import integrate, special, stats

from gnuradio.qnoise import Generator

LEAST_P = 1e-4
COUNT = 1 << 20


def states(weights, levels):
    return lambda x: 2 * stats.norm.sf(x / np.sqrt(levels)) @ weights / np.sum(weights)


def class_a(index, gamma):
    spread = 12 * index**0.5 + 30
    counts = np.arange(max(0, int(index - spread)), index + spread)
    return (dict(law="class-a", impulse_index=index, gamma=gamma),
            states(stats.poisson.pmf(counts, index), 1 + counts / (index * gamma)))


def bernoulli(chance, db):
    return (dict(law="bernoulli", impulse_prob=chance, impulse_db=db),
            states([1 - chance, chance], [1, 1 + 10 ** (db / 10)]))


def k_law(shape):
    def tail(x):
        return integrate.quad(lambda g: 2 * stats.norm.pdf(g) * special.gammaincc(
            shape, shape * (x / g) ** 2), 0, 12, points=[min(x, 11)])[0]
    return dict(law="k", k_shape=shape), tail


def stable(alpha):
    return (dict(law="stable", alpha=alpha),
            lambda x: 2 * stats.levy_stable.sf(x * 2**0.5, alpha, 0))


def coupled(kappa):
    if kappa >= 0:
        law = stats.t(1 / kappa) if kappa else stats.norm
    else:
        half, bound = (1 - 1 / kappa) / 2, (-kappa) ** -0.5
        law = stats.beta(half, half, -bound, 2 * bound)
    return dict(kappa=kappa), lambda x: 2 * law.sf(x)


MIXTURE = (dict(law="mixture", mixture_weights=[5, 90, 0.1], mixture_scales=[4, 0.5, 50]),
           states([5, 90, 0.1], [16, 0.25, 2500]))
OTHER_LAWS = [class_a(0.1, 0.01), bernoulli(0.01, 30), stable(1.5), k_law(0.5), MIXTURE]
RANGE_ENDS = [class_a(1e-4, 1e-3), class_a(1e-12, 1), class_a(30, 0.1), class_a(1e5, 0.1),
              bernoulli(0, 20), bernoulli(1, 20), bernoulli(0.9999, 200), stable(2), stable(1),
              stable(0.5), k_law(0.02), k_law(1e6)]


def name(value):
    return "-".join(map(str, value[0].values() if isinstance(value, tuple) else value.values()))


def p_value(samples, tail):
    """The least binomial p-value at thresholds from the core to the tail, times their number."""
    sizes = np.sort(np.abs(np.ravel(samples).astype(float)))
    ranks = [int(len(sizes) * share) for share in (0.9, 0.5, 0.1, 1e-2, 1e-3, 1e-4)]
    limits = [(sizes[-rank] + sizes[-rank - 1]) / 2 for rank in ranks if rank >= 8]
    return len(limits) * min(
        stats.binomtest(int((sizes > limit).sum()), len(sizes), float(tail(limit))).pvalue
        for limit in limits)


@pytest.mark.parametrize("law", OTHER_LAWS + RANGE_ENDS, ids=name)
def test_white_noise_has_its_law(law):
    settings, tail = law
    assert p_value(Generator(**settings).real(COUNT), tail) > LEAST_P


@pytest.mark.parametrize("law, other", [(class_a(0.1, 0.01), class_a(0.105, 0.01)),
                                        (stable(1.5), stable(1.52)), (k_law(0.5), k_law(0.51))])
def test_the_check_refuses_a_nearby_law(law, other):
    assert p_value(Generator(**law[0]).real(COUNT), other[1]) < LEAST_P


@pytest.mark.parametrize("law", OTHER_LAWS, ids=name)
def test_every_kind_of_sample_has_the_law(law):
    settings, tail = law
    count = COUNT // 8
    for samples in (Generator(**settings).real(count, "f8"),
                    Generator(**settings).complex(count).imag * 2**0.5,
                    Generator(iq="independent", **settings).complex(count, "c16").imag * 2**0.5,
                    Generator(rho=0.6, scale2=3, **settings).pair(count)[1] / 3,
                    Generator(dim=7, **settings).vector(count)[:, 6],
                    Generator(burst=3, **settings).real(3 * count)[::3]):
        assert p_value(samples, tail) > LEAST_P


@pytest.mark.parametrize("iq", ["dependent", "independent"])
def test_i_and_q_share_a_level_only_when_dependent(iq):
    samples = Generator(iq=iq, **bernoulli(0.2, 160)[0]).complex(100000)
    alike = np.mean((abs(samples.real) > 100) == (abs(samples.imag) > 100))
    assert alike == pytest.approx(1 if iq == "dependent" else 0.68, abs=0.005)


def test_a_burst_shares_one_level():
    loud = abs(Generator(burst=10, **bernoulli(0.5, 200)[0]).real((1000, 10))) > 100
    assert np.all(loud == loud[:, :1]) and 400 < loud[:, 0].sum() < 600


def test_a_state_rarer_than_the_first_sixteen_bits_comes_at_its_rate():
    generator = Generator(**bernoulli(3e-6, 200)[0])
    loud = sum(int((abs(generator.real(COUNT)) > 100).sum()) for _ in range(64))
    assert stats.binomtest(loud, 64 * COUNT, 3e-6).pvalue > LEAST_P


@pytest.mark.parametrize("alpha", [0.001, 0.01])
def test_a_stable_law_near_alpha_zero_saturates_at_its_true_rate(alpha):
    generator = Generator(law="stable", alpha=alpha)
    samples = generator.real(200000, "f8")
    assert np.all(np.isfinite(samples))
    assert generator.saturated == np.sum(abs(samples) == np.finfo("f8").max)
    for limit in (1e-100, 1, 1e300):  # |X|^-alpha tends to an exponential variable
        wanted = -np.expm1(-np.exp(-np.euler_gamma * alpha) * (limit * 2**0.5) ** -alpha)
        assert stats.binomtest(int((abs(samples) > limit).sum()), 200000, wanted).pvalue > LEAST_P


# Samples 64 apart are independent in each of these.
MEMORIES = [dict(level_time=15), dict(band=(0.125, 0.375), level_time=9),
            dict(band=(0, 0.25), burst=8)]


@pytest.mark.parametrize("memory", MEMORIES, ids=name)
@pytest.mark.parametrize("law", [coupled(0.2), coupled(3), *OTHER_LAWS], ids=name)
def test_noise_with_memory_keeps_its_law(law, memory):
    settings, tail = law
    assert p_value(Generator(**settings, **memory).real(2 * COUNT)[5::64], tail) > LEAST_P


@pytest.mark.parametrize("kappa", [-1, -0.3, -1e-6, 0])
@pytest.mark.parametrize("iq", ["dependent", "independent"])
def test_noise_with_a_spectrum_and_no_level_keeps_its_law(kappa, iq):
    generator = Generator(kappa, band=(0.125, 0.375), iq=iq)
    for samples in (generator.real(COUNT), generator.complex(COUNT).imag * 2**0.5):
        assert p_value(samples[::4], coupled(kappa)[1]) > LEAST_P
        assert kappa == 0 or abs(samples).max() <= (1 + 1e-6) / np.sqrt(-kappa)


def test_bounded_complex_noise_with_a_spectrum_fills_the_disc_as_white_noise_does():
    coloured = Generator(-0.5, band=(-0.125, 0.125)).complex(COUNT // 4)[::4]
    assert stats.ks_2samp(abs(coloured), abs(Generator(-0.5).complex(COUNT // 4))).pvalue > LEAST_P


@pytest.mark.parametrize("memory", [dict(level_time=1e9), dict(band=(0.2, 0.2000001)),
                                    dict(slope=1.5), dict(hurst=0.9)], ids=name)
def test_the_very_first_sample_has_the_law(memory):
    generator, samples = Generator(0.5, **memory), []
    for seed in range(1000):
        generator.configure(seed=seed)
        generator.seek(0)
        samples.append(generator.real(1)[0])
    assert stats.kstest(samples, stats.t(2).cdf).pvalue > LEAST_P


@pytest.mark.parametrize("kappa", [1e-12, 1e-6, 30, 1e6])
def test_a_drifting_level_keeps_the_law_at_the_ends_of_kappa(kappa):
    samples = Generator(kappa, level_time=2).real(COUNT, "f8")[::8]
    assert np.all(np.isfinite(samples))
    for limit in (0.5, 3, 1e100):
        wanted = coupled(kappa)[1](limit)
        assert stats.binomtest(int((abs(samples) > limit).sum()), len(samples), wanted).pvalue > (
            LEAST_P)
