"""Fitting a recording."""
import ctypes
import os
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
from gnuradio import qnoise
from scipy import stats

from jobs import targets
from timing import Job, Row


def rows(library: ctypes.CDLL) -> Iterator[Row]:
    recording = Path(os.environ.get("QNOISE_TEST_DATA", "../shared/data")) / "shrimp_gr01.wav"
    if recording.exists():
        name, samples = recording.name, qnoise.read_samples(recording)
    else:
        name, samples = "generated noise", qnoise.Generator(0.43, 1e-3).real(240_000)

    def fitting(fit: Callable[[Any], Any]) -> Job:
        def job(_: int) -> int:
            fit(samples.astype(np.float64))
            return len(samples)
        return job

    yield Row(f"Fit of {name}", fitting(qnoise.fit), {"`scipy.stats.t.fit`": fitting(stats.t.fit)},
              targets(10), seconds=0, rounds=3)
