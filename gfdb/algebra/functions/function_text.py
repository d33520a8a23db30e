"""Single-valued functions as text that sympy reads.

The text is ``pure + (pure)*z**2/(zb - 1) + …``: the part without a prefactor comes first, and
each pure function is written as a number in which the ``L_w`` are symbols.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping

from flint import fmpq

from gfdb.algebra.functions.prefactor import UNIT, Prefactor
from gfdb.algebra.functions.walls import LETTERS, WALLS
from gfdb.algebra.functions.words import Pure
from gfdb.algebra.numbers.number import Monomial, Number
from gfdb.errors import BadInput

PureParts = Mapping[Prefactor, Pure]

_BASES = {"z": "z", "1": "(z - 1)", "t": "(z - zb)"}
_BASES_BAR = {"z": "zb", "1": "(zb - 1)", **{name: f"({w.text})" for name, w in WALLS.items()}}
_BELOW_BAR = "|".join("/" + re.escape(base) for base in _BASES_BAR.values())
_POWER = r"(?:\*\*([1-9]\d{0,2}))?"
_PART = re.compile(
    rf"\((.*?)\)(?:(\*z|/z|/\(z - 1\)|/\(z - zb\)){_POWER})?(?:(\*zb|{_BELOW_BAR}){_POWER})?"
)
_WORD = re.compile(f"L_[{LETTERS}]+")


def _factors(prefactor: Prefactor) -> list[tuple[str, int]]:
    p, i, q, j = prefactor
    return [(base, power) for base, power in ((_BASES[p], i), (_BASES_BAR[q], j)) if power]


def with_symbols(pure: Pure) -> Number:
    """A pure function as a number in which the ``L_w`` are symbols."""
    return Number.sum(c * Number.symbol(f"L_{word}") if word else c for word, c in pure.items())


def _without_symbols(number: Number) -> Pure:
    by_word: dict[str, dict[Monomial, fmpq]] = {}
    for monomial, c in number.terms.items():
        found = [name for name in monomial if name.startswith("L_")]
        rest = tuple(name for name in monomial if name not in found)
        if len(found) > 1 or not all(map(_WORD.fullmatch, found)) or {"z", "zb"} & set(rest):
            raise BadInput(f"{'*'.join(monomial)[:60]!r} is not a term of a stored function")
        by_word.setdefault(found[0][2:] if found else "", {})[rest] = c
    return {word: Number(terms) for word, terms in by_word.items()}


def write(parts: PureParts, spelt: Callable[[Pure], object] = with_symbols) -> str:
    """The text of a function, with its pure functions ``spelt`` in this way."""
    texts = []
    for prefactor in sorted(parts, key=lambda p: (p != UNIT, p)):
        pure = spelt(parts[prefactor])
        factors = "".join(
            ("*" if power > 0 else "/") + base + (f"**{abs(power)}" if abs(power) > 1 else "")
            for base, power in _factors(prefactor)
        )
        texts.append(f"({pure}){factors}" if factors else str(pure))
    return " + ".join(texts) or "0"


def read(text: str) -> PureParts:
    """The inverse of :func:`write`."""
    parts: dict[Prefactor, Pure] = {}
    for piece in re.split(r" \+ (?=\()", text):
        prefactor = UNIT
        if match := _PART.fullmatch(piece):
            piece = match[1]
            prefactor = (
                *_factor(match[2], match[3], _BASES),
                *_factor(match[4], match[5], _BASES_BAR),
            )
        if prefactor in parts:
            raise BadInput(f"{text[:60]!r} is not a stored function: a prefactor occurs twice")
        parts[prefactor] = _without_symbols(Number.from_text(piece))
    return parts


def _factor(text: str | None, power: str | None, bases: Mapping[str, str]) -> tuple[str, int]:
    if text is None:
        return "z", 0
    name = next(name for name, base in bases.items() if base == text[1:])
    return name, int(power or 1) * (1 if text[0] == "*" else -1)
