"""Tail counts of the other laws, and of noise with memory, against closed forms and SciPy."""
from typing import Any, Callable

import numpy as np
from gnuradio import qnoise
from scipy import optimize, special, stats

CHUNK = 1 << 18
SIGNIFICANCE = 1e-4
Tail = Callable[[float], float]  # the chance of a magnitude beyond x


def states(weights: Any, levels: Any) -> Tail:
    return lambda x: float(2 * stats.norm.sf(x / np.sqrt(levels)) @ weights)


def stable_tail(x: float, alpha: float = 1.5) -> float:
    """Bergstrom's series, which is exact to rounding this far out."""
    k = np.arange(1, 7)
    return float(2 / np.pi * np.sum((-1.0) ** (k + 1) * special.gamma(k * alpha) / special.gamma(
        k + 1) * np.sin(k * np.pi * alpha / 2) * (x * np.sqrt(2)) ** (-k * alpha)))


def student(kappa: float) -> Tail:
    return lambda x: float(2 * stats.t.sf(x, 1 / kappa))


COUNTS = np.arange(40)
CLASS_A = states(stats.poisson.pmf(COUNTS, 0.1), 1 + 1000 * COUNTS)
# Name, settings, tail, and the distance at which samples are independent.
CASES: list[tuple[str, dict[str, Any], Tail, int]] = [
    ("Class A, A = 0.1", dict(law="class-a", impulse_index=0.1, gamma=0.01), CLASS_A, 1),
    ("Bernoulli, p = 1e-6", dict(law="bernoulli", impulse_prob=1e-6, impulse_db=40),
     states([1 - 1e-6, 1e-6], [1, 10001]), 1),
    ("Stable, α = 1.5", dict(law="stable", alpha=1.5), stable_tail, 1),
    ("K, shape 1", dict(law="k", k_shape=1), lambda x: float(np.exp(-np.sqrt(2) * x)), 1),
    ("κ = 0.25, level time 2", dict(kappa=0.25, level_time=2), student(0.25), 8),
    ("Class A, level time 2", dict(law="class-a", impulse_index=0.1, gamma=0.01, level_time=2),
     CLASS_A, 8),
    ("κ = 0, band 0 to 0.25", dict(band=(0, 0.25)), states([1], [1]), 2),
    ("κ = 1, band, level time 2", dict(kappa=1, band=(0, 0.25), level_time=2), student(1), 8)]


def magnitude(tail: Tail, probability: float) -> float:
    start = 10 if tail is stable_tail else 0.1
    return float(optimize.brentq(lambda x: tail(x) - probability, start, 1e12, maxiter=500))


def tails_fit(seed: int, name: str, settings: dict[str, Any], tail: Tail, stride: int,
              samples: int = 10**10) -> bool:
    probabilities = [10.0**-power for power in range(3, 10)]
    edges = np.array([magnitude(tail, probability) for probability in probabilities])
    generator, out = qnoise.Generator(seed=seed, **settings), np.empty(CHUNK, np.float32)
    counts = np.zeros(len(edges), np.int64)
    for _ in range(samples // CHUNK):
        magnitudes = np.abs(generator.real(out=out)[::stride])
        counts += (magnitudes[magnitudes >= np.float32(edges[0]), None] > edges).sum(axis=0)
    counted = samples // CHUNK * CHUNK // stride
    least = min(stats.binomtest(int(count), counted, probability).pvalue
                for count, probability in zip(counts, probabilities))
    print(f"| {name} | {counted:.3g} | {' | '.join(map(str, counts))} | {least:.2g} |", flush=True)
    return least > SIGNIFICANCE


def passes() -> bool:
    print(f"| Noise | Samples | {' | '.join(f'1e-{power}' for power in range(3, 10))} | Least p |")
    good = [tails_fit(seed, *case) for seed, case in enumerate(CASES)]
    wrong = tails_fit(0, "α = 1.51 as 1.5, which must fail", dict(law="stable", alpha=1.51),
                      stable_tail, 1, 10**8)
    return all(good) and not wrong
