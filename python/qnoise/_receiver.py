"""Limiters and log-likelihood ratios, for NumPy."""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import single_precision
from ._constellation import as_settings, points_of
from ._settings import Keywords

__all__ = ["blank", "clip", "constellation", "llr"]

DEMAPPER = Keywords(_core.demapper_table)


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


def constellation(mod: Any) -> NDArray[np.complex64]:
    """The points of a modulation; point s carries the bits of s.

    mod: one of liquid's names, such as "qam16", or a GNU Radio constellation object.
    For dpsk and pi4dqpsk, they are the steps from one sample to the next.
    """
    if isinstance(mod, str):
        return _core.constellation(mod)
    return single_precision("mod", points_of(mod))


def gains_for(samples: NDArray[Any], gain: ArrayLike | None, shape: tuple[int, ...]
              ) -> NDArray[Any]:
    """`gain` with the samples' type and this shape, or an empty array for None."""
    if gain is None:
        return np.empty(0, samples.dtype)
    if np.iscomplexobj(gain) and samples.dtype.kind != "c":
        raise ValueError("a complex gain needs complex samples")
    if np.shape(gain) not in ((), shape):
        whose = "samples'" if shape == samples.shape else "symbols'"
        raise ValueError(f"gain must be one number or have the {whose} shape {shape}, "
                         f"not {np.shape(gain)}")
    return single_precision("gain", np.broadcast_to(gain, shape),
                            as_complex=samples.dtype.kind == "c")


@DEMAPPER.declare
def llr(samples: ArrayLike, mod: Any = "bpsk", *, gain: ArrayLike | None = None,
        **settings: Any) -> NDArray[np.float32]:
    """ln(P(bit = 1) / P(bit = 0)) for each bit, most significant first, along the last axis.

    samples: one for each symbol; real ones need a real constellation.
    mod: one of liquid's names, 2, 4, ... 256 points, or a GNU Radio constellation object.
    gain: the known factor between point and sample, for each sample or for all.
    """
    array = np.atleast_1d(single_precision("samples", samples))
    given = DEMAPPER.settings({**as_settings(mod), **settings})
    rows = _core.llr(array, gains_for(array, gain, array.shape), given.handle)
    return rows.reshape(array.shape[:-1] + (array.shape[-1] * rows.shape[1],))
