#!/usr/bin/python3
"""Usage: annealing.py OUT.png. Simulated annealing with coupled Gaussian steps, against kappa."""
import sys

import numpy as np
from gnuradio import qnoise
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy import stats

DIM, EDGE = 2, 5.12
RUNS, STEPS = 200, 2000
KAPPAS = [0, 0.25, 0.5, 1, 1.5, 2, 3, 5]
FIRST_SCALES = [0.1, 0.5, 2.5]  # of the steps, which shrink with the temperature


def rastrigin(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """It has a minimum near every whole point, 11^DIM in the box, and the least is at 0."""
    return np.sum(points**2 + 10 * (1 - np.cos(2 * np.pi * points)), axis=1)


def successes(kappa: float, first_scale: float, seed: int = 0) -> int:
    """How many of the runs end in the basin of the least minimum."""
    steps = qnoise.Generator(kappa, dim=DIM, seed=seed)
    random = np.random.default_rng(seed)
    points = random.uniform(-EDGE, EDGE, (RUNS, DIM))
    costs = rastrigin(points)
    for temperature in np.geomspace(1, 0.2, STEPS):
        moved = points + first_scale * temperature * steps.vector(RUNS, np.float64)
        moved = (moved + EDGE) % (2 * EDGE) - EDGE
        new_costs = rastrigin(moved)
        taken = new_costs < costs + temperature * random.exponential(size=RUNS)  # Metropolis
        points[taken], costs[taken] = moved[taken], new_costs[taken]
    return int(np.sum(np.abs(points).max(axis=1) < 0.5))


def main(path: str) -> None:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for scale in FIRST_SCALES:
        counts = [successes(kappa, scale) for kappa in KAPPAS]
        print(f"first scale {scale}:", *(f"{count / RUNS:.0%}" for count in counts))
        intervals = 100 * np.array([stats.binomtest(n, RUNS).proportion_ci() for n in counts])
        axes.plot(KAPPAS, 100 * np.array(counts) / RUNS, "o-", label=f"First step scale {scale}")
        axes.fill_between(KAPPAS, *intervals.T, alpha=0.15)
    names = {0: "0\nGaussian", 1: "1\nCauchy"}
    axes.set_xticks(range(6), [names.get(tick, str(tick)) for tick in range(6)])
    axes.set(xlabel="κ of the steps", ylabel="Runs that find the least minimum, %", ylim=(0, 100),
             title=f"Rastrigin's function in {DIM} dimensions: {RUNS} runs of {STEPS:,} steps")
    axes.legend(title="Bands are 95% intervals", loc="lower right")
    figure.savefig(path)


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    print("kappa:", *KAPPAS)
    main(sys.argv[1])
