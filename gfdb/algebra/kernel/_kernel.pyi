from collections.abc import Callable, Sequence
from typing import Any, Protocol

EXACT: int
MAX_LENGTH: int
MAX_LENGTH_WITH_Y: int
MZV_COUNTS: tuple[int, ...]
"""For each weight, the places for monomials in MZVs. These have the first numbers."""

_Remainders = bytes
_Powers = tuple[int, int, int, int, int]

class Algebra(Protocol):
    def product(self, i: int, j: int) -> int: ...
    def word_values(self, length: int) -> Pure: ...

class LinearMap(Protocol):
    number: int
    def terms(self, prefactor: _Powers) -> Sequence[tuple[_Powers, int, int, int]]: ...

class Field:
    """Four primes between 2^30 and 2^31, with the tables of MZVs modulo them."""

    def __init__(self, primes: tuple[int, ...], algebra: Algebra) -> None: ...
    def series(self, terms: list[Any], order: int) -> Pure:
        """The sum of the terms (power, monomial, numerator, denominator), or of `Pure.terms`."""

    def function(self, terms: Sequence[tuple[_Powers, int, str, int, int]]) -> DenseFunction:
        """The sum of the terms (prefactor, monomial, word, numerator, denominator)."""

    def short_fraction(self, packed: _Remainders, margin: int) -> tuple[int, int] | None:
        """`Reconstruction.fraction` for these primes alone."""

    def closed_form(
        self,
        linear: tuple[tuple[int, int, int], ...],
        gammas: tuple[tuple[int, int], ...],
        geometric: Pure,
        zetas: Pure,
        order: int,
    ) -> Pure:
        """Π (n + aε)^k · Π (Γ(1 + aε) exp(γaε))^k, given Σ ε^j from j = 1 and Σ ζ(j) ε^j from 2."""

class Pure:
    """A series in ε of numbers, known through ε^order."""

    @property
    def low(self) -> int: ...
    @property
    def order(self) -> int: ...
    @property
    def ring(self) -> Any: ...
    def __add__(self, other: Pure) -> Pure: ...
    def __sub__(self, other: Pure) -> Pure: ...
    def __bool__(self) -> bool: ...
    def times(self, other: Pure, order: int) -> Pure:
        """The product, through ε^order or as far as it is known."""

    def rescaled(self, numerator: int, denominator: int) -> Pure:
        """The series at that multiple of ε."""

    def window(self, first: int, last: int, shift: int = 0) -> Pure:
        """ε^shift times the terms from ε^first to ε^last; exact if all of these are known."""

    def grouped(self, split: Callable[[int], tuple[int, int]]) -> dict[tuple[int, int], Pure]:
        """The coefficient of each power and each first factor into which monomials are split."""

    def terms(self) -> list[tuple[int, int, _Remainders]]:
        """The terms (power, monomial, remainders) that are not zero."""

class DenseFunction:
    """A single-valued function with MZV coefficients. It never changes."""

    @property
    def bytes(self) -> int: ...
    @property
    def weight(self) -> int: ...
    @property
    def prefactors(self) -> list[_Powers]: ...
    @property
    def ring(self) -> Any: ...
    def __bool__(self) -> bool: ...
    def times_number(self, number: Pure) -> DenseFunction:
        """The product with a polynomial in MZVs."""

    def times_logarithm(
        self, a: int, b: int, divisor: int, summand: DenseFunction | None
    ) -> DenseFunction:
        """(a L_0 + b L_1) f / divisor, plus the summand."""

    def closure(self, rules: LinearMap) -> DenseFunction:
        """f + Rf + R²f + …, for a map R that lowers the weight."""

    def constants(self, power: int, monomial: int) -> Pure:
        """ε^power · monomial · f, for a constant f."""

    def terms(self) -> Sequence[tuple[_Powers, int, str, _Remainders]]:
        """The terms (prefactor, monomial, word, remainders) that are not zero."""

class Span:
    """Points at which a homogeneous polynomial is known."""

    def __init__(self, field: Field, variables: int, degree: int) -> None: ...
    def add(self, point: tuple[int, ...]) -> bool:
        """Take the point if its value does not follow from the others, and say so."""

    def used(self, point: tuple[int, ...]) -> list[int] | None:
        """The positions of the points from which this one follows; None if it does not."""

    def weights(self, point: tuple[int, ...]) -> list[Pure]:
        """The factors by which the values at those points add up to the value at this one."""

def combine(*functions_and_rules: DenseFunction | LinearMap) -> DenseFunction:
    """R f + S g + …, given f, R, g, S, …"""

def products(
    times_prefactor: Callable[[_Powers], LinearMap], *pairs: DenseFunction
) -> DenseFunction:
    """f g + h k + …, given f, g, h, k, …"""

def use_instructions(name: str | None) -> bool:
    """Run with ``plain``, ``avx2`` or ``avx512`` loops if the processor can; None is the widest."""
