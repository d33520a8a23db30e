"""Time whole fills from an empty store on two workers, with the peak memory of each process.

    python compute/benchmarks/filling.py [JOB ...] [--against CHECKOUT] [--repeats N]

The default is the jobs that take a minute at most. ``--against`` runs each fill in another built
checkout too, and compares. The fills of a comparison take turns, and each counts with its median,
since the speed of a shared machine drifts. The exit status is 1 if a target is missed.
"""

import argparse
import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from unittest.mock import patch

from measure import Measurement, measure

# The arguments of `gfdb fill`, and the targets in seconds and in gigabytes a process.
FILLS = {
    "phi4-6": ("phi4 --loops 6", 15, 1.5),
    "phi4-7": ("phi4 --loops 7", 60, 4),
    "gamma-8": ("phi4 --loops 8 --legs 2", 600, 4),
    "phi4-8": ("phi4 --loops 8", 3 * 3600, 6),
    "phi3-5": ("phi3 --loops 5", 30, 4),
    "gamma-6": ("phi3 --loops 6 --legs 2", 3600, 4),
}
# Each of these runs a fill on one worker too, and two such fills side by side. Those share nothing,
# and so show what the second core of this machine is worth.
SPEEDUPS = {f"speedup-{name}": name for name in ("phi4-7", "phi3-5", "gamma-6")}
SPEEDUP_TARGET, GAIN_TARGET = 1.8, 3
DEFAULT = ["phi4-6", "phi3-5", "phi4-7"]


def run(name: str, workers: int) -> tuple[Measurement, bool]:
    """A fill, and whether it has computed every graph."""
    with TemporaryDirectory() as folder:
        options = "--db", Path(folder, "store"), "--no-shipped"
        arguments = *FILLS[name][0].split(), "--jobs", workers, "--format", "json"
        result = measure("-P", "-m", "gfdb", *options, "fill", *arguments)
    if not result.output:
        sys.exit(f"{name}: the fill has failed")
    report = json.loads(result.output)
    print(
        f"gfdb fill {FILLS[name][0]} --jobs {workers}: {result}; {report['computed']} computed, "
        f"{report['missing']} missing, {len(report['constants'])} constants",
        flush=True,
    )
    return result, not report["gaps"] and not report["disagreements"]


def side_by_side(name: str) -> tuple[Measurement, bool]:
    with ThreadPoolExecutor() as pool:
        return max(pool.map(run, [name] * 2, [1] * 2), key=lambda found: found[0].seconds)


def in_checkout(checkout: Path, name: str) -> tuple[Measurement, bool]:
    with patch.dict(os.environ, PYTHONPATH=str(checkout.resolve())):
        return run(name, 2)


def meets_target(job: str, against: Path | None, repeats: int) -> bool:
    name = SPEEDUPS.get(job, job)
    fills = {"two": partial(run, name, 2)}
    if job in SPEEDUPS:
        fills |= {"one": partial(run, name, 1), "pair": partial(side_by_side, name)}
    if against:
        fills["other"] = partial(in_checkout, against, name)
    rounds = [{key: fill() for key, fill in fills.items()} for _ in range(repeats)]
    seconds = {key: median(results[key][0].seconds for results in rounds) for key in fills}
    _, most_seconds, gigabytes = FILLS[name]
    own = [results["two"] for results in rounds]
    met = seconds["two"] <= most_seconds and all(ok and r.gigabytes <= gigabytes for r, ok in own)
    print(f"  {seconds['two']:.1f} s; target {most_seconds} s and {gigabytes} GB")
    if job in SPEEDUPS:
        ratio, ceiling = seconds["one"] / seconds["two"], 2 * seconds["one"] / seconds["pair"]
        met &= ratio >= SPEEDUP_TARGET
        print(f"  two workers are {ratio:.2f} times as fast as one; target {SPEEDUP_TARGET}")
        print(f"  two separate fills do {ceiling:.2f} times the work of one")
    if against:
        ratio = seconds["other"] / seconds["two"]
        met &= ratio >= GAIN_TARGET
        print(f"  {ratio:.1f} times as fast as {against}; target {GAIN_TARGET}")
    print(f"  {'met' if met else 'MISSED'}", flush=True)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=", ".join([*FILLS, *SPEEDUPS]))
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    parser.add_argument("--repeats", type=int, default=1)
    given = parser.parse_args()
    jobs = given.jobs or DEFAULT
    if unknown := set(jobs) - {*FILLS, *SPEEDUPS}:
        parser.error(f"unknown job {unknown.pop()!r}")
    missed = [name for name in jobs if not meets_target(name, given.against, given.repeats)]
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
