"""The polynomials Φ_k of all families modulo four primes, as one linear system.

A coefficient that is not known yet is an unknown, and a period is linear in the unknowns. Each rule
gives relations among them. The compiled `Reducer` makes cuts, sums forests and eliminates; this
module is the way in and out of it.
"""

from __future__ import annotations

import weakref
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import prod
from struct import Struct
from typing import Any

from gfdb.algebra.kernel._kernel import EXACT, Pure
from gfdb.algebra.kernel.ring import Ring
from gfdb.algebra.numbers.constants import is_open
from gfdb.algebra.numbers.mzv import zeta
from gfdb.algebra.numbers.number import Number
from gfdb.engine.families._families import Affine, Reducer
from gfdb.engine.families.family import Family
from gfdb.engine.packed import Graph, Order
from gfdb.engine.plan.evaluator import Evaluator
from gfdb.engine.plan.nodes import Node
from gfdb.engine.plan.planner import Planner
from gfdb.engine.plan.tags import Tags, failed_check
from gfdb.engine.rules.subspaces import Pins

_LAST_TAG = 63
_REMAINDERS = Struct("4i")


@dataclass(eq=False)
class TaylorPolynomial:
    """Φ of one family and degree, and the kinds of relations that have been tried on it."""

    index: int
    family: Family
    degree: Order
    pairs: list[tuple[int, int]]
    """Those whose slopes are the variables after d: edges, and then unjoined pairs."""
    tried: set[object] = field(default_factory=set)
    neighbours: list[int] | None = None
    """The families that its twists and dualities lead to, once these are entered."""

    @property
    def unjoined(self) -> list[tuple[int, int]]:
        """The variables that are no edges of the family."""
        return [(u, v) for u, v in self.pairs if not self.family.graph.rows[u][v]]

    @property
    def rank(self) -> tuple[int, int, int]:
        """Smaller tables come first, since larger ones rest on them."""
        return self.family.graph.size, self.degree, self.index


