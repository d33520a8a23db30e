"""RG functions and self-energies from the tables of a store."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from gfdb.algebra.numbers.number import Number
from gfdb.physics import assembly, self_energy
from gfdb.physics.assembly import COMPONENTS
from gfdb.physics.expansion import COMPUTED, PUBLISHED, Missing, RGFunction, evaluated
from gfdb.physics.needs import SELF_ENERGY, fill_command, first_loops, needed, period_order
from gfdb.physics.remarks import remarks
from gfdb.physics.sums import GraphSums, sources_of
from gfdb.results.facts import Fact

if TYPE_CHECKING:
    from gfdb.graphs.feynman import Theory
    from gfdb.store.store import Store

MAX_LOOPS = 20

Facts = dict[int, Fact[Number]]


def values_of(facts: Mapping[int, Fact[Number]]) -> dict[int, Number]:
    """The bare coefficients, by loops."""
    return {loops: fact.value for loops, fact in facts.items()}


def _total(counts: Iterable[int | None]) -> int | None:
    listed = list(counts)
    return None if None in listed else sum(filter(None, listed))


class Assembler:
    """Assembles the functions of one theory at one n, which may be the symbol ``n``."""

    def __init__(self, store: Store, theory: Theory, n: Number = Number.ONE) -> None:
        self.store = store
        self.theory = theory
        self.n = n
        self.sums = GraphSums(store, theory)

    def lacking(self, quantity: str, loops: int) -> int | None:
        """How many graphs the coefficient of this order still needs; None if never counted."""
        orders = needed(self.theory, quantity, loops)
        if quantity != SELF_ENERGY:
            return _total(self.sums.lacking(legs, L) for legs, L in orders if loops == L)
        counts = []
        for legs, L in orders:
            count = self.sums.lacking(legs, L, period_order(L, loops) if legs == 2 else None)
            if count == 0 and loops - first_loops(self.theory, 2) >= L:
                count = self.sums.lacking(legs, L)
            counts.append(count)
        return _total(counts)

    def reach(self, quantity: str) -> int:
        """The highest order through which nothing is missing."""
        incomplete = (L for L in range(1, MAX_LOOPS + 1) if self.lacking(quantity, L) != 0)
        return next(incomplete, MAX_LOOPS + 1) - 1

    def extent(self, quantity: str, loops: int | None) -> tuple[int, tuple[Missing, ...]]:
        """The last order, by default the last complete one, and the orders to there that lack."""
        last = loops or max(self.reach(quantity), self._first(quantity))
        return last, tuple(
            Missing(L, count, fill_command(self.theory, quantity, L))
            for L in range(1, last + 1)
            if (count := self.lacking(quantity, L)) != 0
        )

    def coefficient(self, quantity: str, loops: int) -> Fact[Number]:
        """β_L, γ_L or γ_m,L. It is a partial sum unless the order lacks nothing."""
        parts = assembly.pole_sums(self.theory, quantity, loops)
        is_one = self.n == Number.ONE
        facts = [self.sums.simple_poles(part.legs, loops, part.mass, is_one) for part in parts]
        value = Number.sum(f.value * part.factor for f, part in zip(facts, parts, strict=True))
        return Fact(self._at_n(value), sources=sources_of(facts))

    def coefficients(self, quantity: str, loops: int) -> Facts:
        """The complete orders among 1 to ``loops``."""
        complete = [L for L in range(1, loops + 1) if self.lacking(quantity, L) == 0]
        if quantity == SELF_ENERGY:
            return self._self_energy(max(complete, default=0))
        return {L: self.coefficient(quantity, L) for L in complete}

    def _at_n(self, value: Number) -> Number:
        return value.substitute({COMPONENTS: self.n})

    def _self_energy(self, loops: int) -> Facts:
        first = first_loops(self.theory, 2)
        beta = self.coefficients("beta", loops - first)
        periods = {L: self.sums.periods(L, period_order(L, loops)) for L in range(first, loops + 1)}
        sigma = self_energy.renormalize(
            self.theory,
            {L: fact.value.map(self._at_n) for L, fact in periods.items()},
            assembly.flow(self.theory, values_of(beta)),
            loops,
        )
        result = {}
        for m, value in sigma.items():
            used = sources_of(fact for L, fact in periods.items() if m >= L)
            used |= sources_of(fact for L, fact in beta.items() if m - first >= L)
            result[m] = Fact(value, sources=used)
        return result

    def logarithms(self, loops: int, sigma: Facts) -> Fact[Number] | None:
        """What the RG equation makes of the lower orders of ``sigma``, if β and γ suffice."""
        beta_loops = max(loops - first_loops(self.theory, 2), 0)
        beta, gamma = self.coefficients("beta", beta_loops), self.coefficients("gamma", loops)
        if len(beta) < beta_loops or len(gamma) < loops:
            return None
        flow = assembly.flow(self.theory, values_of(beta))
        value = self_energy.logarithms(loops, values_of(sigma), flow, values_of(gamma))
        lower = [sigma[L] for L in range(1, loops)]
        return Fact(value, sources=sources_of([*beta.values(), *gamma.values(), *lower]))

    def computed(self, quantity: str, loops: int | None = None) -> RGFunction:
        """The function through ``loops``; by default as far as the tables are complete."""
        last, missing = self.extent(quantity, loops)
        facts = self.coefficients(quantity, last)
        logarithms = {}
        following = len(facts) + 1
        if quantity == SELF_ENERGY and (missing or not loops):
            fact = self.logarithms(following, facts)
            logarithms = {following: fact} if fact else {}
        return self._function(quantity, COMPUTED, last, facts, missing, logarithms)

    def published(self, quantity: str, loops: int | None = None) -> RGFunction:
        """The published values at n = 1; by default all of them."""
        totals = self.store.totals(self.theory.name, quantity)
        found = {total.loops: Fact(total.value, sources=total.sources) for total in totals}
        last = loops or max(found, default=self._first(quantity))
        # An order without graphs is zero, whether or not a source bothers to say so.
        found = {L: Fact(Number.ZERO) for L in range(1, self._first(quantity))} | found
        facts = {L: found[L] for L in range(1, last + 1) if L in found}
        missing = tuple(Missing(L) for L in range(1, last + 1) if L not in facts)
        return self._function(quantity, PUBLISHED, last, facts, missing, {})

    def _first(self, quantity: str) -> int:
        return first_loops(self.theory, 2) if quantity in ("gamma", SELF_ENERGY) else 1

    def _function(
        self,
        quantity: str,
        source: str,
        loops: int,
        facts: Facts,
        missing: tuple[Missing, ...],
        logarithms: Facts,
    ) -> RGFunction:
        orders = {L: evaluated(self.store, fact, bool(self.n.symbols)) for L, fact in facts.items()}
        partial = {
            L: evaluated(self.store, fact, bool(self.n.symbols)) for L, fact in logarithms.items()
        }
        given = [*orders.items(), *partial.items()]
        said = remarks(self.store, self.theory, quantity, given, source)
        return RGFunction(
            self.theory, quantity, self.n, source, loops, orders, missing, partial, said
        )
