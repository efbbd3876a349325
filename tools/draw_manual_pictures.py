#!/usr/bin/python3
"""Redraws the plots in docs/images. Run it from the checkout, with an install on the paths."""
import os
import runpy
import shutil
import tempfile
from pathlib import Path

import numpy as np
from gnuradio import qnoise
from gnuradio.qnoise import dist
from matplotlib.figure import Figure

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"


def draw_laws() -> None:
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    density, tail = figure.subplots(1, 2)
    x, r = np.linspace(-5, 5, 1001), np.geomspace(0.3, 1000, 2000)
    for kappa, name in [(-1, "−1, uniform"), (-1 / 3, "−1/3"), (0, "0, Gaussian"), (0.1, "0.1"),
                        (0.25, "0.25"), (1, "1, Cauchy")]:
        density.plot(x, dist.pdf(x, kappa=kappa), label=f"κ = {name}")
        tail.loglog(r, 2 * dist.sf(r, kappa=kappa))
    density.set(xlabel="x / σ", ylabel="Density")
    density.legend(fontsize="small")
    tail.set(xlabel="r / σ", ylabel="P(|x| > r)", ylim=(1e-9, 2))
    tail.grid(color="0.85")
    figure.savefig(IMAGES / "laws.png", dpi=100)


def draw_pairs() -> None:
    figure = Figure(figsize=(9, 3.2), layout="constrained")
    cases = [(0, "dependent", "κ = 0"), (1, "dependent", "κ = 1, dependent"),
             (1, "independent", "κ = 1, independent")]
    for ax, (kappa, iq, title) in zip(figure.subplots(1, 3), cases):
        ax.plot(*qnoise.Generator(kappa, iq=iq).pair(20_000), ".", markersize=1.5, alpha=0.5)
        ax.set(xlim=(-40, 40), ylim=(-40, 40), aspect=1, title=title, xlabel="I / σ",
               ylabel="Q / σ")
    figure.savefig(IMAGES / "pairs.png", dpi=100)


def draw_error_rates() -> None:
    table = qnoise.ber_sweep(mod="qpsk", kappa=[0, 0.05, 0.1, 0.25, 1], ebn0=range(0, 21, 2),
                             max_bits=1e9)
    table.plot(IMAGES / "ber.png")


def draw_ofdm() -> None:
    table = qnoise.ber_sweep(mod="qpsk", ofdm=256, kappa=0.5, ebn0=range(13), errors=1000,
                             receiver=["hard", "clip", "blank", "iterative"], max_bits=1e7)
    table.plot(IMAGES / "ofdm.png")


def draw_twin() -> None:
    recording = Path(os.environ.get("QNOISE_TEST_DATA", "../shared/data")) / "shrimp_gr01.wav"
    if not recording.exists():
        print(f"twin.png is left as it is, since there is no {recording}")
        return
    study = runpy.run_path(str(IMAGES.parents[1] / "examples" / "twin_study.py"))["study"]
    with tempfile.TemporaryDirectory() as folder:
        study(Path(folder), recording, "Snapping shrimp at site GR01 of NOAA SanctSound "
              "(github.com/noaa-onms/sanctsound; MIT, © 2019 marinebon)")
        shutil.copy(Path(folder) / "twin.png", IMAGES)


if __name__ == "__main__":
    draw_laws()
    draw_pairs()
    draw_error_rates()
    draw_ofdm()
    draw_twin()
