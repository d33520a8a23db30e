"""The linear system that carries pure functions along a ray from 0.

On the ray z = sw, 0 < s ≤ 1, the derivatives of :mod:`gfdb.algebra.functions.words` add up to::

    dF/ds = (F_0 + B_0F + F_y)/s + F_1/(s − 1/w) + B_1F/(s − 1/w̄)

and F tends to a polynomial in log |z| with the constant term F(0). Each numerator has shorter
words, so the system is triangular. If |w| ≤ 1 and |w| ≤ |1 − w|, the poles 1/w and 1/w̄ are at
least 1 away from both ends of the ray. Three charts bring every point there.

The system is solved by a series with logarithms at s = 0, and if need be by a Taylor series at
s = 1 that meets it half way. Both converge at least like 2⁻ⁿ. Their tails are estimated, not
bounded.

A wall adds poles, which may even lie on the ray. But a single-valued function is regular there, so
their numerators vanish in the sum, and the remainder of each division can be dropped. Only a pole
of the wall m, at a negative s = 1/(2 Re w), halves the radius of the series at 0. So with walls the
two series meet at s = 1/3, and converge like (2/3)ⁿ.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, zip_longest
from math import ceil, log2
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_mat

from gfdb.algebra.functions.prefactor import Prefactor
from gfdb.algebra.functions.walls import WALLS
from gfdb.algebra.functions.words import Pure, add, invert, path_of, reflect, residue_bar, strip
from gfdb.algebra.numbers.number import Monomial, Number

GUARD_BITS = 32

_LogSeries = list[acb_poly]
"""Power series in x, one for each power of the logarithm."""


@dataclass(frozen=True)
class Chart:
    """A coordinate w(z), and the map that rewrites a pure function of z in it."""

    coordinate: Callable[[Any], Any]
    rewrite: Callable[[Pure], Pure]


CHARTS = (
    Chart(lambda z: z, lambda f: f),
    Chart(lambda z: 1 - z, reflect),
    Chart(lambda z: 1 / (1 - z), lambda f: reflect(invert(f))),
)


def chart_index(to_zero: Any, to_one: Any) -> Any:
    """The chart for points at these distances from 0 and 1; they may be arrays."""
    far = (to_zero > 1) & (to_one > 1)
    return 2 * far + (1 - far) * (to_one < to_zero)


@dataclass(frozen=True)
class RaySystem:
    """A function and all that its derivatives need, in a basis of pure functions.

    A basis function has words of one length, and is named by a word that occurs in no other. The
    one named by the empty word is 1, and the others have F(0) = 0.
    """

    numerators: Mapping[str, tuple[Pure, ...]]
    """For each basis function but 1, shortest first: the numerators at 0 and at the `poles`."""
    parts: Mapping[Prefactor, Pure]
    walls: str = ""
    """The wall of each pole after the first two."""

    def poles(self, w: Any) -> list[tuple[Any, Any]]:
        """(a, b) for the poles at s = b/a; w is a complex ball or an array."""
        radius, twice_real = abs(w), w + w.conjugate()
        of_walls = {"u": [(radius, 1), (-radius, 1)], "v": [(radius**2, twice_real)]}
        of_walls["m"] = [(twice_real, 1)]
        more = [pole for wall in dict.fromkeys(self.walls) for pole in of_walls[wall]]
        return [(w, 1), (w.conjugate(), 1), *more]

    @staticmethod
    def of(parts: Mapping[Prefactor, Pure]) -> RaySystem:
        """Close the pure parts of a function under the derivative, from the longest words down."""
        needed: list[Pure] = list(parts.values())
        numerators: dict[str, tuple[Pure, ...]] = {}
        letters = {letter for pure in needed for word in pure for letter in word}
        walls = "".join(wall for wall in WALLS if wall in letters).replace("u", "uu")
        path = path_of(*needed)
        for length in range(max((len(word) for pure in needed for word in pure), default=0), 0, -1):
            for name, pure in _basis(needed, length).items():
                at_zero = add(residue_bar(pure, "0"), *(strip(pure, letter) for letter in "0yv"))
                at_one = strip(pure, "1"), residue_bar(pure, "1", path)
                numerators[name] = (at_zero, *at_one, *(strip(pure, wall) for wall in walls))
                needed += numerators[name]

        def coordinates(pure: Pure) -> Pure:
            return {word: c for word, c in pure.items() if not word or word in numerators}

        return RaySystem(
            {name: tuple(map(coordinates, numerators[name])) for name in reversed(numerators)},
            {prefactor: coordinates(pure) for prefactor, pure in parts.items()},
            walls,
        )


def _basis(functions: Iterable[Pure], length: int) -> dict[str, Pure]:
    """The reduced echelon basis over ℚ for the words of one length, by pivot."""
    rows: dict[tuple[int, Monomial], dict[str, fmpq]] = {}
    for index, pure in enumerate(functions):
        for word, number in pure.items():
            if len(word) == length:
                for monomial, c in number.terms.items():
                    rows.setdefault((index, monomial), {})[word] = c
    words = sorted({word for row in rows.values() for word in row})
    entries = [row.get(word, 0) for row in rows.values() for word in words]
    echelon, rank = fmpq_mat(len(rows), len(words), entries).rref()
    basis: dict[str, Pure] = {}
    for i in range(rank):
        pure = {word: Number.of(c) for j, word in enumerate(words) if (c := echelon[i, j])}
        basis[next(iter(pure))] = pure
    return basis


def _decay(system: RaySystem, w: acb) -> arb:
    """The ratio of the terms in the series at 0, at the end of the ray."""
    return abs(w) * (2 if system.walls else 1)


def series_length(system: RaySystem, w: acb) -> int:
    """The terms that the series need at the working precision."""
    decay = _decay(system, w)
    bits_per_term = -float(decay.log_base(2)) if decay < 0.5 else log2(1.5 if system.walls else 2)
    return 4 + ceil((ctx.prec + GUARD_BITS) / bits_per_term)


def transport(
    system: RaySystem, w: acb, length: int, value: Callable[[Number], arb]
) -> dict[str, acb]:
    """The basis functions at w."""
    radius, direct = abs(w), _decay(system, w) < 0.5
    end = arb(1) / (1 if direct else 3 if system.walls else 2)
    logarithm = (radius * end).log()
    tail = arb(0, arb(2) ** -ctx.prec)
    near: dict[str, _LogSeries] = {"": [acb_poly([1])]}
    far = dict(near)
    poles = [(acb(a), acb(b)) for a, b in system.poles(w)]
    far_poles = [(a, b - a) for a, b in ((acb(1), acb(0)), *poles)]
    over_pole, over_far_pole = (partial(_over_pole, length, reach) for reach in (end, 1 - end))
    values = {"": acb(1)}
    for name, numerators in system.numerators.items():
        at_zero, *others = (_combination(pure, near, value) for pure in numerators)
        near[name] = _primitive(_sum(at_zero, *map(over_pole, others, poles)))
        values[name] = acb_poly([series(end) for series in near[name]])(logarithm) + acb(tail, tail)
        if not direct:
            sums = (_combination(pure, far, value) for pure in numerators)
            series = _primitive(_sum(*map(over_far_pole, sums, far_poles)))[0]
            values[name] -= series(end - 1)
            far[name] = [series + values[name]]
    return values


def _sum(*summands: _LogSeries) -> _LogSeries:
    zero = acb_poly()
    return [sum(series, zero) for series in zip_longest(*summands, fillvalue=zero)] or [zero]


def _combination(
    pure: Pure, basis: Mapping[str, _LogSeries], value: Callable[[Number], arb]
) -> _LogSeries:
    return _sum(*([series * value(c) for series in basis[name]] for name, c in pure.items()))


def _over_pole(length: int, reach: arb, numerator: _LogSeries, pole: tuple[acb, acb]) -> _LogSeries:
    """The product with x/(x − b/a), through x^length.

    If the pole is nearer than ``reach``, only the division from the highest power down is stable.
    """
    a, b = pole
    downward = abs(a) * reach > abs(b)
    ratio, result = b / a if downward else a / b, []
    for series in numerator:
        terms = [series[n] for n in range(length)] if series.length() else []
        if downward:
            sums = [*accumulate(terms[:0:-1], lambda total, c: total * ratio + c), acb(0)][::-1]
        else:
            sums = [*accumulate(terms, lambda total, c: (total - c) * ratio, initial=acb(0))]
        result.append(acb_poly(sums))
    return result


def _primitive(derivative: _LogSeries) -> _LogSeries:
    """The F without a constant term that has this x dF/dx."""
    primitive = [acb_poly() for _ in range(len(derivative) + 1)]
    for logs, series in reversed(list(enumerate(derivative))):
        primitive[logs] = (series - primitive[logs + 1] * (logs + 1)).right_shift(1).integral()
        primitive[logs + 1] += series[0] / (logs + 1)
    return primitive if primitive[-1].length() else primitive[:-1]
