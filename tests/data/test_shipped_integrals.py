"""The shipped periods and functions."""

from math import factorial, log

import pytest
from literature import primitive_periods, zigzag_period
from small_store import run_check

from gfdb.algebra.kernel.exact import Reconstruction
from gfdb.algebra.kernel.ring import ring
from gfdb.algebra.numbers.constants import open_among
from gfdb.algebra.numbers.number import Number
from gfdb.engine.packed import pack, slope, whole
from gfdb.engine.plan.evaluator import Evaluator
from gfdb.engine.plan.nodes import product
from gfdb.engine.rulebook import make_planner
from gfdb.engine.rules.stored import regions
from gfdb.graphs.feynman import PHI3, PHI4
from gfdb.graphs.generate import primitives, three_point_graphs
from gfdb.graphs.integral import Completed
from gfdb.graphs.spec import function_graph
from gfdb.graphs.weight import Dimension
from gfdb.numerics.point import Point
from gfdb.numerics.values import FunctionValues
from gfdb.verify.stored_data import StoredData

FOUR = Dimension(2, delta=0)


def completed(pairs):
    return Completed(FOUR, len(pairs) // 2, tuple((u, v, FOUR.lam) for u, v in pairs))


def period(shipped, graph):
    fact = shipped.store.period(graph.id)
    return fact and fact.value[0]


@pytest.mark.parametrize("loops", range(3, 9))
def test_the_zigzag_formula(shipped, loops):
    size = loops + 2
    circulant = completed([(v, (v + step) % size) for v in range(size) for step in (1, 2)])
    assert period(shipped, circulant) == zigzag_period(loops)


def test_the_periods_to_seven_loops_agree_with_numerical_integration(shipped):
    assert len(primitive_periods()) == 23
    named = {c.integral_id: Number.symbol(c.name) for c in shipped.store.constants()}
    for _, pairs, decimal, _ in primitive_periods():
        value = period(shipped, completed(pairs)) or named[completed(pairs).id]
        assert not open_among(value.symbols), pairs
        assert shipped.store.approx(value)[0] == pytest.approx(decimal, rel=5e-5), pairs


def test_the_eight_loop_periods_agree_with_sampling(shipped):
    from gfdb.numerics.tropical import integrate

    values = {graph: period(shipped, graph) for graph in primitives(PHI4, 8)}
    exact = {graph: value for graph, value in values.items() if value and not value.symbols}
    assert (len(exact), None in values.values()) == (35, False)
    for graph, value in exact.items():
        sampled = integrate(graph, samples=30_000, seed=1, jobs=1)
        assert float(value) == pytest.approx(sampled.values[0], abs=5 * sampled.errors[0])


@pytest.mark.parametrize(("theory", "count"), [(PHI4, 302), (PHI3, 54)], ids=str)
def test_all_functions_with_up_to_three_internal_vertices_reach_eps_squared(shipped, theory, count):
    graphs = [graph for size in (1, 2, 3) for graph in three_point_graphs(theory, size)]
    assert len(graphs) == count
    assert all(shipped.store.function(graph.id).value.known_to >= 2 for graph in graphs)


def asymptotic_value(graph, place, distance):
    """The ε² coefficient of the sum of the regions, whose periods come from routes and tables."""
    planner, run, total = make_planner(), Evaluator(ring()), 0
    for alpha, makers in regions(planner, pack(graph)[0], place):
        c = product(*(make() for make in makers))
        if c.low <= 2:
            assert planner.reach(c, 2).complete
            exact = Reconstruction([ring()]).series([run.value(c, 2).series], 2)
            logarithm = -slope(alpha) * log(distance**2)
            terms = (float(a) * logarithm ** (2 - k) / factorial(2 - k) for k, a in exact.items())
            total += distance ** (-2 * whole(alpha)) * sum(terms) / 4  # The unit is ε/2.
    return total


@pytest.mark.parametrize(
    "text",
    [
        "0-a 0-b 1-a 1-c z-b z-c a-b a-c b-c",  # all three walls as letters
        "0-a 0-c 0-c 1-a 1-b z-b z-b z-c a-b a-c",  # one as a denominator, and poles
    ],
)
def test_functions_with_walls_have_their_limits_at_0_1_and_infinity(shipped, text):
    graph = function_graph(text)
    function = shipped.function(text, 2)[2]
    assert function.has_walls
    values = FunctionValues(function)
    for place, z, distance in (0, "1e-12i", 1e-12), (1, "1+1e-12i", 1e-12), (2, "1e12i", 1e12):
        expected = asymptotic_value(graph, place, distance)
        assert float(values.at(Point.of(z), 10).real) == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize(("check", "least"), [("files", 1), ("symmetry", 10), ("published", 27)])
def test_the_shipped_tables_pass_the_check(shipped, monkeypatch, check, least):
    functions = StoredData.function_rows.func  # All of them take half a minute.
    monkeypatch.setattr(StoredData, "function_rows", property(lambda data: functions(data)[::5]))
    outcome = run_check(shipped, check)
    assert outcome.failures == []
    assert outcome.checked >= least
