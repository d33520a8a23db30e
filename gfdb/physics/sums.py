"""Sums over all stored graphs of a loop order, which exist only if no graph is missing."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, TypeVar

from flint import fmpq, fmpq_poly

from gfdb.algebra.numbers.number import Monomial, Number
from gfdb.algebra.series import Series
from gfdb.graphs.feynman import FeynmanGraph
from gfdb.graphs.path_integral import weight_sums
from gfdb.physics.needs import graph_count
from gfdb.physics.ratio import from_polynomials, polynomials
from gfdb.results.facts import Fact
from gfdb.store.tables import split_names

if TYPE_CHECKING:
    from gfdb.graphs.feynman import Theory
    from gfdb.store.records import SimplePole
    from gfdb.store.store import Store

T = TypeVar("T")


def sources_of(facts: Iterable[Fact[T]]) -> frozenset[str]:
    """The ingests that any of these values rests on."""
    return frozenset().union(*(fact.sources for fact in facts))


def sources_in(rows: Iterable[SimplePole]) -> frozenset[str]:
    """The ingests that any of these poles rests on."""
    return frozenset().union(*map(split_names, {row.sources for row in rows}))


def weight_and_factor(row: SimplePole, mass: bool) -> tuple[fmpq, str]:
    """The weight of a graph in c_L or c_L^(m), and the text of its O(n) factor there."""
    if mass:
        return fmpq(row.mass_weight), row.mass_on_factor
    return fmpq(row.weight), row.on_factor


@dataclass(frozen=True)
class _LoopOrder:
    """The stored graphs of a loop order, and how many more there are (None: not counted)."""

    rows: Sequence[SimplePole]
    absent: int | None


class GraphSums:
    """The sums of one theory. It reads each value once, so it serves one state of the store."""

    def __init__(self, store: Store, theory: Theory) -> None:
        self.store = store
        self.theory = theory
        self._orders: dict[tuple[int, int], _LoopOrder] = {}
        self._sums: dict[tuple[int, int, bool, bool], Fact[Number]] = {}
        self.number = cache(Number.from_text)
        self._periods: dict[str, Fact[Series[Number]] | None] = {}

    def _order(self, legs: int, loops: int) -> _LoopOrder:
        """An order is whole if its weights add up to what the path integral says."""
        if (legs, loops) not in self._orders:
            rows = self.store.simple_poles(self.theory.name, legs, loops)
            absent = None
            weights = Counter(row.weight for row in rows)
            total = sum(fmpq(weight) * count for weight, count in weights.items())
            if total == weight_sums(self.theory.valence, loops).of(legs):
                absent = 0
            else:
                listed = self.store.graph_lists().get((self.theory.name, legs, loops))
                count = graph_count(self.theory, legs, loops) or listed or 0
                absent = count - len(rows) if count > len(rows) else None
            self._orders[legs, loops] = _LoopOrder(rows, absent)
        return self._orders[legs, loops]

    def rows(self, legs: int, loops: int) -> Sequence[SimplePole]:
        """The stored graphs of a loop order."""
        return self._order(legs, loops).rows

    def period(self, row: SimplePole) -> Fact[Series[Number]] | None:
        """The period of a two-leg graph between its leg vertices."""
        if row.id not in self._periods:
            integral = FeynmanGraph.from_nickel(row.nickel).two_point().completed()
            self._periods[row.id] = self.store.period(integral.id)
        return self._periods[row.id]

    def lacking(self, legs: int, loops: int, period_order: int | None = None) -> int | None:
        """How many graphs lack their simple pole, or else their period through ε^period_order."""
        order = self._order(legs, loops)
        if order.absent is None:
            return None
        if period_order is None:
            return order.absent + sum(row.value is None for row in order.rows)
        facts = map(self.period, order.rows)
        return order.absent + sum(f is None or f.value.known_to < period_order for f in facts)

    def simple_poles(self, legs: int, loops: int, mass: bool, n_is_one: bool) -> Fact[Number]:
        """c_L over the graphs that have their simple pole: a polynomial in n, or its value at 1."""
        key = legs, loops, mass, n_is_one
        if key not in self._sums:
            by_factor: dict[str, list[tuple[fmpq, str]]] = defaultdict(list)
            used = []
            for row in self.rows(legs, loops):
                weight, factor = weight_and_factor(row, mass)
                if weight and row.value is not None:
                    by_factor["1" if n_is_one else factor].append((weight, row.value))
                    used.append(row)
            total: dict[Monomial, fmpq_poly] = defaultdict(fmpq_poly)
            for factor, poles in by_factor.items():
                polynomial = polynomials(self.number(factor))[()]
                for monomial, c in Number.sum_of_texts(poles).terms.items():
                    total[monomial] += polynomial * c
            self._sums[key] = Fact(from_polynomials(total), sources=sources_in(used))
        return self._sums[key]

    def periods(self, loops: int, order: int) -> Fact[Series[Number]]:
        """Σ w · (O(n) factor) · P through ε^order, of two-leg graphs that lack nothing."""
        total: Series[Number] = Series({}, order)
        facts = []
        for row in self.rows(2, loops):
            if fact := self.period(row):
                factor = self.number(row.on_factor) * fmpq(row.weight)
                total += fact.value.truncate(order) * factor
                facts.append(fact)
        return Fact(total, sources=sources_of(facts))
