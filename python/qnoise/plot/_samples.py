"""Noise samples beside their fitted law and the best Gaussian."""
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

from .. import dist
from .._fit import Fit, fit
from .._samples import Path
from ._laws import draw_laws
from ._picture import new_figure, plain, save

Values = NDArray[np.float64]
_BINS = 121
_WIDEST_DENSITY = 15  # scales either side; the tail's panel shows the rest
_LARGEST_SHOWN = 1e250  # matplotlib's ticks overflow near DBL_MAX


@dataclass
class _Component:
    name: str
    centred: Values


@dataclass
class _Law:
    """Of one centred component."""
    name: str
    style: str
    kappa: float
    loc: float
    sigma: float
    share: float  # of the samples that it describes; the rest is digital silence

    def density(self, x: Values) -> Values:
        return self.share * dist.pdf(x, kappa=self.kappa, loc=self.loc, scale=self.sigma)

    def tail(self, x: Values) -> Values:
        return self.share * sum(dist.sf(x, kappa=self.kappa, loc=loc, scale=self.sigma)
                                for loc in (self.loc, -self.loc))


def _bin_edges(component: _Component, reach: float, step: float) -> Values:
    """Bins hold a whole number of quantiser steps, or they would show a comb."""
    width, first = 2 * reach / _BINS, -reach
    if step > 0:
        width = step * math.ceil(width / step)
        first = float(component.centred[np.argmin(abs(component.centred))]) - step / 2
        first -= width * math.ceil((first + reach) / width)
    return first + width * np.arange(math.ceil((reach - first) / width) + 1)


def _draw_density(ax: Axes, components: list[_Component], laws: list[_Law], step: float) -> None:
    largest = max(abs(component.centred).max() for component in components)
    reach = min(1.1 * largest, _WIDEST_DENSITY * max(laws[0].sigma, step))
    shown = []
    for component in components:
        edges = _bin_edges(component, reach, step)
        counts = np.histogram(component.centred, edges)[0]
        density = counts[counts > 0] / (component.centred.size * (edges[1] - edges[0]))
        ax.plot((edges[:-1] + edges[1:])[counts > 0] / 2, density, ".", markersize=4,
                label=component.name, gid="samples")
        shown.append(density)
    x = np.linspace(-reach, reach, 801)
    for law in laws:
        ax.plot(x, law.density(x), law.style, linewidth=1, label=law.name, gid="law")
    seen = np.concatenate(shown)
    ax.set(yscale="log", ylim=(seen.min() / 3, seen.max() * 3), xlim=(-reach, reach),
           xlabel="x − location", ylabel="Density")
    ax.ticklabel_format(axis="x", scilimits=(-2, 4), useMathText=True)


def _draw_tail(ax: Axes, components: list[_Component], laws: list[_Law]) -> None:
    count = components[0].centred.size
    ranks = np.unique(np.geomspace(1, count, 150).astype(np.int64))
    least, largest = laws[0].sigma / 10, laws[0].sigma
    for component in components:
        magnitudes = np.sort(abs(component.centred))
        levels = np.unique(magnitudes[count - ranks])
        levels = levels[(levels >= least) & (levels <= _LARGEST_SHOWN)]
        ax.plot(levels, 1 - np.searchsorted(magnitudes, levels) / count, ".", markersize=4,
                gid="samples")
        largest = max(largest, levels.max(initial=0))
    x = np.geomspace(least, 2 * largest, 600)
    for law in laws:
        ax.plot(x, law.tail(x), law.style, linewidth=1, gid="law")
    ax.set(xscale="log", yscale="log", xlim=(x[0], x[-1]), ylim=(0.3 / count, 1.5),
           xlabel="r", ylabel="P(|x − location| ≥ r)")


def _describe(values: NDArray[Any], found: Fit) -> tuple[list[_Component], list[_Law]]:
    if found.is_complex:
        parts = [("I", values.real, found.loc), ("Q", values.imag, found.loc2)]
    else:
        parts = [("samples", values, found.loc)]
    components = [_Component(name, np.subtract(part, centre, dtype=np.float64))
                  for name, part, centre in parts]
    per_component = 1 / math.sqrt(len(parts))
    share = found.n_used / (found.n_used + found.n_silent)
    fitted = f"fitted: κ = {found.kappa:.3g} ± {found.kappa_se:.1g}, scale {found.scale:.4g}"
    return components, [
        _Law(fitted, "k-", found.kappa, 0, found.scale * per_component, share),
        _Law(f"Gaussian: scale {found.gaussian_scale:.4g}", "C3--", 0,
             found.gaussian_loc - found.loc, found.gaussian_scale * per_component, share)]


def draw_samples(values: NDArray[Any], found: Fit, path: Path | None,
                 title: str | None) -> Figure:
    components, laws = _describe(values, found)
    figure = new_figure(path, (9, 4))
    density, tail = figure.subplots(1, 2)
    with np.errstate(over="ignore"):
        _draw_density(density, components, laws, found.step)
        _draw_tail(tail, components, laws)
    tail.legend(*density.get_legend_handles_labels(), fontsize="small", loc="lower left")
    for ax in (density, tail):
        ax.grid(color="0.85")
    notes = ", ".join([f"{values.size:,} samples", *found.warnings])
    figure.suptitle(f"{plain(title)} ({notes})" if title else notes, fontsize="medium")
    if path is not None:
        save(figure, path)
    return figure


def plot_samples(samples: ArrayLike, path: Path | None = None, *,
                 title: str | None = None, law: str | None = None) -> Figure:
    """Draws the density and the log-log tail of real or complex samples, beside their fitted law
    and the best Gaussian.

    path: a .png, .svg or .pdf file to write. Without it, the figure is pyplot's.
    law: as in fit(). The tail is then drawn beside that law's, or beside every law's for "best".
    """
    values = np.asarray(samples)
    return (draw_samples if law is None else draw_laws)(values, fit(values, law), path, title)
