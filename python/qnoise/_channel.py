"""The channel model, for NumPy."""
from __future__ import annotations

import threading
import warnings
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import numeric, one_dimensional, single_precision
from ._recording import prepare_recording

__all__ = ["Channel", "apply_channel"]

Samples = NDArray[Any]


def _samples(name: str, values: ArrayLike) -> Samples:
    return one_dimensional(name, single_precision(name, values))


def _prepared(changes: dict[str, Any]) -> dict[str, Any]:
    """Turns q and nu into kappa, copies the taps and fits the recording."""
    changes = dict(changes)
    for prefix in ("", "mult_"):
        shape = [changes.pop(prefix + name, None) for name in ("kappa", "q", "nu")]
        if any(value is not None for value in shape):
            changes[prefix + "kappa"] = _core.resolve_kappa(*shape, prefix)
    if changes.get("taps") is not None:
        taps = np.array(numeric("taps", changes["taps"]), np.complex128, ndmin=1)
        changes["taps"] = one_dimensional("taps", taps)
        changes["taps"].flags.writeable = False
    if changes.get("recording") is not None and not isinstance(changes["recording"],
                                                               _core.Recording):
        changes["recording"] = prepare_recording(changes["recording"])
    return changes


class Channel:
    """A channel for a signal that comes in pieces. apply_channel() is for a whole one.

    Its stages, in order, are timing offset, multipath, shadowing, carrier, multiplicative noise,
    additive noise and clipping, and all are off by default. It works in single precision, releases
    the GIL, and gives the same bytes as the block and `qnoise channel` however the input is split.

    kappa, q, nu: the additive noise's shape; give at most one.
    scale, snr, snr_def: its level, as a source's scale or in dB; give at most one of the two.
    signal_power: the input's mean power, to which snr refers. It is not measured here.
    iq, rho, burst: as in Generator.
    recording: samples of real noise, to replay at that level in place of generated noise.
    epsilon: input samples for each output sample. Unless it is 1, end with flush().
    taps: the multipath filter.
    shadow_db, shadow_length: the deviation of log-normal shadowing, and its length in samples.
    cfo, phase: the carrier's offset in cycles a sample, and its phase in radians.
    mult_mean, mult_scale, mult_kappa (or mult_q, mult_nu): the law of the multiplicative gain.
    mult_hold, mult_real: how many samples share a gain, and whether it is real for complex samples.
    clip: the largest magnitude let out, or 0 for no limit.
    seed, stream: 64 and 32 bits that choose the random numbers.
    real_signal: whether the signal is real; by default the first array tells.
    """

    def __init__(self, kappa: float | None = None, *, q: float | None = None,
                 nu: float | None = None, scale: float | None = None, snr: float | None = None,
                 snr_def: str = "scale", signal_power: float | None = 1.0, iq: str = "dependent",
                 rho: float = 0.0, burst: int = 1, recording: ArrayLike | None = None,
                 epsilon: float = 1.0, taps: ArrayLike | None = None, shadow_db: float = 0.0,
                 shadow_length: int = 1000, cfo: float = 0.0, phase: float = 0.0,
                 mult_kappa: float | None = None, mult_q: float | None = None,
                 mult_nu: float | None = None, mult_scale: float = 0.0, mult_mean: float = 1.0,
                 mult_hold: int = 1, mult_real: bool = False, clip: float | None = 0.0,
                 seed: int = 0, stream: int = 0, real_signal: bool | None = None) -> None:
        given = {name: value for name, value in locals().items() if name != "self"}
        self._settings: dict[str, Any] = {"kappa": 0.0, "mult_kappa": 0.0, **_prepared(given)}
        self._channel = _core.Channel(self._settings)
        self._lock = threading.Lock()

    def configure(self, **changes: Any) -> None:
        """Changes any of the constructor's arguments but real_signal, from the next output on.

        A new scale replaces the snr, and a new snr the scale.
        """
        changes = _prepared(changes)
        for name in changes.keys() - self._settings.keys():
            raise TypeError(f"there is no setting '{name}'; there are {', '.join(self._settings)}")
        if changes.get("scale") is not None or changes.get("snr") is not None:
            changes = {"scale": None, "snr": None, **changes}
        with self._lock:
            settings = {**self._settings, **changes}
            self._channel.configure(settings)
            self._settings = settings

    def _settle_type(self, real: bool) -> None:
        settings = {**self._settings, "real_signal": real}
        if real:
            channel = _core.Channel(settings)
            channel.seek(self._channel.position())
            self._channel = channel
        self._settings = settings

    def _run(self, signal: ArrayLike, return_gain: bool, last: bool) -> Any:
        samples = _samples("the signal", signal)
        with self._lock:
            if self._settings["real_signal"] is None and len(samples) > 0:
                self._settle_type(samples.dtype.kind != "c")
            if self._settings["real_signal"] is None:
                return (samples, samples.copy()) if return_gain else samples
            if not self._settings["real_signal"]:
                samples = single_precision("the signal", samples, as_complex=True)
            out = np.empty(self._channel.outputs_due(len(samples)), samples.dtype)
            gain = np.empty(len(out) if return_gain else 0, samples.dtype)
            wraps_before = self._channel.wraps()
            count = getattr(self._channel, f"run_{samples.dtype.name}")(samples, out, gain, last)
            first_wrap = wraps_before == 0 and self._channel.wraps() > 0
        if first_wrap:
            warnings.warn("the noise recording is shorter than the signal, and has started over",
                          stacklevel=3)
        return (out[:count], gain[:count]) if return_gain else out[:count]

    @overload
    def process(self, signal: ArrayLike, *, return_gain: Literal[False] = False) -> Samples: ...

    @overload
    def process(self, signal: ArrayLike, *, return_gain: Literal[True]
                ) -> tuple[Samples, Samples]: ...

    def process(self, signal: ArrayLike, *, return_gain: bool = False) -> Any:
        """The output for the next piece of the signal, and if asked the multiplicative gain."""
        return self._run(signal, return_gain, last=False)

    @overload
    def flush(self, *, return_gain: Literal[False] = False) -> Samples: ...

    @overload
    def flush(self, *, return_gain: Literal[True]) -> tuple[Samples, Samples]: ...

    def flush(self, *, return_gain: bool = False) -> Any:
        """At the signal's end, the few outputs that a timing offset held back."""
        return self._run(np.empty(0, np.float32), return_gain, last=True)

    def seek(self, position: int | float) -> None:
        """Moves to output `position`, in constant time. The filters start again from silence."""
        with self._lock:
            self._channel.seek(position)

    def _read(self, name: str) -> Any:
        with self._lock:
            return getattr(self._channel, name)()

    @property
    def settings(self) -> dict[str, Any]:
        """The constructor's arguments as they now stand, with the recording already fitted."""
        return dict(self._settings)

    @property
    def position(self) -> int:
        """The index of the next output."""
        return self._read("position")

    @property
    def noise_scale(self) -> float:
        """The additive noise's scale, whether it was given or follows from the SNR."""
        return self._read("noise_scale")

    @property
    def saturated(self) -> int:
        """How many values lay beyond the range of float32 and were held at its limit."""
        return self._read("saturated")

    @property
    def clipped(self) -> int:
        """How many samples `clip` limited."""
        return self._read("clipped")

    @property
    def wraps(self) -> int:
        """How many times the recording has started over."""
        return self._read("wraps")


@overload
def apply_channel(signal: ArrayLike, *, return_gain: Literal[False] = False,
                  **settings: Any) -> Samples: ...


@overload
def apply_channel(signal: ArrayLike, *, return_gain: Literal[True],
                  **settings: Any) -> tuple[Samples, Samples]: ...


def apply_channel(signal: ArrayLike, *, return_gain: bool = False, **settings: Any) -> Any:
    """Passes a whole signal, real or complex, through a Channel with these settings.

    An snr refers to the signal's measured mean power, unless signal_power is given. With
    return_gain, the result is the output and the multiplicative gain. Saturation gives a warning.
    """
    samples = _samples("the signal", signal)
    if settings.get("snr") not in (None, np.inf) and settings.get("signal_power") is None:
        settings["signal_power"] = _core.signal_power(samples)
    channel = Channel(**settings)
    if settings.get("scale") is None and settings.get("snr") is None and any(
            settings.get(name) is not None for name in ("kappa", "q", "nu", "recording")):
        warnings.warn("no noise is added without a scale or an snr", stacklevel=2)
    result = channel._run(samples, return_gain, last=True)
    if channel.saturated:
        warnings.warn(f"{channel.saturated} values were beyond the range of float32 and saturated",
                      stacklevel=2)
    return result
