"""White coupled Gaussian noise: tail counts of 1e10 samples, and dieharder."""
import re
import subprocess

import numpy as np
from gnuradio import qnoise
from numpy.typing import NDArray
from scipy import stats

SAMPLES = 10**10
CHUNK = 100_000
TAIL_PROBABILITIES = [10.0**-power for power in range(3, 10)]
SIGNIFICANCE = 1e-4
# The quicker of those that dieharder rates as good.
DIEHARDER_TESTS = [0, 1, 3, 4, 8, 9, 10, 11, 12, 13, 15, 16, 100, 101, 204, 205, 206]


def levels(kappa: float) -> NDArray[np.float64]:
    """The magnitudes that are passed with each tail probability, from SciPy."""
    halves = np.array(TAIL_PROBABILITIES) / 2
    if kappa >= 0:
        return stats.t.isf(halves, 1 / kappa) if kappa else stats.norm.isf(halves)
    return (1 - 2 * stats.beta.ppf(halves, *[(1 - 1 / kappa) / 2] * 2)) / np.sqrt(-kappa)


def tails_fit(name: str, seed: int, kappa: float, burst: int = 1) -> bool:
    """Only the first sample of each burst is counted, so the counts are binomial."""
    generator = qnoise.Generator(kappa, burst=burst, seed=seed)
    out = np.empty(CHUNK * burst, np.float32)
    edges = levels(kappa)
    counts = np.zeros(len(edges), np.int64)
    for _ in range(SAMPLES // CHUNK):
        magnitudes = np.abs(generator.real(out=out)[::burst])
        counts += (magnitudes[magnitudes >= np.float32(edges[0]), None] > edges).sum(axis=0)
    least = min(stats.binomtest(int(count), SAMPLES, probability).pvalue
                for count, probability in zip(counts, TAIL_PROBABILITIES))
    print(f"| {name} | {' | '.join(map(str, counts))} | {least:.2g} |", flush=True)
    return least > SIGNIFICANCE


def uniform_bits(samples: NDArray[np.float32]) -> bytes:
    """16 bits of each sample's CDF, which has a closed form at kappa = 1/4."""
    x = samples.astype(np.float64)
    sine = x / np.sqrt(4 + x * x)
    return np.minimum(32768 + 16384 * sine * (3 - sine * sine), 65535).astype(np.uint16).tobytes()


def dieharder(test: int, pool: int = 0) -> list[str]:
    """The test's verdicts. With `pool`, the noise repeats after that many samples."""
    generator = qnoise.Generator(0.25, seed=test)
    with subprocess.Popen(["dieharder", "-g", "200", "-d", str(test)], bufsize=0,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdin and process.stdout
        try:
            while True:
                if pool:
                    generator.seek(0)
                process.stdin.write(uniform_bits(generator.real(pool or 16384)))
        except BrokenPipeError:
            lines = re.findall(r".*\|\s*(?:PASSED|WEAK|FAILED)", process.stdout.read().decode())
    print(*lines, sep="\n", flush=True)
    return [line.split("|")[-1].strip() for line in lines] or ["FAILED"]


def passes() -> bool:
    print(f"| Noise | {' | '.join(f'{p:.0e}' for p in TAIL_PROBABILITIES)} | Least p |")
    good = [tails_fit(f"κ = {kappa}", seed, kappa)
            for seed, kappa in enumerate((-0.1, 0, 0.1, 0.25, 1, 3))]
    good.append(tails_fit("κ = 0.25, bursts", len(good), 0.25, burst=2))
    verdicts = [verdict for test in DIEHARDER_TESTS for verdict in dieharder(test)]
    print({verdict: verdicts.count(verdict) for verdict in ("PASSED", "WEAK", "FAILED")})
    print("A pool of 16,384 values, which must fail:")
    good += ["FAILED" not in verdicts, "FAILED" in dieharder(100, pool=16384)]
    return all(good)
