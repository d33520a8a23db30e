"""A partial integral Σ Rᵢ fᵢ of rational times pure functions, and the two moves on it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

from flint import fmpq

from gfdb.parametric.alphabet import Alphabet, Factored, FlintPolynomial
from gfdb.parametric.base_numbers import BaseNumbers
from gfdb.parametric.by_parts import by_parts
from gfdb.parametric.limits import CALL, Stopped
from gfdb.parametric.matrices import nonzero
from gfdb.parametric.primitives import integrals
from gfdb.parametric.rational import RationalFunction, lowest_terms
from gfdb.parametric.regions import Regions
from gfdb.parametric.space import PureSpace
from gfdb.parametric.terms import IntegrandTerm, collect, separate


@dataclass(frozen=True)
class Shear:
    """The change of variables t_i → t_i · t_x / t_y for each i that is carried.

    After it, the integral over t_x runs along the common scale of t_x and the carried variables.
    """

    carried: tuple[int, ...]
    x: int
    y: int


@dataclass(frozen=True)
class Stage:
    """The terms of each weight, with the space of their pure functions. It is homogeneous.

    Without ``regions``, the integral must converge.
    """

    alphabet: Alphabet
    space: PureSpace
    terms: list[list[IntegrandTerm]]
    regions: Regions | None = None

    @cached_property
    def letters(self) -> set[int]:
        """The letters of the pure functions and of the denominators."""
        products = [ratio.product for terms in self.terms for ratio, _ in terms]
        return {*self.space.letters} | {p for r in products for p, e in r.powers.items() if e < 0}

    def linear(self, x: int) -> bool:
        """Whether the integral over x is again a hyperlogarithm with rational letters."""
        return all(self.alphabet.degrees[p][x] <= 1 for p in self.letters)

    def integrated(self, x: int, numbers: BaseNumbers | None) -> Stage:
        """∫₀^∞ dx. Without `numbers` it keeps only the symbol, and drops multiples of constants.

        With them, x must be the first of the variables that are left.
        """
        if not self.linear(x):
            raise Stopped("a letter is not linear in the next parameter")
        integral = self.regions.integral if self.regions else by_parts
        formal = self._fewest(integral(self.terms, self.space, x, self.alphabet))
        wanted = [[vector for _, vector in terms] for terms in formal]
        space, functions = integrals(wanted, self.space, x, self.alphabet, numbers)
        terms = [
            [(old[i][0], f) for i, f in new.items()]
            for old, new in zip(formal, functions, strict=True)
        ]
        regions = self.regions and self.regions.after(x)
        return Stage(self.alphabet, space, self._fewest(terms), regions)

    def _fewest(self, terms: list[list[IntegrandTerm]]) -> list[list[IntegrandTerm]]:
        fewest = [separate(collect(t, self.alphabet), self.alphabet) for t in terms]
        while fewest and not fewest[-1]:
            fewest.pop()
        return fewest

    def sheared(self, shear: Shear) -> Stage:
        """The integrand in the new variables, with the Jacobian.

        The base values are kept. That is right for a symbol, and before the first integration.
        """
        alphabet = self.alphabet

        @cache
        def letter(p: int) -> Factored:
            polynomial, monomial = _sheared(alphabet.letters[p], shear, alphabet)
            return alphabet.factor(polynomial) * monomial

        def ratio(old: RationalFunction) -> RationalFunction:
            numerator, product = _sheared(old.numerator, shear, alphabet)
            count = len(shear.carried)
            product *= Factored(old.product.constant, {shear.x: count, shear.y: -count})
            for p, power in old.product.powers.items():
                product *= letter(p) ** power
            return lowest_terms(RationalFunction(numerator, product), alphabet)

        field, space, stride = alphabet.field, self.space, self.space.stride
        letters = sorted({q for p in space.letters for q in letter(p).powers})
        change = field.from_rows(
            (
                k * stride + f,
                {letters.index(q) * stride + f: e for q, e in letter(p).powers.items()},
            )
            for k, p in enumerate(space.letters)
            for f in range(stride)
        )
        differentials = [field.product(rows, change) for rows in space.differentials]
        terms = [[(ratio(r), f) for r, f in terms] for terms in self.terms]
        return Stage(alphabet, PureSpace(letters, stride, differentials, space.values), terms)


def _sheared(
    polynomial: FlintPolynomial, shear: Shear, alphabet: Alphabet
) -> tuple[FlintPolynomial, Factored]:
    """The polynomial in the new variables, as a polynomial times a power of t_y."""
    alphabet.steps.spend(2 * CALL * len(polynomial))
    terms = [(list(map(int, monomial)), c) for monomial, c in polynomial.terms()]
    depth = max(sum(monomial[i] for i in shear.carried) for monomial, _ in terms)
    for monomial, _ in terms:
        carried = sum(monomial[i] for i in shear.carried)
        monomial[shear.x] += carried
        monomial[shear.y] += depth - carried
    image = polynomial.context().from_dict({tuple(monomial): c for monomial, c in terms})
    return image, Factored(fmpq(1), nonzero({shear.y: -depth}))
