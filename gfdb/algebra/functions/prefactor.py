"""The rational factors of single-valued functions, and their normal form by partial fractions.

With t = z − z̄, a prefactor ``(p, i, q, j)`` is p^i · q^j. Here p is ``"z"`` (any i), ``"1"`` for
z − 1 or ``"t"`` (both with i < 0), and q is ``"z"`` for z̄ (any j) or ``"1"`` for z̄ − 1 (j < 0).
Or q is one of the `walls` (j < 0), on which z̄ is a function of z. Prefactors are linearly
independent. Two different walls are never multiplied.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from operator import add
from typing import Any, NamedTuple

from flint import fmpq_mpoly_ctx

from gfdb.algebra.functions.walls import INVERTED, REFLECTED, WALLS
from gfdb.errors import OutOfReach

Prefactor = tuple[str, int, str, int]
PartialFractions = Mapping[Prefactor, Any]
"""A rational function in normal form. The coefficients are integers, or with a wall fractions."""

UNIT: Prefactor = ("z", 0, "z", 0)


class Powers(NamedTuple):
    """The exponents of z, z − 1, t, z̄ and z̄ − 1 in a product."""

    z: int = 0
    z1: int = 0
    t: int = 0
    zb: int = 0
    zb1: int = 0

    @staticmethod
    def of(prefactor: Prefactor) -> Powers:
        """The exponents of a prefactor, apart from its wall."""
        p, i, q, j = prefactor
        return Powers(
            i * (p == "z"), i * (p == "1"), i * (p == "t"), j * (q == "z"), j * (q == "1")
        )

    def times(self, other: Powers) -> Powers:
        """The exponents of the product."""
        return tuple.__new__(Powers, map(add, self, other))


_POLES = {"0": Powers(z=-1), "1": Powers(z1=-1), "y": Powers(t=-1)}
_POLES_BAR = {"0": Powers(zb=-1), "1": Powers(zb1=-1), "y": Powers(t=-1)}


def bases(z: Any, zb: Any) -> tuple[Any, ...]:
    """What `Powers` are the exponents of."""
    return z, z - 1, z - zb, zb, zb - 1


def value(prefactor: Prefactor, z: Any, zb: Any) -> Any:
    """A prefactor at numbers, arrays or symbols."""
    wall, depth = wall_of(prefactor)
    result = WALLS[wall].polynomial(z, zb) ** -depth if wall else z**0
    for base, power in zip(bases(z, zb), Powers.of(prefactor), strict=True):
        if power:
            result = result * base**power
    return result


def wall_of(prefactor: Prefactor) -> tuple[str, int]:
    """The wall in the denominator and its power, or an empty text and 0."""
    return (prefactor[2], -prefactor[3]) if prefactor[2] in WALLS else ("", 0)


def combine(*summands: tuple[Any, Powers], wall: str = "", depth: int = 0) -> PartialFractions:
    """The normal form of a sum of numbers times products, over a power of a wall."""
    if depth:
        return added(*((c, _over_wall(powers, wall, depth)) for c, powers in summands))
    return added(*((c, normal_form(powers)) for c, powers in summands))


@lru_cache(maxsize=1 << 16)
def normal_form(powers: Powers) -> PartialFractions:
    """Partial fractions of a product, first in z and then in z̄."""

    def rewrite(first: Powers, sign: int, second: Powers) -> PartialFractions:
        """Multiply by 1 = first + sign · second."""
        return combine((1, powers.times(first)), (sign, powers.times(second)))

    z, z1, t, zb, zb1 = powers
    if z1 > 0:
        return rewrite(Powers(z=1, z1=-1), -1, Powers(z1=-1))
    if t > 0:
        return rewrite(Powers(z=1, t=-1), -1, Powers(zb=1, t=-1))
    if z > 0 > z1:
        return rewrite(Powers(z1=1, z=-1), 1, Powers(z=-1))
    if z > 0 > t:
        return rewrite(Powers(t=1, z=-1), 1, Powers(zb=1, z=-1))
    if z and z1:
        return rewrite(Powers(z=1), -1, Powers(z1=1))
    if z and t:
        return rewrite(Powers(z=1, zb=-1), -1, Powers(t=1, zb=-1))
    if z1 and t:
        return rewrite(Powers(z1=1, zb1=-1), -1, Powers(t=1, zb1=-1))
    if zb1 > 0:
        return rewrite(Powers(zb=1, zb1=-1), -1, Powers(zb1=-1))
    if zb > 0 > zb1:
        return rewrite(Powers(zb1=1, zb=-1), 1, Powers(zb=-1))
    if zb and zb1:
        return rewrite(Powers(zb=1), -1, Powers(zb1=1))
    return {prefactor_of(powers): 1}


@lru_cache(maxsize=1 << 12)
def prefactor_of(powers: tuple[int, int, int, int, int]) -> Prefactor:
    """The inverse of `Powers.of`."""
    z, z1, t, zb, zb1 = powers
    return "1" if z1 else "t" if t else "z", z + z1 + t, "1" if zb1 else "z", zb + zb1


@lru_cache(maxsize=1 << 14)
def _over_wall(powers: Powers, wall: str, depth: int) -> PartialFractions:
    """On the wall the product is a sum of the p^i. What is left of it is a multiple of the wall."""
    leading = WALLS[wall].partial_fractions(powers)
    terms = [(1, powers), *((-c, Powers.of((p, i, "z", 0))) for (p, i), c in leading.items())]
    below = Powers(*(min(0, *column) for column in zip(*(t for _, t in terms), strict=True)))
    ring = fmpq_mpoly_ctx.get(("z", "zb"), "lex")
    rest: Any = ring.constant(0)
    for c, term in terms:
        for base, k, least in zip(bases(*ring.gens()), term, below, strict=True):
            c *= base ** (k - least)
        rest += c
    quotient = rest / WALLS[wall].polynomial(*ring.gens())
    lower = [(c, below.times(Powers(z=int(i), zb=int(j)))) for (i, j), c in quotient.terms()]
    own = {(p, i, wall, -depth): c for (p, i), c in leading.items()}
    return {**own, **combine(*lower, wall=wall, depth=depth - 1)}


def product(
    prefactor: Prefactor, powers: Powers, wall: str = "", depth: int = 0
) -> PartialFractions:
    """A prefactor times a product, over a power of a wall."""
    own, own_depth = wall_of(prefactor)
    if own and wall and own != wall:
        first, second = (WALLS[name].text for name in (own, wall))
        raise OutOfReach(f"no function has both the denominators {first} and {second} in one term")
    powers = Powers.of(prefactor).times(powers)
    if own or wall:
        return _over_wall(powers, own or wall, own_depth + depth)
    return normal_form(powers)


def over_letter(prefactor: Prefactor, letter: str, bar: bool = False) -> PartialFractions:
    """A prefactor times the derivative, in z or in z̄, of the logarithm of a letter's polynomial."""
    if letter in WALLS:
        other = Powers(z=1) if bar else Powers(zb=1)
        slope = [(WALLS[letter].slope(0), Powers())]
        slope.append((WALLS[letter].slope(1) - slope[0][0], other))
        return added(*((c, product(prefactor, powers, letter, 1)) for c, powers in slope if c))
    found = product(prefactor, (_POLES_BAR if bar else _POLES)[letter])
    return added((-1, found)) if bar and letter == "y" else found


