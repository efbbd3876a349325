#!/usr/bin/python3
"""Usage: paper_figures.py OUT_DIR. Redraws the figures of the two papers from qnoise.Generator.

2007: Thistleton, Marsh, Nelson and Tsallis, "Generalized Box-Müller Method for Generating
q-Gaussian Random Deviates". Addendum: Nelson and Thistleton's addendum to it.
"""
import sys
from pathlib import Path
from typing import Callable

import numpy as np
from gnuradio import qnoise
from gnuradio.qnoise import dist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

DEVIATES = 5_000_000
HEAVY_Q = 2.75
RUNS = 30
RUN_SIZES = (50, 100, 200, 400, 600, 800, 1000, 1250, 1500, 1750, 2000)
SHAPES = np.concatenate([np.arange(-5, 1, 0.5), np.arange(1, 2.95, 0.1)])


def draw(size: int | tuple[int, int], q: float, loc: float = 0, scale: float = 1,
         stream: int = 0) -> np.ndarray:
    return qnoise.Generator(q=q, loc=loc, scale=scale, stream=stream).real(size, np.float64)


def histogram(samples: np.ndarray, low: float, high: float) -> tuple[np.ndarray, np.ndarray]:
    """Bin centres and density. Samples beyond the range still count towards the total."""
    counts, edges = np.histogram(samples, 80, (low, high))
    return (edges[:-1] + edges[1:]) / 2, counts / (samples.size * (edges[1] - edges[0]))


def q_variance(samples: np.ndarray, q: float, loc: float = 0, scale: float = 1) -> np.ndarray:
    """The variance under the density p^q, along the last axis: samples of p weigh p^(q - 1)."""
    weights = np.exp((q - 1) * dist.logpdf(samples, q=q, loc=loc, scale=scale))
    mean = np.average(samples, -1, weights, keepdims=True)
    return np.average((samples - mean)**2, -1, weights)


def straightened(density: np.ndarray, q: float) -> np.ndarray:
    """ln_q of the density over its peak, which is -x^2 / (3 - q)."""
    return dist.q_log(density / dist.pdf(0, q=q), q=q)


def log_magnitude_density(y: np.ndarray, q: float) -> np.ndarray:
    return 2 * np.exp(y + dist.logpdf(np.exp(y), q=q))


def kernel_density(samples: np.ndarray, x: np.ndarray, widths: np.ndarray) -> np.ndarray:
    kernels = np.exp(-((x[:, np.newaxis] - samples) / widths)**2 / 2) / widths
    return kernels.mean(axis=1) / np.sqrt(2 * np.pi)


def silverman_width(samples: np.ndarray) -> np.ndarray:
    lower, upper = np.percentile(samples, [25, 75])
    return 0.9 * min(samples.std(), (upper - lower) / 1.34) * samples.size**-0.2


def adaptive_widths(samples: np.ndarray) -> np.ndarray:
    """Abramson's rule: wider kernels where a first estimate finds few samples."""
    width = silverman_width(samples)
    pilot = np.concatenate([kernel_density(samples, part, width)
                            for part in np.array_split(samples, 50)])
    return width * np.sqrt(np.exp(np.log(pilot).mean()) / pilot)


def compare(ax: Axes, x: np.ndarray, measured: np.ndarray,
            theory: Callable[[np.ndarray], np.ndarray]) -> None:
    fine = np.linspace(1.5 * x[0] - x[1] / 2, 1.5 * x[-1] - x[-2] / 2, 1000)
    ax.plot(x, measured, "o", markersize=4, markerfacecolor="none", label="generated")
    ax.plot(fine, theory(fine), "k", linewidth=1, label="theory")
    ax.legend()


def density_figure(ax: Axes, q: float, reach: float, yscale: str = "linear") -> None:
    compare(ax, *histogram(draw(DEVIATES, q), -reach, reach), lambda x: dist.pdf(x, q=q))
    ax.set(xlabel="x", ylabel="p(x)", yscale=yscale, title=f"q = {q:.4g}")


def compact_figure(ax: Axes, q: float) -> None:
    density_figure(ax, q, np.sqrt((3 - q) / (1 - q)))


def straight_line_figure(ax: Axes) -> None:
    x, density = histogram(abs(draw(DEVIATES, HEAVY_Q)), 0, 10)
    compare(ax, x**2, straightened(density / 2, HEAVY_Q), lambda square: -square / (3 - HEAVY_Q))
    ax.set(xlabel="$x^2$", ylabel=r"$\ln_q(p(x)\,/\,A_q\sqrt{B_q})$", title=f"q = {HEAVY_Q}")


def log_magnitude_figure(ax: Axes) -> None:
    compare(ax, *histogram(np.log(abs(draw(DEVIATES, HEAVY_Q))), -10, 40),
            lambda y: log_magnitude_density(y, HEAVY_Q))
    ax.set(xlabel="y = ln |x|", ylabel="f(y)", title=f"q = {HEAVY_Q}")


