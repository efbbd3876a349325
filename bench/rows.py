"""What is compared with what."""
import csv
import ctypes
import math
import os
import shutil
import subprocess
import time
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
from gnuradio import analog, blocks, channels, gr, qnoise
from scipy import stats

from timing import Job, Row

CHUNK = 1 << 16
TAPS = [1.0, 0.3, -0.2, 0.1]
EBN0_DB = 6


def targets(avx512: float, avx2: float | None = None) -> dict[str, float]:
    return {"avx512": avx512, "avx2": avx2 or avx512}


def chunked(make_chunk: Callable[[], Any]) -> Job:
    def job(count: int) -> int:
        chunks = math.ceil(count / CHUNK)
        for _ in range(chunks):
            make_chunk()
        return chunks * CHUNK
    return job


def own_noise(method: str = "real", dtype: str = "f4", shape: Any = CHUNK, **law: Any) -> Job:
    fill, out = getattr(qnoise.Generator(**law), method), np.empty(shape, dtype)
    return chunked(lambda: fill(out=out))


def compiled(library: ctypes.CDLL, name: str, option: int = 0, ber: float | None = None) -> Job:
    function = getattr(library, name)
    function.restype = ctypes.c_double

    def job(count: int) -> int:
        result = function(ctypes.c_size_t(count), option)
        if math.isnan(result) or ber is not None and not math.isclose(result, ber, rel_tol=0.2):
            raise RuntimeError(f"{name} gave {result}, so it is not doing the job")
        return count
    return job


