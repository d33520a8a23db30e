"""One pass of a fill. A thread drives each worker, and the calling thread saves the results."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterable
from contextlib import closing, suppress
from functools import partial
from typing import TYPE_CHECKING

from gfdb.errors import GfdbError
from gfdb.fill.account import Account
from gfdb.fill.agenda import Agenda, Task
from gfdb.fill.child import Link, Lost, Machine
from gfdb.fill.driver import Driver, FillEnding, FillOptions
from gfdb.fill.goals import Goal, Workload, stored_result, symbols_in
from gfdb.fill.messages import (
    OUT_OF_MEMORY,
    TIMEOUT,
    WORKER_DIED,
    Done,
    Failed,
    Listed,
    Listing,
    Planned,
    Reply,
    TableClaim,
    TableDone,
    Waiting,
)
from gfdb.fill.progress import Show, Status
from gfdb.fill.sharing import SharedResults
from gfdb.graphs.generate import closure
from gfdb.store.batch import Batch

if TYPE_CHECKING:
    from gfdb.fill.cluster import Cluster
    from gfdb.store.store import Store

# A death may be another job's fault, and so may full caches.
ATTEMPTS = {WORKER_DIED: 3, OUT_OF_MEMORY: 2, TIMEOUT: 1}
_TICK_SECONDS, _IDLE_SECONDS, _FAREWELL_SECONDS = 0.2, 2.0, 10.0
# Results are saved every second, or as often as a twentieth of the time allows.
_SAVE_SECONDS, _SAVE_SHARE, _LONGEST_UNSAVED_SECONDS = 1.0, 20, 10.0


class FillRun:
    """Meets a workload. Afterwards ``account`` has the account."""

    def __init__(self, store: Store, workload: Workload, options: FillOptions) -> None:
        self.account = Account()
        self.disagreements: list[str] = []
        self._store, self._workload, self._options = store, workload, options
        self._shared, self._agenda = SharedResults(store), Agenda()
        self._changed = threading.Condition()
        self._over = threading.Event()
        self._threads: list[threading.Thread] = []
        self._error: BaseException | None = None
        self._saved = 0

    def complete(self, show: Show) -> None:
        """Work until all is done. Whatever ends it, no worker is left and all results are saved."""
        for listing in self._workload.listings:
            rows = self._store.graph_list(listing.theory.name, listing.legs, listing.loops)
            if rows is None:
                self._agenda.add_listing(listing)
            else:
                graphs = sorted((row.graph() for row in rows), key=closure)
                self._want(self._workload.goals_of(listing, graphs))
        self._want(self._workload.goals)
        if not self._agenda.unfinished:
            return
        with closing(self._place()) as place:
            try:
                self._supervise(place, show)
            finally:
                with self._changed:
                    self._over.set()
                    self._changed.notify_all()
                try:
                    self._save()
                finally:
                    for thread in self._threads:
                        thread.join(_FAREWELL_SECONDS)
        if self._error:
            raise self._error

    def _place(self) -> Machine | Cluster:
        options = self._options
        if options.scheduler is None:
            return Machine(options.jobs, options.memory)
        from gfdb.fill.cluster import Cluster

        return Cluster(options.scheduler, options.jobs, options.memory)

    def _supervise(self, place: Machine | Cluster, show: Show) -> None:
        due, took = time.monotonic() + _SAVE_SECONDS, 0.0
        while self._agenda.unfinished and not self._over.is_set():
            for link in place.arrivals():
                thread = threading.Thread(
                    target=self._serve, args=(len(self._threads), link), daemon=True
                )
                thread.start()
                self._threads.append(thread)
            if (before := time.monotonic()) >= due:
                self._save()
                # One slow commit, such as the first, says little about the next.
                earlier, took = took, time.monotonic() - before
                pause = _SAVE_SHARE * min(earlier, took)
                due = before + min(max(pause, _SAVE_SECONDS), _LONGEST_UNSAVED_SECONDS)
            if not self._over.is_set():
                show(self._status())
            self._over.wait(_TICK_SECONDS)

    def _status(self) -> Status:
        workers = sum(thread.is_alive() for thread in self._threads)
        with self._changed:
            counts = self._saved, self.account.failed, self.account.to_do
            left, listing = self._agenda.seconds_left(), self._agenda.to_list > 0
        return Status(*counts, workers, listing, left and left / max(workers, 1))

    def _save(self) -> None:
        with self._changed:
            batches, succeeded = list(self.account.unsaved), self.account.succeeded
            news = len(self._shared.news)
        if not self._options.dry_run:
            whole = Batch()
            for batch in batches:
                for table, entries in batch.entries.items():
                    whole.entries[table] += entries
            self.disagreements += map(str, self._store.commit(whole, strict=False).disagreements)
        with self._changed:
            del self.account.unsaved[: len(batches)]
            self._shared.saved(news)
        self._saved = succeeded

    def _want(self, goals: Iterable[Goal]) -> None:
        with self._shared.lock, self._shared.store.pinned():
            for goal in goals:
                fact = None if goal.job.constant else stored_result(self._shared.store, goal.job)
                self.account.want(goal, symbols_in(fact) if fact else None)
                if not fact:
                    self._agenda.add_goal(goal)

    def _serve(self, worker: int, link: Link) -> None:
        driver = Driver(
            link, self._shared, self._options, self._over.is_set, partial(self._on_table, worker)
        )
        try:
            with suppress(FillEnding):
                while not (self._over.is_set() or link.gone):
                    self._step(worker, driver)
        except BaseException as error:
            self._error = self._error or error
            self._over.set()
        finally:
            with self._changed:
                self._agenda.leave(worker)
            driver.stop()

    def _on_table(self, worker: int, message: TableClaim | TableDone) -> bool:
        with self._changed:
            if isinstance(message, TableClaim):
                return self._agenda.claim(message.key, worker)
            self._keep(message.batch)
            self._agenda.release(worker, message.key)
            self._changed.notify_all()
            return True

    def _keep(self, batch: Batch) -> None:
        self.account.unsaved.append(batch)
        self._shared.announce(batch)

    def _step(self, worker: int, driver: Driver) -> None:
        with self._changed:
            tasks = self._agenda.take(worker)
            if not self._agenda.unfinished:
                self._over.set()
            idle = not (tasks or self._over.is_set() or self._changed.wait(_IDLE_SECONDS))
        if not tasks:
            if idle:
                driver.idle()
            return
        ready, start = driver.ready(), time.monotonic()
        replies = driver.request(tuple(task.work for task in tasks)) if ready else []
        seconds = time.monotonic() - start
        with self._changed:
            self._agenda.release(worker)
            if isinstance(replies, Lost):
                for task in tasks:
                    task.alone = True
                replies = [replies] if len(tasks) == 1 else []
            for task in reversed(tasks[len(replies) :]):
                self._agenda.give_back(task, worker)
            for task, reply in zip(tasks, replies, strict=False):
                self._receive(task, reply, worker, seconds / len(replies))
            self._changed.notify_all()

    def _receive(self, task: Task, reply: Reply | Lost, worker: int, seconds: float) -> None:
        if isinstance(reply, Waiting):
            return self._agenda.set_aside(task, reply.key, worker)
        if isinstance(reply, Lost):
            task.attempts += 1
            if task.attempts < ATTEMPTS[reply.reason]:
                return self._agenda.give_back(task, worker)
            reply = Failed(reply.reason, reply.detail)
        if isinstance(reply, Planned):
            self.account.tallies[task.goals[0].group].cost += reply.cost
        else:
            self._keep(reply.batch)
        if isinstance(task.work, Listing):
            if not isinstance(reply, Listed):
                cause = reply.detail if isinstance(reply, Failed) else ""
                raise GfdbError(f"cannot generate the {task.loops}-loop graphs: {cause}")
            self._want(self._workload.goals_of(task.work, reply.graphs))
            if reply.rest:
                return self._agenda.go_on(task, reply.rest, worker)
        elif isinstance(reply, Failed):
            self.account.fail(task.goals, reply)
        elif isinstance(reply, Planned | Done):
            self.account.succeed(task.goals, reply.constants)
        return self._agenda.finish(task, seconds)
