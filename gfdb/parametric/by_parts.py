"""Integration by parts, which leaves only simple poles and boundary values.

Divergent pieces are regularised by their constant terms at x = 0 and x = ∞, where logarithms and
powers of x are dropped. That is linear, and changes nothing in a sum that converges.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import factorial

from flint import fmpq

from gfdb.parametric.alphabet import Alphabet, Factored
from gfdb.parametric.limits import CALL
from gfdb.parametric.matrices import SparseVector, add_to
from gfdb.parametric.primitives import AT_INFINITY, AT_ZERO, formal
from gfdb.parametric.rational import partial_fractions
from gfdb.parametric.space import PureSpace
from gfdb.parametric.terms import IntegrandTerm, collect


def by_parts(
    integrand: list[list[IntegrandTerm]], space: PureSpace, x: int, alphabet: Alphabet
) -> list[list[IntegrandTerm]]:
    """∫ dx of the terms of each weight, as terms whose vectors are formal integrals."""
    result: list[list[IntegrandTerm]] = [[] for _ in range(len(integrand) + 1)]
    lower: dict[tuple[int, int], list[IntegrandTerm]] = defaultdict(list)
    for weight in reversed(range(len(integrand))):
        poles, lower = lower, defaultdict(list)
        for ratio, f in integrand[weight]:
            for p, k, c in partial_fractions(ratio, x, alphabet):
                poles[p, k].append((c, f))
        for (p, k), terms in poles.items():
            for c, f in collect(terms, alphabet):
                if k == 1:
                    result[weight + 1].append((c, formal(p, f)))
                    continue
                c = c.scaled(fmpq(1, 1 - k))  # the primitive is c / (x + s_p)^(k − 1)
                for w, factor, vector in _boundary(weight, f, p, k - 1, space, x, alphabet):
                    result[w].append((c * factor, vector))
                for q, f_q in space.differential(weight, f, alphabet.field).items():
                    if alphabet.degrees[q][x]:
                        alphabet.steps.spend(2 * CALL * (abs(k) + 1))
                        for pole, factor in _product(p, k - 1, q, x, alphabet):
                            lower[pole].append((c * -factor, f_q))
    return result


def _product(
    p: int, m: int, q: int, x: int, alphabet: Alphabet
) -> Iterator[tuple[tuple[int, int], Factored]]:
    """The partial fractions of 1 / ((x + s_p)^m (x + s_q))."""
    if p == q:
        yield (p, m + 1), Factored(fmpq(1), {})
        return
    gap = alphabet.gap(q, p, x)
    yield (q, 1), gap**-m
    for j in range(1, m + 1):
        yield (p, j), -(gap ** (j - m - 1))
    for j in range(m + 1, 1):
        yield (p, j), gap ** (j - m - 1)


def _boundary(
    weight: int, f: SparseVector, p: int, m: int, space: PureSpace, x: int, alphabet: Alphabet
) -> Iterator[tuple[int, Factored, SparseVector]]:
    """f / (x + s_p)^m between 0 and ∞, as triples of weight, factor and formal vector."""
    if p != x:
        yield weight, -(alphabet.gap(x, p, x) ** -m), formal(AT_ZERO, f)
        return
    end = AT_ZERO if m > 0 else AT_INFINITY
    yield from end_coefficient(weight, f, abs(m), 0, end, space, x, alphabet)


def end_coefficient(
    weight: int,
    f: SparseVector,
    power: int,
    logs: int,
    end: int,
    space: PureSpace,
    x: int,
    alphabet: Alphabet,
) -> Iterator[tuple[int, Factored, SparseVector]]:
    """The coefficient of u^power (log u)^logs in f at ∞, with u = 1/x; or minus that at u = x.

    Each triple (w, c, g) stands for c times the value at u = 0 of g, which has weight w. Here c is
    a product of r_q = −1/s_q or −s_q, with u ∂f/∂u = g₀ − Σ f_q (r_q u + r_q² u² + …), where g₀ is
    f_x at 0 and −Σ f_q at ∞. With f = Σ f[n, j] uⁿ logʲu, the left side has the coefficients
    n f[n, j] + (j + 1) f[n, j + 1].
    """
    sign = 1 if end == AT_INFINITY else -1
    wanted: dict[tuple[int, int, tuple[int, ...]], SparseVector] = {(power, logs, ()): f}
    field = alphabet.field
    for w in range(weight, -1, -1):
        derived: dict[tuple[int, int, tuple[int, ...]], SparseVector] = defaultdict(dict)
        for (n, j, letters), raw in wanted.items():
            if not (g := field.reduced(raw)):
                continue
            if n:
                for i in range(j, w):
                    c = fmpq((-1) ** (i - j) * factorial(i), factorial(j) * n ** (i - j + 1))
                    add_to(derived[n, i, letters], g, field.of(c))
            elif j:
                add_to(derived[0, j - 1, letters], g, field.of(fmpq(1, j)))
            else:
                alphabet.steps.spend(CALL * (1 + len(letters)))
                factor = Factored(fmpq(sign), {})
                for q in letters:
                    factor *= (-alphabet.gap(x, q, x)) ** sign
                yield w, factor, formal(end, g)
        wanted = defaultdict(dict)
        for (n, j, letters), g in derived.items():
            for q, g_q in space.differential(w, field.reduced(g), field).items():
                if not alphabet.degrees[q][x]:
                    continue
                if end == AT_INFINITY or q == x:
                    add_to(wanted[n, j, letters], g_q, 1 if end == AT_ZERO else -1)
                for r in range(1, n + 1 if q != x else 0):
                    add_to(wanted[n - r, j, tuple(sorted(letters + (q,) * r))], g_q, -1)
