"""qnoise gen."""
import io
import json
import os
import pty
import subprocess

import numpy as np
import pytest

from gnuradio import qnoise
from support import cli

MATRIX = [[2, 0.5, 0], [0.5, 1, -0.25], [0, -0.25, 3]]


def gen(*words):
    return cli("gen", *words).stdout


def test_the_default_output_is_the_generators_f32():
    assert gen("-n", "1e5", "--kappa", 0.25) == qnoise.Generator(kappa=0.25).real(100000).tobytes()


def test_f64_and_complex_are_the_generators_too():
    shared = ("-n", 70001, "--nu", 4, "--scale", 3, "--burst", 7, "--seed", -1, "--stream", 5)
    same = dict(nu=4, scale=3, burst=7, seed=2**64 - 1, stream=5)
    assert (gen(*shared, "--type", "f64", "--loc", -2)
            == qnoise.Generator(loc=-2, **same).real(70001, dtype="f8").tobytes())
    assert (gen(*shared, "--type", "cf32", "--loc", "1-2j", "--iq", "independent", "--rho", 0.5)
            == qnoise.Generator(loc=1 - 2j, iq="independent", rho=0.5, **same)
            .complex(70001).tobytes())


@pytest.mark.parametrize("words, size", [((), 4), (("--type", "cf64"), 16), (("--dim", 3), 12)])
def test_an_offset_continues_the_stream(words, size):
    words += ("--kappa", 1, "--burst", 16)
    assert gen("-n", 50, "--offset", 37, *words) == gen("-n", 87, *words)[37 * size:]


def test_vectors_have_the_location_and_covariance_asked_for():
    data = gen("-n", 2e5, "--kappa", 0.1, "--loc", "1,-2,3", "--scale-matrix",
               ",".join(map(str, np.ravel(MATRIX))))
    vectors = np.frombuffer(data, "f4").reshape(-1, 3).astype(float)
    assert np.allclose(vectors.mean(axis=0), [1, -2, 3], atol=0.02)
    assert np.allclose(np.cov(vectors.T), np.divide(MATRIX, 1 - 2 * 0.1), atol=0.05)


@pytest.mark.parametrize("extension", ["txt", "npy"])
def test_the_location_and_matrix_may_come_from_files(tmp_path, extension):
    save = np.save if extension == "npy" else np.savetxt
    save(tmp_path / f"m.{extension}", MATRIX)
    save(tmp_path / f"l.{extension}", [1, -2, 3])
    assert (gen("-n", 10, "--loc-file", tmp_path / f"l.{extension}",
                "--scale-matrix-file", tmp_path / f"m.{extension}")
            == gen("-n", 10, "--dim", 3, "--loc", "1,-2,3",
                   "--scale-matrix", ",".join(map(str, np.ravel(MATRIX)))))


def test_a_matrix_of_whole_numbers_is_not_taken_for_decimal_commas(tmp_path):
    (tmp_path / "m.csv").write_text("2,1\n1,3\n")
    assert (gen("-n", 10, "--scale-matrix-file", tmp_path / "m.csv")
            == gen("-n", 10, "--scale-matrix", "2,1,1,3"))


def test_the_outputs_name_sets_its_format(tmp_path):
    for name, kind in [("a.cf32", "cf32"), ("a.f64", "f64"), ("a.bin", "f32")]:
        gen("-n", 10, "-o", tmp_path / name)
        assert (tmp_path / name).read_bytes() == gen("-n", 10, "--type", kind)
    table = np.load(io.BytesIO(gen("-n", 10, "--dim", 4096, "--type", "f64", "--format", "npy")))
    assert table.shape == (10, 4096)
    assert table.tobytes() == gen("-n", 10, "--dim", 4096, "--type", "f64")


def test_saturation_is_reported(tmp_path):
    done = cli("gen", "-n", 1000, "--kappa", 100)
    at_limit = np.sum(abs(np.frombuffer(done.stdout, "f4")) == np.finfo("f4").max)
    assert f"{at_limit} values saturated" in done.stderr
    noise = np.frombuffer(gen("-n", 1000, "--type", "cf32"), "f4").reshape(-1, 2) * 128
    beyond = np.any((noise > 127.5) | (noise < -128.5), axis=1).sum()
    assert f"{beyond} of 1000 samples saturated" in cli("gen", "-n", 1000, "-o",
                                                        tmp_path / "a.cs8").stderr


@pytest.mark.parametrize("words", [
    ("--type", "cf32", "--q", 1.4, "--loc", "0.1-2j", "--rho", 0.3, "--burst", 4, "--offset", 9),
    ("--loc", "1,2", "--scale-matrix", "1,0.1,0.1,2", "--seed", 2**53 + 1), ("--seed", -1)])
def test_sigmf_records_enough_to_remake_the_noise(tmp_path, words):
    gen("-n", 100, *words, "-o", tmp_path / "a.sigmf-meta")
    step, = json.loads((tmp_path / "a.sigmf-meta").read_text())["global"]["qnoise:history"]
    again = gen(*(f"--{name}={value}" for name, value in step["parameters"].items()))
    assert again == (tmp_path / "a.sigmf-data").read_bytes()


@pytest.mark.parametrize("parameters", [
    dict(kappa=-1.5), dict(kappa=float("nan")), dict(q=3), dict(scale=-1), dict(rho=1.5),
    dict(kappa=0.25, q=1.4), dict(kappa=-0.5, burst=2), dict(dim=4097), dict(dim=3, kappa=-0.5),
    dict(iq="both")])
def test_a_bad_parameter_is_refused_in_pythons_words(parameters):
    with pytest.raises(ValueError) as refusal:
        qnoise.Generator(**parameters)
    done = cli("gen", "-n", 1, *(f"--{name}={value}" for name, value in parameters.items()),
               status=2)
    assert (done.stderr, done.stdout) == (f"qnoise gen: {refusal.value}\n", b"")


@pytest.mark.parametrize("words, message", [
    ("", "-n is missing"), ("-n -1", "whole number"), ("-n 1 --type i16", "type must be"),
    ("-n 1 --rho 0.5", "--type cf32"), ("-n 1 --type cf32 --dim 2", "real vectors"),
    ("-n 1 --type f32 -o a.cf32", "stands for cf32"), ("-n 1 --format mp3", "format must be"),
    ("-n 1 --dim 3 --loc 1,2", "one for each dimension"), ("-n 1 --scale-matrix 1,0,1", "square"),
    ("-n 1 --scale-matrix 1,2,2,1", "positive definite"), ("-n 1 --format sigmf", "two files"),
    ("-n 1 --scale-matrix 1,0.5,0,1", "symmetric"), ("-n 1 --dim 1e12", "dim must be")])
def test_bad_usage_names_the_cause_and_writes_nothing(tmp_path, words, message):
    assert message in cli("gen", *words.split(), status=2, cwd=tmp_path).stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("words, status", [((), 2), (("--format", "text"), 0)])
def test_only_text_goes_to_a_terminal(words, status):
    controller, terminal = pty.openpty()
    done = subprocess.run(["qnoise", "gen", "-n", "3", *words], stdout=terminal,
                          stderr=subprocess.PIPE)
    os.close(terminal)
    os.close(controller)
    assert done.returncode == status
    assert (b"terminal" in done.stderr) == (status != 0)


def test_help_followed_by_a_command_is_that_commands_help():
    assert cli("help", "gen").stdout == cli("gen", "--help").stdout != cli("help").stdout
