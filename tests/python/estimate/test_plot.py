"""`qnoise plot` and qnoise.plot: what is drawn, and what is refused."""
import json
import math
import re
import shutil
import xml.etree.ElementTree as xml

import numpy as np
import pandas
import pytest
from gnuradio import qnoise
from gnuradio.qnoise import plot
from matplotlib.image import imread
from scipy import stats

from support import cli, recording

SWEEP = ("ber", "--mod", "qpsk", "--ebn0", "0:6:18", "--max-bits", "1e5")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    path = tmp_path_factory.mktemp("results") / "ber.csv"
    cli(*SWEEP, "--kappa", "0,0.25", "-o", path)
    return path


def drawn(ax, gid):
    return [line.get_xydata() for line in ax.lines if line.get_gid() == gid]


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def svg_texts(path):
    """matplotlib draws letters as shapes, and notes the text before each run of them."""
    xml.parse(path)
    return re.findall(r"<!-- (.*) -->", path.read_text())


def test_a_ber_plot_shows_rates_intervals_theory_and_bounds(results, tmp_path):
    ax = plot.plot_ber(qnoise.read_results(results), tmp_path / "ber.png")
    table = pandas.read_csv(results, comment="#")
    intervals = [c.get_segments() for c in ax.collections if c.get_gid() == "interval"]
    for index, kappa in enumerate((0, 0.25)):
        rows = table[table.kappa == kappa]
        seen, unseen = rows[rows.bit_errors > 0], rows[rows.bit_errors == 0]
        np.testing.assert_allclose(drawn(ax, "measured")[index], seen[["ebn0_db", "ber"]])
        np.testing.assert_allclose(drawn(ax, "theory")[index], rows[["ebn0_db", "ber_theory"]])
        np.testing.assert_allclose(drawn(ax, "bound")[index], unseen[["ebn0_db", "ber_hi"]])
        np.testing.assert_allclose(np.array(intervals[index])[:, :, 1], seen[["ber_lo", "ber_hi"]])
    assert len(drawn(ax, "bound")[0]) == 2
    assert legend_of(ax) == ["κ = 0", "κ = 0.25", "exact theory", "95% interval",
                             "no errors: upper bound"]
    assert ax.get_title() == "qpsk, uncoded, hard receiver, scale SNR"
    assert 1e-7 < ax.get_ylim()[0] < table.ber_hi.min()


def test_the_legend_names_what_differs_between_tables(tmp_path):
    steady, bursty = (qnoise.ber_sweep(mod="bpsk", kappa=0.25, ebn0=[0, 5], burst=burst,
                                       max_bits=1e4) for burst in (1, 16))
    path = tmp_path / "ber.svg"
    assert legend_of(plot.plot_ber([steady, bursty], path))[:2] == ["burst 1", "burst 16"]
    assert legend_of(plot.plot_ber([steady, steady], path))[:2] == ["table 1", "table 2"]
    assert legend_of(plot.plot_ber([steady, bursty], path, labels=["a", "b"]))[:2] == ["a", "b"]
    with pytest.raises(ValueError, match="one label for each of the 2 tables, not 1"):
        plot.plot_ber([steady, bursty], path, labels=["a"])


def test_the_legend_names_a_recording_a_mismatch_or_fading_that_only_one_table_has(tmp_path):
    np.save(tmp_path / "hum.npy", np.random.default_rng(0).standard_t(4, 5000))
    path = tmp_path / "ber.svg"

    def sweep(**link):
        return qnoise.ber_sweep(ebn0=0, receiver="exact", max_bits=2000, **link)

    def legend_beside_the_plain_link(**link):
        return legend_of(plot.plot_ber([sweep(kappa=0.25), sweep(**link)], path))[:2]

    model, replay = legend_beside_the_plain_link(recording=tmp_path / "hum.npy")
    assert model == "κ = 0.25" and re.fullmatch(r"κ = [\d.]+, replayed hum.npy", replay)
    assert sweep(recording=tmp_path / "hum.npy").plot(path).get_title().endswith("replayed hum.npy")
    assert legend_beside_the_plain_link(kappa=0.5, receiver_kappa=2) == [
        "κ = 0.25", "κ = 0.5, receiver_kappa 2"]
    plain, faded = legend_beside_the_plain_link(kappa=0.5, mult_scale=0.5)
    assert plain == "κ = 0.25" and "mult_scale 0.5" in faded and "mult_real" not in faded


@pytest.mark.parametrize("name, start", [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"),
                                         ("a.pdf", b"%PDF")])
def test_each_picture_format_is_written_and_repeats(results, tmp_path, name, start):
    table = qnoise.read_results(results)
    cli("plot", results, "-o", tmp_path / name)
    table.plot(tmp_path / ("again" + name))
    picture = (tmp_path / name).read_bytes()
    assert picture.startswith(start) and b"/Type3" not in picture
    assert picture == (tmp_path / ("again" + name)).read_bytes()


