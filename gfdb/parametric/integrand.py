"""The parametric integrands of periods and of graphical functions.

Delete the vertex ∞ from the completed graph. With V vertices left, and the sum K over their
spanning trees of the product of a tree's parameters t_e, the period is

    P = Γ(λ)^(V−2) Γ(D/2) ∫ Π (t_e^(α_e − 1) dt_e / Γ(α_e)) K^(−D/2),

where any one t_e is 1 and not integrated. For a function with V internal vertices, let Ψ be K with
0, 1 and z merged. Let Φ sum over the forests of two trees that join just two of the three, each
times the squared distance of these two. With M = Σα − V·D/2,

    f = Γ(λ)^V Γ(M) ∫ Π (t_e^(α_e − 1) dt_e / Γ(α_e)) Ψ^(M − D/2) Φ^(−M)

(M. Golz, E. Panzer, O. Schnetz, arXiv:1509.07296). z and z̄ are two more variables, which stay.

A weight that is an integer n ≤ 0 stands for −n derivatives −∂/∂t_e at t_e = 0. Other weights with
n ≤ 0 diverge at t_e = 0. A function leaves that to its `Regions`. A period must converge as it
stands, since its variables may be changed: there the weight is raised by 1 − n, by parts.
"""

from collections.abc import Sequence
from functools import cache, reduce

from flint import fmpq

from gfdb.algebra.gamma import gamma_product
from gfdb.algebra.numbers.number import Number, rational
from gfdb.algebra.series import Series
from gfdb.graphs.integral import Edge, ThreePoint, WeightedGraph
from gfdb.graphs.weight import Weight
from gfdb.parametric.alphabet import Alphabet, Factored, FlintPolynomial
from gfdb.parametric.matrices import EMPTY, PrimeField, SparseVector, add_to, nonzero
from gfdb.parametric.rational import RationalFunction, lowest_terms
from gfdb.parametric.regions import Denominators, Regions
from gfdb.parametric.space import PureSpace
from gfdb.parametric.stage import Stage
from gfdb.parametric.terms import IntegrandTerm


def kirchhoff(edges: Sequence[Edge], alphabet: Alphabet) -> FlintPolynomial:
    """K, with the variable i for edge i: a minor of the Laplacian, expanded row by row."""
    *vertices, root = sorted({v for edge in edges for v in edge[:2]})
    zero = alphabet.integers.constant(0)
    matrix = {(u, v): zero for u in (*vertices, root) for v in (*vertices, root)}
    for (u, v, _), t in zip(edges, alphabet.integers.gens(), strict=False):
        for entry, sign in (((u, u), 1), ((v, v), 1), ((u, v), -1), ((v, u), -1)):
            matrix[entry] += sign * t

    @cache
    def minor(columns: tuple[int, ...]) -> FlintPolynomial:
        total = zero if columns else zero + 1
        for k, v in enumerate(columns):
            if entry := matrix[vertices[-len(columns)], v]:
                total += alphabet.times(minor(columns[:k] + columns[k + 1 :]), (-1) ** k * entry)
        return total

    return minor(tuple(vertices))


def _denominators(graph: WeightedGraph, edges: Sequence[Edge], alphabet: Alphabet) -> Denominators:
    half = graph.dimension.half
    if not isinstance(graph, ThreePoint):
        return [(kirchhoff(edges, alphabet), half)]

    def merged(first: int, *others: int) -> FlintPolynomial:
        new = [first if v in others else v for v in range(graph.size)]
        return kirchhoff([(new[u], new[v], w) for u, v, w in edges], alphabet)

    # With two of the three merged, K counts the forests that join the third to one of them.
    z, zb = alphabet.integers.gens()[len(edges) : alphabet.size]
    squares, trees = (1, z * zb, (1 - z) * (1 - zb)), (merged(0, 1), merged(0, 2), merged(1, 2))
    forests = sum(x * (sum(trees) / 2 - k) for x, k in zip(squares, trees, strict=True))
    return [(merged(0, 1, 2), half - graph.scaling_weight), (forests, graph.scaling_weight)]


def is_integrated(weight: Weight) -> bool:
    """Whether an edge has a parameter. One of integer weight n ≤ 0 is a mere derivative."""
    return weight.n > 0 or bool(weight.a)


def _derivatives(graph: WeightedGraph, weight: Weight) -> int:
    if weight.n > 0 or (weight.a and isinstance(graph, ThreePoint)):
        return 0
    return bool(weight.a) - weight.n


