"""Divergent integrals, in dimensional regularisation.

Once some parameters are integrated, the integrand near an end of the next one, x, is a sum of
*regions* c·x^(n + aε) dx/x. In each, some of the integrated parameters scale like x: these are the
facets of the Newton polytope of the integrand. The integration by parts drops all powers and
logarithms at the ends. That is right for every region but those with n = 0, which lack their pole
±c/(aε). The c's need not be told apart: with a polynomial q for which q(aε) = 1/(aε) in each
region, the sum of the poles is Σ q_j j! · (the coefficient of x⁰ logʲx). Two regions with one slope
may leave a logarithm, so there q matches the derivative too.

Each step with m regions multiplies the integrand by εᵐ, so that it stays a polynomial in ε.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import factorial
from typing import NamedTuple

import numpy as np
from flint import fmpq_poly, fmpz_mat

from gfdb.algebra.numbers.number import rational
from gfdb.graphs.weight import Weight
from gfdb.parametric.alphabet import Alphabet, FlintPolynomial
from gfdb.parametric.by_parts import by_parts, end_coefficient
from gfdb.parametric.limits import Stopped
from gfdb.parametric.matrices import IntArray
from gfdb.parametric.primitives import AT_INFINITY, AT_ZERO
from gfdb.parametric.rational import RationalFunction, partial_fractions
from gfdb.parametric.space import PureSpace
from gfdb.parametric.terms import IntegrandTerm

Denominators = Sequence[tuple[FlintPolynomial, Weight]]
"""Polynomials, each with its power."""
Terms = list[list[IntegrandTerm]]

_LONGEST_NUMERATOR = 20_000


class Scaling(NamedTuple):
    """A set of parameters that go to one end together, where the integral diverges.

    The rows of ``face`` span the differences of the exponents in the leading terms.
    """

    parameters: frozenset[int]
    end: int
    slope: Fraction
    face: IntArray

    def symmetries(self, parameters: Iterable[int]) -> int:
        """The number of ways to scale these parameters that keep the leading terms homogeneous."""
        return fmpz_mat(self.face[:, sorted(parameters)].tolist()).nullspace()[1]

    def is_region(self, integrated: frozenset[int]) -> bool:
        """Whether it is a facet in these parameters. Any other scaling is scaleless in them."""
        return self.parameters <= integrated and self.symmetries(integrated) == 1


@dataclass(frozen=True)
class Regions:
    """The divergences of a partial integral, which is held times ε^poles and through ε^order.

    The order allows for ``most_poles``.
    """

    scalings: Sequence[Scaling]
    order: int
    most_poles: int
    poles: int = 0
    integrated: frozenset[int] = frozenset()

    @staticmethod
    def of(
        weights: dict[int, Weight],
        numerator: FlintPolynomial,
        denominators: Denominators,
        order: int,
    ) -> Regions:
        """Those of numerator · Π t^α dt/t over the denominators, wanted through ε^order."""
        scalings = list(_divergent(weights, numerator, denominators))
        # All parameters together scale freely, so a set at ∞ is the same as the others at 0.
        count = sum(s.end == AT_ZERO and s.symmetries(weights) == 2 for s in scalings)
        return Regions(scalings, max(order + count, 0), count)

    def _slopes(self, x: int) -> dict[int, list[Fraction]]:
        integrated = self.integrated | {x}
        found = [s for s in self.scalings if x in s.parameters and s.is_region(integrated)]
        return {end: [s.slope for s in found if s.end == end] for end in (AT_ZERO, AT_INFINITY)}

    def after(self, x: int) -> Regions:
        """The regions once x is integrated."""
        more = max(map(len, self._slopes(x).values()))
        return replace(self, poles=self.poles + more, integrated=self.integrated | {x})

    def allow(self, x: int) -> bool:
        """Whether ε regulates the integral over x, and the order suffices."""
        regulated = all(map(all, self._slopes(x).values()))
        return regulated and self.after(x).poles <= self.most_poles

    def integral(self, terms: Terms, space: PureSpace, x: int, alphabet: Alphabet) -> Terms:
        """As :func:`by_parts`, with the poles."""
        count = self.after(x).poles - self.poles
        result = by_parts(self._times_eps(terms, count, alphabet), space, x, alphabet)
        for end, slopes in self._slopes(x).items():
            vanishing = fmpq_poly([1])  # This is 1 − ω q(ω), at ε = 1.
            for slope in slopes:
                vanishing *= fmpq_poly([1, -1 / rational(slope)])
            for j, minus_q in enumerate(vanishing.coeffs()[1:]):
                factor = minus_q * factorial(j) * (1 if end == AT_ZERO else -1) ** j
                scaled = self._times_eps(terms, count - 1 - j, alphabet)
                for weight, (ratio, vector) in _at_end(scaled, j, end, space, x, alphabet):
                    result[weight].append((ratio.scaled(factor), vector))
        return result

    def _times_eps(self, terms: Terms, power: int, alphabet: Alphabet) -> Terms:
        eps = alphabet.ring.gen(alphabet.size)
        return [
            [
                (RationalFunction(numerator, ratio.product), f)
                for ratio, f in of_weight
                if (numerator := ratio.numerator * eps**power % eps ** (self.order + 1))
            ]
            for of_weight in terms
        ]


def _at_end(
    terms: Terms, logs: int, end: int, space: PureSpace, x: int, alphabet: Alphabet
) -> Iterator[tuple[int, IntegrandTerm]]:
    """The coefficient of x⁰ logʲu in x times the integrand, signed as in `end_coefficient`."""
    for weight, of_weight in enumerate(terms):
        for ratio, f in of_weight:
            for p, k, c in partial_fractions(ratio, x, alphabet):
                power = 1 - k if end == AT_INFINITY else k - 1 if p == x else -1
                if power >= 0:
                    found = end_coefficient(weight, f, power, logs, end, space, x, alphabet)
                    yield from ((w, (c * factor, vector)) for w, factor, vector in found)


def _divergent(
    weights: dict[int, Weight], numerator: FlintPolynomial, denominators: Denominators
) -> Iterator[Scaling]:
    """Power counting for all sets of parameters at once."""
    if len(numerator) > _LONGEST_NUMERATOR:
        raise Stopped("its polynomials grow too large")
    size, count = max(weights) + 1, len(weights)
    sets = np.zeros((2**count - 2, size), int)
    sets[:, list(weights)] = np.arange(1, 2**count - 1)[:, None] >> np.arange(count) & 1
    above, *below = (
        np.unique(np.array(p.monoms() or [[0] * size], int)[:, :size], axis=0)
        for p in (numerator, *(p for p, _ in denominators))
    )
    for end, sign in ((AT_ZERO, -1), (AT_INFINITY, 1)):
        growth = sum(sign * w.n * sets[:, i] for i, w in weights.items())
        growth += (sign * sets @ above.T).max(1)
        degrees = [sign * sets @ exponents.T for exponents in below]
        for degree, (_, power) in zip(degrees, denominators, strict=True):
            growth -= power.n * degree.max(1)
        for row in np.nonzero(growth >= 0)[0]:
            parameters = frozenset(np.nonzero(sets[row])[0].tolist())
            slope, face = sum((weights[i].a for i in parameters), Fraction(0)), []
            for exponents, degree, (_, power) in zip(below, degrees, denominators, strict=True):
                leading = exponents[degree[row] == degree[row].max()]
                slope -= power.a * sign * int(degree[row].max())
                face.append(leading - leading[0])
            yield Scaling(parameters, end, slope, np.concatenate(face))
