"""Functions from the Laplacian at an external vertex, order by order in ε.

Any of the four external vertices can be z. Give it an edge to another external vertex, so that its
weights α_j add up to λ. With G_jk the graph that has zj and zk raised and jk lowered by 1::

    Δ G / 4 = −Σ over j < k of α_j α_k G_jk

*Solving.* If all α_j but one are of the order ε, the right-hand side is needed to one order less
than G, which follows by appending an edge. That holds for ∞ in every graph of φ⁴.

*Differentiating.* If z has one edge to the inside, there is one term. So a heavy edge, such as a
double one, is the Laplacian of a lighter one.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from gfdb.algebra.kernel.expansion import Expansion
from gfdb.algebra.kernel.laplacian import laplacian
from gfdb.algebra.kernel.ring import Ring
from gfdb.engine.families import directions
from gfdb.engine.packed import EXTERNAL, UNIT, Graph, Order, PackedWeight, slope, whole
from gfdb.engine.plan import costs
from gfdb.engine.plan.choice import Choice
from gfdb.engine.plan.closed import closed_form
from gfdb.engine.plan.irreducible import Irreducible, pole_bound
from gfdb.engine.plan.nodes import Needs, Node, Obstacle, degenerate, product, total
from gfdb.engine.plan.planner import Planner
from gfdb.engine.rules.appending import INFINITY, FunctionNode, Z, append, integrand_of
from gfdb.engine.rules.frames import FAR, core, frames, outer_edges
from gfdb.engine.rules.identities.search import transformed
from gfdb.engine.rules.stored import regions
from gfdb.engine.subsets import is_regulated, loose_part

NAME = "Laplace equation"


class _Laplacian(Node):
    def __init__(self, inner: Node, half: PackedWeight) -> None:
        super().__init__(inner.low, is_function=True)
        self._inner, self._half = inner, half

    def needs(self, order: Order) -> Needs:
        return ((self._inner, order),)

    def combine(self, ring: Ring, values: list[Expansion], order: Order) -> Expansion:
        return laplacian(values[0], whole(self._half) - 2, -slope(self._half))


class _Source(FunctionNode):
    """Any function of a graph without outer edges, with the regions that an append asks for."""

    def __init__(self, planner: Planner, graph: Graph, function: Node) -> None:
        super().__init__(function.low)
        self.half, self.size, self.edges = graph.half, graph.size, graph.edges
        self._function, self.shape = function, costs.Shape(graph.size - 3, with_y=True)
        self.regions = [list(regions(planner, graph, place)) for place in (0, 1, INFINITY)]

    def needs(self, order: Order) -> Needs:
        return ((self._function, order),)


def _moduli(
    planner: Planner, half: PackedWeight, at_zero: PackedWeight, at_one: PackedWeight
) -> Node:
    return integrand_of(planner, half, at_zero, at_one, ())


def _appended(planner: Planner, graph: Graph, order: Order) -> Node:
    """A completed graph's function with an edge of weight λ appended."""
    inner = core(graph)
    function = _smaller(planner, inner.completed_function(), order)
    if settled := degenerate((function,)):
        return settled
    source = _Source(planner, inner, function)
    at_zero, at_one = graph.rows[Z][:2]
    return append(planner, integrand_of(planner, graph.half, at_zero, at_one, [source]))


def _with_edge(graph: Graph) -> Graph:
    """The completed graph of that function.

    If ε does not regulate it, the Laplacian holds a δ-function at 0, 1 or ∞ besides its terms.
    """
    size = graph.size
    longer = graph.plus([(Z, size, graph.half - UNIT)], new_vertices=1)
    return longer.relabelled((0, 1, size, Z, *range(FAR + 1, size))).completed_function()


def _shifted(graph: Graph, j: int, k: int, by: int) -> Graph:
    return graph.plus([(Z, j, by), (Z, k, by), (j, k, -by)])


def _with_one_outer_edge(
    graph: Graph, partner: int, weight: PackedWeight
) -> tuple[Graph, list[int]]:
    """The graph in which z has this total weight, and what its edges 0z and 1z lose thereby."""
    row = graph.rows[Z]
    outer = {v: -row[v] for v in (0, 1, FAR)}
    outer[partner] += weight - sum(row[4:])
    return graph.plus([(Z, v, w) for v, w in outer.items()]), [-outer[0], -outer[1]]