def test_results_saved_again_by_a_spreadsheet_draw_the_same(results, tmp_path):
    rows = [line.split(",") for line in results.read_text().splitlines() if line[0] != "#"]
    resaved = tmp_path / "resaved.txt"
    resaved.write_text("".join("\t".join(cell.replace(".", ",") for cell in row) + "\r\n"
                               for row in rows), encoding="utf-16")
    cli("plot", resaved, "-o", tmp_path / "a.png")
    cli("plot", "-", "-o", tmp_path / "b.png", input=results.read_bytes())
    assert np.array_equal(imread(tmp_path / "a.png"), imread(tmp_path / "b.png"))


def test_users_text_stays_text(results, tmp_path):
    other = shutil.copy(results, tmp_path / "-other.csv")
    cli("plot", "--title", "$5 or $\\frac <b>\x01", "--labels", '_first,"b, c"', "-o", "a.svg",
        "--", results, other.name, cwd=tmp_path)
    texts = svg_texts(tmp_path / "a.svg")
    assert {"_first, κ = 0", "b, c, κ = 0.25", "$5 or $\\frac &lt;b&gt;\ufffd"} <= set(texts)


def test_a_module_in_the_current_folder_is_not_imported(results, tmp_path):
    (tmp_path / "numpy.py").write_text("raise SystemExit(9)")
    cli("plot", results, "-o", "a.png", cwd=tmp_path)
    assert (tmp_path / "a.png").exists()


@pytest.mark.parametrize("kappa, scale", [(-0.5, 1e-9), (0, 1), (0.5, 1e9), (7, 1)])
def test_a_sample_plot_shows_the_samples_on_their_law(kappa, scale, tmp_path):
    samples = qnoise.Generator(kappa, scale, loc=3 * scale).real(200_000, np.float64)
    density, tail = plot.plot_samples(samples, tmp_path / "a.png").axes
    for ax, least in ((density, 0.02 / scale), (tail, 0.01)):
        # The outermost bins may reach past a bounded law's ends.
        (x, y), (fitted, gaussian) = drawn(ax, "samples")[0][1:-1].T, drawn(ax, "law")
        x, y = x[y > least], y[y > least]
        assert len(x) > 10
        np.testing.assert_allclose(y, np.interp(x, *fitted.T), rtol=0.25)
    np.testing.assert_allclose(gaussian[:, 1], sum(
        stats.norm.sf(gaussian[:, 0], side * (samples.mean() - qnoise.fit(samples).loc),
                      samples.std()) for side in (1, -1)), rtol=1e-3, atol=1e-12)
    assert (tail.get_xscale(), tail.get_yscale()) == ("log", "log")


def test_quantised_complex_samples_show_no_comb(tmp_path):
    samples = np.round(qnoise.Generator(0.1, 8, loc=0.3 - 2j).complex(200_000)) / 128
    density = plot.plot_samples(samples, tmp_path / "a.png").axes[0]
    assert len(drawn(density, "samples")) == 2
    sigma = 8 / math.sqrt(2) / 128
    for x, y in (points.T for points in drawn(density, "samples")):
        centre = abs(x) < 2 * sigma
        np.testing.assert_allclose(y[centre], stats.t.pdf(x[centre], 10, scale=sigma), rtol=0.08)


def test_the_program_draws_a_recording(tmp_path):
    cli("plot", recording("shrimp_gr01.wav"), "-o", tmp_path / "a.svg")
    assert any(text.startswith("fitted: κ = 0.426") for text in svg_texts(tmp_path / "a.svg"))


def test_the_program_draws_piped_samples(tmp_path):
    noise = cli("gen", "-n", "1e5", "--kappa", "1", "--type", "cf32").stdout
    cli("plot", "-", "--format", "cf32", "-o", tmp_path / "a.svg", input=noise)
    assert {"I", "Q"} <= set(svg_texts(tmp_path / "a.svg"))


@pytest.mark.parametrize("words, status, message", [
    ("ber.csv", 2, "name the picture with -o"),
    ("ber.csv -o old.jpg", 2, "must end in .png, .svg or .pdf, not 'old.jpg'"),
    ("ber.csv ber.csv --labels a -o old.png", 2, "one name for each of the 2 files, not 1"),
    ("ber.csv flat.f32 -o old.png", 2, "flat.f32 is read as samples"),
    ("missing.csv -o old.png", 1, "missing.csv"),
    ("flat.f32 -o old.png", 1, "flat.f32: "),
    ("flat.what -o old.png", 1, "--format"),
    ("empty.json -o old.png", 1, "empty.json has no finished points"),
    ("ber.csv -o missing/a.png", 1, "missing/a.png"),
])
def test_a_refusal_says_why_and_keeps_the_old_picture(results, tmp_path, words, status, message):
    shutil.copy(results, tmp_path)
    for name in ("flat.f32", "flat.what"):
        np.ones(1000, np.float32).tofile(tmp_path / name)
    empty = {**json.loads(qnoise.read_results(results).to_json()), "rows": []}
    (tmp_path / "empty.json").write_text(json.dumps(empty))
    (tmp_path / "old.png").write_text("old")
    stderr = cli("plot", *words.split(), status=status, cwd=tmp_path).stderr
    assert message in stderr and "Traceback" not in stderr
    assert (tmp_path / "old.png").read_text() == "old"
