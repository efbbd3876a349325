"""Bit error rate sweeps."""
from __future__ import annotations

import datetime
import itertools
import os
import sys
import time
import warnings
from dataclasses import dataclass
from typing import Any, Callable, Iterable, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._recording import prepare_recording
from ._results import BerResults
from ._samples import Path, _path_bytes, read_samples

__all__ = ["BerTrial", "SweepInterrupted", "ber_sweep"]

Names = Union[str, Iterable[str]]
Values = Union[float, Iterable[float]]

_LONGEST_LIST = 1_000_000


@dataclass(frozen=True)
class BerTrial:
    """What one run of your own link is to use.

    `scale` is that of complex noise, for symbols of unit energy at one sample a symbol. `seed` is
    from 1 to 2^31 - 1, and differs for each run at a point.
    """
    kappa: float
    scale: float
    seed: int
    ebn0_db: float
    esn0_db: float


class SweepInterrupted(KeyboardInterrupt):
    """Ctrl-C ended a sweep. `results` holds the points that had finished."""

    def __init__(self, results: BerResults) -> None:
        super().__init__(f"{len(results)} finished points are in this exception's .results")
        self.results = results


def _names(name: str, names: Names | None) -> str | None:
    if names is None:
        return None
    text = ",".join(map(str, names)) if np.iterable(names) and not isinstance(names, str) else names
    if "\0" in str(text):
        raise ValueError(f"{name} cannot hold a null byte")
    return str(text)


def _values(name: str, values: Any) -> list[float]:
    listed = list(itertools.islice(values, _LONGEST_LIST + 1)) if np.iterable(values) else [values]
    array = np.asarray(listed)
    if isinstance(values, (str, bytes)) or array.dtype.kind not in "iuf" or array.ndim != 1:
        raise ValueError(f"{name} must be a number or a list of numbers, not {values!r:.80}")
    if not 1 <= len(array) <= _LONGEST_LIST:
        raise ValueError(f"{name} needs at least one value" if not listed else
                         f"{name} has over {_LONGEST_LIST} values, far more than a sweep may have")
    return [float(value) for value in array]


def _kappas(settings: dict[str, Any]) -> list[float]:
    forms: list[Any] = [[None] if settings[name] is None else _values(name, settings[name])
                        for name in ("kappa", "q", "nu")]
    if forms == [[None]] * 3:
        return []
    return [_core.resolve_kappa(*shape, "") for shape in itertools.product(*forms)]


def _counting(link: Callable[[BerTrial], Sequence[int]]) -> Callable[..., tuple[Any, ...]]:
    def run_trial(*values: Any) -> tuple[Any, ...]:
        result = link(BerTrial(*values))
        counts = tuple(result) if np.iterable(result) else ()
        if len(counts) not in (2, 4):
            raise ValueError("the link must return (bits, bit_errors) or (bits, bit_errors, "
                             f"frames, frame_errors), not {result!r:.80}")
        return (*counts, 0, 0)[:4]
    return run_trial


def _prepared(settings: dict[str, Any]) -> dict[str, Any]:
    prepared = dict(settings)
    prepared.update(kappa=_kappas(settings), ebn0=_values("ebn0", settings["ebn0"]),
                    recording_name=None)
    for name in ("mod", "code", "receiver"):
        prepared[name] = _names(name, settings[name])
    for prefix in ("receiver_", "mult_"):
        shape = [settings[prefix + name] for name in ("kappa", "q", "nu")]
        if any(value is not None for value in shape):
            prepared[prefix + "kappa"] = _core.resolve_kappa(*shape, prefix)
    recording = settings["recording"]
    if isinstance(recording, (str, bytes, os.PathLike)):
        prepared["recording_name"] = os.fsencode(recording).decode(errors="replace")
        recording = read_samples(recording)
    if recording is not None:
        prepared["recording"] = prepare_recording(recording)
    if settings["link"] is not None:
        if not callable(settings["link"]):
            raise TypeError(f"link must be a function, not {settings['link']!r:.80}")
        if settings["threads"] not in (0, 1):
            raise ValueError("threads must be 0 or 1 with your own link, which runs on the "
                             f"calling thread, not {settings['threads']}")
        prepared["link"] = _counting(settings["link"])
        prepared["mod"] = "link" if prepared["mod"] is None else prepared["mod"]
    return prepared