def added(*summands: tuple[Any, PartialFractions]) -> PartialFractions:
    """A sum of numbers times rational functions."""
    total: dict[Prefactor, Any] = {}
    for factor, fractions in summands:
        for key, c in fractions.items():
            total[key] = total.get(key, 0) + factor * c
    return {key: c for key, c in total.items() if c}


def derivative(prefactor: Prefactor, bar: bool = False) -> PartialFractions:
    """∂_z of a prefactor, or ∂_z̄."""
    z, z1, t, zb, zb1 = Powers.of(prefactor)
    wall, depth = wall_of(prefactor)
    powers = {"0": zb if bar else z, "1": zb1 if bar else z1, "y": t, wall: -depth}
    return added(*((k, over_letter(prefactor, letter, bar)) for letter, k in powers.items() if k))


def _sign(exponent: int) -> int:
    return -1 if exponent % 2 else 1


def conjugate(prefactor: Prefactor) -> PartialFractions:
    """The prefactor with z and z̄ exchanged."""
    z, z1, t, zb, zb1 = Powers.of(prefactor)
    wall, depth = wall_of(prefactor)
    return combine((_sign(t), Powers(zb, zb1, t, z, z1)), wall=wall, depth=depth)


def reflect(prefactor: Prefactor) -> PartialFractions:
    """The prefactor at 1 − z."""
    z, z1, t, zb, zb1 = powers = Powers.of(prefactor)
    wall, depth = wall_of(prefactor)
    wall, sign = REFLECTED.get(wall, ("", 1))
    image = _sign(sum(powers)) * sign**depth, Powers(z1, z, t, zb1, zb)
    return combine(image, wall=wall, depth=depth)


def invert(prefactor: Prefactor, weight: int = 0) -> PartialFractions:
    """|1 − z|^(−2·weight) times the prefactor at z/(z − 1), where t becomes −t/|1 − z|²."""
    z, z1, t, zb, zb1 = Powers.of(prefactor)
    wall, depth = wall_of(prefactor)
    (wall, sign), k = INVERTED.get(wall, ("", 1)), depth - t - weight
    image = _sign(t) * sign**depth, Powers(z, k - z - z1, t, zb, k - zb - zb1)
    return combine(image, wall=wall, depth=depth)
