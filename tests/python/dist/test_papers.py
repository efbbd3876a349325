"""The numbers behind the figures of examples/paper_figures.py, and behind docs/model.md."""
import math
import re
import runpy
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from gnuradio import qnoise
from gnuradio.qnoise import dist
from matplotlib.image import imread
from scipy import stats

from support import ROOT, run

SCRIPT = ROOT / "examples" / "paper_figures.py"
figures = SimpleNamespace(**runpy.run_path(str(SCRIPT)))
N = 1_000_000


def near_mean(estimates, expected):
    """Whether independent estimates average to `expected`, within four standard errors."""
    return abs(np.mean(estimates) - expected) < 4 * stats.sem(estimates)


@pytest.mark.parametrize("compact, heavy",
                         [(-1 / 3, 0.5), (-1 / 2, 1), (-2 / 3, 2), (-1, math.inf)])
def test_table_1_lists_duals(compact, heavy):
    assert dist.dual_kappa(compact) == pytest.approx(heavy, rel=1e-15)
    assert dist.dual_kappa(heavy) == pytest.approx(compact, rel=1e-15)


@pytest.mark.parametrize("q", [-5, 1 / 7, 1, 1.2, 1.35])
def test_the_variance_is_3_minus_q_over_5_minus_3q(q):
    expected = (3 - q) / (5 - 3 * q)
    assert dist.variance(q=q) == pytest.approx(expected, rel=1e-14)
    assert near_mean(figures.draw((100, N // 100), q).var(axis=1, ddof=1), expected)
    assert not near_mean(figures.draw((100, N // 100), q, scale=1.03).var(axis=1, ddof=1), expected)


@pytest.mark.parametrize("q", [1.4, 2.75])
def test_5_plus_3z_has_q_variance_9(q):
    def estimates(generating_q):
        return figures.q_variance(figures.draw((100, N // 50), generating_q, 5, 3), q, 5, 3)

    assert dist.escort_moment(2, q=q, scale=3) == pytest.approx(9, rel=1e-14)
    assert near_mean(estimates(q), 9)
    assert not near_mean(estimates(q - 0.05), 9)


def test_5_plus_3z_has_variance_18_at_q_1_4_and_none_at_2_75():
    assert dist.variance(q=1.4, scale=3) == pytest.approx(18, rel=1e-14)
    assert figures.draw(5 * N, 1.4, 5, 3).var() == pytest.approx(18, rel=0.02)
    assert figures.draw(5 * N, 1.35, 5, 3).var() != pytest.approx(18, rel=0.02)
    assert dist.variance(q=2.75, scale=3) == math.inf
    assert figures.draw(2000, 2.75, 5, 3).var() > 1e20


@pytest.mark.parametrize("generating_q, agrees", [(2.75, True), (2.7, False)])
def test_figure_4_is_a_line_of_slope_minus_b(generating_q, agrees):
    x, density = figures.histogram(abs(figures.draw(5 * N, generating_q)), 0, 10)
    slope = np.polyfit(x**2, figures.straightened(density / 2, 2.75), 1)[0]
    assert (slope == pytest.approx(-1 / (3 - 2.75), rel=0.03)) == agrees


def test_figure_5_draws_the_density_of_the_log_magnitude():
    y = np.linspace(-10, 40, 11)
    assert figures.log_magnitude_density(y, 2.75) == pytest.approx(
        2 * np.exp(y) * stats.t.pdf(np.exp(y), 1 / 7), rel=1e-9)


def test_the_script_draws_all_ten_figures(tmp_path):
    run(sys.executable, "-B", SCRIPT, tmp_path)
    names = [f"2007_figure_{n}" for n in range(1, 9)] + ["addendum_figure_1", "addendum_figure_2"]
    assert sorted(path.stem for path in tmp_path.iterdir()) == names
    for path in tmp_path.iterdir():
        red, _, blue = imread(path)[..., :3].T
        assert np.sum(blue - red > 0.3) > 500, f"{path.name} shows no generated data"


def model_table(first_row):
    """The kappas over a row of docs/model.md, and the numbers in that row."""
    text = (ROOT / "docs" / "model.md").read_text().replace("−", "-").replace(r"\|", "")
    header, row = re.search(rf"^\| κ \|(.*)\|\n(?:\|.*\n)*?\| {first_row}[^|]*\|(.*)\|$",
                            text[text.index("## Pairs" if "Rank" in first_row else "## Signal"):],
                            re.M).groups()
    return [(float(kappa), float(cell)) for kappa, cell in zip(header.split("|"), row.split("|"))
            if cell.strip()]


def test_the_manual_gives_the_dependence_of_a_pair():
    table = model_table("Rank correlation")
    assert len(table) == 5
    for kappa, stated in table:
        magnitudes = abs(qnoise.Generator(kappa).pair(N // 4))
        assert stats.spearmanr(*magnitudes)[0] == pytest.approx(stated, abs=0.011)


def test_the_manual_gives_the_offsets_between_snr_definitions():
    powers = {"`power`": lambda kappa: dist.variance(kappa=kappa),
              "`geometric`": lambda kappa: 2 * math.exp(np.euler_gamma)
              * dist.geometric_power(kappa=kappa)**2}
    for name, power in powers.items():
        table = model_table(name)
        assert len(table) >= 4
        assert [stated for _, stated in table] == [round(-10 * math.log10(power(kappa)), 2)
                                                   for kappa, _ in table]
