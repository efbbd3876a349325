"""Noise with memory, and the other laws."""
import ctypes
from typing import Any, Iterator

import numpy as np
from scipy import stats

from jobs import CHUNK, chunked, own_noise, targets
from timing import Row

SPECTRA: dict[str, dict[str, Any]] = {
    "Band 0.1 to 0.2": dict(band=(0.1, 0.2)), "Band 0.1 to 0.101": dict(band=(0.1, 0.101)),
    "Slope 1": dict(slope=1), "Hurst 0.8": dict(hurst=0.8),
    "Spectrum table": dict(spectrum=[[0, 0], [0.01, -10], [0.1, -12], [0.12, -40], [0.5, -60]])}


def memory_rows(random: np.random.Generator) -> Iterator[Row]:
    student = {"NumPy `standard_t`, white": chunked(lambda: random.standard_t(4, CHUNK))}
    for time in (10, 1000):
        yield Row(f"Level time {time}", own_noise(kappa=0.25, level_time=time), student,
                  targets(8, 4))
    for name, spectrum in SPECTRA.items():
        yield Row(name, own_noise(kappa=0.25, **spectrum), student, targets(3, 1.5))


def law_rows(random: np.random.Generator) -> Iterator[Row]:
    out = np.empty(CHUNK, np.float32)

    def class_a() -> None:
        gains = np.sqrt(1 + random.poisson(0.1, CHUNK).astype(np.float32) * 1000)
        np.multiply(random.standard_normal(dtype=np.float32, out=out), gains, out=out)

    def bernoulli() -> None:
        random.standard_normal(dtype=np.float32, out=out)
        out[random.random(CHUNK, np.float32) < 0.01] *= np.sqrt(101)

    yield Row("Class A, A = 0.1", own_noise(law="class-a", impulse_index=0.1, gamma=0.01),
              {"NumPy Poisson and normal": chunked(class_a)}, targets(10))
    yield Row("Bernoulli-Gaussian, p = 0.01",
              own_noise(law="bernoulli", impulse_prob=0.01, impulse_db=20),
              {"NumPy uniform and normal": chunked(bernoulli)}, targets(10))
    yield Row("Stable, α = 1.5", own_noise(law="stable", alpha=1.5), {
        "`scipy.stats.levy_stable.rvs`":
        chunked(lambda: stats.levy_stable.rvs(1.5, 0, size=CHUNK, random_state=random))},
        targets(20))


def rows(library: ctypes.CDLL) -> Iterator[Row]:
    random = np.random.Generator(np.random.SFC64(1))
    yield from memory_rows(random)
    yield from law_rows(random)
