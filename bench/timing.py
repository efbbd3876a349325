"""Timing rivals in turn, so that a change in the machine's load falls on all of them."""
import statistics
import time
from dataclasses import dataclass, field
from typing import Callable

# Does about that many units of work, and returns how many it did.
Job = Callable[[int], int]
Rivals = dict[str, Job]

ROUNDS = 7
SECONDS_A_ROUND = 0.25


@dataclass
class Row:
    """Our job against the fastest of its rivals. Targets are ratios, by kernel."""
    name: str
    ours: Job
    rivals: Rivals
    targets: dict[str, float] = field(default_factory=dict)
    seconds: float = SECONDS_A_ROUND


def _rate(job: Job, count: int) -> float:
    start = time.perf_counter()
    done = job(count)
    return done / (time.perf_counter() - start)


def _count_for(job: Job, seconds: float) -> int:
    count = 1 << 18
    while count < (wanted := int(_rate(job, count) * seconds)) / 4:
        count *= 4
    return max(wanted, 1)


def median_rates(jobs: list[Job], seconds: float) -> list[float]:
    counts = [_count_for(job, seconds) for job in jobs]
    rounds = [[_rate(job, count) for job, count in zip(jobs, counts)] for _ in range(ROUNDS)]
    return [statistics.median(rates) for rates in zip(*rounds)]


def report(row: Row, kernel: str) -> str:
    ours, *rates = median_rates([row.ours, *row.rivals.values()], row.seconds)
    ratio = ours / max(rates)
    target = row.targets.get(kernel)
    verdict = "" if target is None else f"{target:g}×{'' if ratio >= target else ' MISSED'}"
    rivals = ", ".join(f"{name} {rate / 1e6:.{0 if rate > 1e8 else 1}f}"
                       for rate, name in sorted(zip(rates, row.rivals), reverse=True))
    return f"| {row.name} | {ours / 1e6:.1f} | {rivals} | {ratio:.2f}× | {verdict} |"
