"""Pure single-valued functions: combinations of L_w for words w in the letters 0, 1 and y.

The letter y stands for z̄, the first letter is innermost, and t = z − z̄::

    ∂_z L_wa = L_w / (z − a),     L_0 = log zz̄,     L_w(0) = 0 up to logarithms.

``F_a`` is the part of F whose words end in a, with that letter removed, and ``F·a`` appends a::

    ∂_z F = F_0/z + F_1/(z − 1) + F_y/t,     ∂_z̄ F = B_0F/z̄ + B_1F/(z̄ − 1) − F_y/t.

A single word with y need not be single-valued. Every map here is linear, and right on each
combination that is. See O. Schnetz, "Seven loops φ⁴", section 4.

The `walls` are letters like y. One with the polynomial W adds F_W dlog W to the differential.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from functools import lru_cache
from typing import TypeVar

from gfdb.algebra.functions.walls import INVERTED, REFLECTED, WALLS, has_wall
from gfdb.algebra.numbers.mzv import word_value
from gfdb.algebra.numbers.number import Number
from gfdb.algebra.shuffle import shuffle

Pure = Mapping[str, Number]
"""Coefficients by word. Results may be shared with a table: never change one."""

_TABLE_SIZE = 1 << 19
_SWAP = str.maketrans(
    {"0": "1", "1": "0"} | {wall: image for wall, (image, _) in REFLECTED.items()}
)
# At z̄ = 0 and at z̄ = 1: the letters that are then 0, those that are 1, and the one that is ∞.
_LIMITS = {"0": ("0yv", "1m", "u"), "1": ("0m", "1yu", "v")}

Path = tuple[tuple[str, str], ...]
"""A way from z = 0 to z = 1, in legs. On each, 0 < x < 1 and dF/dx = D_0F/x + D_1F/(x − 1).