class Tables:
    """The tables in one ring. If ``dry``, no route is evaluated, and only its cost is counted."""

    def __init__(self, ring: Ring, seed: int = 0, dry: bool = False) -> None:
        self.ring, self.dry = ring, dry
        self.reducer = Reducer(ring.primes, weakref.proxy(self), seed)
        self.seconds = 0.0
        """What the cost model gives for the routes so far."""
        self.routes = 0
        self.solved: list[int] = []
        """The coefficients that more than a cut has given, until the caller takes them."""
        self._polynomials: dict[tuple[int, int], TaylorPolynomial] = {}
        self._families: dict[int, tuple[Family, list[tuple[int, int]]]] = {}
        self._tag_names: list[str] = []
        self._modulus = prod(ring.primes)

    def polynomial(self, index: int, degree: Order) -> TaylorPolynomial:
        """The table of a family, by the number that the reducer gives it."""
        if (index, degree) not in self._polynomials:
            if index not in self._families:
                graph, pairs = self.reducer.family(index)
                self._families[index] = Family(Graph(*graph)), pairs
            family, pairs = self._families[index]
            self._polynomials[index, degree] = TaylorPolynomial(index, family, degree, pairs)
        return self._polynomials[index, degree]

    def lacking(self, value: Affine) -> list[TaylorPolynomial]:
        """The tables whose unknowns a value holds, the smallest first."""
        places = filter(None, map(self.reducer.coefficient, self.reducer.unknowns(value)))
        found = {self.polynomial(index, len(variables)) for index, variables in places}
        return sorted(found, key=lambda table: table.rank)

    def is_known(self, value: Affine) -> bool:
        """Whether a value holds no unknown."""
        return not self.reducer.unknowns(value)

    def sample(
        self, table: TaylorPolynomial, pins: Pins, with_dimension: bool = True, new: bool = True
    ) -> Graph | None:
        """A random member of the family; if ``new``, only where the table has no value yet."""
        absent, plain = (mask.to_bytes(32, "little") for mask in pins)
        degree = table.degree if new else -1
        member = self.reducer.sample(table.index, degree, absent, plain, with_dimension)
        return member and Graph(*member)

    @contextmanager
    def holding(self, table: TaylorPolynomial) -> Iterator[None]:
        """Meanwhile the table asks for no routes by itself."""
        held = self.reducer.hold(table.index, table.degree, True)
        try:
            yield
        finally:
            self.reducer.hold(table.index, table.degree, held)

    def equate(
        self, left: Affine | None, right: Affine | None, order: Order, method: str = ""
    ) -> bool:
        """Use that two series agree through e^order. Returns whether that solves an unknown."""
        if left is None or right is None:
            return False
        zero = self.reducer.total([left], [right], -EXACT, order)
        if method:
            zero = self.reducer.retagged(zero, order, self.mask([method]))
        before = len(self.solved)
        if rest := self.reducer.relate(zero, self.solved):
            self.left_over(rest)
        return len(self.solved) > before

    def evaluated(self, planner: Planner, node: Node, order: Order) -> Affine | None:
        """The value of a plan; None if it is blocked."""
        reach = planner.reach(node, order)
        if reach.blocker:
            return None
        self.seconds += reach.cost
        self.routes += not node.closed
        if self.dry and not node.closed:
            return self.reducer.series([], order, 0)
        pure, tags = Evaluator(self.ring).value(node, order)
        terms = [(power, 0, monomial, c) for power, monomial, c in pure.terms()]
        return self.reducer.series(terms, order, self.mask(tags))

    def series(
        self, terms: Iterable[tuple[Order, int, Number]], order: Order, tags: Tags
    ) -> Affine:
        """The sum of e^power · unknown · number, where the unknown 0 stands for 1."""
        primes, position, images = self.ring.primes, self.ring.position, []
        for power, unknown, number in terms:
            for monomial, c in number.terms.items():
                image = int(c.p) * pow(int(c.q), -1, self._modulus)
                remainders = _REMAINDERS.pack(*[image % p for p in primes])
                images.append((power, unknown, position(monomial), remainders))
        return self.reducer.series(images, order, self.mask(tags))

    def pure(self, value: Affine) -> Pure:
        """A value without unknowns, as the kernel holds it."""
        terms = [(power, monomial, c) for power, _, monomial, c in self.reducer.terms(value)]
        return self.ring.field.series(terms, value.order)

    def symbols(self, value: Affine) -> frozenset[str]:
        """The named numbers and open constants in a value."""
        monomials = {self.ring.monomials[term[2]] for term in self.reducer.terms(value)}
        return Number(dict.fromkeys(monomials, 1)).symbols

    def mask(self, tags: Iterable[str]) -> int:
        """Tags as bits. The last bit stands for all those that have none of their own."""
        mask = 0
        for tag in tags:
            if tag not in self._tag_names:
                self._tag_names.append(tag)
            mask |= 1 << min(self._tag_names.index(tag), _LAST_TAG)
        return mask

    def tags(self, value: Affine) -> Tags:
        """What a value rests on."""
        mask, names = value.tags, enumerate(self._tag_names)
        return frozenset([tag for i, tag in names if mask >> min(i, _LAST_TAG) & 1])

    # The reducer calls the following, and two more that `Solver` adds.

    def product(self, i: int, j: int) -> int:
        """The position of the product of two monomials."""
        return self.ring.product(i, j)

    def zeta(self, n: int) -> Affine:
        """ζ(n)."""
        return self.series([(0, 0, zeta(n))], EXACT, frozenset())

    def canonical_order(self, graph: Any) -> tuple[int, ...]:
        """The labelling of a new family."""
        return Graph(*graph).canonical_order()

    def left_over(self, rest: Affine) -> None:
        """A relation that holds nothing unknown is a check."""
        terms, monomials = self.reducer.terms(rest), self.ring.monomials
        unsettled = {p for p, unknown, i, _ in terms if unknown or any(map(is_open, monomials[i]))}
        if not self.dry and any(power not in unsettled for power, *_ in terms):
            raise failed_check("two reductions of one period differ", self.tags(rest))
