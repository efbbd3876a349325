"""Does a model's twin hurt a link as the recording does?

Each is replayed through five links, and the Eb/N0 that gives a BER of 5e-3 is compared. A twin's
error is the recording's figure less its own, so a positive one is too optimistic. To check
recordings of your own: python3 bench/checks/twin.py RECORDING...
"""
import os
import sys
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from gnuradio import qnoise
from numpy.typing import NDArray
from scipy import signal

Samples = NDArray[Any]
TARGET = 5e-3
LINKS: dict[str, dict[str, Any]] = {
    "uncoded": {},
    "sps 8": dict(sps=8),
    "sps 8, clip": dict(sps=8, receiver="clip"),
    "v27": dict(code="v27"),
    "v27, interleaver": dict(code="v27", interleaver="random"),
}
TWIN_SAMPLES = 2_000_000
MEAN_DB, WORST_DB = 0.7, 2.0


def needed(noise: Samples, link: dict[str, Any]) -> float:
    """Eb/N0 in dB where the curve last crosses TARGET."""
    table = qnoise.ber_sweep("bpsk", ebn0=np.arange(-12, 48.1, 1.5), recording=noise, errors=1500,
                             max_bits=6e5, ber_floor=1e-3, progress=False, **link)
    log_ber = np.log(np.maximum(table["ber"], 1e-6))
    last = np.flatnonzero(log_ber > np.log(TARGET))[-1]
    return float(np.interp(np.log(TARGET), log_ber[[last + 1, last]],
                           np.asarray(table["ebn0_db"])[[last + 1, last]]))


def twin_errors(recording: Samples) -> NDArray[np.float64]:
    model = qnoise.fit_model(recording)
    source = qnoise.Generator(model=model, seed=7)
    twin = source.complex(TWIN_SAMPLES) if model.is_complex else source.real(TWIN_SAMPLES)
    return np.array([needed(recording, link) - needed(twin, link) for link in LINKS.values()])


def baseband(samples: Samples) -> Samples:
    """The whole band of real samples, as complex ones at half the rate."""
    mixed = (samples - samples.mean()) * np.exp(-0.5j * np.pi * np.arange(len(samples)))
    return np.asarray(signal.resample_poly(mixed, 1, 2), np.complex64)


def shrimp_recordings() -> Iterator[tuple[str, Samples]]:
    for path in sorted(Path(os.environ.get("QNOISE_TEST_DATA", "../shared/data")).glob("shrimp_*")):
        samples = qnoise.read_samples(path)
        yield path.stem, samples
        yield f"{path.stem}, baseband", baseband(samples)


def report(recordings: Iterator[tuple[str, Samples]]) -> list[bool]:
    print(f"| Recording | {' | '.join(LINKS)} | Mean size |")
    verdicts = []
    for name, samples in recordings:
        errors = twin_errors(samples)
        verdicts.append(bool(abs(errors).mean() <= MEAN_DB and abs(errors).max() <= WORST_DB))
        print(f"| {name} | {' | '.join(f'{error:+.1f}' for error in errors)} | "
              f"{abs(errors).mean():.2f} |{'' if verdicts[-1] else ' MISSED'}", flush=True)
    return verdicts


def passes() -> bool:
    verdicts = report(shrimp_recordings())
    if not verdicts:
        print("skipped: QNOISE_TEST_DATA holds no shrimp recordings")
    return all(verdicts)


if __name__ == "__main__":
    report((path, qnoise.read_samples(path)) for path in sys.argv[1:])
