"""`qnoise channel` on integer samples, beside the same run on floats."""
import ctypes
import subprocess
import tempfile
from pathlib import Path
from typing import Iterator

from timing import Job, Row

SAMPLES = 1 << 25


def rows(library: ctypes.CDLL) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        def channel(sample_type: str) -> Job:
            path = Path(folder) / f"in.{sample_type}"

            def job(_: int) -> int:
                if not path.exists():  # in the first round, which the median leaves out
                    subprocess.run(["qnoise", "gen", "-n", str(SAMPLES), "--type", "cf32",
                                    "--scale", "0.1", "-o", path], check=True)
                subprocess.run(["qnoise", "channel", path, "/dev/null", "--kappa", "0.25",
                                "--scale", "0.01"], check=True, stderr=subprocess.DEVNULL)
                return SAMPLES
            return job

        for sample_type in ("ci16", "ci8"):
            yield Row(f"`qnoise channel` on {sample_type}", channel(sample_type),
                      {"on cf32": channel("cf32")},
                      dict.fromkeys(("generic", "avx2", "avx512", "neon"), 0.67), seconds=0)
