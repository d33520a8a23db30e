"""The value of a single-valued function at a point, to any number of digits.

The pure functions come from `gfdb.algebra.functions.ray`. Ball arithmetic tracks the rounding,
and the precision grows until the cancellation between the prefactors is paid for.
"""

from __future__ import annotations

from functools import cache, partial
from math import ceil, log2

from flint import acb, arb, ctx

from gfdb.algebra.functions import prefactor
from gfdb.algebra.functions.function import Function
from gfdb.algebra.functions.ray import (
    CHARTS,
    GUARD_BITS,
    RaySystem,
    chart_index,
    series_length,
    transport,
)
from gfdb.algebra.functions.walls import WALLS
from gfdb.algebra.numbers.digits import evaluate
from gfdb.errors import BadInput
from gfdb.numerics.point import Point

MAX_DIGITS = 1000
"""The most digits that a function is evaluated to."""

_SPARE_TERMS = 2000
# What `Chart.rewrite` does to a pure function, for one with its prefactors.
_IN_CHART = (lambda f: f, Function.reflect, lambda f: f.invert().reflect())


def check_digits(digits: int) -> None:
    """Refuse a number of digits past the limit."""
    if not isinstance(digits, int) or not 1 <= digits <= MAX_DIGITS:
        raise BadInput(f"the number of digits must be from 1 to {MAX_DIGITS}, not {digits}")


def _is_on_wall(z: acb) -> bool:
    return any(wall.polynomial(z, z.conjugate()).contains(0) for wall in WALLS.values())


class FunctionValues:
    """Evaluates one function, and keeps the exact preparation for further points.

    >>> ball = FunctionValues(Function.word("0")).at(Point.of("3+4j"), 10)
    >>> print(ball.real.str(10, radius=False))
    3.218875825
    """

    def __init__(self, function: Function) -> None:
        self.function, self._has_walls = function, function.has_walls
        self._systems: dict[tuple[int, bool], RaySystem] = {}

    def system(self, chart: int, on_axis: bool = False) -> RaySystem:
        """The function, or its limit on the real axis, in one of the three charts."""
        on_axis &= not self._has_walls
        if (chart, on_axis) not in self._systems:
            function = self.function.on_axis() if on_axis else self.function
            self._systems[chart, on_axis] = RaySystem.of(_IN_CHART[chart](function).parts())
        return self._systems[chart, on_axis]

    def at(self, point: Point, digits: int) -> acb:
        """A ball around f(z) with this many correct digits.

        It is an exact 0 once it is far smaller than the point and the poles of f can explain.
        """
        check_digits(digits)
        wanted = ceil(digits * log2(10)) + GUARD_BITS
        degrees = (abs(i) + abs(j) + len(word) for (_, i, _, j), word in self.function.terms)
        negligible = arb(2) ** -(2 * wanted + (2 * max(degrees, default=0) + 4) * point.height)
        bits = wanted + GUARD_BITS
        while (ball := self._ball(point, bits, wanted)).rel_accuracy_bits() < wanted:
            if ball.contains(0) and ball.abs_upper() < negligible:
                return acb(0)
            bits += wanted + GUARD_BITS - ball.rel_accuracy_bits() if abs(ball) > 0 else bits
        return ball

    def _ball(self, point: Point, bits: int, wanted: int) -> acb:
        with ctx.workprec(bits + point.height):
            z = point.ball()
            if self._has_walls and (point.on_axis or _is_on_wall(z)):
                # The function is smooth, so a step that no wanted digit sees avoids 0/0.
                z += acb(3, 1) * arb(2) ** -(wanted + 2 * point.height)
            chart = chart_index(float(abs(z)), float(abs(1 - z)))
            w = CHARTS[chart].coordinate(z)
        system = self.system(chart, point.on_axis)
        with ctx.workprec(bits):
            value = cache(partial(evaluate, bits=bits))
            if (length := series_length(system, w)) > 4 * wanted + _SPARE_TERMS:
                raise BadInput(
                    "too many digits cancel at this point: move it onto the real axis, "
                    "or further from the axis and from the zeros of the function"
                )
            basis = transport(system, w, length, value)
            return sum(
                (
                    prefactor.value(p, w, w.conjugate())
                    * sum(value(c) * basis[name] for name, c in pure.items())
                    for p, pure in system.parts.items()
                ),
                acb(0),
            )