def _raised(graph: WeightedGraph, weight: Weight) -> Weight:
    """The α that stands in t^(α − 1)/Γ(α) after the derivatives."""
    return Weight(1, weight.a) if _derivatives(graph, weight) else weight


def _gammas(graph: WeightedGraph) -> list[Weight]:
    """The arguments of the Γ-functions in the numerator."""
    last = graph.scaling_weight if isinstance(graph, ThreePoint) else graph.dimension.half
    return [last, *[graph.dimension.lam] * (graph.size - 3)]


def prefactor(graph: WeightedGraph, edges: Sequence[Edge], order: int) -> Series[Number]:
    """The Γ-functions in front of the integral."""
    above, below = _gammas(graph), [_raised(graph, w) for _, _, w in edges]
    return gamma_product([(w.n, w.a) for w in above], [(w.n, w.a) for w in below], order)


def new_alphabet(graph: WeightedGraph, edges: Sequence[Edge], field: PrimeField) -> Alphabet:
    """The parameters, and for a function z and z̄."""
    return Alphabet(len(edges) + 2 * isinstance(graph, ThreePoint), field)


def integrand(graph: WeightedGraph, edges: Sequence[Edge], order: int, alphabet: Alphabet) -> Stage:
    """The integrand, as far in ε as the value through ε^order needs it."""
    denominators = _denominators(graph, edges, alphabet)
    numerator, eps = alphabet.ring.constant(1), alphabet.ring.gen(alphabet.size)
    for i, (_, _, weight) in enumerate(edges):
        for _ in range(_derivatives(graph, weight)):
            numerator = _minus_derivative(numerator, denominators, i, alphabet)
            denominators = [(p, power + Weight(1)) for p, power in denominators]
            if not isinstance(graph, ThreePoint):
                numerator %= eps ** (order + 1)
        if not is_integrated(weight):
            numerator = numerator.subs({i: 0})
            denominators = [(p.subs({i: 0}), power) for p, power in denominators]
    weights = {i: _raised(graph, w) for i, (_, _, w) in enumerate(edges) if is_integrated(w)}
    regions = None
    if isinstance(graph, ThreePoint):
        zeros = sum(w.n <= 0 for w in weights.values()) - sum(w.n <= 0 for w in _gammas(graph))
        regions = Regions.of(weights, numerator, denominators, order - zeros)
        order = regions.order
    return Stage(alphabet, *_expanded(weights, numerator, denominators, order, alphabet), regions)


def _minus_derivative(
    numerator: FlintPolynomial, denominators: Denominators, x: int, alphabet: Alphabet
) -> FlintPolynomial:
    """The numerator of −∂/∂t_x, over one more power of each denominator."""
    eps = alphabet.ring.gen(alphabet.size)
    bases = [alphabet.expanded(alphabet.factor(p)) for p, _ in denominators]
    total = -reduce(alphabet.times, bases, numerator.derivative(x))
    for k, (_, power) in enumerate(denominators):
        factors = [base.derivative(x) if j == k else base for j, base in enumerate(bases)]
        exponent = power.n + eps * alphabet.field.of(rational(power.a))
        total += exponent * reduce(alphabet.times, factors, numerator)
    return total


def _expanded(
    weights: dict[int, Weight],
    numerator: FlintPolynomial,
    denominators: Denominators,
    order: int,
    alphabet: Alphabet,
) -> tuple[PureSpace, list[list[IntegrandTerm]]]:
    """The terms through ε^order. The pure function of weight w is Lʷ/w! for one logarithm L."""
    field, eps = alphabet.field, alphabet.ring.gen(alphabet.size)
    product = Factored(fmpq(1), nonzero({i: w.n - 1 for i, w in weights.items()}))
    logarithm: SparseVector = {i: field.of(rational(w.a)) for i, w in weights.items()}
    for polynomial, power in denominators:
        factored = alphabet.factor(polynomial)
        product *= factored**-power.n
        add_to(logarithm, factored.powers, field.of(rational(-power.a)))
    logarithm = field.reduced(logarithm) if order else {}
    lengths = range(order + 1 if logarithm else 1)
    row = field.from_rows([(0, dict(enumerate(logarithm.values())))])
    one = field.from_rows([(0, {0: 1})])
    space = PureSpace(
        list(logarithm),
        1,
        [row if w else EMPTY for w in lengths],
        [EMPTY if w else one for w in lengths],
    )
    terms: list[list[IntegrandTerm]] = []
    for w in lengths:
        ratio = lowest_terms(
            RationalFunction(numerator * eps**w % eps ** (order + 1), product), alphabet
        )
        terms.append([] if ratio.numerator.is_zero() else [(ratio, {0: 1})])
    return space, terms