class _ProgressLine:
    """Drawn on stderr twice a second, once a sweep has proved long."""
    _PERIOD = 0.5

    def __init__(self, wanted: bool | None) -> None:
        self._wanted = bool(sys.stderr and sys.stderr.isatty()) if wanted is None else wanted
        self._next_draw = time.monotonic() + self._PERIOD
        self._width = 0

    def show(self, settled: int, points: int, seconds_left: float) -> None:
        if self._wanted and time.monotonic() >= self._next_draw:
            self._next_draw = time.monotonic() + self._PERIOD
            known = 0 <= seconds_left < 1e9
            eta = datetime.timedelta(seconds=int(seconds_left) + 1) if known else "unknown"
            text = f"{settled} of {points} points, ETA {eta}"
            self._width = max(self._width, len(text))
            print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)


def ber_sweep(mod: Names | None = None, kappa: Values | None = None, ebn0: Values = (), *,
              q: Values | None = None, nu: Values | None = None, code: Names | None = None,
              receiver: Names | None = None, frame_bits: int | None = None,
              interleaver: str | None = None, sps: int | None = None,
              rolloff: float | None = None, threshold: float | None = None,
              receiver_kappa: float | None = None, receiver_q: float | None = None,
              receiver_nu: float | None = None, csi: str | None = None, snr_def: str = "scale",
              iq: str = "dependent", rho: float = 0.0, burst: int = 1,
              mult_kappa: float | None = None, mult_q: float | None = None,
              mult_nu: float | None = None, mult_scale: float = 0.0, mult_mean: float = 1.0,
              mult_hold: int = 1, mult_real: bool = False,
              recording: ArrayLike | Path | None = None, method: str | None = None,
              errors: float | None = None, max_bits: float | None = None,
              max_seconds: float | None = None, ber_floor: float | None = None, seed: int = 0,
              threads: int = 0, link: Callable[[BerTrial], Sequence[int]] | None = None,
              bits_per_symbol: float | None = None, output: Path | None = None,
              resume: bool = False, force: bool = False, progress: bool | None = None
              ) -> BerResults:
    """Measures the bit error rate of each combination of mod, code, receiver, kappa and ebn0.

    The arguments and defaults are the options of `qnoise ber`, and the counts are the same. It
    releases the GIL. Ctrl-C raises SweepInterrupted, a KeyboardInterrupt with the finished points.

    mod, code, receiver: a name or several; `qnoise ber --list` shows them. Default uncoded bpsk.
    kappa (or q, nu), ebn0: a number or several. Eb/N0 is in dB for each information bit.
    frame_bits, interleaver, sps, rolloff: the frames and the pulses.
    threshold, receiver_kappa (or receiver_q, receiver_nu), csi: what the receiver assumes.
    snr_def, iq, rho, burst, mult_*: the noise, as in Channel.
    recording: samples, or a sample file, to replay in place of generated noise.
    method: "mc", or "rare" for any error rate on an uncoded link.
    errors, max_bits, max_seconds: a point ends at the first of these; 1000, 1e8 and no limit.
    ber_floor: a point below this error rate ends its curve.
    threads: 0 for every core.
    link: your own link, called with a BerTrial until the point ends. It returns (bits, bit_errors)
        or (bits, bit_errors, frames, frame_errors). `mod` is then only a name for the results.
    bits_per_symbol: the information bits in a symbol of your own link; default 1.
    output, resume, force: a CSV or JSON file that gets the points as they finish, and whether to
        carry on from it or replace it.
    progress: whether to show an ETA on stderr; by default, if that is a terminal.
    """
    settings = _prepared(dict(locals()))
    if resume and force or output is None and (resume or force):
        raise ValueError("resume and force need an output, and cannot be given together")
    sweep = _core.Sweep(settings)
    if settings["mult_kappa"] and not mult_scale:
        warnings.warn("mult_kappa has no effect while mult_scale is 0", stacklevel=2)
    # Once the file is locked only a run frees it, since a traceback keeps the sweep alive.
    threads = _core.to_count("threads", threads)
    if output is not None:
        sweep.store_in(_path_bytes(output), resume, force)
    line = _ProgressLine(progress)
    try:
        sweep.run(threads, line.show)
    except KeyboardInterrupt:
        raise SweepInterrupted(BerResults.from_json(sweep.results())) from None
    finally:
        line.clear()
    return BerResults.from_json(sweep.results())
