"""A function whose internal vertices fall into several parts is the product of their functions."""

from __future__ import annotations

from collections.abc import Iterator

from gfdb.engine.packed import EXTERNAL, Order
from gfdb.engine.plan.irreducible import Irreducible
from gfdb.engine.plan.nodes import Node, product
from gfdb.engine.rules.frames import core, outer_edges
from gfdb.engine.subsets import components, vertices


def ways(integral: Irreducible, order: Order) -> Iterator[Node]:
    """The rule, for parts that need different rules. A route takes its products by itself."""
    planner, graph = integral.planner, integral.graph
    parts = components(graph.neighbours, (1 << graph.size) - 1 ^ EXTERNAL)
    if integral.external and len(parts) > 1:
        cores = (core(graph.relabelled(vertices(EXTERNAL | part))) for part in parts)
        functions = (planner.function(part.completed_function()) for part in cores)
        yield product(*functions, outer_edges(planner, graph))
