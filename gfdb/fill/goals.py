"""What a fill is to compute, and how much of it the store has already."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import TYPE_CHECKING, Any

from gfdb.errors import BadInput
from gfdb.fill.messages import Job, Listing
from gfdb.graphs.feynman import FeynmanGraph, Theory
from gfdb.graphs.generate import check_order
from gfdb.graphs.integral import Completed, ThreePoint
from gfdb.physics.needs import SELF_ENERGY, first_loops, needed, period_order
from gfdb.store.codec import kind_of, symbols_of

if TYPE_CHECKING:
    from gfdb.results.facts import Fact
    from gfdb.store.records import Target
    from gfdb.store.store import Store


@dataclass(frozen=True, order=True)
class GoalGroup:
    """Results that are counted together. Those of fewer loops are computed first."""

    loops: int
    label: str


@dataclass(frozen=True)
class Goal:
    """A result that the user has asked for."""

    group: GoalGroup
    job: Job


@dataclass(frozen=True)
class Workload:
    """All graphs of some loop orders, and single goals.

    With ``self_energy`` loops, the two-leg graphs also need their periods.
    """

    listings: Sequence[Listing] = ()
    goals: Sequence[Goal] = ()
    self_energy: int = 0

    def goals_of(self, listing: Listing, graphs: Iterable[FeynmanGraph]) -> Iterator[Goal]:
        """What is wanted of the graphs of one loop order, in the order in which they come."""
        counterterms = GoalGroup(listing.loops, f"counterterms, {listing.legs} legs")
        for graph in graphs:
            yield Goal(counterterms, Job(graph, -1, listed=True))
            if self.self_energy and listing.legs == 2:
                order = period_order(listing.loops, self.self_energy)
                job = Job(graph.two_point().completed(), order, listed=True)
                yield Goal(GoalGroup(listing.loops, "self-energy periods"), job)


def theory_workload(theory: Theory, loops: int, legs: int | None, self_energy: bool) -> Workload:
    """The counterterms through ``loops``, or all that the self-energy needs."""
    if self_energy and legs not in (None, 2):
        raise BadInput(f"the self-energy has 2 legs, not {legs}")
    check_order(theory, 2 if self_energy else theory.valence if legs is None else legs, loops)
    orders = needed(theory, SELF_ENERGY if self_energy else "beta", loops)
    if legs and not self_energy:
        orders = [(legs, order) for order in range(first_loops(theory, legs), loops + 1)]
    return Workload([Listing(theory, *order) for order in orders], (), loops if self_energy else 0)


def single_goal(target: Target, order: int, listed: bool = False) -> Goal:
    """A counterterm, or a period or function through ε^order."""
    if isinstance(target, FeynmanGraph):
        loops, order = target.loops, -1
    elif isinstance(target, ThreePoint):
        target, loops = target.core(), target.size - 3
    else:
        # Without ε in the dimension or in a weight, there is nothing beyond ε⁰.
        constant = not target.dimension.delta and "eps" not in target.text
        vertices_per_loop = target.dimension.h - 1
        loops, order = (target.size - 2) // vertices_per_loop, 0 if constant else order
    return Goal(
        GoalGroup(loops, f"{kind_of(target)}s"),
        Job(target, order, listed=listed),
    )


def ingested_workload(store: Store, ingests: Container[str] | None, order: int) -> Workload:
    """The graphs of the ingests with these ids, or of all."""
    with store.pinned():
        members = (m for m in store.members() if ingests is None or m.ingest in ingests)
        targets = map(store.target, dict.fromkeys(member.id for member in members))
        return Workload(goals=[single_goal(target, order) for target in targets if target])


def symbols_in(fact: Fact[Any]) -> frozenset[str]:
    """The open constants in a series."""
    return frozenset().union(*(symbols_of(value) for _, value in fact.value.items()))


def stored_result(store: Store, job: Job) -> Fact[Any] | None:
    """The result of a job, if the store has it to the order wanted."""
    target = job.target
    facts: Iterable[Fact[Any] | None]
    if isinstance(target, FeynmanGraph):
        facts = [store.counterterm(target.id)]
    elif isinstance(target, Completed):
        facts = [store.period(target.id)]
    else:
        facts = (store.function(target.permuted(order).id) for order in permutations(range(3)))
    return next((fact for fact in facts if fact and fact.value.known_to >= job.order), None)
