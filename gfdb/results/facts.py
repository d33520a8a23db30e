"""What passes between the engine and its callers. Everything here is immutable and pickles."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

if TYPE_CHECKING:
    from gfdb.algebra.functions.function import Function
    from gfdb.algebra.numbers.number import Number
    from gfdb.algebra.series import Series
    from gfdb.graphs.integral import Completed

ENGINE_VERSION = "3"

T = TypeVar("T", covariant=True)


@dataclass(frozen=True)
class Fact(Generic[T]):
    """A value, how it was obtained, and the ingests that it rests on (none if all is computed).

    The method of a scaleless integral is ``"scaleless"``.
    """

    value: T
    method: str = ""
    sources: frozenset[str] = frozenset()


@dataclass(frozen=True)
class OpenConstant:
    """A number that no rule reaches: the coefficient of ε^eps_power in a period."""

    name: str
    integral: Completed
    eps_power: int


@dataclass(frozen=True)
class TaylorCoefficient:
    """The ε^order coefficient of a family's finite part Φ along one direction of regulators."""

    family_id: str
    order: int
    direction: str
    fact: Fact[Number]


@dataclass(frozen=True)
class FamilyTable:
    """Coefficients of the polynomial Φ_degree of a family, whose integer weights are ``graph``.

    The fact is text with one line ``monomial = value`` for each coefficient. The tables of one
    family and degree add up: none supersedes another. ``symbols`` are those in the values.
    """

    graph: Completed
    family_id: str
    degree: int
    fact: Fact[str]
    symbols: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Findings:
    """What the engine learnt on the way and the store should keep."""

    periods: tuple[tuple[Completed, Fact[Series[Number]]], ...] = ()
    taylor: tuple[TaylorCoefficient, ...] = ()
    constants: tuple[OpenConstant, ...] = ()
    tables: tuple[FamilyTable, ...] = ()


@dataclass(frozen=True)
class Estimate:
    """What a target will take: the seconds of one core, and the names of the constants in it."""

    cost: float
    constants: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Explanation:
    """One step of a reduction, with the steps that it rests on."""

    rule: str
    text: str
    steps: tuple[Explanation, ...] = ()
    blocked: bool = False
    value: Series[Any] | None = None


class Known(Protocol):
    """Where the engine asks for values before it computes them."""

    def period(self, integral_id: str) -> Fact[Series[Number]] | None:
        """The period of the completed graph with this id."""

    def function(self, integral_id: str) -> Fact[Series[Function]] | None:
        """The function of the three-point graph with this id, in this ordering of 0, 1, z."""

    def taylor(self, family_id: str) -> Sequence[TaylorCoefficient]:
        """The values of a family's Φ at single directions, as format 1 has them."""

    def family_tables(self, family_id: str) -> Sequence[FamilyTable]:
        """All stored parts of the polynomials of a family."""

    def constant(self, name: str) -> Fact[Number] | None:
        """The exact value of an open constant."""


TableKey = tuple[str, int]
"""The id of a family, and a degree."""


class TableTaken(Exception):
    """Another worker is filling the table that a graph needs."""


class Exchange(Protocol):
    """How the workers of a fill share out the tables of families."""

    def claim(self, key: TableKey, insist: bool) -> None:
        """Take on a table. Raises `TableTaken` if another worker has it, unless told to insist."""

    def release(self, key: TableKey, findings: Findings) -> None:
        """Give up a table, and hand in what has been found."""
