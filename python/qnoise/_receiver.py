"""Limiters and log-likelihood ratios, for NumPy."""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import one_dimensional, single_precision

__all__ = ["blank", "clip", "constellation", "llr"]


def _limit(limiter: str, samples: ArrayLike, threshold: float | None, peak: float,
           scale: float | None) -> NDArray[Any]:
    if (threshold is None) == (scale is None):
        raise TypeError("give either a threshold, or the noise's scale for the default threshold")
    if threshold is None:
        threshold = _core.default_threshold(limiter, peak, scale)
    array = single_precision("samples", samples)
    out = np.empty_like(array)
    getattr(_core, f"limit_{array.dtype.name}")(limiter, threshold, array, out)
    return out


def clip(samples: ArrayLike, threshold: float | None = None, *, scale: float | None = None,
         peak: float = 1.0) -> NDArray[Any]:
    """Shrinks magnitudes above the threshold to it, keeping each sample's phase.

    In place of a threshold, give the noise's scale and the clean signal's largest magnitude for
    the default, hypot(peak, scale). A sample that is not finite becomes 0.
    """
    return _limit("clip", samples, threshold, peak, scale)


def blank(samples: ArrayLike, threshold: float | None = None, *, scale: float | None = None,
          peak: float = 1.0) -> NDArray[Any]:
    """Sets to 0 each sample that is not finite or whose magnitude is above the threshold.

    In place of a threshold, give the noise's scale and the clean signal's largest magnitude for
    the default, peak + 2.5 scale.
    """
    return _limit("blank", samples, threshold, peak, scale)


def constellation(mod: str) -> NDArray[np.complex64]:
    """The points of one of liquid's modulations, such as "qam16"; point s carries the bits of s.

    For dpsk and pi4dqpsk, they are the steps from one sample to the next.
    """
    return _core.constellation(mod)


def llr(samples: ArrayLike, mod: str | ArrayLike = "bpsk", *, kappa: float | None = None,
        q: float | None = None, nu: float | None = None, scale: float = 1.0,
        method: str = "exact", iq: str = "dependent", rho: float = 0.0,
        gain: ArrayLike | None = None) -> NDArray[np.float32]:
    """ln(P(bit = 1) / P(bit = 0)) for each bit, most significant first, along the last axis.

    samples: one for each symbol; real ones need a real constellation.
    mod: one of liquid's names, or 2, 4, ... 256 points.
    kappa (or q, nu), scale, iq, rho: the noise, as in Generator.
    method: "exact" for that noise, "gaussian" to ignore kappa, or "hard" for +1 and -1.
    gain: the known factor between point and sample, for each sample or for all.
    """
    array = np.atleast_1d(single_precision("samples", samples))
    gains = np.empty(0, array.dtype)
    if gain is not None:
        if np.iscomplexobj(gain) and array.dtype.kind != "c":
            raise ValueError("a complex gain needs complex samples")
        if np.shape(gain) not in ((), array.shape):
            raise ValueError(f"gain must be one number or have the samples' shape {array.shape}, "
                             f"not {np.shape(gain)}")
        gains = single_precision("gain", np.broadcast_to(gain, array.shape),
                                 as_complex=array.dtype.kind == "c")
    if not isinstance(mod, str):
        mod = one_dimensional("mod", single_precision("mod", mod, as_complex=True))
    rows = _core.llr(array, gains, dict(mod=mod, kappa=_core.resolve_kappa(kappa, q, nu),
                                        scale=scale, method=method, iq=iq, rho=rho))
    return rows.reshape(array.shape[:-1] + (array.shape[-1] * rows.shape[1],))
