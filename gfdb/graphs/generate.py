"""Complete lists of graphs: divergent Feynman graphs, primitive graphs and three-point graphs."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement, permutations, product

from gfdb.errors import BadInput
from gfdb.graphs.canonical import canonical_pairs
from gfdb.graphs.connectivity import (
    cycle_labels,
    has_cut_vertex,
    has_only_trivial_cuts,
)
from gfdb.graphs.feynman import FeynmanGraph, Theory
from gfdb.graphs.integral import Completed, ThreePoint
from gfdb.graphs.nickel import Pairs
from gfdb.graphs.vacuum import grown, vacuum_graphs
from gfdb.graphs.weight import Dimension

MAX_LOOPS = {("phi4", 4): 9, ("phi4", 2): 10, ("phi3", 3): 7, ("phi3", 2): 8}
"""By theory and number of legs. The last order of each has about 10⁵ graphs."""
MAX_INTERNAL_VERTICES = 4


def check_order(theory: Theory, legs: int, loops: int) -> None:
    """Refuse, before any work is done, an order that :func:`generate` does not list."""
    if (theory.name, legs) not in MAX_LOOPS:
        raise BadInput(f"divergent {theory} graphs have 2 or {theory.valence} legs, not {legs}")
    limit = MAX_LOOPS[theory.name, legs]
    if not 1 <= loops <= limit:
        raise BadInput(
            f"{theory} graphs with {legs} legs are generated for 1 to {limit} loops, not {loops}"
        )


def generate(theory: Theory, legs: int, loops: int) -> list[FeynmanGraph]:
    """All one-particle irreducible graphs without tadpoles, in the order of their Nickel indices.

    >>> [graph.nickel for graph in generate(Theory.named("phi4"), legs=4, loops=2)]
    ['ee11|22|ee|', 'ee12|e22|e|']
    """
    graphs = (graph for group in by_closure(theory, legs, loops) for graph in group)
    return sorted(graphs, key=lambda graph: graph.nickel)


def by_closure(
    theory: Theory, legs: int, loops: int, skip: int = 0
) -> Iterator[list[FeynmanGraph]]:
    """The same graphs, in the order of their `closure` and in groups that share it.

    The first ``skip`` groups are left out.
    """
    check_order(theory, legs, loops)
    size = (2 * loops - 2 + legs) // (theory.valence - 2)
    opened = _less_an_edge if legs == 2 else _less_a_vertex
    for vacuum in vacuum_graphs(theory.valence, size + (legs > 2))[skip:]:
        graphs = {
            FeynmanGraph(theory, edges, tuple(map(ends.count, range(size))))
            for edges, ends in opened(vacuum, size)
            if 0 not in cycle_labels(size, edges)
        }
        yield sorted(graphs, key=lambda graph: graph.nickel)


def closure(graph: FeynmanGraph) -> Pairs:
    """The vacuum graph in which the legs are joined, by an edge or by one more vertex."""
    ends = [v for v, legs in enumerate(graph.legs) for _ in range(legs)]
    if len(ends) == 2:
        return canonical_pairs(graph.size, [*graph.edges, (ends[0], ends[1])])
    return canonical_pairs(graph.size + 1, [*graph.edges, *((v, graph.size) for v in ends)])


def _less_an_edge(vacuum: Pairs, size: int) -> Iterator[tuple[Pairs, list[int]]]:
    """The remaining edges, and the vertex of each leg."""
    for i, edge in enumerate(vacuum):
        if edge not in vacuum[:i]:
            yield vacuum[:i] + vacuum[i + 1 :], list(edge)


def _less_a_vertex(vacuum: Pairs, size: int) -> Iterator[tuple[Pairs, list[int]]]:
    """The remaining edges, and the vertex of each leg."""
    for gone in range(size + 1):
        new = [v - (v > gone) for v in range(size + 1)]
        edges = tuple([(new[u], new[v]) for u, v in vacuum if gone not in (u, v)])
        yield edges, [new[u + v - gone] for u, v in vacuum if gone in (u, v)]


def primitives(theory: Theory, loops: int) -> list[Completed]:
    """The completions of the primitive vertex graphs, products included, at ε = 0.

    >>> [len(primitives(Theory.named("phi4"), loops)) for loops in range(1, 7)]
    [1, 0, 1, 1, 2, 5]
    """
    check_order(theory, theory.valence, loops)
    size = 2 * loops // (theory.valence - 2) + 2
    exact = Dimension(theory.dimension.h, delta=0)
    # From four vertices on, a double edge is a subdivergence.
    candidates = (e for e in grown(theory.valence, size) if size < 4 or len(set(e)) == len(e))
    return [
        Completed(exact, size, tuple((u, v, exact.lam) for u, v in vacuum)).canonical()
        for vacuum in sorted({canonical_pairs(size, edges) for edges in candidates})
        if has_only_trivial_cuts(size, vacuum, theory.valence)
    ]


def three_point_graphs(theory: Theory, internal: int) -> list[ThreePoint]:
    """The graphs of plain edges with this many internal vertices, all of the theory's valence.

    Each of 0, 1, z is joined to the inside and to no other external vertex, and no part is
    scaleless. The list has one graph for each class of orderings of 0, 1, z.
    """
    if not 1 <= internal <= MAX_INTERNAL_VERTICES:
        raise BadInput(
            f"three-point graphs are generated for 1 to {MAX_INTERNAL_VERTICES} internal vertices"
        )
    size, dimension = internal + 3, theory.dimension
    seen: set[str] = set()
    graphs = []
    for edges in _three_point_edges(theory.valence, size):
        graph = ThreePoint(dimension, size, tuple((u, v, dimension.lam) for u, v in edges))
        if graph.id in seen:
            continue
        seen |= {graph.permuted(order).id for order in permutations(range(3))}
        # Join 0, 1, z to one more vertex: then whatever hangs on a cut vertex is scaleless.
        if not has_cut_vertex(size + 1, [*edges, (0, size), (1, size), (2, size)]):
            graphs.append(graph.canonical())
    return graphs


def _three_point_edges(valence: int, size: int) -> Iterator[list[tuple[int, int]]]:
    inside = range(3, size)
    pairs = list(combinations(inside, 2))
    for counts in product(range(valence), repeat=len(pairs)):
        inner = [pair for pair, count in zip(pairs, counts, strict=True) for _ in range(count)]
        free = [valence - sum(v in edge for edge in inner) for v in inside]
        if free == sorted(free) and free[0] >= 0:
            for ends in product(*(combinations_with_replacement(range(3), k) for k in free)):
                yield inner + [(u, v) for v, us in zip(inside, ends, strict=True) for u in us]
