"""A row of one of the library's parameter tables, and Python's values for it."""
from __future__ import annotations

import enum
import itertools
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import numeric, one_dimensional

# As in <qnoise/parameters.h>.
Type = enum.IntEnum("Type", "REAL COUNT FLAG CHOICE TEXT REALS COMPLEXES POINTS OBJECT AXES",
                    start=0)
Flag = enum.IntFlag("Flag", "SHAPE SEED NAMES SWEPT ABOVE_LOW BELOW_HIGH FOR_COMPLEX FIXED COMMON "
                            "LENIENT HIDDEN")

_LONGEST_LIST = 1_000_000


def _text(name: str, value: Any) -> bytes:
    text = os.fsencode(value if isinstance(value, (bytes, os.PathLike)) else str(value))
    if b"\0" in text:
        raise ValueError(f"{name} cannot hold a null byte")
    return text


def _real(name: str, value: Any) -> bytes:
    """float() alone would read text, and drop an imaginary part."""
    if not hasattr(value, "__float__") or np.iscomplexobj(value) or np.size(value) != 1:
        raise ValueError(f"{name} must be a real number, not {value!r:.80}")
    return repr(float(np.ravel(value)[0])).encode()


def _reals(name: str, values: Any) -> NDArray[np.float64]:
    if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind == "f":
        return np.ascontiguousarray(values, np.float64)
    listed = list(itertools.islice(values, _LONGEST_LIST + 1)) if np.iterable(values) else [values]
    array = np.asarray(listed)
    if isinstance(values, (str, bytes)) or array.dtype.kind not in "iuf" or array.ndim != 1:
        raise ValueError(f"{name} must be a number or a list of numbers, not {values!r:.80}")
    if len(array) > _LONGEST_LIST:
        raise ValueError(f"{name} has over {_LONGEST_LIST} values, far more than it may have")
    return array.astype(np.float64)


@dataclass(frozen=True)
class Row:
    name: str
    type: int
    flags: int
    initial: float
    initial_text: str | None
    has_default: bool
    choices: list[str]
    needs: str | None
    excludes: str | None
    unit: str | None
    label: str | None
    group: str | None
    help: str

    @property
    def names(self) -> list[str]:
        """Its own, and a shape's other two."""
        stem = self.name.removesuffix("kappa")
        return [self.name, stem + "q", stem + "nu"] if self.flags & Flag.SHAPE else [self.name]

    @property
    def default(self) -> Any:
        if not self.has_default or self.type > Type.CHOICE:
            return self.initial_text
        if self.type == Type.CHOICE:
            return self.choices[int(self.initial)]
        return (float, int, bool)[self.type](self.initial)

    def annotation(self, sweeps: bool = False) -> str:
        if self.type == Type.REALS or sweeps and self.flags & Flag.SWEPT:
            return "float | Iterable[float]"
        if self.flags & Flag.NAMES:
            return "str | Iterable[str]"
        if self.type == Type.REAL and self.choices:
            return "float | str"
        return ("float", "int | float", "bool", "str", "str", "", "ArrayLike", "ArrayLike",
                "Any")[self.type]

    @property
    def result_annotation(self) -> str:
        if self.type == Type.REAL and self.choices:
            return "float | str"
        return ("float", "int", "bool", "str", "str", "Any")[min(self.type, Type.REALS)]

    def convert(self, name: str, value: Any, sweeps: bool) -> bytes | NDArray[Any]:
        """The value as _core.Settings takes it."""
        if self.type == Type.REALS or sweeps and self.flags & Flag.SWEPT:
            values = _reals(name, value)
            if self.flags & Flag.SHAPE and len(values) == 0:
                raise ValueError(f"{name} needs at least one value")
            return values
        if self.type == Type.REAL and not (isinstance(value, str) and self.choices):
            return _real(name, value)
        if self.type == Type.FLAG:
            return b"1" if value else b"0"
        if self.type in (Type.COMPLEXES, Type.POINTS):
            return one_dimensional(name, np.array(numeric(name, value), np.complex128, ndmin=1))
        if hasattr(value, "_as_setting"):
            return _text(name, value._as_setting())
        if isinstance(value, (str, bytes, os.PathLike)):
            return _text(name, value)
        if self.type == Type.OBJECT:
            array = numeric(name, value)
            if name == "spectrum" and array.shape[1:] != (2,):
                raise ValueError("spectrum must have shape (n, 2), for frequency and dB, not "
                                 f"{array.shape}")
            return np.ascontiguousarray(array, complex if array.dtype.kind == "c" else float)
        is_list = self.flags & Flag.NAMES and np.iterable(value)
        return _text(name, ",".join(map(str, value)) if is_list else value)
