"""The compiled tables of families, against routes and against the plain forest formula."""

from itertools import combinations
from random import Random

import pytest
from flint import fmpz_mat

from gfdb.algebra.kernel._kernel import EXACT
from gfdb.algebra.kernel.ring import ring
from gfdb.algebra.numbers.mzv import zeta
from gfdb.algebra.numbers.number import Number
from gfdb.engine.engine import Engine
from gfdb.engine.families import first_order, records, relations
from gfdb.engine.families.family import Family
from gfdb.engine.families.interpolation import Solvers
from gfdb.engine.families.solver import Effort
from gfdb.engine.packed import UNIT, Graph, whole
from gfdb.engine.plan.nodes import total
from gfdb.engine.rulebook import make_planner
from gfdb.engine.rules.by_parts import with_triangle
from gfdb.engine.rules.routes import by_route
from gfdb.engine.rules.subspaces import Pins
from gfdb.errors import Inconsistent
from gfdb.graphs.feynman import PHI3, PHI4
from gfdb.graphs.generate import generate
from gfdb.results.facts import Fact, TaylorCoefficient


def new_tables():
    return make_planner().once(Solvers).exact(ring())


@pytest.fixture
def tables():
    return new_tables()


def equal(tables, value, bench, node, order):
    assert tables.solve(value, Effort.CONSTRUCTION)
    difference = node.zero(ring(), order) + tables.pure(value)
    return not (difference - bench.value(node, order) if node.low <= order else difference)


