"""What no relation gives: a known value, or a parametric integral, or else an open constant.

Each of these is the last coefficient in the period of one member of the family.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from gfdb.algebra.kernel._kernel import EXACT
from gfdb.algebra.numbers.number import Number
from gfdb.engine.families import construction, identities
from gfdb.engine.families.constants import is_named, open_constant, open_directions
from gfdb.engine.families.sources import Sources
from gfdb.engine.families.tables import Tables, TaylorPolynomial
from gfdb.engine.packed import Graph, natural_unit
from gfdb.engine.plan.tags import tags_of
from gfdb.engine.rules.parametric import METHOD as PARAMETRIC
from gfdb.engine.rules.stored import usable
from gfdb.errors import OutOfReach
from gfdb.graphs.integral import Completed
from gfdb.results.facts import Fact

_FAILURES = 2
"""After so many members that cannot be integrated, the others are not tried."""


def close(
    tables: Tables, sources: Sources, start: TaylorPolynomial, done: Callable[[], bool]
) -> None:
    """Give a table all that it lacks for one value.

    Equal periods take one symbol, that of the simplest graph among them.
    """
    equals = [start] if start.degree else identities.related(tables, start, done)
    equals.sort(key=_simplicity)

    def lacking(table: TaylorPolynomial) -> Iterator[Graph]:
        for member in open_directions(table.family, table.degree):
            if done():
                return
            if tables.lacking(tables.reducer.finite_part(table.index, member, table.degree)):
                yield member
                if not table.degree:
                    return

    failures = 0
    for table in equals:
        for member in lacking(table):
            if not by_known_value(tables, sources, table, member):
                if failures == _FAILURES or table.rank[0] > equals[0].rank[0]:
                    break
                failures += not _integrated(tables, sources, table, member)
    for table in equals:
        for member in lacking(table):
            if not by_known_value(tables, sources, table, member):
                _named(tables, sources, table, member)


def _simplicity(table: TaylorPolynomial) -> tuple[bool, int, int, str]:
    """Convergent graphs first, then small ones, then those with few numerators."""
    graph = table.family.graph
    numerators = sum([weight < 0 for _, _, weight in graph.edges])
    return bool(table.family.splits), graph.size, numerators, table.family.id


def _enter(tables: Tables, table: TaylorPolynomial, member: Graph, term: Fact[Number]) -> bool:
    reducer, degree = tables.reducer, table.degree
    period = reducer.tabulated(table.index, member, degree)
    if period is None:
        return False
    value = term.value * natural_unit(member.half) ** degree
    last = tables.series([(degree, 0, value)], degree, tags_of(term))
    earlier = reducer.retagged(reducer.total([period], [], -EXACT, degree - 1), degree, 0)
    return construction.with_images(
        tables, table, member, reducer.total([earlier, last], [], -EXACT, degree)
    )


def _named(tables: Tables, sources: Sources, table: TaylorPolynomial, member: Graph) -> bool:
    constant = open_constant(member.unpacked(Completed), table.degree)
    sources.constants[constant.name] = constant
    return _enter(tables, table, member, Fact(Number.symbol(constant.name)))


def by_known_value(
    tables: Tables, sources: Sources, table: TaylorPolynomial, member: Graph
) -> bool:
    """Enter a stored period, a constant that has got its value, or a number of the literature."""
    if not table.family.regulates(member):
        return False
    integral, degree = member.unpacked(Completed), table.degree
    period = sources.known.period(integral.id) if sources.known is not None else None
    if period and usable(period, degree):
        term = Fact(period.value[degree], period.method, period.sources)
        return _enter(tables, table, member, term)
    if fact := sources.constant(open_constant(integral, degree).name):
        return _enter(tables, table, member, fact)
    return not degree and is_named(integral) and _named(tables, sources, table, member)


def _integrated(tables: Tables, sources: Sources, table: TaylorPolynomial, member: Graph) -> bool:
    """A dry table takes the plan of an integral for its value."""
    from gfdb import parametric

    if table.family.splits or not sources.parametric:
        return False
    integral, degree = member.canonical().unpacked(Completed), table.degree
    key, found = (integral.id, degree), sources.integrals
    if key not in found:
        # In six dimensions, a long search for an order that is not found at once has only paid
        # for the small families of the first degree.
        generous = sources.generous and (integral.dimension.h == 2 or degree > 0)
        limits = parametric.GENEROUS_LIMITS if generous else parametric.SEARCH_LIMITS
        found[key] = parametric.plan_parametric(integral, degree, limits)
    if isinstance(plan := found[key], parametric.ParametricPlan):
        tables.seconds += plan.cost
        if tables.dry:
            return _enter(tables, table, member, Fact(Number.ZERO, PARAMETRIC))
        found[key] = None
        with suppress(OutOfReach):
            found[key] = parametric.parametric_period(plan)[degree]
    value = found[key]
    return isinstance(value, Number) and _enter(tables, table, member, Fact(value, PARAMETRIC))
