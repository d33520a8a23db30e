"""What a value is while it is being read: a polynomial in names, and a Laurent series in ε.

Besides the generators and free symbols of a `Number`, the names are ``pi`` (so that odd powers
may occur on the way), ``z``, ``zb``, ``L_w``, the reciprocals of `DENOMINATORS`, and one name
``~k`` for each decimal, which stands for an unknown between −1 and 1. A name
``base^p/q`` is a root or a reciprocal, such as ``pi^1/2``; `collected` multiplies those out.
"""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass
from math import inf
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from gfdb.algebra.functions.prefactor import bases
from gfdb.algebra.functions.walls import WALLS
from gfdb.algebra.numbers.constants import PI_SQUARED
from gfdb.algebra.numbers.monomials import Monomial, Polynomial
from gfdb.errors import BadInput

MAX_EXPONENT = 1000
"""The largest exponent, and the largest power of ε."""
MAX_DEGREE = 200
"""The most factors in one term."""
MAX_BITS = 400_000
"""The largest numerator or denominator."""
MAX_WORK = 500_000
"""The most products of two terms in expanding a value, beyond a few for each of its tokens."""
_WORK_FOR_SERIES = 4 * MAX_WORK

DENOMINATORS = {"/z": "z", "/z1": "z - 1", "/t": "z - zb", "/zb": "zb", "/zb1": "zb - 1"}
DENOMINATORS |= {f"/{name}": wall.text for name, wall in WALLS.items()}
RATIONAL_NAMES = frozenset(("z", "zb", *DENOMINATORS))
NOT_A_POLYNOMIAL = "the quotient is not a polynomial: a divisor must be rational or cancel"

Terms = dict[tuple[int, Monomial], fmpq]
"""Coefficients by power of ε and monomial."""


@dataclass(slots=True)
class PartialValue:
    """Σ terms + O(ε^order). The order is infinite if there is no truncation mark."""

    terms: Terms
    order: float = inf

    @property
    def low(self) -> float:
        """The first power of ε that may be non-zero."""
        return min([self.order, *(k for k, _ in self.terms)])

    def as_rational(self) -> fmpq | None:
        """The value if it is an exact rational."""
        if self.order < inf or self.terms.keys() - {(0, ())}:
            return None
        return self.terms.get((0, ()), fmpq(0))

    def coefficient(self, power: int) -> PartialValue:
        """The coefficient of one power of ε."""
        return PartialValue({(0, m): c for (k, m), c in self.terms.items() if k == power})

    def scaled(self, factor: int | fmpq) -> PartialValue:
        """The product with a rational."""
        return PartialValue(
            {key: c * factor for key, c in self.terms.items() if factor}, self.order
        )

    def __add__(self, other: PartialValue) -> PartialValue:
        terms, order = dict(self.terms), min(self.order, other.order)
        for key, c in other.terms.items():
            terms[key] = terms[key] + c if key in terms else c
            check_size(terms[key])
        return PartialValue({key: c for key, c in terms.items() if c and key[0] < order}, order)

    def __sub__(self, other: PartialValue) -> PartialValue:
        return self + other.scaled(-1)


def constant(value: int | fmpq) -> PartialValue:
    """A rational."""
    return PartialValue({(0, ()): fmpq(value)} if value else {})


def symbol(name: str) -> PartialValue:
    """A name."""
    return PartialValue({(0, (name,)): fmpq(1)})


def from_number(number: Polynomial) -> PartialValue:
    """An exact number."""
    terms = {}
    for m, c in number.terms.items():
        names = [name for name in m if name != PI_SQUARED] + ["pi"] * (2 * m.count(PI_SQUARED))
        terms[0, tuple(sorted(names))] = c
    return PartialValue(terms)


