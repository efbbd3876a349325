"""Every fitted law against the samples' tail."""
import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from .. import dist
from .._samples import Path
from ._picture import new_figure, plain, save

Values = NDArray[np.float64]
_LARGEST_SHOWN = 1e250  # matplotlib's ticks overflow near DBL_MAX
_WIDEST_MISS_DB = 12
# A law keeps its look from one recording to the next, and in grey.
_STYLES = {"coupled": "C0-", "class-a": "C1--", "bernoulli": "C2-.", "stable": "C3--",
           "k": "C4:", "mixture": "C5-"}


def _label(entry: dict[str, Any], best: dict[str, Any]) -> str:
    shapes = [f"{len(value)} Gaussians" if isinstance(value, list) else f"{name} {value:.4g}"
              for name, value in entry["parameters"].items()
              if name not in ("scale", "mixture_scales")]
    behind = best["score"] - entry["score"]
    standing = "best" if entry is best else f"{behind:{',.0f' if behind < 1e7 else '.1e'}} behind"
    return f"{entry['law']}, {standing}: {', '.join(shapes)}"


def _observed_tail(values: NDArray[Any], found: Any) -> tuple[Values, Values]:
    """Distances from the location, and the share of the values that reach each."""
    parts = [(values.real, found.loc), (values.imag, found.loc2)][:1 + found.is_complex]
    distances = np.sort(np.concatenate(
        [abs(np.subtract(part, loc, dtype=np.float64)) for part, loc in parts]))
    count = distances.size * found.n_used / (found.n_used + found.n_silent)
    levels = np.unique(distances[-np.geomspace(1, 0.7 * count, 120).astype(np.int64)])
    levels = levels[(levels > found.step) & (levels <= _LARGEST_SHOWN)]
    shares = (distances.size - np.searchsorted(distances, levels)) / count
    # A quantised value was reached from half a step below it.
    return levels - found.step / 2, np.minimum(shares, 0.99)


def _draw_law(tail: Axes, miss: Axes, entry: dict[str, Any], found: Any,
              observed: tuple[Values, Values]) -> None:
    levels, shares = observed
    best = found.ranking[0]
    law = dict(entry["parameters"], law=entry["law"])
    law["scale"] /= math.sqrt(1 + found.is_complex)
    style = _STYLES.get(entry["law"], "-")
    look = dict(linewidth=2.2 if entry is best else 1.1, gid=entry["law"])
    x = np.geomspace(levels[0], 2 * levels[-1], 300)
    tail.plot(x, 2 * dist.sf(x, **law), style, label=_label(entry, best), **look)
    miss.plot(shares, 20 * np.log10(dist.isf(shares / 2, **law) / levels), style, **look)


def draw_laws(values: NDArray[Any], found: Any, path: Path | None, title: str | None) -> Figure:
    """`found` is the Fit of these values, with its ranking."""
    figure = new_figure(path, (9.5, 5.4))
    grid = figure.add_gridspec(2, 2, height_ratios=(5, 1))
    tail, miss = figure.add_subplot(grid[0, 0]), figure.add_subplot(grid[0, 1])
    with np.errstate(all="ignore"):
        levels, shares = observed = _observed_tail(values, found)
        tail.plot(levels, shares, "k.", markersize=4, label="samples", gid="samples", zorder=3)
        for entry in found.ranking:
            _draw_law(tail, miss, entry, found, observed)
    tail.set(xscale="log", yscale="log", xlim=(levels[0], 2 * levels[-1]),
             ylim=(0.3 * shares[-1], 1.5), xlabel="r", ylabel="P(|x − location| ≥ r)")
    miss.axhline(0, color="k", linewidth=0.8)
    miss.set(xscale="log", xlim=(1, shares[-1]), ylim=(-_WIDEST_MISS_DB, _WIDEST_MISS_DB),
             xlabel="Share of the values beyond r", ylabel="How much louder the law is there, dB")
    for ax in (tail, miss):
        ax.grid(color="0.85")
    # A row of its own keeps the long labels off the curves.
    key = figure.add_subplot(grid[1, :])
    key.axis("off")
    key.legend(*tail.get_legend_handles_labels(), fontsize="small", loc="center", ncol=2,
               frameon=False)
    notes = f"{values.size:,} samples"
    figure.suptitle(f"{plain(title)} ({notes})" if title else notes, fontsize="medium")
    if path is not None:
        save(figure, path)
    return figure
