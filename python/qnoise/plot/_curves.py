"""Sorting the rows of result tables into named curves."""
import math
import os
from collections import Counter
from dataclasses import dataclass
from typing import Any, Sequence

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._results import BerResults
from .._rows import Row

MAX_CURVES = 100
_LONGEST_VALUE = 24
_CURVE_FIELDS = ("mod", "code", "receiver", "law", "kappa", *_core.law_columns, "snr_def")
_SYMBOLS = {"kappa": "κ", "impulse_index": "A", "gamma": "Γ", "impulse_prob": "p", "alpha": "α"}
_NUMBER_FIELDS = ("ebn0_db", "ber", "ber_lo", "ber_hi", "ber_theory")
# These say how long a point ran or which points there are, and so do not tell links apart.
_RUN_PARAMETERS = {*_CURVE_FIELDS, "ebn0", "seed", "errors", "max_bits", "max_seconds",
                   "ber_floor", "qnoise_version", "noise_samples", "noise_digest", "frame_errors"}
_IN_THE_TITLE = ("noise_file", "model", "ofdm", "profile")
_DEFAULTS = {row.name: (row.group, row.default)
             for row in (Row(**fields) for fields in _core.rows(_core.ber_table))}


@dataclass
class Curve:
    table: int
    traits: dict[str, str]  # what to say of each field or parameter
    numbers: dict[str, NDArray[np.float64]]  # NaN where there is none; sorted by Eb/N0
    label: str = ""


def _trait(field: str, value: Any) -> str:
    if value is None or value == "" or isinstance(value, float) and math.isnan(value):
        return ""
    if isinstance(value, float):
        return f"{_SYMBOLS.get(field, field)} = {value:.6g}".replace("-", "−")
    if field == "law" and value in ("coupled", "model"):
        return ""
    if field == "code" and value == "none":
        return "uncoded"
    return {"mod": "{}", "code": "{}", "receiver": "{} receiver", "law": "{} noise",
            "snr_def": "{} SNR"}[field].format(value)


def _setting(name: str, value: Any) -> str:
    text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
    text = text[4:10] if text.startswith("fnv-") else text  # enough of a digest to tell two apart
    return f"{name} {text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + '…'}"


def _link_traits(parameters: dict[str, Any]) -> dict[str, str]:
    """A stage that is off has "", which differs from its being on. A file that has lost its
    parameters has no traits, and so differs from nothing."""
    if not parameters:
        return {}
    traits = {"noise_file": ""}
    for name, value in parameters.items():
        if name not in _RUN_PARAMETERS and value is not None and not name.startswith("points_"):
            traits[name] = "" if _DEFAULTS.get(name) == ("Fading", value) else _setting(name, value)
    if "noise_digest" in parameters:
        name = os.path.basename(str(parameters.get("noise_file") or "noise"))
        traits["noise_file"] = f"replayed {name}"
    return traits


def _curves_of(index: int, table: BerResults) -> list[Curve]:
    grouped: dict[tuple[str, ...], list[list[Any]]] = {}
    for row in table:
        key = tuple(_trait(field, row.get(field)) for field in _CURVE_FIELDS)
        grouped.setdefault(key, []).append([row.get(field) for field in _NUMBER_FIELDS])
    parameters = _link_traits(table.parameters)
    curves = []
    for key, rows in grouped.items():
        numbers = np.array(rows, dtype=np.float64)
        numbers = numbers[np.argsort(numbers[:, 0], kind="stable")]
        curves.append(Curve(index, {**dict(zip(_CURVE_FIELDS, key)), **parameters},
                            dict(zip(_NUMBER_FIELDS, numbers.T))))
    return curves


def _said_of(name: str, curves: Sequence[Curve]) -> list[str]:
    """Results leave out a parameter that is not set, so a setting differs from none, while a
    default does not."""
    said = [curve.traits[name] for curve in curves if name in curve.traits]
    is_left_out = any(name not in curve.traits and "noise_file" in curve.traits for curve in curves)
    default = _DEFAULTS.get(name, ("", None))[1]
    usual = _setting(name, f"{default:g}" if isinstance(default, float) else default)
    return [*said, usual] if is_left_out and any(said) else said


def _varying(curves: Sequence[Curve]) -> list[str]:
    names = dict.fromkeys(name for curve in curves for name in curve.traits)
    return [name for name in names if len({*_said_of(name, curves)}) > 1]


def _join(*parts: str) -> str:
    return ", ".join(part for part in parts if part)


def named_curves(tables: Sequence[BerResults], labels: Sequence[str] | None,
                 fallback_labels: Sequence[str]) -> tuple[list[Curve], str]:
    """The curves, each labelled with what sets it apart, and a phrase for what all share."""
    if labels is not None and len(labels) != len(tables):
        raise ValueError(f"give one label for each of the {len(tables)} tables, not {len(labels)}")
    by_table = [_curves_of(index, table) for index, table in enumerate(tables)]
    curves = [curve for own in by_table for curve in own]
    if not 0 < len(curves) <= MAX_CURVES:
        raise ValueError(f"a plot holds 1 to {MAX_CURVES} curves, and these results have "
                         f"{len(curves)}")

    varying = _varying(curves)
    for curve in curves:
        shown = varying if labels is None else _varying(by_table[curve.table])
        curve.label = _join("" if labels is None else labels[curve.table],
                            *(curve.traits.get(name, "") for name in shown))
    uses = Counter(curve.label for curve in curves)
    for curve in curves:
        if uses[curve.label] > 1 or len(curves) > 1 and not curve.label:
            curve.label = _join(fallback_labels[curve.table], curve.label)
    shared = _join(*(curves[0].traits.get(name, "") for name in (*_CURVE_FIELDS, *_IN_THE_TITLE)
                     if name not in varying))
    return curves, shared