def _solved(planner: Planner, graph: Graph, partner: int, order: Order) -> Node | None:
    base, lost = _with_one_outer_edge(graph, partner, graph.half - UNIT)
    alpha = {j: weight for j, weight in enumerate(base.rows[Z]) if weight}
    if len(alpha) < 2 or sum(whole(weight) != 0 for weight in alpha.values()) > 1:
        return None
    terms = []
    for j, k in combinations(alpha, 2):
        term, coefficient = _shifted(base, j, k, UNIT), closed_form([(alpha[j], 1), (alpha[k], 1)])
        if not is_regulated(_with_edge(term), EXTERNAL):
            return None
        terms.append(product(_appended(planner, term, order - coefficient.low), coefficient))
    return product(total(terms), _moduli(planner, graph.half, *lost))


def _unappended(planner: Planner, graph: Graph, x: int, order: Order) -> Node:
    """The edge from z to x is λ exactly, so that x takes the place of z."""
    rest = graph.relabelled((0, 1, x, FAR, *(v for v in range(4, graph.size) if v != x)))
    return product(_appended(planner, rest, order), outer_edges(planner, graph))


def _differentiated(planner: Planner, graph: Graph, x: int, partner: int, order: Order) -> Node:
    half = graph.half
    term, lost = _with_one_outer_edge(graph, partner, half + UNIT)
    base = _shifted(term, x, partner, -UNIT)
    coefficient = closed_form([(-base.rows[Z][x], -1), (base.rows[Z][partner], -1)])
    inner = _smaller(planner, core(base).completed_function(), order - coefficient.low)
    function = product(inner, outer_edges(planner, base))
    derivative = degenerate((function,)) or _Laplacian(function, half)
    return product(derivative, coefficient, _moduli(planner, half, *lost))


def equations(planner: Planner, graph: Graph, order: Order) -> Iterator[Node]:
    """The ways, of which those with the fewest terms come first."""
    half = graph.half
    inside = {
        frame: [v for v in range(4, graph.size) if frame.rows[Z][v]] for frame in frames(graph)
    }
    single = [(frame, ends[0]) for frame, ends in inside.items() if len(ends) == 1]
    for frame, x in single:
        if frame.rows[Z][x] == half - UNIT:
            yield _unappended(planner, frame, x, order)
            return
    for frame in sorted(inside, key=lambda frame: len(inside[frame])):
        strongest = sorted((0, 1, FAR), key=lambda q: -sum(frame.rows[q][v] for v in inside[frame]))
        for partner in strongest:
            if solved := _solved(planner, frame, partner, order):
                yield solved
    for frame, x in single:
        for partner in (FAR, 0, 1) if whole(frame.rows[Z][x]) >= whole(half) else ():
            if whole(frame.rows[x][partner]) + 1 < whole(half):
                yield _differentiated(planner, frame, x, partner, order)


class _Term(Choice):
    """A function in an equation, for one order: a lower order of it may be among its own terms."""

    def __init__(self, planner: Planner, graph: Graph, low: Order, order: Order) -> None:
        super().__init__(planner, low, is_function=True)
        self._graph = graph

    def options(self, order: Order) -> Iterator[Node]:
        planner, graph = self.planner, self._graph
        yield from directions.constructed(planner, graph, EXTERNAL)
        if order <= 0:
            yield directions.interpolated(planner, graph, EXTERNAL, order)
        yield from equations(planner, graph, order)
        if order > 0 and graph.size <= 6:
            yield directions.interpolated(planner, graph, EXTERNAL, order)


def _smaller(planner: Planner, graph: Graph, order: Order) -> Node:
    if loose_part(graph.neighbours, EXTERNAL):
        return planner.function(graph)
    low = pole_bound(graph, EXTERNAL)
    return low if isinstance(low, Obstacle) else planner.once(_Term, graph.tidied(4), low, order)


def ways(integral: Irreducible, order: Order) -> Iterator[Node]:
    """The rule."""
    planner, graph = integral.planner, integral.graph
    if integral.external and integral.regulated:
        named = (transformed(NAME, way) for way in equations(planner, graph, order))
        yield from planner.search(graph, order, named)
