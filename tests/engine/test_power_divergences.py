"""Dots and numerators: rules that share no formula must agree, and equations must hold."""

from random import Random

import pytest

from gfdb.algebra.functions.function import Function
from gfdb.engine.engine import Engine
from gfdb.engine.families import directions, laplace
from gfdb.engine.packed import EXTERNAL, pack
from gfdb.engine.rules.power import numerators, routes
from gfdb.formats.conventions import Convention
from gfdb.formats.values import parse_value
from gfdb.graphs.momentum import momentum_graph
from gfdb.graphs.spec import function_graph, period_graph

KITE = "0-a:{} 1-a:{} 0-b:{} 1-b:{} a-b:{}"
LADDER = "0-a:{} 0-b:{} a-b:{} a-c:{} b-d:{} c-d:{} c-1:{} d-1:{}"
BENZ = "0-a:{} 0-b:{} a-c:{} b-c:{} a-d:{} c-d:{} b-1:{} d-1:{}"
CROSSED = "0-a:{} 0-b:{} a-c:{} a-d:{} b-c:{} b-d:{} c-1:{} d-1:{}"


def by_each_transform(engine, text, order, dimension="4-2e"):
    for transform in momentum_graph(text, dimension).transforms():
        convention = Convention.parse(dimension, momentum=True).through(transform)
        terms = [engine.period(g, order - convention.shift).value * c for c, g in transform.terms]
        if terms:
            yield convention.shown(sum(terms[1:], terms[0]))


def completed(text, dimension=None):
    return pack(function_graph(text, dimension))[0].completed_function()


@pytest.mark.parametrize(
    ("indices", "expected"),
    [
        ((1, 1, 1, 1, -2), {-2: "1/3", -1: "25/18", 0: "115/27"}),
        ((2, 1, 1, 2, 3), {-1: "47/6", 0: "1721/36"}),
    ],
)
def test_kites_from_an_empty_store(indices, expected):
    value = Engine().period(period_graph(KITE.format(*indices)), 0).value.rescale(2)
    assert dict(value.items()) == {k: parse_value(c).number() for k, c in expected.items()}


@pytest.mark.parametrize(
    ("text", "dimension"),
    [
        (KITE.format(1, 1, 1, 1, 3), "4-2e"),
        (KITE.format(2, 3, 1, 2, 1), "4-2e"),
        (KITE.format(2, 2, 1, 3, 2), "6-2e"),
        (LADDER.format(2, 1, 1, 1, 1, 2, 1, 1), "4-2e"),
        (BENZ.format(1, 1, 2, 1, 1, 1, 2, 1), "4-2e"),
    ],
)
def test_the_triangle_rule_agrees_with_subtracted_expansions(text, dimension):
    dual, fourier = by_each_transform(Engine(), text, 1, dimension)
    assert dual == fourier and len(dual.items()) > 1


def test_all_routes_through_a_power_divergence_agree(bench):
    graph = pack(next(momentum_graph(CROSSED.format(2, *[1] * 7)).transforms()).terms[0][1])[0]
    assert routes.has_power_divergence(graph)
    first, *others = routes.routes(bench.planner, graph, 0)
    assert len(others) == 3 and bench.reaches(first, -1) and bench.value(first, -1)
    assert all(bench.reaches(other, -1) and bench.agree(first, other, -1) for other in others)


def test_a_star_with_numerators_agrees_with_a_route(bench):
    graph = completed("0-a:-2 1-a:2+eps z-a")
    (star,) = numerators.by_star(bench.planner, graph, EXTERNAL)
    route = next(routes.routes(bench.planner, graph, EXTERNAL))
    assert bench.reaches(star, 1) and bench.reaches(route, 1) and bench.agree(star, route, 1)


def test_a_seeded_sample_of_propagators_comes_out():
    random, engine, found = Random(13), Engine(), 0
    for shape, indices in [(KITE, range(-3, 5))] * 30 + [
        (shape, (-1, 0, 1, 1, 1, 2)) for shape in (LADDER, BENZ, CROSSED) * 8
    ]:
        text = shape.format(*random.choices(indices, k=8))
        value = next(by_each_transform(engine, text, -1), None)
        found += bool(value and value.items())
    assert found > 15


def test_a_family_with_a_power_divergence_is_interpolated(bench):
    graph = pack(period_graph("0-a 0-b a-b:1+eps a-1 b-1:-1+eps"))[0]
    assert routes.has_power_divergence(graph)
    node = directions.interpolated(bench.planner, graph, 0, 0)
    route = next(routes.routes(bench.planner, graph, 0))
    assert bench.reaches(node, 0) and bench.reaches(route, 0) and bench.agree(node, route, 0)


@pytest.mark.parametrize(
    "text", ["0-a:1+eps 1-a:1+3*eps z-a:1+2*eps 0-z:1+eps", "0-a:2-eps 1-a:1+eps z-a:2+eps 1-z:2"]
)
def test_the_laplace_equations_agree_with_interpolation(bench, text):
    graph = completed(text)
    expected = directions.interpolated(bench.planner, graph, EXTERNAL, 1)
    ways = [way for way in laplace.equations(bench.planner, graph, 1) if bench.reaches(way, 1)]
    assert bench.reaches(expected, 1) and len(ways) > 2
    assert all(bench.agree(way, expected, 1) for way in ways)


def test_a_laplace_equation_that_hides_a_delta_function_is_not_used(bench):
    """Two of these weights add up to D exactly, and their chain is δ(z − 1)."""
    graph = completed("0-a:2+2*eps 1-a:1-3*eps z-a:2+3*eps", "4")
    expected = directions.interpolated(bench.planner, graph, EXTERNAL, 1)
    ways = [way for way in laplace.equations(bench.planner, graph, 1) if bench.reaches(way, 1)]
    assert ways and all(bench.agree(way, expected, 1) for way in ways)


def test_a_function_without_a_single_edge_is_symmetric():
    value = Engine().function(function_graph("0-a 0-b 1-a 1-b z-a z-b a-b"), 2).value
    assert value[2] and value.map(Function.reflect) == value
