"""Coded links beside libfec and gr-fec, and beside the AFF3CT program that QNOISE_AFF3CT names."""
import ctypes
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Iterator

from gnuradio import blocks, fec

from jobs import compiled, flowgraph, sweep, targets
from timing import Job, Row

AFF3CT = os.environ.get("QNOISE_AFF3CT")
WIFI_TABLES = Path(__file__).parents[2] / "lib" / "code" / "ldpc" / "wifi_tables.c"
POLAR = "-C POLAR -N 1024 --enc-fb-gen-method 5G --dec-implem FAST"


def gr_fec_decoder() -> Job:
    """Its time does not depend on the soft values."""
    decoded = flowgraph(
        lambda: blocks.null_source(1),
        lambda: fec.decoder(fec.cc_decoder.make(1024, 7, 2, [109, 79], 0, -1, fec.CC_TERMINATED),
                            1, 1),
        lambda: blocks.stream_to_vector(1, 8))
    return lambda count: 8 * decoded(count // 8)


def aff3ct(options: str, k: int, ebn0: float) -> Job:
    """On random data. It is credited with the rate that it reports, which leaves out start-up."""
    def job(count: int) -> int:
        start = time.perf_counter()
        report = subprocess.run(
            [str(AFF3CT), *options.split(), "-m", str(ebn0), "-M", str(ebn0), "-t", "1",
             "-n", str(count // k + 1), "-e", str(10**9), "--ter-freq", "0", "--src-implem", "FAST",
             "--chn-implem", "FAST", "--mdm-implem", "FAST"],
            check=True, capture_output=True, text=True).stdout
        millions = re.findall(r"^[^#].*\|\| *([\d.]+) \|[^|]*$", report, re.M)[-1]
        return int(1e6 * float(millions) * (time.perf_counter() - start))
    return job


def write_wifi_matrix(path: Path) -> None:
    """The first of the library's tables, in AFF3CT's format for quasi-cyclic matrices."""
    shifts = re.findall(r"^ +\{([-\d, ]+)\},$", WIFI_TABLES.read_text(), re.M)[:12]
    path.write_text("24 12 27\n\n" + "\n".join(shifts).replace(",", " ") + "\n")


def rows(library: ctypes.CDLL) -> Iterator[Row]:
    libfec = {"libfec's decoder alone": compiled(library, "libfec_decoder", 1024)}
    v27 = sweep("--code", "v27", "--receiver", "exact")
    yield Row("`v27`, exact LLRs, bits", v27, libfec, targets(10, 5), seconds=0.5)
    yield Row("`v27` beside gr-fec, bits", v27, {"gr-fec's decoder alone": gr_fec_decoder()},
              targets(1, 0.5), seconds=0.5)
    with tempfile.TemporaryDirectory() as folder:
        matrix = Path(folder) / "wifi.qc"
        write_wifi_matrix(matrix)
        for name, ours, theirs, k, ebn0, goal in (
                ("802.11n (648, 324)", "--code wifi-ldpc:324:648 --iterations 10",
                 f"-C LDPC --dec-h-path {matrix} --enc-type LDPC_H --enc-g-method LU_DEC -i 10 "
                 "--dec-type BP_HORIZONTAL_LAYERED --dec-implem NMS --dec-norm 0.75 "
                 "--dec-simd INTER", 324, 2.5, 3),
                ("Polar (1024, 512), SC", "--code nr-polar:512:1024 --decoder sc --crc none",
                 f"{POLAR} -K 512 --dec-type SC --dec-simd INTER", 512, 2.5, 2),
                ("Polar (1024, 512), list of 8", "--code nr-polar:512:1024 --list-size 8",
                 f"{POLAR} -K 523 --crc-type 11-5G --crc-implem FAST --dec-type ASCL -L 8 "
                 "--dec-simd INTRA", 512, 2.5, 2),
                ("Uncoded BPSK", "", "-C UNCODED -K 1024 -F 16", 1024, 6, 1.4)):
            job = sweep(*ours.split(), kappa=0, ebn0=ebn0)
            if AFF3CT:
                yield Row(f"{name}, bits", job, {"AFF3CT": aff3ct(theirs, k, ebn0)},
                          targets(goal, goal / 2), seconds=1, rounds=5)
            else:
                yield Row(f"{name}, bits", job, libfec, seconds=0.5)