def exponents(monomial: Monomial) -> dict[str, fmpq]:
    """The exponent of each base, with its roots and reciprocals counted."""
    powers: dict[str, fmpq] = {}
    for name in monomial:
        base, _, exponent = name.partition("^")
        powers[base] = powers.get(base, fmpq(0)) + fmpq(exponent or 1)
    return powers


def collected(expansion: PartialValue) -> PartialValue:
    """The same with one power of each base in a term, and that of a prime between 0 and 1."""
    if "^" not in "".join([name for _, m in expansion.terms for name in m]):
        return expansion
    terms: Terms = {}
    for (k, m), c in expansion.terms.items():
        names = []
        for base, exponent in exponents(m).items():
            if abs(exponent) > MAX_EXPONENT:
                raise BadInput(f"an exponent is limited to {MAX_EXPONENT}")
            if base.isdigit():
                c *= fmpq(int(base)) ** int(exponent.floor())
                exponent -= exponent.floor()
            is_whole = exponent.q == 1 and exponent >= 0
            names += [base] * int(exponent.p) if is_whole else [f"{base}^{exponent}"]
        key = k, tuple(sorted(names))
        terms[key] = terms[key] + c if key in terms else c
    return PartialValue({key: c for key, c in terms.items() if c}, expansion.order)


def check_size(coefficient: fmpq, power: int = 0, degree: int = 0) -> int:
    """Refuse a term that is past a limit; return the bits of its coefficient."""
    bits = int(coefficient.height_bits())
    if bits > MAX_BITS:
        raise BadInput(f"a coefficient is limited to {MAX_BITS} bits")
    if abs(power) > MAX_EXPONENT:
        raise BadInput(f"the power of eps is limited to {MAX_EXPONENT}")
    if degree > MAX_DEGREE:
        raise BadInput(f"a term is limited to {MAX_DEGREE} factors, powers counted")
    return bits


