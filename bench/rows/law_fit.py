"""Fitting and ranking every law."""
import ctypes
from typing import Iterator

import numpy as np
from gnuradio import qnoise
from scipy import stats

from timing import Row

SAMPLES = 1_000_000
RIVAL_SAMPLES = 100_000  # its time a sample is the same on more


def rows(library: ctypes.CDLL) -> Iterator[Row]:
    samples = qnoise.Generator(law="stable", alpha=1.8).real(SAMPLES).astype(np.float64)

    def rank(_: int) -> int:
        qnoise.fit(samples, law="best")
        return SAMPLES

    def fit_one_law(_: int) -> int:
        stats.t.fit(samples[:RIVAL_SAMPLES])
        return RIVAL_SAMPLES

    yield Row("Fit of all six laws to 1e6 samples", rank,
              {"`scipy.stats.t.fit`, one law": fit_one_law}, seconds=0, rounds=3)
