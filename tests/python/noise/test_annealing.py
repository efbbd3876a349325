"""examples/annealing.py."""
import runpy

import pytest
from matplotlib.image import imread

from support import ROOT


@pytest.fixture(name="example")
def load_example():
    return runpy.run_path(str(ROOT / "examples" / "annealing.py"))


def test_cauchy_steps_find_the_least_minimum_far_more_often_than_small_gaussian_ones(example):
    assert example["successes"](1, 0.5) > 2 * example["successes"](0, 0.5) > 0


def test_it_prints_and_plots_a_line_for_each_step_scale(example, tmp_path, capsys):
    example["main"].__globals__["STEPS"] = 20
    example["main"](tmp_path / "annealing.png")
    assert capsys.readouterr().out.count("%") == 3 * len(example["KAPPAS"])
    assert imread(tmp_path / "annealing.png").std() > 0
