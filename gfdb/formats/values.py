"""Read a value as people have it: in the spelling of a computer algebra system, LaTeX or Unicode.
It is a number, a decimal or a function of z, or a series of them in ε.

>>> parse_value("2/ε² − ζ(2,1)/ε + O(1)").series()
2/eps**2 - zeta(3)/eps + O(1)
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from math import comb, inf, isfinite, prod
from typing import Any

from flint import arb, ctx, fmpq

from gfdb.algebra.functions.function import Function
from gfdb.algebra.functions.prefactor import UNIT, Powers, Prefactor, product
from gfdb.algebra.functions.walls import WALLS
from gfdb.algebra.functions.words import accumulate
from gfdb.algebra.numbers.constants import LOG_TWO, PI_SQUARED
from gfdb.algebra.numbers.digits import evaluate
from gfdb.algebra.numbers.monomials import Monomial
from gfdb.algebra.numbers.number import Number
from gfdb.algebra.numbers.polylogs import OutOfScope
from gfdb.algebra.series import Series
from gfdb.algebra.shuffle import shuffle
from gfdb.errors import BadInput
from gfdb.formats.atoms import MAX_WORD_LENGTH
from gfdb.formats.expansion import (
    DENOMINATORS,
    NOT_A_POLYNOMIAL,
    RATIONAL_NAMES,
    Arithmetic,
    PartialValue,
)
from gfdb.formats.grammar import Parser

MAX_PREFACTOR_DEGREE = 40
"""The most factors z, z − 1, z − z̄, z̄, z̄ − 1 in a term of a function, above and below."""
MAX_DEGREE_WITH_WALL = 12
CLOSED_FORM_ORDER = 6
"""The power of ε through which a closed form without a truncation mark is expanded."""
MAX_TERMS = 30
"""The most terms of a series that a closed form is expanded to."""

_Polynomial = dict[Monomial, fmpq]


@dataclass(frozen=True)
class Approximate:
    """A decimal, as text so that no digit is lost, and its uncertainty."""

    text: str
    error: float

    def __str__(self) -> str:
        return f"{self.text} ± {self.error:.2g}"


@dataclass(frozen=True)
class Value:
    """What a text says.

    `coefficients` holds the non-zero ones, by power of the `variable` as it is written.
    `known_to` is None without a truncation mark. `order_matters` tells that the other order of
    MZV indices would give another value. `remarks` say how spellings with two meanings were read.
    A value that `is_closed_form` has been expanded through `known_to`, and is known beyond.
    """

    coefficients: Mapping[int, Any]
    known_to: int | None = None
    variable: str | None = None
    order_matters: bool = False
    remarks: tuple[str, ...] = ()
    is_closed_form: bool = False

    @property
    def is_function(self) -> bool:
        """Whether the coefficients are functions of z."""
        return any(isinstance(c, Function) for c in self.coefficients.values())

    @property
    def is_exact(self) -> bool:
        """Whether no coefficient is a decimal."""
        return not any(isinstance(c, Approximate) for c in self.coefficients.values())

    def series(self, known_to: int | None = None) -> Series[Any]:
        """The exact series: to its mark, else to `known_to`, else to its highest power."""
        if not self.is_exact:
            raise BadInput("a decimal is not an exact value: write it as a fraction")
        if self.known_to is not None:
            known_to = self.known_to
        elif known_to is None:
            known_to = max(self.coefficients, default=0)
        return Series(self.coefficients, known_to)

    def _constant(self) -> Any:
        if self.known_to is not None or self.coefficients.keys() - {0}:
            raise BadInput(f"the value must not be a series in {self.variable or 'eps'}")
        return self.series()[0]

    def number(self) -> Number:
        """The value, which must be an exact number."""
        if self.is_function:
            raise BadInput("expected a number, not a function of z")
        return Number.of(self._constant())

    def function(self) -> Function:
        """The value, which must be exact and free of ε, as a function."""
        value = self._constant()
        return value if isinstance(value, Function) else Function.constant(value)


def _number(polynomial: _Polynomial) -> Number:
    terms = {}
    for m, c in polynomial.items():
        if count := m.count("pi"):
            if count % 2:
                raise OutOfScope("an odd power of pi")
            m = tuple(sorted([name for name in m if name != "pi"] + [PI_SQUARED] * (count // 2)))
        terms[m] = c
    return Number(terms)


def _in_function(name: str) -> bool:
    return name in RATIONAL_NAMES or name.startswith("L_")


def _shuffled(words: list[str], arithmetic: Arithmetic) -> Mapping[str, int]:
    if sum(map(len, words)) > MAX_WORD_LENGTH:
        raise BadInput(f"a product of words is limited to {MAX_WORD_LENGTH} letters")
    total = {words[0] if words else "": 1}
    for word in words[1:]:
        previous, total = total, {}
        for left, count in previous.items():
            size = len(left) + len(word)
            arithmetic.spend(4 * min(comb(size, len(word)), len(set(left + word)) ** size))
            for result, times in shuffle(left, word).items():
                total[result] = total.get(result, 0) + count * times
    return total


def _function(polynomial: _Polynomial, arithmetic: Arithmetic) -> Function:
    groups: dict[Monomial, _Polynomial] = {}
    for m, c in polynomial.items():
        rest = tuple(name for name in m if not _in_function(name))
        groups.setdefault(tuple(filter(_in_function, m)), {})[rest] = c
    terms: dict[tuple[Prefactor, str], Number] = {}
    seen: set[Powers] = set()
    for m, group in groups.items():
        z, z1, t, zb, zb1, *walls = (-m.count(name) for name in DENOMINATORS)
        powers = Powers(z + m.count("z"), z1, t, zb + m.count("zb"), zb1)
        below = [(name, -k) for name, k in zip(WALLS, walls, strict=True) if k] or [("", 0)]
        if len(below) > 1:
            first, second, *_ = (WALLS[name].text for name, _ in below)
            raise BadInput(f"a term cannot have both the denominators {first} and {second}")
        if any(walls) and sum(map(abs, (*powers, *walls))) > MAX_DEGREE_WITH_WALL:
            raise BadInput(
                f"with the denominator {WALLS[below[0][0]].text}, the rational factors are "
                f"limited to degree {MAX_DEGREE_WITH_WALL}"
            )
        if sum(map(abs, powers)) > MAX_PREFACTOR_DEGREE:
            raise BadInput(f"the rational factors are limited to degree {MAX_PREFACTOR_DEGREE}")
        if powers not in seen:
            seen.add(powers)
            arithmetic.spend(prod(abs(k) + 1 for k in powers) * 4)
        words = _shuffled([name[2:] for name in m if name.startswith("L_")], arithmetic)
        fractions, number = product(UNIT, powers, *below[0]), _number(group)
        arithmetic.spend(len(words) * len(fractions) * len(group))
        for prefactor, multiple in fractions.items():
            for word, count in words.items():
                accumulate(terms, (prefactor, word), number * (multiple * count))
    return Function(terms)


def _approximate(polynomial: _Polynomial) -> Approximate:
    """The value at the decimals as written, with their uncertainties added up linearly."""
    bits = 64 + max(c.height_bits() for c in polynomial.values())
    exact = {m: c for m, c in polynomial.items() if not any(name[0] == "~" for name in m)}
    if bits > 20_000 and any(name.startswith("mzv") for m in polynomial for name in m):
        raise BadInput("a decimal that stands beside MZVs is limited to 6000 digits")
    with ctx.workprec(bits):
        units = {name: arb(1) for m in polynomial for name in m if name[0] == "~"}
        constants = {"pi": arb.pi(), **units}
        value = evaluate(Number(exact), bits, constants)
        spread = [Number({m: c}) for m, c in polynomial.items() if m not in exact]
        error = sum((abs(evaluate(term, bits, constants)) for term in spread), arb(0))
        if not isfinite(float(value) + float(error)):
            raise BadInput("a decimal is too large")
        if value.contains(0):
            return Approximate("0", max(float(error), 5e-324))
        scale = float((abs(value) / error).log_base(10))
        mantissa, e, exponent = value.mid().str(max(int(scale), 0) + 6, radius=False).partition("e")
    mantissa = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
    return Approximate(mantissa + e + exponent, max(float(error), 5e-324))


@lru_cache(maxsize=1 << 10)
def _check_scope(names: frozenset[str]) -> None:
    """Refuse the roots, reciprocals and constants that have not cancelled."""
    for name in sorted(names):
        base, _, exponent = name.partition("^")
        if "/" in exponent:
            raise OutOfScope(f"{base}^({exponent})"[:40])
        if base.startswith(("log(", "Gamma(", "Hurwitz", "-psi(")) and base != LOG_TWO:
            raise OutOfScope(base.lstrip("-")[:40])
        if exponent:
            raise BadInput(NOT_A_POLYNOMIAL)


def _expanded(
    text: str, increasing: bool | None, symbols: tuple[str, ...], order: int
) -> tuple[Parser, PartialValue]:
    """Read the text, with more terms of each series until poles and cancellations leave enough."""
    depth, reached = min(max(order + 1, 4), MAX_TERMS), -inf
    while True:
        parser = Parser(text, increasing, symbols, depth)
        expansion = parser.parse()
        if not parser.arithmetic.has_cut:
            return parser, expansion
        wanted = max(parser.marks, default=order + 1)
        if expansion.order >= wanted or expansion.order == reached:
            return parser, expansion if parser.marks else expansion + PartialValue({}, wanted)
        depth, reached = depth + int(wanted - expansion.order), expansion.order
        if depth > MAX_TERMS:
            raise BadInput(f"a closed form is expanded to at most {MAX_TERMS} terms")


def parse_value(
    text: str,
    *,
    increasing: bool | None = None,
    symbols: Iterable[str] = (),
    order: int = CLOSED_FORM_ORDER,
) -> Value:
    """Read a value, reducing its sums to the basis. Anything else raises `BadInput`.

    `increasing` states that the indices of an MZV are written innermost first, or that they are
    not, in the spellings that several systems share. `symbols` are the free names to allow besides
    the named numbers and the open constants. A closed form is expanded to its truncation mark, or
    else through ε^order.
    """
    parser, expansion = _expanded(text, increasing, tuple(symbols), order)
    if len(parser.variables) > 1:
        raise BadInput(f"the value mixes the variables {' and '.join(sorted(parser.variables))}")
    polynomials: dict[int, _Polynomial] = {}
    names: set[str] = set()
    for (k, m), c in expansion.terms.items():
        polynomials.setdefault(k, {})[m] = c
        names.update(m)
    _check_scope(frozenset(names))
    is_function = any(map(_in_function, names))
    has_decimals = any(name[0] == "~" for name in names)
    if is_function and has_decimals:
        raise BadInput("a function must be exact: write its decimals as fractions")
    coefficients: dict[int, Any] = {}
    for k, polynomial in sorted(polynomials.items()):
        if is_function:
            coefficients[k] = _function(polynomial, parser.arithmetic)
        elif has_decimals and any(name[0] == "~" for m in polynomial for name in m):
            coefficients[k] = _approximate(polynomial)
        else:
            coefficients[k] = _number(polynomial)
    return Value(
        {k: c for k, c in coefficients.items() if c},
        None if expansion.order == inf else int(expansion.order) - 1,
        next(iter(parser.variables), None),
        parser.order_matters,
        tuple(parser.remarks),
        parser.arithmetic.has_cut,
    )


def parse_number(
    text: str, *, increasing: bool | None = None, symbols: Iterable[str] = ()
) -> Number:
    """Read a polynomial in MZVs, with the options of `parse_value`."""
    return parse_value(text, increasing=increasing, symbols=symbols).number()
