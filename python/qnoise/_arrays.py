"""Arrays as the channel and the receivers take them."""
from __future__ import annotations

import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def numeric(name: str, values: ArrayLike) -> NDArray[Any]:
    if isinstance(values, (str, os.PathLike)):
        raise ValueError(f"{name} must hold numbers, not {values!r:.80}; read_samples reads a file")
    array = np.asarray(values)
    if array.dtype.kind not in "biufc":
        raise ValueError(f"{name} must hold numbers, not {array.dtype}")
    return array


def single_precision(name: str, values: ArrayLike, as_complex: bool = False) -> NDArray[Any]:
    """`values` as contiguous float32 or complex64, without a copy if they already are."""
    array = numeric(name, values)
    dtype = np.complex64 if as_complex or array.dtype.kind == "c" else np.float32
    try:
        with np.errstate(over="raise", under="ignore", invalid="ignore"):
            return np.require(array, dtype, ["C", "ALIGNED", "ENSUREARRAY"])
    except FloatingPointError:
        raise ValueError(f"{name} holds a value beyond 3.4e38, the most in single precision"
                         ) from None


def one_dimensional(name: str, array: NDArray[Any]) -> NDArray[Any]:
    if array.ndim != 1:
        raise ValueError(f"{name} must be a 1-D array, not one of shape {array.shape}")
    return array
