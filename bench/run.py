"""Runs us and the peers in turn, and prints Markdown tables of medians and ratios."""
import argparse
import ctypes
import importlib
import os
import pkgutil
import platform
import re
import subprocess
import sys
from pathlib import Path

import long_runs


def cpu_name() -> str:
    text = Path("/proc/cpuinfo").read_text()
    fields = dict(re.findall(r"^(model name|cpu family)\s*: (.*)", text, re.M))
    return f"{fields.get('model name', platform.machine())}, family {fields.get('cpu family', '?')}"


def compare(build: Path, only: str, kernel: str) -> None:
    import rows
    import timing
    library = ctypes.CDLL(str(build.resolve() / "libbench_jobs.so"))
    print(f"\nKernel: {kernel}\n\n| Job | Ours | Against | Ratio | Goal |\n|---|---|---|---|---|")
    for module in pkgutil.iter_modules(rows.__path__):
        for row in importlib.import_module(f"rows.{module.name}").rows(library):
            if re.search(only, f"{module.name}: {row.name}"):
                print(timing.report(row, kernel), flush=True)


def kernels() -> list[str]:
    if os.environ.get("QNOISE_ISA"):
        return [os.environ["QNOISE_ISA"]]
    info = subprocess.run(["qnoise", "info"], check=True, capture_output=True, text=True).stdout
    available = re.findall(r"kernels available: (.*)", info)[0].split()
    return available[:0:-1] or available


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder of libbench_jobs.so")
    parser.add_argument("--only", default="", help="a pattern for the rows to run")
    parser.add_argument("--kernel", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.kernel:
        compare(given.build, given.only, given.kernel)
        return
    print(f"CPU: {cpu_name()}, {os.cpu_count()} cores. Rates are millions a second.", flush=True)
    # A process chooses its kernel once. NumPy's BLAS gets one core, and its own choice of kernel.
    settings = {name: value for name, value in os.environ.items() if "OPENBLAS" not in name}
    for kernel in kernels():
        subprocess.run([sys.executable, "-B", *sys.argv, "--kernel", kernel], check=True,
                       env={**settings, "QNOISE_ISA": kernel, "OPENBLAS_NUM_THREADS": "1"})
    if not given.only:
        for table in (long_runs.growth(), long_runs.rare_events()):
            print("", *table, sep="\n", flush=True)


if __name__ == "__main__":
    main()
