"""A failed allocation gives an error or the right result: no crash, and no half-written file."""
import itertools
import os
import re
import resource
import subprocess

import pytest
from gnuradio import qnoise

from support import ROOT, run

REFUSED = "(an allocation was refused)"
JOBS = {
    "gen": "gen -n 100 --kappa 0.25 --dim 5 --burst 3 -o out/a.npy",
    "channel": "channel in.cf32 out/a.cf32 --kappa 0.25 --snr 10 --taps 1,0.2j --epsilon 1.001 "
               "--cfo 0.01 --mult-scale 0.1",
    "replay": "channel in.wav out/a.wav --noise-file in.csv --snr 10",
    "sigmf": "channel in.sigmf-meta out/a.sigmf-meta --scale 1",
    "fit": "fit in.csv --json",
    "ber": "ber --mod qam16 --code v27 --interleaver random --sps 2 --kappa 0.5 --ebn0 3 "
           "--max-bits 1000 --threads 1 -o out/a.csv",
    "rare": "ber --mod psk8 --method rare --ebn0 20 --errors 100 --threads 2 -o out/a.json",
}


@pytest.fixture(scope="module")
def failing_allocator(tmp_path_factory):
    library = tmp_path_factory.mktemp("preload") / "fail_allocation.so"
    run("cc", "-shared", "-fPIC", "-Wall", "-Werror", "-o", library,
        ROOT / "tests" / "programs" / "fail_allocation.c")
    return str(library)


@pytest.fixture
def folder(tmp_path):
    noise = qnoise.Generator(0.25, 0.01)
    for name in ("in.cf32", "in.sigmf-meta"):
        qnoise.write_samples(tmp_path / name, noise.complex(300))
    for name in ("in.wav", "in.csv"):
        qnoise.write_samples(tmp_path / name, noise.real(300))
    (tmp_path / "out").mkdir()
    return tmp_path


def without_times(data):
    """The seconds of a result row, and the time stamp of a WAV file, vary from run to run."""
    for pattern in (rb'"seconds": [^,}\s]+', rb"[^,\n]*(?=,(errors|bits),)", rb"(?s)PEAK.{12}"):
        data = re.sub(pattern, b"", data)
    return data


def attempt(job, folder, **options):
    done = subprocess.run(["qnoise", *job.split()], cwd=folder, capture_output=True, timeout=100,
                          **options)
    files = {path.name: without_times(path.read_bytes()) for path in (folder / "out").iterdir()}
    for name in files:
        (folder / "out" / name).unlink()
    return done.returncode, done.stderr.decode(errors="replace"), (done.stdout, files)


def check(outcome, right_output):
    status, stderr, (stdout, files) = outcome
    if status == 0:
        assert (stdout, files) == right_output, stderr
        return
    assert status == 1 and re.search(r"^qnoise \w+: ", stderr, re.M), (status, stderr)
    for name, data in files.items():
        # A sweep saves its results as it goes, so they may end before the last row.
        if data != right_output[1].get(name):
            assert name.endswith((".csv", ".json", ".checkpoint")), name
            assert data.endswith(b"\n") and b"qnoise" in data, name


@pytest.mark.parametrize("name", JOBS)
def test_each_allocation_may_fail(name, folder, failing_allocator):
    status, stderr, right_output = attempt(JOBS[name], folder)
    assert status == 0, stderr
    errors = 0
    # Jansson allocates for every key and value, so the later ones are sampled.
    for number in itertools.chain(range(1, 250), itertools.count(250, 7)):
        outcome = attempt(JOBS[name], folder, env={
            **os.environ, "LD_PRELOAD": failing_allocator, "FAIL_ALLOCATION": str(number)})
        if REFUSED not in outcome[1]:
            break
        print("allocation", number)
        check(outcome, right_output)
        errors += outcome[0]
    assert errors > 0


@pytest.mark.parametrize("name", JOBS)
def test_every_memory_cap_gives_an_error_or_the_result(name, folder):
    def capped(job, kilobytes):
        return attempt(job, folder, preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_AS, (1024 * kilobytes,) * 2))

    right_output = attempt(JOBS[name], folder)[2]
    to_start = next(size for size in range(4000, 256_000, 250) if capped("info", size)[0] == 0)
    for step in range(1, 125):
        kilobytes = to_start + 250 + 16 * step**2
        outcome = capped(JOBS[name], kilobytes)
        print("cap", kilobytes)
        check(outcome, right_output)
        if outcome[0] == 0:
            return
    pytest.fail("it needs more than 256 MB")


def test_a_failed_allocation_never_passes_for_a_damaged_checkpoint(tmp_path, failing_allocator):
    stored = ROOT / "tests" / "stored"
    job = ("ber --mod qpsk --kappa 0.25 --ebn0 0,20 --seed -1 --errors 200 --max-bits 1e5 "
           "--threads 1 --resume -o out/r.csv")
    (tmp_path / "out").mkdir()
    in_the_checkpoint = 0
    for number in itertools.count(1):
        checkpoint = (stored / "unfinished-0.1.csv.checkpoint").read_bytes()
        (tmp_path / "out" / "r.csv.checkpoint").write_bytes(checkpoint)
        status, stderr, _ = attempt(job, tmp_path, env={
            **os.environ, "LD_PRELOAD": failing_allocator, "FAIL_ALLOCATION": str(number)})
        assert status == 0 or "memory" in stderr, stderr
        in_the_checkpoint += "qnoise-ber-checkpoint" in stderr
        if in_the_checkpoint == 50 or REFUSED not in stderr:
            break
    assert in_the_checkpoint == 50