A leg lists the terms of D_0F and of D_1F: a letter a for F_a, "A" for B_0F and "B" for B_1F.
"""
REAL_AXIS: Path = (("0A", "1B"),)
_AROUND_WALLS: Path = (("0yv", "1m"), ("A", "m"), ("m", "1"), ("Am", "Byu"))
"""On the real axis the walls are letters other than 0 and 1. So z goes to 1 at z̄ = 0, and then z̄
does. In between, z̄/(1 − z) goes from 0 to 1, which is the wall m, and on to ∞."""

K = TypeVar("K", bound=Hashable)


def accumulate(total: dict[K, Number], key: K, value: Number) -> None:
    """Add ``value`` to ``total[key]``, and keep no zeros."""
    if key in total:
        value = total.pop(key) + value
    if value:
        total[key] = value


def add(*summands: Pure) -> dict[str, Number]:
    """The sum of pure functions."""
    total: dict[str, Number] = {}
    for pure in summands:
        for word, coefficient in pure.items():
            accumulate(total, word, coefficient)
    return total


def strip(pure: Pure, letter: str) -> Pure:
    """F_a: the words that end in ``letter``, without it."""
    return {word[:-1]: c for word, c in pure.items() if word.endswith(letter)}


def append(pure: Pure, letter: str) -> Pure:
    """F·a: the single-valued primitive of F/(z − a)."""
    return {word + letter: c for word, c in pure.items()}


def multiply(left: Pure, right: Pure) -> Pure:
    """The product of pure functions."""
    total: dict[str, Number] = {}
    for u, a in left.items():
        for v, b in right.items():
            coefficient = a * b
            for word, multiplicity in shuffle(u, v).items():
                accumulate(total, word, coefficient * multiplicity)
    return total


def with_walls(pure: Pure) -> bool:
    """Whether a word has a wall among its letters."""
    return any(map(has_wall, pure))


def path_of(*functions: Pure) -> Path:
    """The way along which the constants of single-valued functions are MZVs."""
    return _AROUND_WALLS if any(map(with_walls, functions)) else REAL_AXIS


def residue_bar(pure: Pure, point: str, path: Path | None = None) -> Pure:
    """B_bF: the coefficient of 1/(z̄ − b) in ∂_z̄ F, for b = ``point``, "0" or "1".

    A mere part of a single-valued function must take the path of the whole.
    """
    path = () if point == "0" else path or path_of(pure)
    total: dict[str, Number] = {}
    for word, coefficient in pure.items():
        for image, factor in _residue_bar(word, point, path).items():
            accumulate(total, image, coefficient * factor)
    return total


@lru_cache(maxsize=_TABLE_SIZE)
def _residue_bar(word: str, point: str, path: Path) -> Pure:
    """B_b on one word: ∂_z and ∂_z̄ commute, and the constant makes it single-valued at b."""
    if not word:
        return {}
    image = dict(append(_residue_bar(word[:-1], point, path), word[-1]))
    head, tail = word[:-2], word[-2:]
    *meeting, infinite = _LIMITS[point]
    if len(set(tail)) == 2:
        if any(tail[0] in letters and tail[1] in letters for letters in meeting):
            accumulate(image, head + tail[1], Number.ONE)
            accumulate(image, head + tail[0], -Number.ONE)
        elif infinite in tail:
            accumulate(image, head + infinite, Number.ONE if tail[0] == infinite else -Number.ONE)
    if point == "1":
        rest = add(strip({word: -Number.ONE}, "1"), image)
        accumulate(image, "", -Number.sum(c * _value_at_end(w, path) for w, c in rest.items()))
    elif word == "0":
        image[""] = Number.ONE
    return image


@lru_cache(maxsize=_TABLE_SIZE)
def on_path(word: str, path: Path = REAL_AXIS) -> Pure:
    """L_w on the last leg of a path, as ordinary iterated integrals from 0 in the letters 0, 1."""
    total: dict[str, Number] = {}
    accumulate(total, "", _value_at_end(word, path[:-1]))
    for point, terms in zip("01", path[-1], strict=True):
        parts = [strip({word: Number.ONE}, letter) for letter in terms]
        parts += [_residue_bar(word, "0", ())] if "A" in terms else []
        parts += [_residue_bar(word, "1", path)] if "B" in terms else []
        for shorter, coefficient in add(*parts).items():
            for letters, factor in on_path(shorter, path).items():
                accumulate(total, letters + point, coefficient * factor)
    return total


@lru_cache(maxsize=_TABLE_SIZE)
def _value_at_end(word: str, path: Path) -> Number:
    """Without logarithms. At z = 1 it is called c(L_w)."""
    if not path:
        return Number.ZERO if word else Number.ONE
    return Number.sum(c * word_value(letters) for letters, c in on_path(word, path).items())


def _constant(pure: Pure) -> Pure:
    return {"": pure[""]} if "" in pure else {}


def conjugate(pure: Pure) -> Pure:
    """F(z̄) = F(0) + conj(B_0F)·0 + conj(B_1F)·1 + conj(F_y)·y."""
    if not pure:
        return {}
    total = dict(_constant(pure))
    for point in "01":
        total |= append(conjugate(residue_bar(pure, point)), point)
    for letter in ("y", *WALLS):
        total |= append(conjugate(strip(pure, letter)), letter)
    return total


def reflect(pure: Pure) -> Pure:
    """F(1 − z): L_w becomes the sum over w = uv of c(u) L_v′, where v′ has 0 and 1 swapped."""
    total: dict[str, Number] = {}
    path = path_of(pure)
    for word, coefficient in pure.items():
        for cut in range(len(word) + 1):
            if constant := _value_at_end(word[:cut], path):
                accumulate(total, word[cut:].translate(_SWAP), coefficient * constant)
    return total


def invert(pure: Pure) -> Pure:
    """MF = F(z/(z − 1)) = F(0) + (MF_0)·0 − M(F_0 + F_1 + F_y)·1 + (MF_y)·y."""
    images = {letter: invert(strip(pure, letter)) for letter in sorted({w[-1] for w in pure if w})}
    total = {**_constant(pure), **{word + "1": -c for word, c in add(*images.values()).items()}}
    for letter, image in images.items():
        if letter != "1":
            total |= append(image, INVERTED[letter][0] if letter in WALLS else letter)
    return total
