"""Stored periods and functions as nodes."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from gfdb.algebra.functions.function import Function
from gfdb.algebra.kernel._kernel import Pure
from gfdb.algebra.kernel.expansion import Expansion
from gfdb.algebra.numbers.number import Number
from gfdb.algebra.series import Series
from gfdb.engine.packed import EXTERNAL, UNIT, Graph, Order, VertexSet, natural_unit
from gfdb.engine.plan import costs
from gfdb.engine.plan.irreducible import Irreducible
from gfdb.engine.plan.nodes import Node, Obstacle, Reach
from gfdb.engine.plan.tags import tags_of
from gfdb.engine.rules.appending import INFINITY, FunctionNode, Region, Z
from gfdb.engine.rules.routes import Frame, Search, function_by_route
from gfdb.engine.subsets import border, components, divergent_splits, vertices
from gfdb.graphs.integral import ThreePoint
from gfdb.graphs.orderings import orderings, reordered
from gfdb.results.facts import Fact

if TYPE_CHECKING:
    from gfdb.algebra.kernel.ring import Ring
    from gfdb.engine.plan.planner import Planner


_THREE_POINTS = 0b111
"""The vertices 0, 1 and z."""
_ROUTES_TRIED = 4


def _origin(fact: Fact[Any]) -> str:
    return (
        f"from the ingest {', '.join(sorted(fact.sources))}" if fact.sources else "computed before"
    )


class StoredNumber(Node):
    """A stored series of numbers in ε = unit · e."""

    rule = "stored"

    def __init__(self, fact: Fact[Series[Number]], unit: int | Fraction = 1) -> None:
        super().__init__(fact.value.low)
        self.fact, self.unit, self.tags = fact, unit, tags_of(fact)

    def combine(self, ring: Ring, values: list[Any], order: Order) -> Pure:
        return ring.series(self.fact.value).rescaled(self.unit.numerator, self.unit.denominator)

    def describe(self, order: Order) -> str:
        return _origin(self.fact)


def usable(fact: Fact[Series[Any]] | None, order: Order) -> bool:
    """Whether a stored series goes far enough. One with symbols is planned again, to list them."""
    if fact is None or fact.value.known_to < order:
        return False
    return not any(c.symbols for _, c in fact.value.items())


class StoredFunction(FunctionNode):
    """A stored function in one ordering of its vertices, with the regions that its graph has."""

    rule = "stored function"

    def __init__(self, planner: Planner, graph: Graph, fact: Fact[Series[Function]]) -> None:
        super().__init__(fact.value.low)
        self.half, self.size, self.edges = graph.half, graph.size, graph.edges
        self.fact, self.tags = fact, tags_of(fact)
        lengths = [len(w) - k for k, f in fact.value.items() for _, w in f.terms]
        self.shape = costs.Shape(max(lengths, default=0), with_y=True)
        self.regions = [list(regions(planner, graph, place)) for place in (0, 1, INFINITY)]

    def own(self, order: Order) -> Reach:
        if usable(self.fact, order):
            return Reach(1e-3)
        return Reach(blocker=Obstacle(f"the stored function {self.text} ends before eps^{order}"))

    def combine(self, ring: Ring, values: list[Any], order: Order) -> Expansion:
        value = self.fact.value.truncate(order).rescale(natural_unit(self.half))
        return Expansion.of(value, ring)

    def describe(self, order: Order) -> str:
        return f"{self.text}, {_origin(self.fact)}"


def regions(planner: Planner, graph: Graph, place: int) -> Iterator[Region]:
    """The paper's sum over the internal vertices that collapse together with two external ones.

    A term is left out only if some vertices hang on at most one other vertex in one of its factors.
    """
    pair = (0, 1) if place == INFINITY else (place, Z)
    other, neighbours = 3 - sum(pair), graph.neighbours
    internal = (1 << graph.size) - 1 ^ _THREE_POINTS
    for near in (s for s in range(internal + 1) if not s & _THREE_POINTS):
        far, collapsed = internal ^ near, near | 1 << pair[0] | 1 << pair[1]
        new = dict.fromkeys(vertices(collapsed), 0) | {other: 1}
        new |= {v: i for i, v in enumerate(vertices(far), 2)}
        outer = [(new[u], new[v], w) for u, v, w in graph.edges]
        inner = [(u, v, 1) for u, v, _ in graph.edges if collapsed >> u & collapsed >> v & 1]
        links = Graph.of(0, graph.size, inner).neighbours
        if _hangs(links, near) or _hangs(_pinched(neighbours, collapsed), far):
            continue
        small = graph.relabelled(pair + vertices(near))
        large = Graph.of(graph.half, 2 + far.bit_count(), outer)
        holder = large if place == INFINITY else small
        makers = tuple(partial(planner.period, factor.completed()) for factor in (small, large))
        yield graph.half - holder.excess, makers


def _pinched(neighbours: tuple[int, ...], collapsed: int) -> list[int]:
    """The neighbours of the other vertices, once a set has become its first vertex."""
    first = collapsed & -collapsed
    return [mask & ~collapsed | (first if mask & collapsed else 0) for mask in neighbours]


def _hangs(neighbours: tuple[int, ...] | list[int], internal: int) -> bool:
    rests = (internal & ~(1 << v) for v in (*vertices(internal), len(neighbours)))
    parts = (part for rest in rests for part in components(neighbours, rest))
    return any(border(neighbours, part).bit_count() <= 1 for part in parts)


class StoredFunctions:
    """Finds the stored function of a part of a graph, whichever vertices it has at 0, 1, z, ∞."""

    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._found: dict[Graph, StoredFunction | None] = {}

    def __call__(self, graph: Graph, part: VertexSet, frame: Frame) -> StoredFunction | None:
        """The function in this frame, if it is stored with the frame's vertex at ∞."""
        piece = graph.relabelled(frame[:3] + vertices(part))
        piece = Graph.of(graph.half, piece.size, [edge for edge in piece.edges if edge[1] > Z])
        if piece not in self._found:
            self._found[piece] = self._fetch(piece)
        return self._found[piece]

    def _fetch(self, piece: Graph) -> StoredFunction | None:
        fact = self._in_any_ordering(piece)
        if fact is None and piece == piece.scaled(0):
            fact = self._at_integer_dimension(piece)
        return StoredFunction(self._planner, piece, fact) if fact else None

    def _in_any_ordering(self, piece: Graph) -> Fact[Series[Function]] | None:
        known = self._planner.known
        facts = [
            (fact, stored, order)
            for stored, order in orderings(piece.unpacked(ThreePoint))
            if known is not None and (fact := known.function(stored.id))
        ]
        if not facts:
            return None
        fact, stored, order = max(facts, key=lambda found: found[0].value.known_to)
        # No edge can be appended to a coefficient with walls.
        last = min([fact.value.known_to, *(k - 1 for k, f in fact.value.items() if f.has_walls)])
        return Fact(reordered(stored, fact.value.truncate(last), order), fact.method, fact.sources)

    def _at_integer_dimension(self, piece: Graph) -> Fact[Series[Function]] | None:
        """The ε⁰ term of the convergent graph with plain edges in 2h − ε dimensions."""
        lam = piece.half - UNIT
        plain = [(u, v, weight - weight // lam) for u, v, weight in piece.edges]
        if divergent_splits(piece.completed_function(), EXTERNAL):
            return None
        fact = self._in_any_ordering(Graph.of(piece.half - 1, piece.size, plain))
        return fact and Fact(fact.value.truncate(0), fact.method, fact.sources)


def stored_period(integral: Irreducible, order: Order) -> Node | None:
    """The stored value of a period, if it goes far enough."""
    known = integral.planner.known
    fact = known.period(integral.completed.id) if known is not None else None
    if fact and usable(fact, order):
        return StoredNumber(fact, natural_unit(integral.graph.half))
    return None


def ways(integral: Irreducible, order: Order) -> Iterator[Node]:
    """The rule: a stored period, or a route that ends at stored functions."""
    planner = integral.planner
    if integral.external and planner.known is not None:
        yield function_by_route(planner, integral.graph, StoredFunctions(planner))
    elif not integral.external and (stored := stored_period(integral, order)):
        yield stored


def periods_from_functions(integral: Irreducible, order: Order) -> Iterator[Node]:
    """The rule for a period that has no route of its own: one that ends at stored functions."""
    planner = integral.planner
    if planner.known is not None and not integral.external:
        routes = Search(planner, integral.graph, StoredFunctions(planner)).periods()
        yield from planner.search(integral.graph, order, islice(routes, _ROUTES_TRIED))