def noise_rows(library: ctypes.CDLL) -> Iterator[Row]:
    random = np.random.Generator(np.random.SFC64(1))  # NumPy's fastest bit generator
    singles = np.empty(CHUNK, np.float32)
    ours = own_noise(kappa=0.25)
    student = chunked(lambda: random.standard_t(4, CHUNK))
    yield Row("f32, κ = 0.25", ours, {
        "NumPy": student, "libstdc++": compiled(library, "libstdcxx_student", 4),
        "GSL": compiled(library, "gsl_student", 4),
        "Boost": compiled(library, "boost_student", 4)}, targets(25, 11))
    yield Row("f32, κ = 0.25", ours, {"NumPy `standard_t`": student}, targets(15, 7))
    yield Row("f32, κ = 0.25", ours, {"our random bits alone": compiled(library, "own_bits")})
    yield Row("f32, κ = 0", own_noise(), {"NumPy float32 normal": chunked(
        lambda: random.standard_normal(dtype=np.float32, out=singles))}, targets(7, 3))
    for kappa in (-1, -1 / 3, 1e-6, 1, 7):
        yield Row(f"f32, κ = {kappa:.3g}", own_noise(kappa=kappa), {"our κ = 0.25": ours},
                  targets(0.7))
    yield Row("f32, κ = 100", own_noise(kappa=100), {"our κ = 0.25": ours})
    yield Row("Dependent cf32", own_noise("complex", "c8", kappa=0.25), {"our κ = 0.25": ours},
              targets(0.7))

    def mixture(width: int, dtype: Any, factor: Any = None) -> Job:
        def make_chunk() -> None:
            values = random.standard_normal((CHUNK // width, width), dtype)
            values = values if factor is None else values @ factor
            values *= np.sqrt(2 / random.standard_gamma(2, (CHUNK // width, 1), dtype))
        return chunked(make_chunk)

    yield Row("f64", own_noise(dtype="f8", kappa=0.25),
              {"NumPy `standard_t`": student, "NumPy normal and gamma": mixture(1, np.float64)},
              targets(4, 2))
    yield Row("Bursts of 16", own_noise(kappa=0.25, burst=16),
              {"NumPy normal and gamma": mixture(16, np.float32)}, targets(4, 2))
    matrix = 0.7 * np.eye(8) + 0.3
    law = stats.multivariate_t(shape=matrix, df=4, seed=random)
    yield Row("d = 8, full Σ", own_noise("vector", "f4", (CHUNK // 8, 8), kappa=0.25,
                                         scale_matrix=matrix),
              {"NumPy normal and gamma": mixture(8, np.float32,
                                                 np.linalg.cholesky(matrix).T.astype(np.float32)),
               "SciPy": chunked(lambda: law.rvs(CHUNK // 8))}, targets(4, 2))


def flowgraph(*makers: Callable[[], Any]) -> Job:
    """The blocks in a row, on one core. A Head to end the run would add a thread and a copy."""
    def job(count: int) -> int:
        graph, sink = gr.top_block(), blocks.null_sink(gr.sizeof_gr_complex)
        graph.connect(*(make() for make in makers), sink)
        cores = os.sched_getaffinity(0)
        os.sched_setaffinity(0, [max(cores)])  # the scheduler's threads inherit it
        graph.start()
        os.sched_setaffinity(0, cores)
        while sink.nitems_read(0) < count:
            time.sleep(0.01)
        graph.stop()
        graph.wait()
        return int(sink.nitems_read(0))
    return job


def channel_rows(library: ctypes.CDLL) -> Iterator[Row]:
    def silence() -> Any:
        return blocks.null_source(gr.sizeof_gr_complex)

    source = flowgraph(lambda: qnoise.noise_source_c(kappa=0.25))
    yield Row("Complex source in a flowgraph", source, {"`analog.noise_source_c`": flowgraph(
        lambda: analog.noise_source_c(analog.GR_GAUSSIAN, 1))}, targets(6))
    yield Row("Complex source in a flowgraph", source, {"`null_source`": flowgraph(silence)})

    def head() -> Any:
        return blocks.head(gr.sizeof_gr_complex, 1 << 62)

    yield Row("The same, through a Head block",
              flowgraph(lambda: qnoise.noise_source_c(kappa=0.25), head),
              {"`analog.noise_source_c`": flowgraph(
                  lambda: analog.noise_source_c(analog.GR_GAUSSIAN, 1), head)})
    for name, stages, goal in (("Channel, additive only", 0, targets(25, 12)),
                               ("Channel, 4 taps, carrier, noise", 1, targets(4))):
        yield Row(name, compiled(library, "own_channel", stages),
                  {"liquid": compiled(library, "liquid_channel", stages)}, goal)
    yield Row("The same as a block",
              flowgraph(silence, lambda: qnoise.channel_model(0.1, 0.01, 1.0, TAPS, kappa=0.25)),
              {"`channels.channel_model`":
               flowgraph(silence, lambda: channels.channel_model(0.1, 0.01, 1.0, TAPS))},
              targets(1.5))


def sweep(*options: str, program: tuple[str, ...] = ("qnoise",), threads: int = 1) -> Job:
    """The whole program, start-up included."""
    def job(count: int) -> int:
        table = subprocess.run(
            [*program, "ber", "--kappa", "0.25", "--ebn0", str(EBN0_DB), "--errors", "0",
             "--max-bits", str(count), "--threads", str(threads), *options],
            check=True, capture_output=True, text=True).stdout
        rows = csv.DictReader(line for line in table.splitlines() if not line.startswith("#"))
        return int(next(rows)["bits"])
    return job


def sweep_rows(library: ctypes.CDLL) -> Iterator[Row]:
    for mod, bits, ber, goal in (("qpsk", 2, 2.39e-3, targets(25, 12)),
                                 ("qam16", 4, 2.79e-2, targets(15, 8))):
        yield Row(f"Uncoded {mod} sweep, bits", sweep("--mod", mod),
                  {"liquid": compiled(library, "liquid_link", bits, ber),
                   "IT++": compiled(library, "itpp_link", bits, ber)}, goal, seconds=0.5)
    yield Row("`v27`, exact LLRs, bits", sweep("--code", "v27", "--receiver", "exact"),
              {"libfec's decoder alone": compiled(library, "libfec_decoder", 1024)}, targets(0.7),
              seconds=0.5)
    alone = {"one thread": sweep("--mod", "qpsk")}
    yield Row("qpsk on 2 threads, bits", sweep("--mod", "qpsk", threads=2), alone, targets(1.8),
              seconds=2)
    if shutil.which("qnoise-mpi"):
        yield Row("qpsk on 2 ranks, bits",
                  sweep("--mod", "qpsk", program=("mpirun", "-n", "2", "qnoise-mpi")), alone,
                  targets(1.8), seconds=3)


def fit_rows() -> Iterator[Row]:
    recording = Path(os.environ.get("QNOISE_TEST_DATA", "../shared/data")) / "shrimp_gr01.wav"
    if recording.exists():
        name, samples = recording.name, qnoise.read_samples(recording)
    else:
        name, samples = "generated noise", qnoise.Generator(0.43, 1e-3).real(240_000)

    def fitting(fit: Callable[[Any], Any]) -> Job:
        def job(_: int) -> int:
            fit(samples.astype(np.float64))
            return len(samples)
        return job

    yield Row(f"Fit of {name}", fitting(qnoise.fit), {"`scipy.stats.t.fit`": fitting(stats.t.fit)},
              targets(10), seconds=0, rounds=3)


def all_rows(library: ctypes.CDLL) -> Iterator[Row]:
    yield from noise_rows(library)
    yield from channel_rows(library)
    yield from sweep_rows(library)
    yield from fit_rows()
