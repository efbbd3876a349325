"""What the Python tests share."""
import csv
import importlib.util
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PREFIX = Path(shutil.which("qnoise")).parents[1]
REFERENCE = ROOT / "tests" / "reference"

# conda's GSL loads OpenBLAS, which would fill the tests' memory caps with a buffer for each core.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

_spec = importlib.util.spec_from_file_location("oracle", REFERENCE / "oracle.py")
oracle = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(oracle)


def reference_rows(name):
    with open(REFERENCE / name, newline="") as file:
        return list(csv.DictReader(file))


def recording(name):
    """A public recording that is not part of the project; the test is skipped without it."""
    path = Path(os.environ.get("QNOISE_TEST_DATA", ROOT.parent / "shared" / "data")) / name
    if not path.exists():
        pytest.skip(f"{name} is not in QNOISE_TEST_DATA")
    return path


def run(*words, status=0, env=None, **options):
    """Runs a program and checks its exit status. stdout is bytes, and stderr is text."""
    done = subprocess.run([str(word) for word in words], capture_output=True, timeout=500,
                          env={**os.environ, **(env or {})}, **options)
    done.stderr = done.stderr.decode(errors="replace")
    assert done.returncode == status, done.stderr + done.stdout[-2000:].decode(errors="replace")
    return done


def cli(*words, **options):
    return run("qnoise", *words, **options)
