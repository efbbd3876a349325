"""No output of a command replaces a file that the command reads."""
import numpy as np
import pytest

from gnuradio import qnoise
from support import ROOT, cli

CHANNEL = "channel in.f32 out.f32 --scale 1"
SWEEP = "ber --ebn0 1 --max-bits 1000 --force"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def folder(tmp_path):
    noise = qnoise.Generator(kappa=0.2).real(5000).astype("<f4")
    for name in ("in.f32", "noise.f32", "pair.sigmf-meta"):
        qnoise.write_samples(tmp_path / name, noise)
    for name, text in {"site.json": (ROOT / "tests" / "stored" / "model-1.json").read_text(),
                       "spectrum.txt": "0 0\n0.5 -10\n", "two.csv": "1\n-1\n", "one.txt": "2\n",
                       "h.alist": "3 1\n1 3\n1 1 1\n3\n1\n1\n1\n1 2 3\n"}.items():
        (tmp_path / name).write_text(text)
    for name in ("same.f32", "same.csv", "same.png"):
        (tmp_path / name).symlink_to("noise.f32")
    return tmp_path


@pytest.mark.parametrize("words", [
    "channel in.f32 same.f32 --scale 1 --noise-file noise.f32",
    "channel in.f32 two.csv --taps-file two.csv",
    "channel in.f32 pair.sigmf-data --scale 1 --noise-file pair.sigmf-meta",
    "channel in.f32 pair.sigmf-meta --scale 1 --noise-file pair --noise-format sigmf",
    "channel pair.sigmf-data out.f32 --mult-scale 1 --gain-out pair.sigmf-meta",
    f"{CHANNEL} --noise-file noise.f32 --mult-scale 1 --gain-out noise.f32",
    f"{CHANNEL} --mult-scale 1 --gain-out in.f32",
    f"{SWEEP} --noise-file noise.f32 -o same.csv",
    f"{SWEEP} --mod qpsk,two.csv -o two.csv",
    f"{SWEEP} --code none,alist:h.alist -o h.alist",
    f"{SWEEP} --spectrum spectrum.txt -o spectrum.txt",
    "gen -n 10 --model site.json --format f32 -o site.json",
    "gen -n 10 --spectrum spectrum.txt -o spectrum.txt",
    "gen -n 10 --dim 2 --loc-file two.csv -o two.csv",
    "gen -n 10 --dim 1 --scale-matrix-file one.txt -o one.txt",
    "plot noise.f32 -o same.png"])
def test_an_output_that_is_an_input_is_refused(folder, words):
    before = contents(folder)
    assert "is not replaced" in cli(*words.split(), status=2, cwd=folder).stderr
    assert contents(folder) == before


def test_a_model_does_not_replace_the_other_half_of_its_recording(folder):
    before = contents(folder)
    done = cli("fit", "pair.sigmf-meta", "--save-model", "pair.sigmf-data", status=2, cwd=folder)
    assert "would replace the recording" in done.stderr
    assert contents(folder) == before


@pytest.mark.parametrize("words, replaced", [
    ("channel in.f32 in.f32 --scale 1", "in.f32"),
    ("channel pair.sigmf-meta pair.sigmf-data --scale 1", "pair.sigmf-data"),
    ("channel in.f32 pair.f32 --scale 1 --noise-file pair.sigmf-meta", "pair.f32"),
    (f"{SWEEP} --mod qpsk -o qpsk", "qpsk")])
def test_the_signal_itself_and_namesakes_are_replaced(folder, words, replaced):
    for name in ("pair.f32", "qpsk"):
        np.ones(9, "<f4").tofile(folder / name)
    before = contents(folder)
    cli(*words.split(), cwd=folder)
    assert contents(folder)[replaced] != before[replaced]
