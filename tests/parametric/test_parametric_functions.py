"""Graphical functions by parametric integration, against routes and against quadrature."""

from random import Random

import pytest
from quadrature import star_coefficients

from gfdb.algebra.functions.function import Function
from gfdb.algebra.kernel.expansion import Expansion, exact_function
from gfdb.algebra.kernel.ring import ring
from gfdb.engine.engine import Engine
from gfdb.engine.packed import pack
from gfdb.engine.rules.frames import core, frames
from gfdb.errors import OutOfReach
from gfdb.graphs.feynman import THEORIES
from gfdb.graphs.generate import three_point_graphs
from gfdb.graphs.integral import ThreePoint
from gfdb.graphs.weight import Dimension
from gfdb.numerics.grid import values_on
from gfdb.parametric import Limits, parametric_function, plan_function

QUICK = Limits(2 * 10**7)
WITH_A_WALL = "0-a 0-b 0-c 1-a 1-b z-a z-c:2-eps a-b b-c"


def graph(text, h=2):
    dimension = Dimension(h)
    words = (word if ":" in word else f"{word}:{dimension.lam}" for word in text.split())
    return ThreePoint.from_text(" ".join(words), dimension)


def cores(function):
    completed = pack(function)[0].completed_function()
    return [core(frame).unpacked(ThreePoint) for frame in frames(completed)]


def integrated(graphs, order):
    route = plan_function(graphs, order)
    assert not isinstance(route, str), route
    return route.graph, parametric_function(route, order)


def test_a_star_with_three_slopes_agrees_with_quadrature():
    _, value = integrated([graph("0-a:1+eps 1-a:1-2*eps z-a:1+eps/3")], 3)
    expected = star_coefficients(0.3 + 0.8j, 3, weights=[(1, 1), (1, -2), (1, 1 / 3)])
    found = [values_on(value[k], [0.3 + 0.8j], 7)[0].real for k in range(4)]
    assert found == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("theory", THEORIES, ids=str)
def test_divergent_functions_agree_with_routes_for_any_vertex_at_infinity(theory):
    """At infinity, an ultraviolet divergence turns into an infrared one."""
    functions = three_point_graphs(theory, 2)
    compared = with_poles = 0
    for function in Random(3).sample(functions, 4):
        for frame in cores(function):
            if not isinstance(route := plan_function([frame], 1, QUICK), str):
                value = parametric_function(route, 1)
                assert value == Engine(parametric=False).function(frame, 1).value, frame.text
                compared, with_poles = compared + 1, with_poles + (value.low < 0)
    assert compared > 8 and with_poles > 2


@pytest.mark.parametrize(
    ("text", "h"),
    [
        ("0-a:eps 0-b:eps 1-a:3-3*eps/2 z-b", 2),  # two regions with one slope
        ("0-a 1-a:eps/2 1-b:eps/2 z-b:4-eps a-b", 3),
        ("0-a:-1 1-a:2+eps z-a 0-b 1-b a-b", 2),  # a numerator
        ("0-a:-1+eps 1-a:2+eps z-a", 2),
        ("0-a:4+eps 1-a z-a", 2),  # a quartic divergence
    ],
)
def test_power_divergences_and_numerators_agree_with_routes(text, h):
    function, value = integrated([graph(text, h)], 1)
    assert value.items()
    assert value == Engine(parametric=False).function(function, 1).value


def test_sparser_graphs_give_what_the_whole_integral_does():
    function = graph("0-a 0-b 0-c 1-a 1-b 1-c z-a z-b a-c b-c")
    frame, whole = integrated(cores(function), 2)
    engine = Engine()
    assert str(engine.explain(frame, 2)).count("fix the parameter") >= 3
    assert whole[2].has_walls and engine.function(frame, 2).value == whole


def test_a_function_with_a_wall_passes_through_the_kernel_but_is_not_integrated():
    _, value = integrated(cores(graph(WITH_A_WALL)), 2)
    image = Expansion.of(value, ring())
    assert value[2].has_walls and value.map(Function.conjugate) == value
    moved = exact_function([image.times_moduli((1, 0), (-1, 0), 2)], [ring()])
    assert moved == value.map(lambda f: f.times_moduli(1, -1))
    with pytest.raises(OutOfReach, match="letter u, v or m"):
        image.appended(0, 1)


def test_the_reason_why_there_is_no_plan():
    assert "limit of 100,000 steps" in plan_function([graph(WITH_A_WALL)], 2, Limits(10**5))
