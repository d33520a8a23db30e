"""ε-series of single-valued functions in the kernel, and the appending of an edge."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from flint import fmpq

from gfdb.algebra.functions.function import Function
from gfdb.algebra.functions.prefactor import Powers, prefactor_of, wall_of
from gfdb.algebra.functions.walls import has_wall
from gfdb.algebra.kernel import on_axis, rules
from gfdb.algebra.kernel._kernel import (
    EXACT,
    MAX_LENGTH,
    MAX_LENGTH_WITH_Y,
    DenseFunction,
    Pure,
    combine,
    products,
)
from gfdb.algebra.kernel.cascade import Cascade
from gfdb.algebra.kernel.exact import Reconstruction
from gfdb.algebra.kernel.ring import Ring
from gfdb.algebra.kernel.rules import MINUS, PLUS, PrefactorPowers, Summands
from gfdb.algebra.numbers.number import Monomial, Number
from gfdb.algebra.series import Series
from gfdb.errors import OutOfReach

Key = tuple[int, int]
"""A power of ε, and the position of a monomial that stands outside the function.

That monomial holds the names that are no MZVs, and MZVs only where the weight would be too high.
The kernel knows no walls. A word or a denominator with one is such a name too, and so can be
multiplied and added, but not integrated or differentiated.
"""
Parts = dict[Key, DenseFunction]

_WALLED = "~"


class Expansion:
    """A series of functions, known through ε^order. No part is zero, and none is ever changed."""

    __slots__ = ("order", "parts")

    def __init__(self, parts: Parts, order: int) -> None:
        self.parts, self.order = parts, order

    @staticmethod
    def constant(number: Pure) -> Expansion:
        """A series of numbers as a function."""
        one = number.ring.field.function([(Powers(), 0, "", 1, 1)])
        groups = number.grouped(partial(number.ring.split, MAX_LENGTH))
        return Expansion({key: one.times_number(c) for key, c in groups.items()}, number.order)

    @staticmethod
    def of(exact: Series[Function], ring: Ring) -> Expansion:
        """The image of an exact series."""
        terms: dict[Key, list[tuple[Powers, int, str, int, int]]] = defaultdict(list)
        for power, function in exact.items():
            for (factor, word), number in function.terms.items():
                names: Monomial = ()
                if has_wall(factor[2] + word):
                    names, word = (_WALLED + "{} {} {}".format(*wall_of(factor), word),), ""
                for monomial, c in number.terms.items():
                    position = ring.position(tuple(sorted(monomial + names)))
                    outer, inner = ring.split(MAX_LENGTH - len(word), position)
                    terms[power, outer].append((Powers.of(factor), inner, word, int(c.p), int(c.q)))
        return Expansion({key: ring.field.function(t) for key, t in terms.items()}, exact.known_to)

    @property
    def low(self) -> int:
        """The first power of ε that may be non-zero."""
        return min(self.parts)[0] if self.parts else self.order + 1

    @property
    def bytes(self) -> int:
        """The memory that it takes."""
        return sum([f.bytes for f in self.parts.values()])

    def refuse_walls(self) -> None:
        """Raise unless the kernel can integrate and differentiate this function."""
        for (_, outer), f in self.parts.items():
            if outer and f.ring.monomials[outer][-1].startswith(_WALLED):
                raise OutOfReach("out of reach: it integrates a function with the letter u, v or m")

    def __add__(self, other: Expansion) -> Expansion:
        order = min(self.order, other.order)
        return Expansion(_summed([*self.parts.items(), *other.parts.items()], order), order)

    def __sub__(self, other: Expansion) -> Expansion:
        order = min(self.order, other.order)
        parts = {key: f for key, f in self.parts.items() if key[0] <= order}
        for key, f in other.parts.items():
            if key[0] <= order:
                parts[key] = combine(*((parts[key], PLUS) if key in parts else ()), f, MINUS)
        return Expansion({key: f for key, f in parts.items() if f}, order)

    def __bool__(self) -> bool:
        return bool(self.parts)

    def window(self, first: int, last: int) -> Expansion:
        """The terms from ε^first to ε^last; exact if all of these are known."""
        parts = {key: f for key, f in self.parts.items() if first <= key[0] <= last}
        return Expansion(parts, EXACT if last <= self.order else self.order)

    def times(self, other: Expansion | Pure, order: int) -> Expansion:
        """The product, through ε^order or as far as it is known."""
        order = min(order, self.order + other.low, other.order + self.low)
        if not isinstance(other, Expansion):
            return Expansion(_summed(self._times_number(other, order), order), order)
        pairs: dict[Key, list[DenseFunction]] = defaultdict(list)
        for (i, outer), f in self.parts.items():
            for (j, other_outer), g in other.parts.items():
                if i + j <= order:
                    key = i + j, f.ring.product(outer, other_outer)
                    pairs[key] += (f, g) if f.bytes >= g.bytes else (g, f)
        parts = {key: products(rules.times_prefactor, *found) for key, found in pairs.items()}
        return Expansion({key: f for key, f in parts.items() if f}, order)

    def _times_number(self, number: Pure, order: int) -> Iterator[tuple[Key, DenseFunction]]:
        ring = number.ring
        for (i, outer), f in self.parts.items():
            split = partial(ring.split, max(MAX_LENGTH_WITH_Y - f.weight, 0))
            for (j, other_outer), c in number.grouped(split).items():
                if i + j <= order:
                    yield (i + j, ring.product(outer, other_outer)), f.times_number(c)

    def times_moduli(
        self, at_zero: tuple[int, int], at_one: tuple[int, int], order: int
    ) -> Expansion:
        """The product with |z|^(2(n + aε)) |1 − z|^(2(m + bε)), given (n, a) and (m, b).

        The factor exp(ε (a L_0 + b L_1)) is applied by Horner's rule.
        """
        (n, a), (m, b), order = at_zero, at_one, min(order, self.order)
        parts: Parts = {}
        for j in range(order - self.low + 1 if (a or b) and self.parts else 1, 0, -1):
            inner, last = parts, order - j + 1 if a or b else order
            parts = {key: f for key, f in self.parts.items() if key[0] <= last}
            for (power, outer), f in inner.items():
                parts[power + 1, outer] = f.times_logarithm(a, b, j, parts.get((power + 1, outer)))
        if n or m:
            parts = {key: combine(f, rules.times_moduli(n, m)) for key, f in parts.items()}
        return Expansion({key: f for key, f in parts.items() if f}, order)

    def appended(self, n: int, d: int) -> Expansion:
        """The regular solution f of (Δ_n + dε (∂_z − ∂_z̄)/t) f = −self, in D/2 = n + 2 − dε."""
        solved = self._solved(n, d, self.order)
        return Expansion({key: f for key, _, f in solved if f}, self.order)

    def appended_at_zero(self, n: int, d: int, ring: Ring) -> Pure:
        """The same as ``appended(n, d).constant_at_zero(ring)``, for a part of the work."""
        solved = self._solved(n, d, self.order - 1 if d else -EXACT)
        return self._number(((key, cascade.at_zero()) for key, cascade, _ in solved), ring)

    def _solved(
        self, n: int, d: int, last: int
    ) -> Iterator[tuple[Key, Cascade, DenseFunction | None]]:
        """The cascade of each order, and through ε^last its solution."""
        self.refuse_walls()
        source = rules.times_t(n + 1, -1)
        for outer in {outer for _, outer in self.parts}:
            powers = sorted(power for power, other in self.parts if other == outer)
            drift = None
            for power in range(powers[0], self.order + 1) if d else powers:
                terms: Summands = (drift, PLUS) if drift else ()
                if s := self.parts.get((power, outer)):
                    terms += (s, source)
                if terms:
                    cascade, f = Cascade(combine(*terms), n), None
                    if power <= last:
                        f, drift = cascade.solution(d if power < self.order else 0)
                    yield (power, outer), cascade, f

    def constant_at_zero(self, ring: Ring) -> Pure:
        """The log-free x⁰ term on the real axis at 0."""
        return self.axis_terms(0, 0, ring, first=0).get(0) or self._number((), ring)

    def axis_terms(self, place: int, last: int, ring: Ring, first: int = -EXACT) -> dict[int, Pure]:
        """The log-free coefficients of u^k on the real axis, for k ≤ last, that are not zero.

        The place is 0, 1 or 2 for ∞, with u = x, 1 − x or 1/x.
        """
        self.refuse_walls()
        leading = {key: on_axis.leading_part(f, ((place, last),)) for key, f in self.parts.items()}
        starts = [on_axis.start(f, place) for f in leading.values() if f]
        terms = {}
        for k in range(max(first, min(starts, default=EXACT)), last + 1):
            rule = on_axis.coefficient(place, k, 1)
            terms[k] = self._number(((key, combine(f, rule)) for key, f in leading.items()), ring)
        return {k: c for k, c in terms.items() if c}

    def _number(self, constants: Iterable[tuple[Key, DenseFunction]], ring: Ring) -> Pure:
        return sum([f.constants(*key) for key, f in constants], ring.field.series([], self.order))


def _summed(terms: Iterable[tuple[Key, DenseFunction]], order: int) -> Parts:
    parts: Parts = {}
    for key, f in terms:
        if key[0] <= order:
            parts[key] = combine(parts[key], PLUS, f, PLUS) if key in parts else f
    return {key: f for key, f in parts.items() if f}


def exact_function(images: Sequence[Expansion], rings: Sequence[Ring]) -> Series[Function]:
    """The exact series with these images; raises ``TooFewPrimes`` if they do not suffice."""
    order = min(image.order for image in images)
    remainders = [
        {
            (power, ring.monomials[outer], factor, inner, word): r
            for (power, outer), f in image.parts.items()
            if power <= order
            for factor, inner, word, r in f.terms()
        }
        for image, ring in zip(images, rings, strict=True)
    ]
    monomials = rings[0].monomials  # All rings number those in MZVs alike.
    terms: dict[tuple[int, Monomial], dict[tuple[PrefactorPowers, str], dict[Monomial, fmpq]]]
    terms = defaultdict(lambda: defaultdict(dict))
    for key, c in Reconstruction(rings).fractions(remainders).items():
        power, outer, factor, inner, word = key
        walled = tuple([name for name in outer if name.startswith(_WALLED)])
        outer = outer[: len(outer) - len(walled)]
        monomial = tuple(sorted(outer + monomials[inner])) if outer else monomials[inner]
        number = terms[power, walled][factor, word]
        number[monomial] = number[monomial] + c if monomial in number else c
    summands: dict[int, list[Function]] = defaultdict(list)
    for (power, walled), row in terms.items():
        function = Function({(prefactor_of(p), word): Number(c) for (p, word), c in row.items()})
        for wall, depth, word in (name.removeprefix(_WALLED).split(" ") for name in walled):
            function *= Function({(("z", 0, wall or "z", -int(depth)), word): Number.ONE})
        summands[power].append(function)
    return Series({k: Function.sum(parts) for k, parts in summands.items()}, order, Function.ZERO)