def variance_figure(ax: Axes) -> None:
    variances = []
    for stream, q in enumerate(SHAPES):
        samples = draw(DEVIATES // 10, q, stream=stream)
        variances.append((samples.var(), q_variance(samples, q)))
    plain, escorted = np.transpose(variances)
    finite = np.linspace(-5, 1.66, 500)
    ax.plot(SHAPES, plain, "o", markerfacecolor="none", label="variance")
    ax.plot(SHAPES, escorted, "^", markerfacecolor="none", label="q-variance")
    ax.plot(finite, (3 - finite) / (5 - 3 * finite), "k", linewidth=1, label="(3 − q)/(5 − 3q)")
    ax.axvline(5 / 3, color="0.6", linestyle=":")
    ax.set(xlabel="q", ylim=(0, 8), title="The variance diverges at q = 5/3")
    ax.legend()


def convergence_figure(ax: Axes, q: float, yscale: str) -> None:
    runs = [draw((RUNS, size), q, 5, 3, stream=size) for size in RUN_SIZES]
    sizes = np.repeat(RUN_SIZES, RUNS)
    ax.plot(sizes, np.ravel([run.var(axis=1, ddof=1) for run in runs]), "o", markersize=4,
            markerfacecolor="none", label="variance")
    ax.plot(sizes, np.ravel([q_variance(run, q, 5, 3) for run in runs]), "^", markersize=4,
            markerfacecolor="none", label="q-variance")
    for exact in (9, dist.variance(q=q, scale=3)):
        if np.isfinite(exact):
            ax.axhline(exact, color="k", linewidth=1)
    ax.set(xlabel="Sample size", yscale=yscale, title=f"X = 5 + 3Z at q = {q}, {RUNS} runs a size")
    ax.legend()


def fluctuation_figure(ax: Axes, kappa: float, loc: float, scale: float, adaptive: bool) -> None:
    samples = qnoise.Generator(kappa, scale, loc).real(10_000, np.float64)
    x = np.linspace(loc - 5 * scale, loc + 5 * scale, 400)
    widths = adaptive_widths(samples) if adaptive else silverman_width(samples)
    theory = dist.pdf(x, kappa=kappa, loc=loc, scale=scale)
    peak = theory.max()
    ax.plot(x, kernel_density(samples, x, widths), label="generated")
    ax.plot(x, theory, "k--", linewidth=1, label="theory")
    ax.plot(samples, np.linspace(-0.3, -0.15, samples.size) * peak, ".", color="C0", markersize=1)

    level = -0.07 * peak
    ax.plot([loc - scale, loc, loc + scale], [level] * 3, "k|-", linewidth=1, label="μ and μ ± σ")
    length = scale * np.sign(kappa) * np.sqrt(abs(kappa))  # inwards for bounded support
    for side in (-1, 1):
        start = loc + side * scale
        ax.annotate("", (start + side * length, level), (start, level),
                    arrowprops=dict(arrowstyle="->", color="C3", shrinkA=0, shrinkB=0))
    ax.plot([], [], "C3", label="σ√|κ|")
    ax.set(xlim=(x[0], x[-1]), xlabel="x", ylabel="p(x)",
           yticks=[tick for tick in ax.get_yticks() if 0 <= tick <= 1.1 * peak],
           title=f"κ = {kappa:.3g}, μ = {loc}, σ = {scale}")
    ax.legend(fontsize="small")


FIGURES: dict[str, list[Callable[[Axes], None]]] = {
    "2007_figure_1": [lambda ax: compact_figure(ax, -5)],
    "2007_figure_2": [lambda ax: compact_figure(ax, 1 / 7)],
    "2007_figure_3": [lambda ax: density_figure(ax, HEAVY_Q, 10, "log")],
    "2007_figure_4": [straight_line_figure],
    "2007_figure_5": [log_magnitude_figure],
    "2007_figure_6": [variance_figure],
    "2007_figure_7": [lambda ax: convergence_figure(ax, 1.4, "linear")],
    "2007_figure_8": [lambda ax: convergence_figure(ax, HEAVY_Q, "log")],
    "addendum_figure_1": [lambda ax: fluctuation_figure(ax, 1, 0, 1, adaptive=False)],
    "addendum_figure_2": [lambda ax: fluctuation_figure(ax, 0.5, 1, 2, adaptive=True),
                          lambda ax: fluctuation_figure(ax, -1 / 3, 1, 2, adaptive=True)],
}


def main(out_dir: Path) -> None:
    out_dir.mkdir(parents=True, exist_ok=True)
    for name, panels in FIGURES.items():
        figure = Figure(figsize=(5.5 * len(panels), 4), layout="constrained")
        for panel, ax in zip(panels, figure.subplots(1, len(panels), squeeze=False)[0]):
            panel(ax)
        figure.savefig(out_dir / f"{name}.png", dpi=120)
        print(out_dir / f"{name}.png")


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
