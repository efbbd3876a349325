"""How often a fit says that it misses the tail of noise that is truly coupled Gaussian."""
from typing import Any

from gnuradio import qnoise

KAPPAS = [0, 0.05, 0.25, 1, 3]
FILES = {1000: 400, 30_000: 200, 1_000_000: 10}  # of each length
MEMORIES: list[dict[str, Any]] = [
    {}, {"burst": 10}, {"burst": 1000}, {"level_time": 100}, {"band": (0, 0.02)}]
MOST_ALARMS = 0.01


def alarm_share(length: int, memory: dict[str, Any]) -> float:
    alarms = 0
    for seed in range(FILES[length]):
        noise = qnoise.Generator(KAPPAS[seed % len(KAPPAS)], seed=seed, **memory)
        samples = noise.complex(length) if seed % 2 else noise.real(length)
        alarms += "tail" in qnoise.fit(samples).warnings
    return alarms / FILES[length]


def passes() -> bool:
    print(f"| False tail alarms | {' | '.join(f'{length:,} samples' for length in FILES)} |")
    print("|---" * (1 + len(FILES)) + "|")
    worst = 0.0
    for memory in MEMORIES:
        shares = [alarm_share(length, memory) for length in FILES]
        print(f"| {memory or 'white'} | {' | '.join(f'{share:.2%}' for share in shares)} |",
              flush=True)
        worst = max(worst, *shares)
    return worst < MOST_ALARMS