@pytest.mark.parametrize(("theory", "loops"), [(PHI4, 6), (PHI3, 4)], ids=str)
def test_counterterms_from_tables_equal_those_from_routes(theory, loops):
    planned, tabulated = Engine(), [Engine(by_tables=True, seed=seed) for seed in (0, 1)]
    for legs in (2, theory.valence):
        graphs = generate(theory, legs, loops)
        for graph in graphs[:: len(graphs) // 8]:
            values = {engine.counterterm(graph).value for engine in tabulated}
            assert values == {planned.counterterm(graph).value}, graph.nickel


def test_the_compiled_forests_equal_the_plain_ones(plain_bench, tables, family):
    """Stored tables rest on the very definition of Φ, anchors included."""
    bench, random, compared = plain_bench, Random(5), 0
    while compared < 3:
        index, member = tables.reducer.member(bench.constructible(family, random))
        member = Graph(*member)
        plain = Family(member.scaled(0))
        assert plain.graph == family.canonical()
        route = by_route(bench.planner, member)
        if plain.regulates(member) and bench.reaches(route, 1):
            finite = total([route, plain.subtractions(bench.planner, member)])
            terms = [tables.reducer.finite_part(index, member, k) for k in (0, 1)]
            terms[0] = tables.reducer.retagged(terms[0], 1, 0)
            assert equal(tables, tables.reducer.total(terms, [], -EXACT, 1), bench, finite, 1)
            compared += 1


@pytest.mark.parametrize("seed", range(2))
def test_the_relations_by_parts_hold_for_periods_from_routes(tables, family, seed):
    """The tables have met cuts, routes and symmetries only, so that no relation checks itself."""
    random, compared = Random(seed), 0
    table = tables.polynomial(tables.reducer.member(family)[0], 1)
    graph = table.family.graph
    places = [
        (x, *ends)
        for x, row in enumerate(graph.rows)
        for ends in combinations([v for v, w in enumerate(row) if w > 0], 2)
    ]
    for x, a, b in random.sample(places, 8):
        base = with_triangle(tables.sample(table, Pins(), new=False), x, a, b, -UNIT)
        others = [v for v in range(base.size) if v != x]
        sums = [
            relations.sum_at(tables, base, x, i, 1)
            for i in others
            if all(
                tables.reducer.member(with_triangle(base, x, i, j, UNIT))[0] >= 0
                for j in others
                if j != i
            )
        ]
        known = [value for value in sums if value is not None and tables.is_known(value)]
        for other in known[1:]:
            assert not tables.reducer.total([known[0]], [other], -EXACT, 1)
            compared += bool(other)
    assert compared
    assert not any("parts" in tag for value in known for tag in tables.tags(value))


def test_a_system_of_relations_closes_a_family_without_a_route(bench, tables):
    """A five-loop period of φ³ after star-triangle. Monte Carlo is the independent check."""
    from gfdb.graphs.integral import Completed
    from gfdb.numerics.tropical import integrate

    graph = bench.family(3, "01 02 03 04 05 06 12 13 14 15:2 23:2 24 26 35 36 45 46:2 56")
    value = tables.reducer.period(graph, 0)
    assert not tables.solve(value, Effort.IDENTITIES)
    assert tables.solve(value, Effort.RELATIONS)
    assert "integration by parts" in tables.tags(value)
    exact = bench.reconstructed(tables.pure(value), 0)[0]
    sampled = integrate(graph.unpacked(Completed), 0, samples=400_000, jobs=1)
    assert abs(float(exact) - sampled.values[0]) < 5 * sampled.errors[0] < 0.05 * float(exact)


def test_a_few_relations_give_the_slope_of_a_numerator_from_constructible_graphs(bench):
    """This family is in the non-planar four-loop propagator, whose value is published."""
    text = "01:-2 02 03 04 05 06 07 12:2 13:2 14 15 23:-1 25 27 36 37 46 47 56"
    wanted = bench.family(2, text).plus([(2, 3, 1)])
    found = first_order.closing_relations(wanted)
    rows = [{} for _ in found]
    for row, (base, x, *ends) in zip(rows, found, strict=True):
        for sign, i in zip((1, -1), ends, strict=True):
            for j in set(range(base.size)) - {i, x}:
                graph = with_triangle(base, x, i, j, UNIT).canonical()
                row[graph] = row.get(graph, 0) + sign * whole(base.rows[x][j])
    hard = {graph for row in rows for graph in row if not first_order._is_constructible(graph)}

    def rank(graphs):
        return fmpz_mat([[row.get(graph, 0) for graph in graphs] for row in rows]).rank()

    assert 1 < len(found) < 10
    assert rank(hard) == rank(hard - {wanted.canonical()}) + 1


def test_a_table_is_filled_only_on_the_pairs_that_have_a_slope(bench, tables):
    cube = bench.family(
        3, " ".join(f"{u}{u ^ b}:2" for u in range(8) for b in (1, 2, 4) if u < u ^ b)
    )
    index, member = tables.reducer.member(cube.plus([(0, 1, 1), (1, 3, -1), (3, 2, 1), (2, 0, -1)]))
    assert tables.is_known(tables.reducer.finite_part(index, member, 2))
    table = tables.polynomial(index, 2)
    for pair in range(len(table.unjoined)):
        first, _ = tables.reducer.block(index, 2, bytes([pair]))
        assert tables.reducer.value(first) is None


def test_the_text_of_a_table_gives_it_back_and_a_wrong_one_fails_a_check(bench, tables):
    index, _ = tables.reducer.member(bench.family(2, "02 03 04 05 12 13 14 15 23 24 35 45"))
    member = tables.sample(tables.polynomial(index, 1), Pins(), new=False)
    value = tables.reducer.terms(tables.reducer.finite_part(index, member, 1))
    (record,) = [record for record in records.written(tables) if record.degree == 1]
    assert record.fact.method == "graphical functions"

    other = new_tables()
    table = other.polynomial(other.reducer.member(member)[0], 1)
    records.enter(other, table, record, lambda name: None)
    assert sorted(other.reducer.terms(other.reducer.finite_part(table.index, member, 1))) == sorted(
        value
    )
    assert other.seconds == 0
    wrong = Fact(record.fact.value.splitlines()[0] + " + 1", "", frozenset({"a list"}))
    with pytest.raises(Inconsistent, match="ingests a list"):
        records.enter(other, table, type(record)(record.graph, "", 1, wrong), lambda name: None)


def test_a_taylor_row_of_format_1_keeps_its_meaning(bench, tables):
    """For K₅, (1 − ε)P = 6ζ(3) + 9ζ(4)ε/2 + … at any slopes (D. Kazakov, 1985), and ε = 2de."""
    k5 = bench.family(2, "01 02 03 04 12 13 14 23 24 34")
    table = tables.polynomial(tables.reducer.member(k5)[0], 1)
    value = (6 * zeta(3) + Number.of(9) / 2 * zeta(4)) * 6
    row = TaylorCoefficient(table.family.id, 1, "3 1 -2 5 7 -4", Fact(value))
    tables.reducer.finite_part(table.index, tables.sample(table, Pins(), new=False), 1)
    records.enter_taylor(tables, table, row)
    with pytest.raises(Inconsistent):
        records.enter_taylor(tables, table, TaylorCoefficient("", 1, "2 1 -2 5 7 -4", Fact(value)))
