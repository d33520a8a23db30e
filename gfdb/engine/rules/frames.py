"""A completed function as an ordinary one, with any of its four external vertices at ∞."""

from __future__ import annotations

from gfdb.engine.packed import Graph
from gfdb.engine.plan.nodes import Node
from gfdb.engine.plan.planner import Planner
from gfdb.engine.rules.appending import Z, integrand_of

FAR = 3
"""The vertex ∞ of a completed function."""
_DOUBLE_TRANSPOSITIONS = (3, 2, 1, 0), (0, 1, 2, 3), (2, 3, 0, 1), (1, 0, 3, 2)


def frames(graph: Graph) -> list[Graph]:
    """The four completed graphs that double transpositions give. They have one function."""
    return [graph.relabelled((*four, *range(4, graph.size))) for four in _DOUBLE_TRANSPOSITIONS]


def core(graph: Graph) -> Graph:
    """The graph without ∞ and without the edges among 0, 1 and z."""
    rest = graph.relabelled([v for v in range(graph.size) if v != FAR])
    return Graph.of(graph.half, rest.size, [edge for edge in rest.edges if edge[1] > Z])


def outer_edges(planner: Planner, graph: Graph) -> Node:
    """The edges 0z and 1z, by which the function differs from that of its core."""
    return integrand_of(planner, graph.half, graph.rows[Z][0], graph.rows[Z][1], ())
