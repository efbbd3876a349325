"""Time and peak memory of the programs as a run grows, and the time to a rare event."""
import csv
import subprocess
import tempfile
from typing import Iterator


def measure(command: str, feed: str = "true") -> tuple[float, float]:
    """CPU seconds and peak megabytes of `command` alone."""
    with tempfile.NamedTemporaryFile("r") as figures:
        subprocess.run(["bash", "-o", "pipefail", "-c",
                        f'{feed} | /usr/bin/time -f "%U %S %M" -o "$0" {command}', figures.name],
                       check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        user, system, kilobytes = map(float, figures.read().split())
    return user + system, kilobytes / 1024


def growth() -> Iterator[str]:
    yield "| Program | Run | CPU ns a sample or bit | Peak MB |\n|---|---|---|---|"
    for name, usual, command, feed in [
        ("gen", 1e9, "qnoise gen --kappa 0.25 -n {}", "true"),
        ("channel", 1.25e8, "qnoise channel - - --format cf32 --kappa 0.25 --scale 0.1",
         "qnoise gen --type cf32 -n {}"),
        ("ber", 2e9, "qnoise ber --mod qpsk --kappa 0.25 --ebn0 6 --errors 0 --threads 1 "
         "--max-bits {}", "true"),
    ]:
        for count in (int(usual), int(10 * usual)):
            seconds, megabytes = measure(command.format(count), feed.format(count))
            size = f"{count * 8 / 1e9:g} GB in a pipe" if name == "channel" else f"{count:.0e}"
            yield f"| `qnoise {name}` | {size} | {seconds / count * 1e9:.2f} | {megabytes:.1f} |"


def rare_events() -> Iterator[str]:
    yield "| `--method rare` | BER | 95% interval | CPU seconds |\n|---|---|---|---|"
    for mod, kappa, ebn0 in (("qam16", 0, 19), ("qpsk", 0.25, 74), ("apsk16", 0, 19.5),
                             ("apsk32", 0.1, 41)):
        command = f"qnoise ber --method rare --threads 1 --mod {mod} --kappa {kappa} --ebn0 {ebn0}"
        table = subprocess.run(command.split(), check=True, capture_output=True, text=True).stdout
        row = next(csv.DictReader(line for line in table.splitlines() if line[0] != "#"))
        ber, low, high = (float(row[name]) for name in ("ber", "ber_lo", "ber_hi"))
        yield (f"| {mod}, κ = {kappa}, {ebn0} dB | {ber:.2e} | "
               f"±{max(high - ber, ber - low) / ber:.1%} | {measure(command)[0]:.2f} |")
