"""Frame error rates of sweeps against the curves of Sionna's tutorials and of AFF3CT.

A point agrees if it is within 0.05 dB of the curve, and 3.5 standard errors of the two counts.
"""
import csv
import math
import os
import re
from collections import defaultdict
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from gnuradio import qnoise

DATA = Path(os.environ.get("QNOISE_TEST_DATA", Path(__file__).parents[3] / "shared" / "data"))
CURVES = DATA / ".." / "codes" / "curves"
ALLOWED_DB, ALLOWED_ERRORS = 0.05, 3.5
FRAME_ERRORS, MOST_BITS = 400, 2e7

Points = list[dict[str, str]]
Link = dict[str, Any]


def decoding(name: str) -> Link:
    """Both files end a curve's name with its iterations or its list's size."""
    if number := re.search(r"(?:scl|SCL-)(\d+)", name):
        return {"list_size": int(number[1])}
    if number := re.search(r"(?:_i|BP-)(\d+)$", name):
        return {"decoder": "min-sum" if "nms" in name else "sum-product",
                "iterations": int(number[1])}
    return {"decoder": "sc", "crc": "crc11" if "crc11" in name else "none"}


def read_curves() -> Iterator[tuple[str, Link, Points]]:
    curves: dict[tuple[str, str, str], Points] = defaultdict(list)
    for source in ("Sionna", "AFF3CT"):
        for point in csv.DictReader((CURVES / f"{source.lower()}.csv").read_text().splitlines()):
            name = point.get("curve") or "{code}_{n}_{k}_{decoder}".format(**point)
            n, k = re.findall(r"_(\d+)(?=_)", name)[:2]
            family = "nr-polar" if "polar" in name else "wifi-ldpc" if "wifi" in name else "nr-ldpc"
            curves[source, name, f"{family}:{k}:{n}"].append(point)
    for (source, name, code), points in curves.items():
        yield f"{source} {name}", {"code": code, **decoding(name)}, points


def agrees(name: str, link: Link, points: Points) -> bool:
    ebn0, fer, errors = (np.array([float(point[column]) for point in points])
                         for column in ("ebn0_db", "fer", "frame_errors"))
    slopes = -np.gradient(np.log(fer), ebn0)
    reachable = fer * MOST_BITS / qnoise.Code(link["code"]).k > 50
    chosen = (fer < 0.7) & reachable
    ours = qnoise.ber_sweep(ebn0=ebn0[chosen], errors=0, frame_errors=FRAME_ERRORS,
                            max_bits=MOST_BITS, **link)
    gaps = np.log(ours["fer"] / fer[chosen]) / slopes[chosen]
    spreads = np.sqrt((1 - fer[chosen]) * (1 / errors[chosen] + 1 / ours["frame_errors"]))
    spreads /= slopes[chosen]
    weights = spreads ** -2
    good = bool(np.all(abs(gaps) < ALLOWED_DB + ALLOWED_ERRORS * spreads))
    print(f"| {name} | {len(gaps)} | {np.average(gaps, weights=weights):+.3f} ± "
          f"{1 / math.sqrt(weights.sum()):.3f} | {'' if good else 'DIFFERS'} |", flush=True)
    return good


def passes() -> bool:
    if not CURVES.exists():
        print(f"{CURVES} is absent, so the codes' curves are not checked")
        return True
    print("| Curve | Points | Our loss in dB | |")
    return all([agrees(*curve) for curve in read_curves()])
