"""Sweeps over the user's own constellations."""
import os

import numpy as np
import pytest
from gnuradio import digital, qnoise
from scipy import stats

from support import cli

QUICK = {"ebn0": 6, "errors": 4000, "threads": 1}
SKEWED = np.array([2, 1j, -1 + 0.5j, -0.3 - 1.2j])


def counts(table):
    return [(row["bits"], row["bit_errors"], row["symbol_errors"]) for row in table]


def simulated_ber(points, ebn0_db, count=400_000):
    rng = np.random.default_rng(0)
    points = points / np.sqrt(np.mean(abs(points) ** 2))
    bits = int(np.log2(len(points)))
    sent = rng.integers(len(points), size=count)
    sigma = np.sqrt(0.5 / bits / 10 ** (ebn0_db / 10))
    received = points[sent] + sigma * rng.standard_normal(2 * count).view(complex)
    wrong = sent ^ np.argmin(abs(received[:, None] - points), axis=1)
    return np.unpackbits(wrong.astype(np.uint8)).sum() / (count * bits)


def test_points_of_any_power_and_labelling_get_their_own_error_rate():
    [row] = qnoise.ber_sweep(100 * SKEWED, **QUICK)
    assert (row["mod"], row["ber_theory"]) == ("points4", None)
    assert row["ber"] == pytest.approx(simulated_ber(SKEWED, 6), rel=0.06)


@pytest.mark.parametrize("make", [
    digital.constellation_qpsk, digital.constellation_8psk, digital.constellation_16qam,
    lambda: digital.psk_constellation(8), lambda: digital.qam_constellation(16)])
def test_a_gnu_radio_object_is_mapped_as_its_own_modulator_maps_it(make):
    constellation = make()
    labels = np.arange(constellation.arity())
    mapped = constellation.pre_diff_code() if constellation.apply_pre_diff_code() else labels
    points = np.array([constellation.map_to_points_v(int(label))[0] for label in mapped])
    table = qnoise.ber_sweep(constellation, **QUICK)
    assert counts(table) == counts(qnoise.ber_sweep(points, **QUICK))
    assert table[0]["ber"] == pytest.approx(table[0]["ber_theory"] or simulated_ber(points, 6),
                                            rel=0.06)


def test_theory_is_given_for_even_spacing_and_not_for_nearly_even():
    even = np.exp(1j * (0.3 + np.pi / 2 * np.array([0, 1, 3, 2])))
    uneven = even * np.exp([0.005j, 0, 0, 0])
    first, second = qnoise.ber_sweep([even, uneven], ebn0=6, max_bits=1)
    assert first["ber_theory"] == pytest.approx(stats.norm.sf(np.sqrt(2 * 10**0.6)), rel=1e-5)
    assert (second["mod"], second["ber_theory"]) == ("points4+2", None)


def test_files_and_typed_points_give_the_counts_of_the_array(tmp_path):
    np.save(tmp_path / "a.npy", SKEWED)
    rows = "".join(f"{point.real},{point.imag}\r\n" for point in SKEWED)
    (tmp_path / "=b c.csv").write_text("I,Q\r\n" + rows)
    table = qnoise.ber_sweep([SKEWED, tmp_path / "a.npy", str(tmp_path / "=b c.csv"), "qpsk"],
                             **QUICK)
    assert table["mod"].tolist() == ["points4", "a.npy", "_b_c.csv", "qpsk"]
    cli("ber", "--mod", "points:2 1j -1+0.5j -0.3-1.2j", "--ebn0", 6, "--errors", 4000,
        "-o", tmp_path / "r.csv")
    assert counts(table)[:3] == counts(qnoise.read_results(tmp_path / "r.csv")) * 3


@pytest.mark.parametrize("header, row", [("Q,I", "{q},{i}"), ("index,I,Q", "{n},{i},{q}"),
                                         ("", "{i} {q}")])
def test_a_header_says_which_columns_are_i_and_q(tmp_path, header, row):
    rows = [row.format(n=n, i=point.real, q=point.imag) for n, point in enumerate(SKEWED)]
    (tmp_path / "c.csv").write_text("\n".join([header, *rows]))
    from_array, from_file = counts(qnoise.ber_sweep([SKEWED, tmp_path / "c.csv"], **QUICK))
    assert from_file == from_array


def test_a_pipe_is_refused_before_it_is_opened(tmp_path):
    os.mkfifo(tmp_path / "c.csv")
    done = cli("ber", "--mod", tmp_path / "c.csv", "--ebn0", 0, status=2)
    assert "is a pipe" in done.stderr


def test_a_changed_file_does_not_resume(tmp_path):
    words = ("ber", "--mod", tmp_path / "c.txt", "--ebn0", 0, "--resume", "-o", tmp_path / "r.csv")
    (tmp_path / "c.txt").write_text("1\n-1\n")
    cli(*words)
    cli(*words)
    (tmp_path / "c.txt").write_text("-1\n1\n")
    assert "points_1 is 1 -1 there, and -1 1 here" in cli(*words, status=2).stderr


@pytest.mark.parametrize("mod, message", [
    ([1, -1, 1j], "this one has 3"), (np.arange(512), "257 or more"), ([1, np.nan], "finite"),
    ([0, 0], "all be 0"), ([1, 1j, 1, -1], "points 0 and 2"), (5, "list of complex points"),
    ("points:1 x", "'x'")])
def test_what_is_no_constellation_is_refused(mod, message):
    with pytest.raises(ValueError, match=message):
        qnoise.ber_sweep(mod, ebn0=0)
