"""Exact numbers: polynomials over ℚ in the generators and symbols of `constants`.

The generators are taken to be algebraically independent.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import Any, ClassVar

from flint import fmpq, fmpz

from gfdb.algebra.numbers.constants import PI_SQUARED as PI_SQUARED
from gfdb.algebra.numbers.constants import is_alternating
from gfdb.algebra.numbers.constants import is_symbol as is_symbol
from gfdb.algebra.numbers.constants import mzv_indices as mzv_indices
from gfdb.algebra.numbers.digits import to_float
from gfdb.algebra.numbers.monomials import (
    Monomial,
    monomial_from_text,
    monomial_weight,
    multiples,
    printing_order,
)
from gfdb.algebra.numbers.monomials import monomial_order as monomial_order
from gfdb.algebra.numbers.monomials import monomial_powers as monomial_powers
from gfdb.algebra.numbers.monomials import monomial_text as monomial_text
from gfdb.errors import BadInput

Rational = int | fmpq | fmpz | Fraction

_LONGEST_INT = 600  # Python reads short integers faster than FLINT, and may refuse long ones.
_TERM = re.compile(r"(-?)(?:(\d+)(?:\*(?=[^/])|(?=/|\Z)))?([^/]*)(?:/(0*[1-9]\d*))?", re.ASCII)


def rational(value: Rational) -> fmpq:
    """Any exact rational as FLINT's."""
    if isinstance(value, Fraction):
        return fmpq(value.numerator, value.denominator)
    return fmpq(value)


