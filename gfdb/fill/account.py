"""The account of a fill: what was wanted, what has come of it, and the rows not yet saved."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from gfdb.fill.goals import Goal, GoalGroup
from gfdb.fill.messages import Failed
from gfdb.fill.report import Tally
from gfdb.store.batch import Batch
from gfdb.store.codec import kind_of
from gfdb.store.records import Gap


class Account:
    """Counts goals by group, and gathers rows for the next commit. The caller holds a lock."""

    def __init__(self) -> None:
        self.tallies: dict[GoalGroup, Tally] = {}
        self.gaps: list[Gap] = []
        self.unsaved: list[Batch] = []
        self.to_do = self.succeeded = self.failed = 0
        # How many results of each group hold each set of open constants.
        self.holders: Counter[tuple[GoalGroup, frozenset[str]]] = Counter()

    def want(self, goal: Goal, stored: frozenset[str] | None) -> None:
        """Count a goal; ``stored`` are the open constants of its stored result, if it has one."""
        group = goal.group
        tally = self.tallies.setdefault(group, Tally(group.loops, group.label))
        tally.wanted += 1
        if stored is None:
            self.to_do += 1
        else:
            tally.stored += 1
            self.holders[group, stored] += 1

    def succeed(self, goals: Iterable[Goal], constants: frozenset[str]) -> None:
        """These goals are met, or in a dry run within reach."""
        for goal in goals:
            self.tallies[goal.group].new += 1
            self.holders[goal.group, constants] += 1
            self.succeeded += 1

    def fail(self, goals: Iterable[Goal], failure: Failed) -> None:
        """These goals become gaps."""
        for goal in goals:
            job, batch = goal.job, Batch()
            self.tallies[goal.group].missing += 1
            self.failed += 1
            if job.constant:
                continue
            batch.add_gap(job.target, failure.reason, failure.detail, job.order)
            self.unsaved.append(batch)
            self.gaps.append(Gap(kind_of(job.target), *job.key, failure.reason, failure.detail))

    def constants(self) -> frozenset[str]:
        """The open constants in all results."""
        return frozenset().union(*(names for _, names in self.holders))

    def close(self, solved: frozenset[str]) -> tuple[Tally, ...]:
        """The tallies in order, now that these constants are no longer open."""
        for (group, names), count in self.holders.items():
            self.tallies[group].open += count if names - solved else 0
        return tuple(tally for _, tally in sorted(self.tallies.items()))
