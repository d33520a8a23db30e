"""One function serves many graphs: all orderings of 0, 1, z, with any edges among the three.

With s the total weight of the edges less D/2 for each internal vertex::

    0 ↔ 1    f(1 − z)
    0 ↔ z    |1 − z|^(−2s) f(z/(z − 1))
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from gfdb.algebra.functions.function import Function
from gfdb.algebra.numbers.number import Number
from gfdb.algebra.series import Series
from gfdb.graphs.integral import ThreePoint
from gfdb.graphs.weight import Weight

Ordering = tuple[int, ...]

# For each ordering, the vertices that change places with 0, in turn. The cheapest come first.
_SWAPS: dict[Ordering, str] = {
    (0, 1, 2): "",
    (1, 0, 2): "1",
    (2, 1, 0): "z",
    (2, 0, 1): "1z",
    (1, 2, 0): "z1",
    (0, 2, 1): "1z1",
}


def orderings(graph: ThreePoint) -> Iterator[tuple[ThreePoint, Ordering]]:
    """The six graphs g and orders for which ``g.permuted(order)`` is this graph."""
    for order in _SWAPS:
        yield graph.permuted([order.index(vertex) for vertex in range(3)]), order


@lru_cache(maxsize=16)
def reordered(graph: ThreePoint, value: Series[Function], order: Ordering) -> Series[Function]:
    """The function of ``graph.permuted(order)``, from that of the graph."""
    s = graph.scaling_weight
    for vertex in _SWAPS[order]:
        if vertex == "1":
            value = value.map(Function.reflect)
        else:
            # The map inverts |1 − z|, so the logarithms can go in first, where terms are fewer.
            value = _with_edge(value, 1, s.n - s).map(lambda f: f.invert(s.n))
    return value


@lru_cache(maxsize=16)
def with_outer_edges(graph: ThreePoint, core_value: Series[Function]) -> Series[Function]:
    """The function of a graph, from that of its core."""
    for u, v, weight in graph.edges:
        if v == 2:
            core_value = _with_edge(core_value, u, weight)
    return core_value


def _with_edge(value: Series[Function], point: int, weight: Weight) -> Series[Function]:
    """The product with |z − point|^(−2α), where logᵏ|z − point|²/k! is a word of k letters."""
    if weight.n:
        moduli = (0, -weight.n) if point else (-weight.n, 0)
        value = value.map(lambda f: f.times_moduli(*moduli))
    if not weight.a or not value.items():
        return value
    length = value.known_to - value.low
    logarithms = {
        k: Function.word(str(point) * k) * Number.of((-weight.a) ** k) for k in range(length + 1)
    }
    return value * Series(logarithms, length)