class Number:
    """An immutable polynomial over ℚ, as a map from sorted tuples of names to coefficients.

    >>> x = Number.symbol("zeta(3)") / 2 - 1
    >>> str(x * x)
    '1 - zeta(3) + zeta(3)**2/4'
    """

    __slots__ = ("terms",)
    ZERO: ClassVar[Number]
    ONE: ClassVar[Number]
    terms: Mapping[Monomial, fmpq]

    def __init__(self, terms: Mapping[Monomial, Rational]) -> None:
        self.terms = {m: c if type(c) is fmpq else rational(c) for m, c in terms.items() if c}

    @staticmethod
    def of(value: Rational | Number) -> Number:
        """A rational as a number."""
        return value if isinstance(value, Number) else Number({(): value})

    @staticmethod
    def symbol(name: str) -> Number:
        """A generator or a free symbol. `gfdb.algebra.numbers.mzv.zeta` gives any other MZV."""
        return Number({(name,): 1})

    @staticmethod
    def sum(numbers: Iterable[Number]) -> Number:
        """The sum, in time linear in the number of terms."""
        terms: dict[Monomial, fmpq] = {}
        for number in numbers:
            if not terms:
                terms.update(number.terms)
                continue
            for m, c in number.terms.items():
                terms[m] = terms[m] + c if m in terms else c
        return _trusted(terms) if all(terms.values()) else Number(terms)

    @staticmethod
    def from_text(text: str) -> Number:
        """The inverse of `str`. What people type goes through `gfdb.formats.values`."""
        terms: dict[Monomial, fmpq] = {}
        try:
            for factors, numerator, denominator in _terms_of(text):
                monomial = monomial_from_text(factors)
                if monomial in terms:
                    raise ValueError(factors)
                terms[monomial] = fmpq(numerator, denominator)
        except ValueError:
            raise _not_stored(text) from None
        return _trusted(terms) if all(terms.values()) else Number(terms)

    @staticmethod
    def sum_of_texts(weighted: Sequence[tuple[fmpq, str]]) -> Number:
        """Σ weight · `from_text`. For many texts it is quicker: numerators add up as integers."""
        scale = lcm(*{int(weight.q) for weight, _ in weighted})
        sums: dict[tuple[str, Any], Any] = defaultdict(int)
        for weight, text in weighted:
            multiple = int(weight.p) * (scale // int(weight.q))
            for factors, numerator, denominator in _terms_of(text):
                sums[factors, denominator] += multiple * numerator
        terms: dict[Monomial, fmpq] = defaultdict(fmpq)
        for (factors, denominator), numerator in sums.items():
            try:
                terms[monomial_from_text(factors)] += fmpq(numerator, denominator * scale)
            except ValueError:
                raise _not_stored(factors) from None
        return Number(terms)

    def __add__(self, other: Number | Rational) -> Number:
        if not isinstance(other, Number):
            if not isinstance(other, Rational):
                return NotImplemented
            other = Number.of(other)
        long, short = self.terms, other.terms
        if len(long) < len(short):
            long, short = short, long
        terms = dict(long)
        for m, c in short.items():
            if m not in terms:
                terms[m] = c
            elif total := terms[m] + c:
                terms[m] = total
            else:
                del terms[m]
        return _trusted(terms)

    __radd__ = __add__

    def __neg__(self) -> Number:
        return _trusted({m: -c for m, c in self.terms.items()})

    def __sub__(self, other: Number | Rational) -> Number:
        if not isinstance(other, Number):
            return self + -other if isinstance(other, Rational) else NotImplemented
        terms = dict(self.terms)
        for m, c in other.terms.items():
            if m not in terms:
                terms[m] = -c
            elif total := terms[m] - c:
                terms[m] = total
            else:
                del terms[m]
        return _trusted(terms)

    def __rsub__(self, other: Rational) -> Number:
        return -self + other

    def __mul__(self, other: Number | Rational) -> Number:
        if not isinstance(other, Number):
            if not isinstance(other, Rational):
                return NotImplemented
            factor = other if type(other) is fmpq else rational(other)
            return _trusted({m: c * factor for m, c in self.terms.items()} if factor else {})
        terms: dict[Monomial, fmpq] = {}
        right = other.terms.items()
        for m, c in self.terms.items():
            products = multiples(m)
            for n, d in right:
                key = products[n]
                terms[key] = terms[key] + c * d if key in terms else c * d
        if not all(terms.values()):
            terms = {m: c for m, c in terms.items() if c}
        return _trusted(terms)

    __rmul__ = __mul__

    def __truediv__(self, other: Number | Rational) -> Number:
        divisor = Number.of(other).as_rational()
        if divisor is None:
            raise BadInput(f"cannot divide by {other}, which is not rational")
        return self * (1 / divisor)

    def __pow__(self, exponent: int) -> Number:
        if exponent < 0:
            return (Number.ONE / self) ** -exponent
        if exponent < 2:
            return self if exponent else Number.ONE
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Number):
            return self.terms == other.terms
        return self == Number.of(other) if isinstance(other, Rational) else NotImplemented

    def __hash__(self) -> int:
        value = self.as_rational()
        if value is not None:
            return hash(Fraction(int(value.p), int(value.q)))
        return hash(frozenset((m, c.p, c.q) for m, c in self.terms.items()))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, ([(m, int(c.p), int(c.q)) for m, c in self.terms.items()],)

    def as_rational(self) -> fmpq | None:
        """The value if it is rational, else None."""
        if len(self.terms) > 1:
            return None
        return self.terms.get(()) if self.terms else fmpq(0)

    @property
    def symbols(self) -> frozenset[str]:
        """The names that are not generators."""
        return frozenset(filter(is_symbol, {name for m in self.terms for name in m}))

    @property
    def is_alternating(self) -> bool:
        """Whether it holds log 2 or an alternating sum that is no MZV."""
        return any(is_alternating(name) for m in self.terms for name in m)

    @property
    def weight(self) -> int:
        """The highest weight of a term."""
        return max(map(monomial_weight, self.terms), default=0)

    def substitute(self, values: Mapping[str, Number | Rational]) -> Number:
        """Replace names by numbers, all at once."""
        groups: dict[Monomial, dict[Monomial, fmpq]] = {}
        for m, c in self.terms.items():
            replaced = tuple(name for name in m if name in values)
            groups.setdefault(replaced, {})[tuple(name for name in m if name not in values)] = c
        parts = []
        for replaced, rest in groups.items():
            part = _trusted(rest)
            for name in replaced:
                part = part * values[name]
            parts.append(part)
        return Number.sum(parts)

    def collected(self, symbol: str) -> dict[int, Number]:
        """The non-zero coefficients of the powers of one name, by falling power."""
        groups: dict[int, dict[Monomial, fmpq]] = {}
        for m, c in self.terms.items():
            groups.setdefault(m.count(symbol), {})[tuple(name for name in m if name != symbol)] = c
        return {k: _trusted(groups[k]) for k in sorted(groups, reverse=True)}

    def sorted_terms(self) -> list[tuple[Monomial, fmpq]]:
        """The terms in printing order, by rising weight."""
        return [(m, self.terms[m]) for m, _ in printing_order(tuple(self.terms))]

    def __str__(self) -> str:
        parts = []
        for m, text in printing_order(tuple(self.terms)):
            above, slash, below = str(self.terms[m]).partition("/")
            if m:
                above = above[:-1] + text if above in ("1", "-1") else f"{above}*{text}"
            parts.append(above + slash + below)
        return " + ".join(parts).replace(" + -", " - ") or "0"

    __repr__ = __str__

    def __float__(self) -> float:
        """The nearest double. A free symbol other than Euler's γ raises `BadInput`."""
        return to_float(self)

    def to_sympy(self) -> Any:
        """The sympy expression. ``sympy.N`` evaluates it, ``mzv`` and named numbers included."""
        from gfdb.algebra.numbers.symbolic import to_sympy

        return to_sympy(self)

    def latex(self) -> str:
        """The number in LaTeX, without dollar signs."""
        from gfdb.algebra.numbers.latex import terms

        return "".join(terms(self))

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


def _trusted(terms: dict[Monomial, fmpq]) -> Number:
    """A number that takes over a fresh dict of non-zero coefficients."""
    number = object.__new__(Number)
    number.terms = terms
    return number


def _unpickle(terms: list[tuple[Monomial, int, int]]) -> Number:
    return _trusted({m: fmpq(p, q) for m, p, q in terms})


Number.ZERO = Number({})
Number.ONE = Number.of(1)


def _not_stored(text: str) -> BadInput:
    return BadInput(f"{text[:60]!r} is not a stored exact value")


def _terms_of(text: str) -> list[tuple[str, Any, Any]]:
    """The text of each monomial, with its numerator and its denominator."""
    whole: Any = int if len(text) < _LONGEST_INT else fmpz
    terms = []
    for term in text.replace(" - ", " + -").split(" + "):
        match = _TERM.fullmatch(term)
        if match is None or not (match[2] or match[3]):
            raise _not_stored(text)
        sign, numerator, factors, denominator = match.groups()
        terms.append((factors, whole(sign + (numerator or "1")), whole(denominator or 1)))
    return terms
