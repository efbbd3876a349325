"""The iterative receiver for OFDM, for NumPy."""
from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import numeric, single_precision
from ._constellation import as_settings
from ._receiver import llr
from ._settings import Keywords

__all__ = ["OfdmSymbols", "iterative_ofdm"]

_KEYWORDS = Keywords(_core.iterative_table)
_OFFERED = Keywords(_core.iterative_table, left_out=["size", "points"])
_UNUSED, _DATA, _PILOT = range(3)


class OfdmSymbols(NamedTuple):
    """llr: of the data carriers' bits, in FFT order, as llr() signs them.
    values: each carrier, as the unitary FFT would give it in weaker, nearly Gaussian noise.
    variance: that noise's power, for each OFDM symbol.
    """
    llr: NDArray[np.float32]
    values: NDArray[np.complex64]
    variance: NDArray[np.float32]


def _spread(name: str, values: ArrayLike, shape: tuple[int, ...]) -> NDArray[Any]:
    array = single_precision(name, values, as_complex=True)
    try:
        return np.broadcast_to(array, shape)
    except ValueError:
        raise ValueError(f"{name} must have a value for each carrier, and so fit the shape "
                         f"{shape}, not {array.shape}") from None


def _mask(used: ArrayLike | None, size: int) -> NDArray[np.bool_]:
    chosen = np.arange(size) if used is None else numeric("used", used)
    if chosen.dtype.kind == "b" and chosen.shape == (size,):
        return chosen
    is_list = chosen.dtype.kind in "iu" and chosen.ndim == 1
    if not is_list or np.any((chosen < -size) | (chosen >= size)):
        raise ValueError(f"used must be {size} booleans, or a list of carriers from {-size} to "
                         f"{size - 1}")
    if len(np.unique(chosen % size)) < len(chosen):
        raise ValueError("used names a carrier twice; a mask must have the type bool")
    return np.isin(np.arange(size), chosen % size)


@_OFFERED.declare
def iterative_ofdm(samples: ArrayLike, mod: Any = "qpsk", *, response: ArrayLike = 1,
                   used: ArrayLike | None = None, pilots: ArrayLike = 0,
                   **settings: Any) -> OfdmSymbols:
    """Receives OFDM by estimating the impulses and the symbols in turn, from the noise's law.

    samples: an OFDM symbol without its prefix along the last axis, sent as
        np.fft.ifft(carriers, norm="ortho").
    mod: one of liquid's names, 2, 4, ... 256 points, or a GNU Radio constellation object.
    response: the channel's gain on each carrier, in FFT order.
    used: the carriers that hold data or pilots, as indices or a mask; by default all.
    pilots: what each carrier sends if it is a pilot, and else 0. Each symbol needs as many.
    """
    array = np.atleast_1d(single_precision("samples", samples, as_complex=True))
    size = array.shape[-1]
    given = _KEYWORDS.settings(dict(as_settings(mod), size=size), _OFFERED.settings(settings))
    gains = _spread("response", response, array.shape)
    known = _spread("pilots", pilots, array.shape)
    carriers = np.where(known != 0, _PILOT, np.where(_mask(used, size), _DATA, _UNUSED))
    is_data = carriers == _DATA
    counts = np.unique(is_data.sum(axis=-1))
    if len(counts) > 1:
        raise ValueError(f"every OFDM symbol must have as many data carriers, not {counts[0]} and "
                         f"{counts[1]}")
    values, variance = np.empty_like(array), np.empty(array.shape[:-1], np.float32)
    with np.errstate(all="ignore"):
        expected = np.ascontiguousarray(np.where(is_data, gains, gains * known))
        _core.iterative(given.handle, array, expected, np.ascontiguousarray(carriers, np.uint8),
                        values, variance)
        level = np.sqrt(variance)[..., None]
        bits = llr((values / level)[is_data], mod, gain=(gains / level)[is_data])
    bits = bits.reshape(variance.shape + (len(bits) // max(variance.size, 1),))
    return OfdmSymbols(bits, values, variance)
