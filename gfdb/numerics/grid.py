"""Values of a single-valued function at many points at once, in double precision.

The system of `gfdb.algebra.functions.ray` is integrated in u = log s by Gauss collocation, on
panels that shrink toward the end of the ray. A point where the prefactors cancel too many digits
goes to :mod:`gfdb.numerics.values`.
"""

from __future__ import annotations

from decimal import Decimal
from functools import cache
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from numpy.polynomial.polynomial import polyvander
from numpy.typing import ArrayLike, NDArray

from gfdb.algebra.functions import prefactor
from gfdb.algebra.functions.function import Function
from gfdb.algebra.functions.ray import CHARTS, RaySystem, chart_index
from gfdb.algebra.functions.words import Pure
from gfdb.errors import BadInput
from gfdb.numerics.point import Point
from gfdb.numerics.values import FunctionValues, check_digits

ComplexArray = NDArray[np.complex128]

ARRAY_DIGITS = 8
"""The digits that collocation vouches for. Most values have several more."""

_DOUBLE_DIGITS = 17
_NOT_REAL = "the function is not real, so it is no graphical function: `gfdb verify` names the row"
_PANELS = (-50.0, -24.0, -10.0, -3.6, -1.1, 0.0)
_NODES = 20
_CHUNK = 256
_ROUNDING = 1e-15


def values_on(function: Function, points: ArrayLike, digits: int = 6) -> ComplexArray:
    """f at an array of points, to about this many digits, 8 at most; NaN at 0 and 1."""
    z = np.asarray(points, dtype=complex)
    evaluator = FunctionValues(function)
    values = np.full(z.shape, np.nan, dtype=complex)
    error = np.zeros(z.shape)
    regular = (z != 0) & (z != 1)
    charts = chart_index(abs(z), abs(1 - z))
    for index, chart in enumerate(CHARTS):
        for on_axis in (False, True):
            chosen = regular & (charts == index) & ((z.imag == 0) == on_axis)
            if chosen.any():
                system = evaluator.system(index, on_axis)
                with np.errstate(all="ignore"):
                    values[chosen], error[chosen] = _evaluate(system, chart.coordinate(z[chosen]))
    doubtful = regular & ~(np.isfinite(values) & (error <= abs(values) * 10.0**-digits))
    values[doubtful] = [complex(evaluator.at(Point.of(complex(x)), digits)) for x in z[doubtful]]
    return values


def real_values(function: Function, points: ArrayLike, digits: int | None = None) -> NDArray[Any]:
    """A graphical function at an array of points; NaN at 0 and 1.

    The values are doubles, good to `ARRAY_DIGITS`, or else decimals of so many digits.
    """
    try:
        given = np.asarray(points)
    except ValueError:
        raise BadInput("the points do not form an array: its rows differ in length") from None
    if digits is None and given.dtype.kind in "iufc":
        if not np.isfinite(given).all():
            raise BadInput("a point is infinite or not a number")
        values = values_on(function, given, ARRAY_DIGITS)
        if (abs(values.imag) > abs(values.real)).any():
            raise BadInput(_NOT_REAL)
        return values.real
    evaluator, wanted = FunctionValues(function), _DOUBLE_DIGITS if digits is None else digits
    check_digits(wanted)
    exact = np.full(given.shape, Decimal("NaN"))
    # As objects, the points keep their types: beside a text, numpy would make a text of each.
    for index, z in np.ndenumerate(np.asarray(points, dtype=object)):
        if z not in (0, 1, "0", "1"):
            ball = evaluator.at(Point.of(z), wanted)
            if not ball.imag.contains(0):
                raise BadInput(_NOT_REAL)
            exact[index] = Decimal(ball.real.mid().str(wanted, radius=False))
    return exact.astype(float) if digits is None else exact


@cache
def _collocation() -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Gauss's nodes on [−1, 1], and the matrix that integrates from −1 to each node and to 1."""
    nodes, _ = legendre.leggauss(_NODES)
    primitives = legendre.legint(np.linalg.inv(legendre.legvander(nodes, _NODES - 1)), lbnd=-1)
    return nodes, legendre.legvander(np.append(nodes, 1), _NODES) @ primitives


def _evaluate(system: RaySystem, w: ComplexArray) -> tuple[ComplexArray, NDArray[np.float64]]:
    """The function at the points w of a chart, and what cancellation may have cost."""
    column = {name: i for i, name in enumerate(["", *system.numerators])}

    def row(pure: Pure) -> NDArray[np.float64]:
        entries = np.zeros(len(column))
        entries[[column[name] for name in pure]] = [float(c) for c in pure.values()]
        return entries

    levels = [
        np.array([[row(pure) for pure in system.numerators[name]] for name in names]).swapaxes(0, 1)
        for _, names in groupby(system.numerators, len)
    ]
    chunks = [_transport(system, levels, w[i : i + _CHUNK]) for i in range(0, len(w), _CHUNK)]
    basis = np.concatenate(chunks, axis=1)
    total, error = np.zeros_like(w), np.zeros(w.shape)
    for p, pure in system.parts.items():
        factor, entries = prefactor.value(p, w, w.conj()), row(pure)
        total += factor * (entries @ basis)
        error += abs(factor) * (abs(entries) @ abs(basis)) * _ROUNDING
    return total, error


def _transport(
    system: RaySystem, levels: list[NDArray[np.float64]], w: ComplexArray
) -> ComplexArray:
    """The basis functions at w. A level has the numerators of the functions of one length.

    What is integrated is F less its limit, a polynomial in log |z|, so that nothing is large.
    """
    nodes, integral = _collocation()
    starts = np.cumsum([1] + [level.shape[1] for level in levels])
    blocks = [
        (level[:, :, :a], a, b) for level, (a, b) in zip(levels, pairwise(starts), strict=True)
    ]
    polynomial = np.zeros((starts[-1], len(levels) + 1))
    polynomial[0, 0] = 1
    degrees = np.arange(len(levels) + 1)
    for block, a, b in blocks:
        polynomial[a:b, 1:] = (block[0] @ polynomial[:a, :-1]) / degrees[1:]

    def limit(logarithm: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.tensordot(polynomial, polyvander(logarithm, len(levels)), (1, -1))

    rest = np.zeros((starts[-1], len(w)), dtype=complex)
    for left, right in pairwise(_PANELS):
        half = (right - left) / 2
        u = (left + half * (nodes + 1))[:, None]
        poles = [a * np.exp(u) / (a * np.exp(u) - b) for a, b in system.poles(w)]
        inside = np.zeros((starts[-1], len(u), len(w)), dtype=complex)
        whole = limit(u + np.log(abs(w))).astype(complex)
        for block, a, b in blocks:
            slope = _apply(block[0], inside[:a])
            for numerators, pole in zip(block[1:], poles, strict=True):
                slope += _apply(numerators, whole[:a]) * pole
            step = (half * integral @ slope.view(float)).view(complex) + rest[a:b, None]
            inside[a:b], rest[a:b] = step[:, :-1], step[:, -1]
            whole[a:b] += inside[a:b]
    rest += limit(np.log(abs(w)))
    return rest


def _apply(matrix: NDArray[np.float64], values: ComplexArray) -> ComplexArray:
    """A real matrix times the first axis of a complex array, as a real product."""
    return np.tensordot(matrix, values.view(float), 1).view(complex)
