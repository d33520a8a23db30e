"""The order of work in a fill.

Low loop orders come first. The table of a family is filled by the worker that first needs it, and
then serves all. A graph that needs a table which another worker has taken on is set aside until
that worker hands it in. So no worker waits while it holds a table.
"""

from __future__ import annotations

from collections import defaultdict, deque
from dataclasses import dataclass, field

from gfdb.fill.goals import Goal
from gfdb.fill.messages import SECONDS_OF_A_REQUEST, Job, Listing
from gfdb.results.facts import TableKey

_MEMORY_OF_RATE = 2000
_MOST_AT_ONCE, _PARTS = 128, 4
"""A worker gets as many tasks as fit into a request, but only a part of what it has left."""


@dataclass(eq=False)
class Task:
    """A piece of work, and the goals that it meets."""

    work: Job | Listing
    loops: int
    goals: list[Goal] = field(default_factory=list)
    attempts: int = 0
    alone: bool = False
    """It was among several that were lost with their worker, and may be the cause."""


class Agenda:
    """The tasks of one fill. Workers are numbers here; the caller holds a lock."""

    def __init__(self) -> None:
        self.unfinished = self.to_list = 0
        self._listings: deque[Task] = deque()
        self._begun = False
        self._listers: dict[int, Task] = {}
        self._stretches: dict[int, list[deque[Task]]] = {}
        self._shares: dict[tuple[int, int], deque[Task]] = {}
        self._open: dict[tuple[str, int], Task] = {}
        self._tables: dict[TableKey, int] = {}
        self._waiting: dict[TableKey, list[tuple[Task, int]]] = defaultdict(list)
        self._timed, self._rate = 0, 0.0

    def add_listing(self, listing: Listing) -> None:
        """Have the graphs of a loop order generated. Add the low orders first."""
        self._listings.append(Task(listing, listing.loops))
        self.to_list += 1
        self.unfinished += 1

    def add_goal(self, goal: Goal) -> None:
        """Have a result computed, unless its task is there already."""
        job, loops = goal.job, goal.group.loops
        if job.key not in self._open:
            self._open[job.key] = Task(job, loops)
            self._stretches.setdefault(loops, [deque()])[0].append(self._open[job.key])
            self.unfinished += 1
        self._open[job.key].goals.append(goal)

    def take(self, worker: int) -> list[Task]:
        """The next tasks for a worker; none if it has to wait."""
        if worker in self._listers:
            return [self._listers.pop(worker)]
        if self._listings:
            # The longest listing starts at once; the other workers have the low orders meanwhile.
            first, self._begun = not self._begun, True
            return [self._listings.pop() if first else self._listings.popleft()]
        own = self._stretch(worker)
        tasks = [own.popleft()] if own else []
        fitting = SECONDS_OF_A_REQUEST / self._rate if self._rate else 1
        most = min(fitting, len(own) // _PARTS, _MOST_AT_ONCE)
        while 0 < len(tasks) < most and not (tasks[0].alone or own[0].alone):
            tasks.append(own.popleft())
        return tasks

    def _stretch(self, worker: int) -> deque[Task]:
        """Neighbours in a list share their subgraphs, so a worker keeps to one stretch of it.

        It takes over the half of another's from the far end. The hardest graphs come last in a
        list, and two workers that met there would make the same search.
        """
        for loops, stretches in sorted(self._stretches.items()):
            own = self._shares.get((loops, worker))
            if not own:
                own = longest = max(stretches, key=len)
                if not longest:
                    continue
                if any(longest is stretch for stretch in self._shares.values()):
                    own = deque(longest.pop() for _ in range((len(longest) + 1) // 2))
                    stretches[:] = [stretches[0], *filter(None, stretches[1:]), own]
                self._shares[loops, worker] = own
            return own
        return deque()

    def give_back(self, task: Task, worker: int) -> None:
        """Have a task tried again, by the same worker if that is still there."""
        if isinstance(task.work, Listing):
            self._listings.appendleft(task)
        else:
            stretches = self._stretches[task.loops]
            own = self._shares.get((task.loops, worker))
            (
                own if any(own is s for s in stretches) and own is not None else stretches[0]
            ).appendleft(task)

    def go_on(self, task: Task, rest: Listing, worker: int) -> None:
        """Keep the rest of a listing for the worker that has its vacuum graphs."""
        task.work, self._listers[worker] = rest, task

    def leave(self, worker: int) -> None:
        """A worker takes no more tasks."""
        if worker in self._listers:
            self._listings.appendleft(self._listers.pop(worker))

    def claim(self, table: TableKey, worker: int) -> bool:
        """Let a worker take on a table, unless another has it."""
        return self._tables.setdefault(table, worker) == worker

    def set_aside(self, task: Task, table: TableKey, worker: int) -> None:
        """Keep a task until the table is handed in."""
        if table in self._tables:
            self._waiting[table].append((task, worker))
        else:
            self.give_back(task, worker)

    def release(self, worker: int, table: TableKey | None = None) -> None:
        """A worker hands in one table, or gives up all that it has."""
        for key in [key for key, owner in self._tables.items() if owner == worker]:
            if table in (None, key):
                del self._tables[key]
                for waiting in reversed(self._waiting.pop(key, [])):
                    self.give_back(*waiting)

    def finish(self, task: Task, seconds: float) -> None:
        """End a task, whatever has come of it."""
        self.unfinished -= 1
        if isinstance(task.work, Listing):
            self.to_list -= 1
        else:
            del self._open[task.work.key]
            self._timed = min(self._timed + 1, _MEMORY_OF_RATE)
            self._rate += (seconds - self._rate) / self._timed

    def seconds_left(self) -> float | None:
        """The work that is left for one core, at the recent rate."""
        return None if self.to_list or not self._timed else self.unfinished * self._rate
