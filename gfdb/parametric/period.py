"""Plan a period's parametric integration, and carry it out."""

from dataclasses import dataclass

from gfdb.algebra.numbers import alternating
from gfdb.algebra.numbers.monomials import Monomial
from gfdb.algebra.numbers.number import Number
from gfdb.algebra.series import Series
from gfdb.graphs.integral import Completed
from gfdb.graphs.power_counting import divergent_set
from gfdb.graphs.weight import Dimension, Weight
from gfdb.parametric.alphabet import coefficients
from gfdb.parametric.base_numbers import BaseNumbers
from gfdb.parametric.first_order import sparse_parts
from gfdb.parametric.integrand import prefactor
from gfdb.parametric.integration import integrate
from gfdb.parametric.limits import LIMITS, SEARCH_LIMITS, Limits, StepCount, Stopped
from gfdb.parametric.matrices import PrimeField, primes
from gfdb.parametric.search import EdgeOrder, decompletions, find_route
from gfdb.parametric.stage import Stage

MAX_SIZE = 17
"""The limit of the order in ε plus the number of edges that miss the vertex at infinity."""


@dataclass(frozen=True)
class ParametricPlan:
    """How to integrate a period through ε^order; `cost` is in seconds of one core.

    Each route after the first adds to the ε¹ coefficient: see :func:`sparse_parts`.
    """

    order: int
    routes: tuple[EdgeOrder, ...]
    cost: float

    @property
    def text(self) -> str:
        """The plan in one line."""
        more = len(self.routes) - 1
        return self.routes[0].text + (f"; likewise for {more} more regulators" if more else "")


def plan_parametric(
    graph: Completed, order: int, limits: Limits = SEARCH_LIMITS
) -> ParametricPlan | str:
    """A plan for the period through ε^order, or the reason why there is none.

    Size and convergence are judged at once. Only then does the search run, within the limits.
    """
    if graph.size < 4 or not graph.conformal:
        return "it is not a completed graph with a vertex to integrate"
    plain = tuple((u, v, Weight(w.n)) for u, v, w in graph.edges)
    integer = Completed(Dimension(graph.dimension.h, 0), graph.size, plain)
    depth = max(order, 0)
    if _edges(integer) + depth > MAX_SIZE:
        return _too_large(integer, depth)
    if vertices := divergent_set(graph):
        return f"it diverges at eps = 0 where the vertices {sorted(vertices)} meet"
    parts = [graph if depth else integer]
    if depth == 1 and _edges(graph) > _edges(integer) + 1:
        parts = sparse_parts(graph)
    if _edges(largest := max(parts, key=_edges)) + depth > MAX_SIZE:
        return _too_large(largest, depth)
    field = PrimeField(next(primes()), StepCount(limits))
    try:
        routes = tuple(find_route(_starts(part, depth), depth, field) for part in parts)
    except Stopped as stop:
        return f"the search for an order of integration stopped: {stop}"
    if max(route.alternating for route in routes) > alternating.MAX_WEIGHT:
        return f"it meets alternating sums past weight {alternating.MAX_WEIGHT}"
    return ParametricPlan(order, routes, sum(route.seconds for route in routes))


def _starts(graph: Completed, order: int) -> list[EdgeOrder]:
    return [EdgeOrder(graph, e) for e in decompletions(graph) if len(e) + order <= MAX_SIZE]


def _edges(graph: Completed) -> int:
    return min(map(len, decompletions(graph)))


def _too_large(graph: Completed, order: int) -> str:
    return f"its {_edges(graph)} edges and the order {order} add up to more than {MAX_SIZE}"


def parametric_period(plan: ParametricPlan, limits: Limits = LIMITS) -> Series[Number]:
    """The period through the order of the plan.

    >>> from gfdb.graphs.spec import period_graph
    >>> parametric_period(plan_parametric(period_graph("wheel(4)"), 0))
    20*zeta(5) + O(eps)
    """
    steps = StepCount(limits)
    series, *others = (_along(route, max(plan.order, 0), steps) for route in plan.routes)
    for other in others:
        series += other - other[0]
    return series.truncate(plan.order)


def _along(route: EdgeOrder, order: int, steps: StepCount) -> Series[Number]:
    fractions = integrate(route, order, steps, last_value)
    numbers = {
        k: Number({m: c for (power, m), c in fractions.items() if power == k})
        for k in range(order + 1)
    }
    return Series(numbers, order) * prefactor(route.graph, route.edges, order)


def last_value(stage: Stage, numbers: BaseNumbers) -> dict[tuple[int, Monomial], int]:
    """The last stage where its one variable is 1, which is the base point; by power of ε."""
    field, size = numbers.field, stage.alphabet.size
    found: dict[tuple[int, Monomial], int] = {}
    for terms, values in zip(stage.terms, stage.space.values, strict=False):
        functions = field.from_rows(enumerate(f for _, f in terms))
        for i, number in field.product(functions, values).vectors().items():
            ratio = terms[i][0]
            for k, c in enumerate(coefficients(ratio.numerator, size)):
                factor = c(*[1] * (size + 1)) * field.of(ratio.product.constant)
                for column, value in number.items():
                    key = k, numbers.monomials[column]
                    found[key] = (found.get(key, 0) + factor * value) % field.prime
    return found
