"""Numbers, series and functions as lists of signed pieces, in a notation that a subclass spells.

The pieces joined are the formula, and a line may break between any two of them. These
types print themselves through this module, so it knows them by their attributes alone.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq

from gfdb.algebra.numbers.monomials import Monomial, monomial_powers

Factors = Sequence[tuple[str, int]]
"""A product of bases, already spelt, each with its exponent."""


class Notation(ABC):
    """The layout of sums, which all notations share."""

    brackets = ("(", ")")

    @abstractmethod
    def name(self, name: str) -> str:
        """A generator, ``pi``, a free symbol, ``z``, ``zb`` or ``L_w``."""

    @abstractmethod
    def product(self, size: fmpq, factors: Factors) -> str:
        """A positive rational times factors."""

    @abstractmethod
    def after_bracket(self, factors: Factors) -> str:
        """The factors that multiply a bracket."""

    @abstractmethod
    def order_mark(self, variable: str, power: int) -> str:
        """O(variable^power)."""

    def terms(self, value: Any, variable: str) -> list[str]:
        """The pieces of a number, a function, or a series of either in `variable`."""
        if not hasattr(value, "known_to"):
            return self.sum([(value, ())])
        pieces = self.sum((c, [(variable, k)] if k else []) for k, c in value.items())
        if value.is_exact:
            return pieces
        mark = self.order_mark(variable, value.known_to + 1)
        return [*pieces, "+" + mark] if value.coefficients else [mark]

    def sum(self, summands: Iterable[tuple[Any, Factors]]) -> list[str]:
        """The pieces of a sum of numbers or functions, each times its factors."""
        pieces = [piece for value, factors in summands for piece in self._pieces(value, factors)]
        return [pieces[0].removeprefix("+"), *pieces[1:]] if pieces else ["0"]

    def _pieces(self, value: Any, factors: Factors) -> list[str]:
        if hasattr(value, "sorted_terms"):
            return self._times([(c, self._spelt(m)) for m, c in value.sorted_terms()], factors)
        if hasattr(value, "divisors"):
            below = [(f"({''.join(self.sum([(form, ())]))})", -k) for form, k in value.divisors]
            return self._pieces(value.numerator, [*below, *factors])
        parts = value.parts()
        if factors and len(parts) > 1:
            return self._bracketed(self._pieces(value, ()), factors)
        z, zb = self.name("z"), self.name("zb")
        bases = {"z": z, "1": f"({z}-1)", "t": f"({z}-{zb})"}
        bases_bar = {"z": zb, "1": f"({zb}-1)", "m": f"({z}+{zb}-1)"}
        modulus = self.product(fmpq(1), [(z, 1), (zb, 1)])
        bases_bar |= {"u": f"({modulus}-1)", "v": f"({modulus}-{z}-{zb})"}
        pieces = []
        # The part with no prefactor pⁱ qʲ comes first.
        for p, i, q, j in sorted(parts, key=lambda prefactor: (any(prefactor[1::2]), prefactor)):
            pure = parts[p, i, q, j]
            products = [
                (c, self._spelt(m) + ([(self.name(f"L_{word}"), 1)] if word else []))
                for word in sorted(pure, key=lambda word: (len(word), word))
                for m, c in pure[word].sorted_terms()
            ]
            prefactor = [(base, k) for base, k in ((bases[p], i), (bases_bar[q], j)) if k]
            pieces += self._times(products, [*prefactor, *factors])
        return pieces

    def _spelt(self, monomial: Monomial) -> list[tuple[str, int]]:
        return [(self.name(name), k) for name, k in monomial_powers(monomial)]

    def _times(self, products: Sequence[tuple[fmpq, Factors]], factors: Factors) -> list[str]:
        if factors and len(products) > 1:
            return self._bracketed(self._times(products, ()), factors)
        return [
            ("-" if c < 0 else "+") + self.product(abs(c), [*own, *factors]) for c, own in products
        ]

    def _bracketed(self, pieces: list[str], factors: Factors) -> list[str]:
        first, *middle, last = pieces
        opening, closing = self.brackets
        return [
            "+" + opening + first.removeprefix("+"),
            *middle,
            last + closing + self.after_bracket(factors),
        ]
