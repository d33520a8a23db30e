"""Rebuild data/: run the plans in a working store, add ingest/, and pack the result.

A run that is interrupted goes on where it stopped. The working store never sees a published
value, so nothing that is computed rests on one.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from plans import PLANS, PRECISIONS, PROPAGATORS

import gfdb
from gfdb.fill.driver import FillOptions
from gfdb.fill.fill import fill, make_engine
from gfdb.store.store import Store

ROOT = Path(__file__).resolve().parents[1]
MASTERS, SHIP = "masters", "ship"
PARTS = [*PLANS, MASTERS, SHIP]
MOST_BYTES = 40_000_000


def ship(work: Path, data: Path) -> int:
    """Replace ``data`` by the working store with ingest/ added. Returns its size in bytes."""
    if data.exists() and any(data.iterdir()) and not (data / "manifest.json").exists():
        raise gfdb.BadInput(f"{data} is not a folder of tables, so it is not replaced")
    with tempfile.TemporaryDirectory() as scratch:
        db, packed = gfdb.open(Path(scratch, "merged"), shipped=False), Path(scratch, "packed")
        if work.exists():
            db.store.merge(work)
        for path in sorted((ROOT / "ingest").glob("*.csv")):
            db.ingest(path)
        size = db.store.write_copy(packed)
        if size > MOST_BYTES:
            raise gfdb.StoreError(f"the tables take {size} bytes; the limit is {MOST_BYTES}")
        shutil.rmtree(data, ignore_errors=True)
        shutil.move(packed, data)
    return size


def main() -> int:
    """Run the parts on the command line, or all. The exit status is 1 if gaps remain."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--loops", type=int, help="stop each plan at this order")
    parser.add_argument("--store", type=Path, default=ROOT / "build" / "tables")
    parser.add_argument("--data", type=Path, default=ROOT / "data")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--timeout", type=float, default=3600, help="seconds for one graph")
    parser.add_argument("--memory", type=float, help="gigabytes for one worker")
    parser.add_argument("--dry-run", action="store_true")
    parser.add_argument("--scheduler")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()!r}")
    options = FillOptions(
        make_engine, given.jobs, given.timeout, given.memory, given.dry_run, given.scheduler
    )
    complete = True
    for part in given.parts or PARTS:
        if part in PLANS:
            plan, loops = PLANS[part]
            workload = plan(min(loops, given.loops or loops))
            store, precision = Store(given.store, shipped=False), PRECISIONS.get(part)
            report = fill(store, workload, options, progress=True, precision=precision)
            print(f"{part}:\n{report}", flush=True)
            if report.disagreements:
                return 1
            complete &= report.complete
        elif part == MASTERS:
            for graph, order in () if given.dry_run or given.loops else PROPAGATORS.items():
                gfdb.open(given.store, shipped=False).period(graph, order, momentum=True)
        elif not given.dry_run:
            print(f"{given.data}: {ship(given.store, given.data) / 1e6:.2f} MB")
    return 0 if complete else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except gfdb.GfdbError as error:
        sys.exit(f"rebuild: {error}")
    except KeyboardInterrupt:
        sys.exit("rebuild: interrupted; run it again to go on")
