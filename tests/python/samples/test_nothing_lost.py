"""The programs under closed pipes, full disks, kills and odd targets."""
import os
import pty
import resource
import shutil
import signal
import socket
import subprocess
import sys
import time

import numpy as np
import pytest

from support import cli, run

SIGNAL = np.exp(0.1j * np.arange(50000)).astype("c8")
NOISE = ("--kappa", "0.25", "--scale", "0.1")
OUTPUTS = ["out.cf32", "out.wav", "out.npy", "out.csv", "out.sigmf", "out.sigmf-meta"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    SIGNAL.tofile("in.cf32")
    for name in OUTPUTS + ["out.sigmf-data"]:
        (tmp_path / name).write_text("precious")
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def limited(kind, size):
    return lambda: resource.setrlimit(kind, (size, size))


def start(*words, **options):
    return subprocess.Popen(["qnoise", *words], **options)


@pytest.mark.parametrize("output", OUTPUTS)
def test_a_full_disk_leaves_the_old_files(folder, output):
    before = contents(folder)
    for words in (("channel", "in.cf32", output), ("gen", "-n", 1e5, "-o", output)):
        done = cli(*words, *NOISE, status=1, preexec_fn=limited(resource.RLIMIT_FSIZE, 100000))
        assert "cannot write out." in done.stderr
    assert contents(folder) == before


def test_sigmf_data_does_not_appear_without_its_metadata(folder):
    before = contents(folder)
    cli("gen", "-n", 4, "-o", "out.sigmf-meta", status=1,
        preexec_fn=limited(resource.RLIMIT_FSIZE, 100))
    assert contents(folder) == before


def test_a_full_device_is_an_error_and_holds_back_the_other_output(folder):
    before = contents(folder)
    assert "No space" in cli("gen", "-n", 1, "-o", "/dev/full", status=1).stderr
    assert "No space" in cli("channel", "in.cf32", "/dev/full", *NOISE, status=1).stderr
    cli("channel", "in.cf32", "out.cf32", *NOISE, "--gain-out", "/dev/full", status=1)
    assert contents(folder) == before


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
@pytest.mark.parametrize("output", ["out.cf32", "out.sigmf-meta", "new.wav"])
def test_a_kill_leaves_the_old_files_and_no_litter(folder, number, output):
    try:
        os.close(os.open(folder, os.O_TMPFILE | os.O_WRONLY))
    except OSError:
        pytest.skip("this file system has no nameless files")
    before = contents(folder)
    with start("channel", "-", output, "--format", "cf32", *NOISE, stdin=subprocess.PIPE) as child:
        child.stdin.write(SIGNAL.tobytes())  # far more than a pipe holds, so writing has begun
        child.stdin.flush()
        child.send_signal(number)
        assert child.wait() == -number
    assert contents(folder) == before


@pytest.mark.parametrize("tail, words", [
    (np.complex64(np.nan).tobytes(), "sample 50000 (counting from 0) is NaN"),
    (b"abc", "sample 50000 (counting from 0), at byte 400000, has 3 of its 8 bytes")])
def test_bad_input_is_reported_and_leaves_the_old_files(folder, tail, words):
    (folder / "in.cf32").write_bytes(SIGNAL.tobytes() + tail)
    before = contents(folder)
    for name in ("in.cf32", "-"):
        assert words in cli("channel", name, "out.cf32", "--format", "cf32", *NOISE, status=1,
                            input=before["in.cf32"]).stderr
    assert contents(folder) == before


@pytest.mark.parametrize("name", OUTPUTS)
def test_the_output_may_be_the_input(folder, name):
    cli("channel", "in.cf32", name, "--scale", 0)
    cli("channel", name, name, "--snr", 10)
    result = np.frombuffer(cli("channel", name, "-", "--out-format", "cf32", "--scale", 0).stdout,
                           "c8")
    assert np.mean(abs(result - SIGNAL)**2) == pytest.approx(0.1, rel=0.02)


def test_appending_to_the_input_ends(folder):
    with open("in.cf32", "ab") as file:
        child = start("channel", "in.cf32", "/dev/stdout", "--scale", "0", stdout=file,
                      preexec_fn=limited(resource.RLIMIT_FSIZE, 10**7))
        assert child.wait() == 0
    assert (folder / "in.cf32").read_bytes() == 2 * SIGNAL.tobytes()


def test_a_fifo_is_written_directly(folder):
    os.mkfifo("pipe.cf32")
    with start("channel", "in.cf32", "pipe.cf32", "--scale", "0") as child:
        assert (folder / "pipe.cf32").read_bytes() == SIGNAL.tobytes()
    assert child.returncode == 0 and (folder / "pipe.cf32").is_fifo()


def test_a_live_pipe_gets_each_sample_without_waiting_for_more():
    with start("channel", "-", "-", "--format", "cf32", "--scale", "0", stdin=subprocess.PIPE,
               stdout=subprocess.PIPE, bufsize=0) as child:
        for sample in SIGNAL[:3]:
            child.stdin.write(sample.tobytes()[:3])
            child.stdin.write(sample.tobytes()[3:])
            assert child.stdout.read(8) == sample.tobytes()
        child.stdin.close()


@pytest.mark.parametrize("words", ["gen -n 1e15", "gen -n 1e15 --format wav",
                                   "gen -n 1e15 --format text",
                                   "channel /dev/zero - --format cf32 --scale 1"])
def test_a_closed_pipe_ends_the_program_quietly(words):
    with start(*words.split(), stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        assert len(child.stdout.read(1000)) == 1000
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 0)


def test_progress_shows_on_a_terminal_and_nowhere_else():
    controller, terminal = pty.openpty()
    words = ("gen", "-n", "1e7")
    with start(*words, stdout=subprocess.PIPE, stderr=terminal) as shown, \
            start(*words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as hidden:
        shown.stdout.read(1)
        hidden.stdout.read(1)
        time.sleep(0.6)  # both are held up by their pipes, past the first drawing
        shown.communicate()
        assert hidden.communicate()[1] == b""
    os.close(terminal)
    drawn = os.read(controller, 4096)
    os.close(controller)
    assert b"%  ETA " in drawn and drawn.endswith(b"\r\033[K")


def test_a_decimal_comma_locale_changes_nothing(folder):
    if not shutil.which("localedef") or not os.path.exists("/usr/share/i18n/locales/de_DE"):
        pytest.skip("the locales package is not installed")
    run("localedef", "-i", "de_DE", "-f", "ISO-8859-1", folder / "de_DE")
    script = ("import locale; from gnuradio import qnoise\n"
              "locale.setlocale(locale.LC_ALL, '')\n"
              "print(locale.localeconv()['decimal_point'], end='')\n"
              "qnoise.write_samples('out.csv', [0.5, 1234.25])\n"
              "qnoise.write_samples('out.sigmf-meta', qnoise.read_samples('out.csv'), "
              "sample_rate=2.5)\n"
              "qnoise.write_samples('out.npy', qnoise.read_samples('out.sigmf-meta'))\n"
              "table = qnoise.ber_sweep(kappa=0.25, ebn0=[2.5], max_bits=1000)\n"
              "assert '\\nbpsk,none,hard,0.25,scale,2.5,' in table.to_csv('r.csv')\n"
              "assert qnoise.read_results('r.csv').to_json() == table.to_json()\n")
    results = []
    for name, mark in (("C", b"."), ("de_DE", b",")):
        env = {"LOCPATH": str(folder), "LC_ALL": name}
        assert run(sys.executable, "-c", script, env=env).stdout == mark
        done = cli("channel", "out.csv", "-", "--snr", 2.5, "--taps", "1,0.5", env=env)
        results.append([done.stdout, done.stderr] + [(folder / n).read_bytes() for n in OUTPUTS])
    assert results[0] == results[1]


@pytest.mark.parametrize("words", ["gen -n 99 --kappa 30 -o a.i16", "plot none.f32 -o a.png"])
def test_each_message_is_one_write_so_that_a_pipeline_cannot_splice_it(tmp_path, words):
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    with ours:
        with theirs:
            subprocess.run(["qnoise", *words.split()], stderr=theirs, cwd=tmp_path,
                           env={**os.environ, "PYTHONUNBUFFERED": "1"})
        writes = list(iter(lambda: ours.recv(4096), b""))
    assert writes and all(text.startswith(b"qnoise ") and text.endswith(b"\n") for text in writes)
