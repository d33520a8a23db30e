"""The rules, in the order in which they are tried. A new rule is one file and one line here."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from gfdb.engine.families import directions, interpolation, laplace
from gfdb.engine.packed import Graph, VertexSet
from gfdb.engine.plan.irreducible import Irreducible, Rule, pole_bound
from gfdb.engine.plan.nodes import Node, Obstacle, Rescaled, degenerate
from gfdb.engine.plan.planner import Planner
from gfdb.engine.rules import (
    by_parts,
    convergent,
    cuts,
    parametric,
    products,
    routes,
    stored,
    weight_limit,
)
from gfdb.engine.rules.identities import search as identities
from gfdb.engine.rules.power import numerators, triangle
from gfdb.engine.rules.power import routes as power_routes
from gfdb.results.facts import Known

RULES: tuple[Rule, ...] = (
    stored.ways,
    numerators.ways,
    triangle.ways,
    convergent.ways,
    routes.ways,
    power_routes.ways,
    weight_limit.ways,
    stored.periods_from_functions,
    interpolation.ways,
    products.ways,
    parametric.quick_ways,
    directions.ways,
    laplace.ways,
    parametric.ways,
    identities.ways,
    by_parts.ways,
)
"""For an integral without a three-vertex cut."""
WITHOUT_PARAMETRIC = tuple(rule for rule in RULES if rule.__module__ != parametric.__name__)


def make_planner(
    known: Known | None = None, seed: int = 0, rules: Sequence[Rule] = RULES
) -> Planner:
    """A planner that makes all three-vertex cuts, and then tries the rules."""
    return Planner(partial(_reduced, tuple(rules)), known, seed)


def _reduced(rules: tuple[Rule, ...], planner: Planner, graph: Graph, external: VertexSet) -> Node:
    if pieces := cuts.split(planner, graph, external):
        return pieces
    if external:
        return _irreducible(planner, graph, external, rules)
    if (factor := graph.common_factor()) > 1:
        inner = planner.period(graph.scaled(1, factor))
        return degenerate((inner,)) or Rescaled(inner, factor)
    return planner.once(_irreducible, graph.canonical(), external, rules)


def _irreducible(
    planner: Planner, graph: Graph, external: VertexSet, rules: tuple[Rule, ...]
) -> Node:
    low = pole_bound(graph, external)
    return low if isinstance(low, Obstacle) else Irreducible(planner, graph, external, low, rules)
