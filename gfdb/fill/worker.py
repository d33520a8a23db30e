"""A worker process: ``python -m gfdb.fill.worker DESCRIPTOR PARENT``.

It keeps one engine for all its jobs, so that later graphs find their pieces in its tables.
"""

from __future__ import annotations

import gc
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from gfdb.errors import DoesNotExist, GfdbError, Inconsistent
from gfdb.fill import messages
from gfdb.fill.goals import symbols_in
from gfdb.fill.messages import (
    Done,
    Failed,
    Job,
    Listed,
    Listing,
    Planned,
    Question,
    Reply,
    Request,
    Start,
    TableClaim,
    TableDone,
    Waiting,
)
from gfdb.fill.sharing import Remote
from gfdb.graphs.feynman import FeynmanGraph
from gfdb.graphs.generate import by_closure
from gfdb.graphs.integral import Completed
from gfdb.results.facts import TableTaken
from gfdb.store.batch import Batch

_GRAPHS_OF_A_PART = 500
_PR_SET_PDEATHSIG = 1


class Worker:
    """Answers the requests of one fill."""

    def __init__(self, start: Start, known: Remote) -> None:
        self._make_engine, self._known = partial(start.engine, known, known), known
        self._engine = self._make_engine()

    def handle(self, request: Request) -> list[Reply]:
        """The replies to the first few pieces of work."""
        self._known.learn(request.news)
        replies, end = [], time.monotonic() + messages.SECONDS_OF_A_REQUEST
        for work in request.works:
            replies.append(self._reply(work, request.dry_run))
            if time.monotonic() > end or isinstance(replies[-1], Failed):
                break
        return replies

    def _reply(self, work: Job | Listing, dry_run: bool) -> Reply:
        """What comes of one piece of work, whatever goes wrong."""
        try:
            if isinstance(work, Listing):
                return _list(work)
            return self._retry(work) if work.constant else self._do(work, dry_run)
        except TableTaken as taken:
            return Waiting(*taken.args)
        except Inconsistent as error:
            self._engine = self._make_engine()
            return Failed(messages.ERROR, str(error))
        except GfdbError as error:
            exists = not isinstance(error, DoesNotExist)
            reason = messages.OUT_OF_REACH if exists else messages.DOES_NOT_EXIST
            return Failed(reason, str(error), self._findings())
        except MemoryError:
            return Failed(messages.OUT_OF_MEMORY, "the system refused the worker more memory")
        except Exception as error:
            # Nothing that the engine holds now can be trusted.
            self._engine = self._make_engine()
            return Failed(messages.ERROR, f"{type(error).__name__}: {error}")

    def _findings(self) -> Batch:
        batch = Batch()
        batch.add_findings(self._engine.drain())
        return batch

    def _do(self, job: Job, dry_run: bool) -> Reply:
        self._engine.by_tables = job.listed
        if dry_run:
            estimate = self._engine.estimate(job.target, max(job.order, 0))
            return Planned(estimate.cost, estimate.constants)
        return self._compute(job)

    def _compute(self, job: Job) -> Done:
        target, batch = job.target, Batch()
        if isinstance(target, FeynmanGraph):
            fact = self._engine.counterterm(target)
            (batch.add_poles if job.listed else batch.add_counterterm)(target, fact)
        elif isinstance(target, Completed):
            fact = self._engine.period(target, job.order, symbolic=True)
            batch.add_period(target, fact)
        else:
            fact = self._engine.function(target, job.order)
            batch.add_function(target, fact)
        batch.add_findings(self._engine.drain())
        return Done(batch, symbols_in(fact))

    def _retry(self, job: Job) -> Reply:
        """Try an open constant with an engine that has not seen it stored as a symbol."""
        self._known.hidden = job.target.id
        self._engine = self._make_engine()
        try:
            estimate = self._engine.estimate(job.target, job.order)
            if job.constant not in estimate.constants:
                done = self._compute(job)
                if job.constant not in done.constants:
                    return done
            return Failed(messages.OUT_OF_REACH, "no rule reaches it")
        finally:
            self._known.hidden = ""


def _list(listing: Listing) -> Listed:
    theory, legs, loops = listing.theory, listing.legs, listing.loops
    graphs: list[FeynmanGraph] = []
    batch, closures = Batch(), listing.closures_done
    for group in by_closure(theory, legs, loops, closures):
        graphs, closures = graphs + group, closures + 1
        for graph in group:
            batch.add_graph(graph)
        if len(graphs) >= _GRAPHS_OF_A_PART:
            rest = Listing(theory, legs, loops, closures, listing.graphs_done + len(graphs))
            return Listed(graphs, batch, rest)
    batch.add_list_record(theory.name, legs, loops, listing.graphs_done + len(graphs))
    return Listed(graphs, batch, None)


def _follow(parent: int) -> None:
    """End with the parent. On Linux the kernel sees to it, even in the middle of a C call."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        # When the machine runs out of memory, lose a worker and not the fill.
        with suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("1000")
    threading.Thread(target=watch, daemon=True).start()


def _serve(connection: Connection) -> None:
    def ask(question: Question | TableClaim | TableDone) -> Any:
        connection.send(question)
        return connection.recv()

    try:
        start = connection.recv()
        worker = Worker(start, Remote(start.stored, ask))
    except (ImportError, AttributeError, GfdbError) as error:
        connection.send(f"a broken gfdb ({error})")
        return
    connection.send(messages.VERSION)
    while True:
        connection.send(worker.handle(connection.recv()))


if __name__ == "__main__":
    _follow(int(sys.argv[2]))
    gc.set_threshold(50_000)  # Plans are many small objects that stay.
    with suppress(EOFError, OSError):
        _serve(Connection(int(sys.argv[1])))