class Arithmetic:
    """Products, powers and quotients of expansions, within a budget of work.

    A series that does not end is cut after `depth` terms, and `has_cut` then tells so.
    """

    def __init__(self, allowance: int = 0, depth: int = 1) -> None:
        self._work_left = MAX_WORK + allowance
        self._decimals = 0
        self.depth = depth
        self.has_cut = False

    def truncated(self, series: PartialValue) -> PartialValue:
        """The first `depth` terms of a power series."""
        if not self.has_cut:
            self.has_cut = True
            self._work_left += _WORK_FOR_SERIES
        return series + PartialValue({}, self.depth)

    def uncertain(self, value: fmpq, error: fmpq) -> PartialValue:
        """A decimal."""
        if not error:
            raise BadInput("an uncertainty must be positive; write an exact value as a fraction")
        self._decimals += 1
        return PartialValue({**constant(value).terms, (0, (f"~{self._decimals}",)): error})

    def spend(self, work: int) -> None:
        """Account for work before it is done."""
        self._work_left -= work
        if self._work_left < 0:
            raise BadInput("the value takes too many steps to expand")

    def multiply(self, left: PartialValue, right: PartialValue) -> PartialValue:
        """The product, to the order that both factors allow."""
        order, factors = inf, list(right.terms.items())
        if left.order < inf or right.order < inf:
            order = min(left.order + right.low, right.order + left.low)
            factors.sort(key=lambda term: term[0][0])
        powers = [j for (j, _), _ in factors]
        terms: Terms = {}
        for (i, m), c in left.terms.items():
            needed = factors if order == inf else factors[: bisect_left(powers, order - i)]
            self.spend(len(needed) or 1)
            for (j, n), d in needed:
                key = i + j, tuple(sorted(m + n)) if m and n else m or n
                terms[key] = total = terms[key] + c * d if key in terms else c * d
                if extra := check_size(total, i + j, len(key[1])) // 256 + len(key[1]) // 16:
                    self.spend(extra)
        return PartialValue({key: c for key, c in terms.items() if c}, order)

    def power(self, base: PartialValue, exponent: int) -> PartialValue:
        """An integer power. That of a bare mark O(εᵏ) is read as Mathematica means it."""
        if abs(exponent) > MAX_EXPONENT:
            raise BadInput(f"an exponent is limited to {MAX_EXPONENT}")
        if not base.terms and base.order < inf:
            check_size(fmpq(1), int(base.order) * exponent)
            return PartialValue({}, base.order * exponent)
        if exponent < 0:
            return self.power(self.divide(constant(1), base), -exponent)
        if exponent < 2:
            return base if exponent else constant(1)
        half = self.power(base, exponent // 2)
        square = self.multiply(half, half)
        return self.multiply(square, base) if exponent % 2 else square

    def divide(self, above: PartialValue, below: PartialValue) -> PartialValue:
        """The quotient by a term, by powers of `DENOMINATORS`, or by a series that starts so."""
        below = collected(below)
        if not below.terms:
            raise BadInput("division by zero")
        k = int(below.low)
        if below.order < inf or any(power > k for power, _ in below.terms):
            return self.multiply(above, self._inverse_series(below, k))
        names = {name for _, m in below.terms for name in m}
        if names and names <= RATIONAL_NAMES:
            return self.multiply(above, self._reciprocal(below, k))
        if any(name[0] == "~" for name in names):
            raise BadInput("cannot divide by a decimal")
        if len(below.terms) > 1:
            raise BadInput(NOT_A_POLYNOMIAL)
        (((_, monomial), c),) = below.terms.items()
        if rational := tuple(name for name in monomial if name in RATIONAL_NAMES):
            above = self.divide(above, PartialValue({(0, rational): fmpq(1)}))
        powers = exponents(tuple(name for name in monomial if name not in RATIONAL_NAMES))
        inverse = tuple(sorted(f"{base}^{-exponent}" for base, exponent in powers.items()))
        quotient = self.multiply(above, PartialValue({(-k, inverse): 1 / c}))
        return collected(quotient) if inverse else quotient

    def _inverse_series(self, series: PartialValue, low: int) -> PartialValue:
        """1/(a − b) = (1 + b/a + …)/a, where a is the first term in ε."""
        first = PartialValue({key: c for key, c in series.terms.items() if key[0] == low})
        ratio = self.truncated(self.divide(first - series, first))
        total = constant(1)
        for _ in range(self.depth):
            total = constant(1) + self.truncated(self.multiply(total, ratio))
        return self.divide(total, first)

    def _reciprocal(self, below: PartialValue, power: int) -> PartialValue:
        """1/(ε^power · r) for a rational function r whose zeros and poles are allowed ones."""
        ring = fmpq_mpoly_ctx.get(("z", "zb"), "lex")
        z, zb = ring.gens()
        walls = (wall.polynomial(z, zb) for wall in WALLS.values())
        factors = dict(zip(DENOMINATORS, (*bases(z, zb), *walls), strict=True))
        poles = {name: max(m.count(name) for _, m in below.terms) for name in factors}
        self.spend(len(below.terms) * (1 + sum(poles.values())) ** 2)
        numerator: Any = ring.constant(0)
        for (_, m), c in below.terms.items():
            term = c * z ** m.count("z") * zb ** m.count("zb")
            for name, factor in factors.items():
                term *= factor ** (poles[name] - m.count(name))
            numerator += term
        if numerator.is_zero():
            raise BadInput("division by zero")
        names, clearing = [], ring.constant(1)
        for name, factor in factors.items():
            clearing *= factor ** poles[name]
            while (division := divmod(numerator, factor))[1].is_zero():
                numerator = division[0]
                names.append(name)
        if not numerator.is_constant():
            allowed = ", ".join(DENOMINATORS.values())
            raise BadInput(f"a denominator must be a product of powers of {allowed}")
        return PartialValue(
            {
                (-power, (*sorted(names), *["z"] * int(i), *["zb"] * int(j))): c
                for (i, j), c in (clearing / numerator).terms()
            }
        )
