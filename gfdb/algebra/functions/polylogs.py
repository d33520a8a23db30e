"""Pure single-valued functions of low weight in logarithms and classical polylogarithms.

A word in 0 and 1 splits into iterated integrals G from 0, one of z̄ and one of z:

    L_w = Σ over w = uv of A_u(z̄) G_v(z),     ∂_z̄ A_u = A_(B_0 u)/z̄ + A_(B_1 u)/(z̄ − 1).

Each G is a polynomial in those of Lyndon words (Radford's theorem). Through weight 4 there are as
many Lyndon words as there are Li_n of z, 1 − z and z/(z − 1), so one can be solved for the other.
These functions have their cuts on the real axis outside (0, 1), so the result holds off it.

The polynomials are `Number`s in which each function is a symbol; `spelling` tells which.
"""

from __future__ import annotations

import re
from functools import cache, reduce
from typing import NamedTuple

from gfdb.algebra.functions.words import (
    Pure,
    add,
    append,
    conjugate,
    multiply,
    residue_bar,
    with_walls,
)
from gfdb.algebra.numbers.mzv import zeta
from gfdb.algebra.numbers.number import Number
from gfdb.errors import OutOfReach

MAX_WEIGHT = 6
"""Above this weight only ladders are tried: the words with a single 0 or a single 1."""

_ARGUMENTS = {"z": "{0}", "reflected": "1 - {0}", "inverted": "{0}/({0} - 1)"}
_PREFIX = "function_"
# The x = z/t, (1 − z̄)/t, z̄(z − 1)/t for the three angles of the triangle 0, 1, z, and 1 − x = x̄.
_ANGLES = (
    ("z/(z - zb)", "zb/(zb - z)"),
    ("(1 - zb)/(z - zb)", "(1 - z)/(zb - z)"),
    ("zb*(z - 1)/(z - zb)", "z*(zb - 1)/(zb - z)"),
)


def _symbol(text: str) -> Number:
    """A symbol for a function. In hexadecimal, its text is a name that no constant has."""
    return Number.symbol(_PREFIX + text.encode().hex())


def spelling(name: str) -> str | None:
    """The function that a symbol stands for, as sympy reads it; None for a constant."""
    return bytes.fromhex(name.removeprefix(_PREFIX)).decode() if name.startswith(_PREFIX) else None


def _log(argument: str) -> Number:
    return _symbol(f"log({argument})")


def _polylog(n: int, argument: str) -> Number:
    return _symbol(f"polylog({n}, {argument})")


class _Classical(NamedTuple):
    """Li_n of z, of 1 − z or of z/(z − 1)."""

    n: int
    argument: str

    def words(self) -> Pure:
        """The function in the G_w, from d Li_n(x) = Li_(n−1)(x) dlog x."""
        if self.n == 1:
            letter, sign = {"z": ("1", -1), "reflected": ("0", -1), "inverted": ("1", 1)}[
                self.argument
            ]
            return {letter: Number.of(sign)}
        lower = _Classical(self.n - 1, self.argument).words()
        if self.argument == "z":
            return append(lower, "0")
        if self.argument == "reflected":
            return {"": zeta(self.n), **append(lower, "1")}
        return add(append(lower, "0"), {word + "1": -c for word, c in lower.items()})


def _lyndon_factors(word: str) -> list[str]:
    """The factors of a word that are Lyndon words when read from the outermost letter."""
    factors: list[str] = []
    for letter in word[::-1]:
        factors.append(letter)
        while len(factors) > 1 and factors[-2] < factors[-1]:
            factors[-2:] = [factors[-2] + factors[-1]]
    return [factor[::-1] for factor in factors]


def _of(words: Pure, variable: str) -> Number:
    return Number.sum(c * _integral(word, variable) for word, c in words.items())


@cache
def _in_lyndon_words(word: str) -> Number:
    """G_w in symbols ``G…`` for Lyndon words: it leads the shuffle of its factors."""
    factors = _lyndon_factors(word)
    product = reduce(lambda p, factor: p * Number.symbol("G" + factor), factors, Number.ONE)
    words: list[Pure] = [{factor: Number.ONE} for factor in factors or [""]]
    shuffled = dict(reduce(multiply, words))
    count = shuffled.pop(word)
    return (product - Number.sum(c * _in_lyndon_words(w) for w, c in shuffled.items())) / count


def _solved(polynomial: Number, variable: str) -> Number:
    names = (name for name in polynomial.symbols if name.startswith("G"))
    return polynomial.substitute({name: _lyndon_integral(name[1:], variable) for name in names})


