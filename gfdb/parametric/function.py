"""Plan the parametric integration of a graphical function, and carry it out."""

from collections import defaultdict
from collections.abc import Sequence

from flint import fmpq

from gfdb.algebra.functions.function import Function
from gfdb.algebra.functions.prefactor import Prefactor
from gfdb.algebra.numbers.monomials import Monomial
from gfdb.algebra.numbers.number import Number
from gfdb.algebra.series import Series
from gfdb.graphs.integral import ThreePoint
from gfdb.parametric.integrand import is_integrated, prefactor
from gfdb.parametric.integration import integrate
from gfdb.parametric.limits import GENEROUS_LIMITS, LIMITS, Limits, StepCount, Stopped
from gfdb.parametric.matrices import PrimeField, primes
from gfdb.parametric.search import EdgeOrder, find_route
from gfdb.parametric.single_valued import last_function


def plan_function(
    frames: Sequence[ThreePoint], order: int, limits: Limits = GENEROUS_LIMITS
) -> EdgeOrder | str:
    """A route for any one of some graphs, or the reason why there is none.

    The graphs have no edges among 0, 1 and z, and differ in their vertex at infinity.
    """
    # Where Γ(M) is infinite for every ε, it stands in front of a zero.
    starts = [EdgeOrder(g, g.edges) for g in frames if is_integrated(g.scaling_weight)]
    try:
        return find_route(starts, order, PrimeField(next(primes()), StepCount(limits)))
    except Stopped as stop:
        return f"the search for an order of integration stopped: {stop}"


def parametric_function(route: EdgeOrder, order: int, limits: Limits = LIMITS) -> Series[Function]:
    """The function of the route's graph through ε^order, to which it was planned.

    >>> from gfdb.graphs.weight import Dimension
    >>> star = ThreePoint.from_text("0-a:1 1-a:1 z-a:1", Dimension(2, 0))
    >>> parametric_function(plan_function([star], 0), 0)
    (L_01 - L_10)/(z - zb) + O(eps)
    """
    terms: dict[int, dict[tuple[Prefactor, str], dict[Monomial, fmpq]]]
    terms = defaultdict(lambda: defaultdict(dict))
    fractions = integrate(route, order, StepCount(limits), last_function)
    for (power, factor, word, monomial), c in fractions.items():
        terms[power][factor, word][monomial] = c
    if not terms:
        return Series({}, order, Function.ZERO)
    integral = {k: Function({key: Number(c) for key, c in row.items()}) for k, row in terms.items()}
    front = prefactor(route.graph, route.edges, order - min(integral))
    return (Series(integral, order - front.low, Function.ZERO) * front).truncate(order)
