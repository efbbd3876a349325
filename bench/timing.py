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
    seconds: float = SECONDS_A_ROUND  # 0 for jobs of a fixed size
    rounds: int = ROUNDS


def _rate(job: Job, count: int) -> float:
    start = time.perf_counter()
    done = job(count)
    return done / (time.perf_counter() - start)


def _count_for(job: Job, seconds: float) -> int:
    count = 1 << 18
    while count < (wanted := int(_rate(job, count) * seconds)) / 4:
        count *= 4
    return max(wanted, 1)


def median_rates(row: Row) -> list[float]:
    jobs = [row.ours, *row.rivals.values()]
    counts = [_count_for(job, row.seconds) if row.seconds else 1 for job in jobs]
    rounds = [[_rate(job, count) for job, count in zip(jobs, counts)] for _ in range(row.rounds)]
    return [statistics.median(rates) for rates in zip(*rounds)]


def _millions(rate: float) -> str:
    return f"{rate / 1e6:.0f}" if rate > 1e8 else f"{rate / 1e6:.3g}"


def report(row: Row, kernel: str) -> str:
    ours, *rates = median_rates(row)
    ratio = ours / max(rates)
    target = row.targets.get(kernel)
    verdict = "" if target is None else f"{target:g}×{'' if ratio >= target else ' MISSED'}"
    rivals = ", ".join(f"{name} {_millions(rate)}"
                       for rate, name in sorted(zip(rates, row.rivals), reverse=True))
    return f"| {row.name} | {_millions(ours)} | {rivals} | {ratio:.3g}× | {verdict} |"