@cache
def _lyndon_integral(word: str, variable: str) -> Number:
    """G_w for a Lyndon word. One that no polylogarithm stands for is left as ``other…``."""
    n, zeros = len(word), word.count("0")
    if n == 1:
        return _log(variable if zeros else f"1 - {variable}")
    if zeros == n - 1 or zeros == 1:
        classical = _Classical(n, "z" if zeros == n - 1 else "reflected")
    elif word == "1" * (n - 2) + "00":
        classical = _Classical(n, "inverted")
    else:
        return Number.symbol(f"other{word}{variable}")
    polynomial = Number.sum(c * _in_lyndon_words(w) for w, c in classical.words().items())
    multiple = Number.of(polynomial.terms["G" + word,])
    rest = _solved(polynomial - multiple * Number.symbol("G" + word), variable)
    return (_polylog(n, _ARGUMENTS[classical.argument].format(variable)) - rest) / multiple


@cache
def _integral(word: str, variable: str) -> Number:
    return _solved(_in_lyndon_words(word), variable)


@cache
def _antiholomorphic(word: str) -> Pure:
    """A_w in the G of z̄: what is left of L_w at z = 0 for fixed z̄."""
    if not word:
        return {"": Number.ONE}
    return add(
        *(
            {path + point: c * factor for path, factor in _antiholomorphic(shorter).items()}
            for point in "01"
            for shorter, c in residue_bar({word: Number.ONE}, point).items()
        )
    )


def _without_y(pure: Pure) -> Number:
    by_tail: dict[str, list[Pure]] = {}
    for word, c in pure.items():
        for cut in range(len(word) + 1):
            head = {path: c * factor for path, factor in _antiholomorphic(word[:cut]).items()}
            by_tail.setdefault(word[cut:], []).append(head)
    return Number.sum(
        _of(add(*heads), "zb") * _integral(tail, "z") for tail, heads in by_tail.items()
    )


def _triangle() -> Number:
    """L_01y − L_10y, the one function of weight 3 with the letter y; it is in the star at order ε.

    Its real part is free of y. Its imaginary part has a log-sine integral for each angle, and as
    Re x = 1/2, no x meets a cut.
    """
    words = {"01y": Number.ONE, "10y": -Number.ONE}
    total = _without_y(add(words, conjugate(words))) / 2
    for x, xb in _ANGLES:
        modulus, phase = _log(x) + _log(xb), _log(x) - _log(xb)
        total += _polylog(3, x) - _polylog(3, xb)
        total -= modulus * (_polylog(2, x) - _polylog(2, xb)) / 2
        total += phase * (modulus**2 / 8 - phase**2 / 24 - zeta(2))
    sides = _without_y({"0": Number.ONE, "1": Number.ONE})
    bloch_wigner = _without_y({"01": Number.ONE, "10": -Number.ONE})
    return total + bloch_wigner * (_log("-(z - zb)**2") / 2 - sides / 4)


def _with_moduli(polynomial: Number) -> Number:
    """With log z z̄ in place of log z where that is shorter, and likewise for 1 − z."""
    for one, other, both in (("z", "zb", "z*zb"), ("1 - z", "1 - zb", "(1 - z)*(1 - zb)")):
        (name,) = _log(one).symbols
        merged = polynomial.substitute({name: _log(both) - _log(other)})
        polynomial = merged if len(merged.terms) < len(polynomial.terms) else polynomial
    return polynomial


def polynomial(pure: Pure) -> Number:
    """A pure function as a polynomial in logarithms and polylogarithms."""
    weight = max(map(len, pure), default=0)
    refusal = OutOfReach(
        f"this function of weight {weight} is not written in classical polylogarithms: those of "
        "weight 3 at most are, those of weight 4 without the letter y, and the ladders"
    )
    plain = {word: c for word, c in pure.items() if "y" not in word}
    with_y = {word: c for word, c in pure.items() if "y" in word}
    multiple = with_y.get("01y", Number.ZERO)
    long_words = (word for word in plain if len(word) > MAX_WEIGHT)
    if with_walls(pure):
        raise refusal
    if with_y not in ({}, {"01y": multiple, "10y": -multiple}) or any(
        min(word.count("0"), word.count("1")) > 1 for word in long_words
    ):
        raise refusal
    found = _without_y(plain) + (multiple * _triangle() if multiple else Number.ZERO)
    if any(name.startswith("other") for name in found.symbols):
        raise refusal
    return _with_moduli(found)


def text(pure: Pure) -> str:
    """A pure function as text that sympy reads."""
    return re.sub(rf"{_PREFIX}\w+", lambda name: spelling(name[0]) or "", str(polynomial(pure)))
