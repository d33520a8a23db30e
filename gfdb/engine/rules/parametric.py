"""Functions that no route reaches, by the integration of their parameters.

A convergent function has an ε^k coefficient of degree k in the slopes. So if more than k vertices
are joined to one external vertex by a mere multiple of ε, the alternating sum over all subsets of
these edges vanishes through ε^k. Graphs with fewer of them are easier, and may be linearly
reducible where the whole is not.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import TYPE_CHECKING, Any

from gfdb.algebra.functions.function import Function
from gfdb.algebra.kernel.expansion import Expansion
from gfdb.algebra.kernel.ring import Ring
from gfdb.algebra.series import Series
from gfdb.engine.packed import Graph, Order, natural_unit, whole
from gfdb.engine.plan.budget import SEARCH_STEPS
from gfdb.engine.plan.irreducible import Irreducible
from gfdb.engine.plan.nodes import Node, Obstacle, Reach, product, total
from gfdb.engine.plan.planner import Planner
from gfdb.engine.rules.frames import FAR, core, frames, outer_edges
from gfdb.graphs.integral import ThreePoint

if TYPE_CHECKING:
    from gfdb.parametric.search import EdgeOrder

METHOD = "parametric integration"
MAX_INTERNAL_VERTICES, MAX_EDGES = 3, 11
"""With more, the polynomials grow too long, and few graphs are linearly reducible."""


class Integrated(Node):
    """The function of a core, through one order."""

    rule = METHOD
    tags = frozenset({METHOD})

    def __init__(self, route: EdgeOrder, low: Order, order: Order, unit: int) -> None:
        super().__init__(low, is_function=True)
        self._route, self._order, self._unit = route, order, unit
        self._value: Series[Function] | None = None

    def own(self, order: Order) -> Reach:
        return Reach(self._route.seconds)

    def combine(self, ring: Ring, values: list[Any], order: Order) -> Expansion:
        from gfdb.parametric import parametric_function

        if self._value is None:
            self._value = parametric_function(self._route, self._order).rescale(self._unit)
        return Expansion.of(self._value, ring)

    def describe(self, order: Order) -> str:
        return self._route.text


def _integrated(integral: Irreducible, order: Order, generous: bool) -> Node:
    from gfdb.parametric import FUNCTION_LIMITS, GENEROUS_LIMITS, plan_function

    planner, graph = integral.planner, integral.graph
    planner.budget.spend(SEARCH_STEPS)
    by_core = {core(frame).unpacked(ThreePoint): frame for frame in frames(graph)}
    route = plan_function(list(by_core), order, GENEROUS_LIMITS if generous else FUNCTION_LIMITS)
    if isinstance(route, str):
        return Obstacle(f"no parametric integration: {route}")
    assert isinstance(route.graph, ThreePoint)
    function = Integrated(route, integral.low, order, natural_unit(graph.half))
    return product(function, outer_edges(planner, by_core[route.graph]))


def _from_sparser(planner: Planner, frame: Graph, order: Order) -> Iterator[Node]:
    """An edge to ∞ that is left out gives its slope to an edge to 0, 1 or z."""
    rows, moves = frame.rows, []
    for x in range(FAR + 1, frame.size):
        partners = [p for p in range(FAR) if whole(rows[x][p]) > 0]
        if (weight := rows[x][FAR]) and not whole(weight) and partners:
            moves.append((x, partners[0], weight))
    if len(moves) > order > 1:
        terms: tuple[list[Node], list[Node]] = [], []
        for count in range(1, order + 2):
            for moved in combinations(moves[: order + 1], count):
                terms[count % 2].append(
                    planner.function(core(frame.plus(moved)).completed_function())
                )
        yield product(total(terms[1], terms[0]), outer_edges(planner, frame))


def _is_wanted(integral: Irreducible) -> bool:
    """The integration is too dear for the many functions that a search meets."""
    graph = integral.graph
    if not integral.external or integral.planner.searches or graph.size - 4 > MAX_INTERNAL_VERTICES:
        return False
    return any(len(core(frame).edges) <= MAX_EDGES for frame in frames(graph))


def quick_ways(integral: Irreducible, order: Order) -> Iterator[Node]:
    """The rule that comes before the searches. With one internal vertex, these are quicker."""
    if _is_wanted(integral) and integral.graph.size - 4 > 1:
        for frame in frames(integral.graph) if integral.low == 0 else ():
            yield from _from_sparser(integral.planner, frame, order)
        yield _integrated(integral, order, generous=False)


def ways(integral: Irreducible, order: Order) -> Iterator[Node]:
    """The rule that may take a minute."""
    if _is_wanted(integral):
        yield _integrated(integral, order, generous=True)
