"""The engine: it plans a reduction, evaluates it modulo primes, and returns exact series."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from gfdb.algebra.functions.function import Function
from gfdb.algebra.kernel._kernel import EXACT
from gfdb.algebra.kernel.exact import Reconstruction, TooFewPrimes
from gfdb.algebra.kernel.expansion import exact_function
from gfdb.algebra.kernel.ring import Ring, ring
from gfdb.algebra.numbers.constants import open_among
from gfdb.algebra.numbers.number import Number
from gfdb.algebra.series import Series
from gfdb.engine.families._families import MAX_SIZE, Affine
from gfdb.engine.families.counterterms import TabulatedCounterterms
from gfdb.engine.families.interpolation import Interpolated, Solvers
from gfdb.engine.families.solver import Effort, Solver
from gfdb.engine.families.sources import Sources
from gfdb.engine.findings import new_periods
from gfdb.engine.packed import EXTERNAL, Order, pack
from gfdb.engine.plan import walks
from gfdb.engine.plan.budget import PLAN_STEPS
from gfdb.engine.plan.evaluator import Evaluated, Evaluator
from gfdb.engine.plan.nodes import SCALELESS, Infinite, Node, Reach, TooDeep
from gfdb.engine.plan.tags import fact_of
from gfdb.engine.rulebook import RULES, WITHOUT_PARAMETRIC, make_planner
from gfdb.engine.rules.counterterms import Counterterms
from gfdb.engine.rules.cuts import by_convention
from gfdb.engine.rules.diagram import edge_counts
from gfdb.engine.rules.stored import StoredNumber, usable
from gfdb.errors import BadInput, DoesNotExist, OutOfReach
from gfdb.graphs.feynman import FeynmanGraph
from gfdb.graphs.integral import Completed, ThreePoint
from gfdb.results.facts import Estimate, Exchange, Explanation, Fact, Findings, Known, OpenConstant

T = TypeVar("T")
Exact = Callable[[Sequence[Any], Sequence[Ring]], Series[T]]

MAX_RINGS = 40
"""Each has four primes of 31 bits."""
MAX_NODES = 150_000
MAX_COEFFICIENTS = 4_000_000
"""Past either of these, the engine starts afresh and relies on what the store has kept."""
_WORTH_AN_ESTIMATE = 0.5
_STEPS_WITHOUT_SEARCHES = 10_000


class Engine:
    """Computes what ``known`` lacks. With a seed other than 0 it takes other ends and routes.

    A plan for one graph takes routes on that graph where it can. ``by_tables`` takes all periods
    from the tables of their families instead, which pays for a whole loop order.
    Without ``parametric`` integration, those integrals stay open constants. Without ``searches``,
    what cuts, routes and the stored tables leave open is out of reach, and plans are short.
    """

    def __init__(
        self,
        known: Known | None = None,
        *,
        seed: int = 0,
        by_tables: bool = False,
        parametric: bool = True,
        searches: bool = True,
        exchange: Exchange | None = None,
    ) -> None:
        self._sources = Sources(
            known, seed, parametric, exchange, searches, generous=exchange is not None
        )
        self.by_tables = by_tables
        self._constants: dict[str, OpenConstant] = {}
        self._expected: float | None = None
        self._start()

    def _start(self) -> None:
        sources = self._sources
        rules = RULES if sources.parametric else WITHOUT_PARAMETRIC
        self._planner = make_planner(sources.known, sources.seed, rules)
        self._solvers = self._planner.once(Solvers)
        self._solvers.sources = self._solvers.planning.sources = self._sources
        self._counterterms = Counterterms(self._planner)
        self._tabulated: dict[Solver, TabulatedCounterterms] = {}
        self._runs: dict[Ring, Evaluator] = {ring(): Evaluator(ring())}

    def counterterm(self, graph: FeynmanGraph) -> Fact[Series[Number]]:
        """K of a graph. What no rule reaches is in it as an open constant."""
        if not self._uses_tables(graph):
            return self._evaluate(graph, -1, _exact_number(-1), symbolic=True)

        return self._fact(partial(self._from_tables, graph, -1), _exact_number(-1), -1, 2, True)

    def period(
        self, graph: Completed, order: Order, symbolic: bool = False
    ) -> Fact[Series[Number]]:
        """The period through ε^order; with open constants only if ``symbolic``."""
        if not self._uses_tables(graph):
            return self._evaluate(graph, order, _exact_number(order), symbolic)
        image = partial(self._from_tables, graph, order)
        return self._fact(image, _exact_number(order), order, pack(graph)[1], symbolic)

    def function(self, graph: ThreePoint, order: Order) -> Fact[Series[Function]]:
        """The graphical function through ε^order."""
        return self._evaluate(graph, order, exact_function, symbolic=False, zero=Function.ZERO)

    def estimate(self, target: FeynmanGraph | Completed | ThreePoint, order: Order = 0) -> Estimate:
        """What a target will take. It raises what the computation would, and computes nothing."""
        if not isinstance(target, ThreePoint) and self._uses_tables(target):
            solver = self._solvers.planning
            before, value = solver.seconds, self._solved(solver, target, order)
            return Estimate(solver.seconds - before, solver.symbols(value))
        node, order, _ = self._plan(target, order)
        constants = self._require(node, order).constants
        return Estimate(walks.seconds(self._runs[ring()], node, order), constants)

    def explain(
        self, target: FeynmanGraph | Completed | ThreePoint, order: Order = 0, values: bool = False
    ) -> Explanation:
        """The reduction step by step, or the path to the piece that blocks it."""
        node, order, unit = self._plan(target, order)

        def value(step: Node, order: Order) -> Series[Any]:
            exact: Exact[Any] = exact_function if step.is_function else _exact_number(order)
            return self._fact(partial(self._image, step, order), exact, order, unit, True).value

        if self._reach(node, order).blocker or not values:
            return walks.explain(self._planner, node, order)
        return walks.explain(self._planner, node, order, value)

    def progress(self) -> tuple[int, float, float | None]:
        """The steps of planning so far; and the seconds of the cost model, done and in all."""
        done = self._runs[ring()].seconds + sum(
            s.seconds for s in [*self._solvers.by_ring.values()]
        )
        return self._planner.budget.steps, done, self._expected

    def drain(self) -> Findings:
        """What has been learnt since the last call."""
        periods = tuple(new_periods(self._runs[ring()]))
        solvers = [self._solvers.planning, *self._solvers.by_ring.values()]
        for solver in solvers:
            solver.record()
        findings = self._sources.findings()
        constants = {*findings.constants, *self._constants.values()}
        self._constants.clear()
        if (
            self._planner.size > MAX_NODES
            or sum(s.reducer.size for s in solvers) > MAX_COEFFICIENTS
        ):
            self._start()
        return replace(findings, periods=periods, constants=tuple(constants))

    def _uses_tables(self, graph: FeynmanGraph | Completed) -> bool:
        if not self.by_tables or graph.size >= MAX_SIZE:
            return False
        if isinstance(graph, FeynmanGraph):
            return True
        # A plan tells a scaleless integral from a zero, and why one does not exist.
        return (
            graph.conformal
            and abs(self._solvers.planning.reducer.pole_bound(pack(graph)[0])) < EXACT
        )

    def _solved(self, solver: Solver, graph: FeynmanGraph | Completed, order: Order) -> Affine:
        if isinstance(graph, FeynmanGraph):
            if solver not in self._tabulated:
                self._tabulated[solver] = TabulatedCounterterms(solver)
            return self._tabulated[solver].counterterm(edge_counts(graph))
        value = solver.reducer.period(pack(graph)[0], order)
        if value is None or not solver.solve(value, Effort.LAST_RESORT):
            raise OutOfReach("out of reach: no table and no rule gives this period")
        return value

    def _from_tables(
        self, graph: FeynmanGraph | Completed, order: Order, primes: Ring
    ) -> Evaluated:
        solver = self._solvers.exact(primes)
        value = self._solved(solver, graph, order)
        tags = solver.tags(value)
        return Evaluated(solver.pure(value), tags and tags | {Interpolated.rule})

    def _plan(
        self, target: FeynmanGraph | Completed | ThreePoint, order: Order
    ) -> tuple[Node, Order, int]:
        """The node, its order, and the q of its unit e = ε/q."""
        if isinstance(target, FeynmanGraph):
            return self._counterterms.of(target), -1, 2
        if target.dimension.h < 2:
            raise BadInput(
                f"the engine works near even dimensions from 4, not in {target.dimension}"
            )
        graph, unit = pack(target)
        if isinstance(target, ThreePoint):
            graph = graph.completed_function()
            return by_convention(self._planner.function(graph), graph, EXTERNAL), order, unit
        if not target.conformal:
            raise BadInput(
                f"the graph is not completed: each vertex needs weight {target.dimension}"
            )
        known = self._sources.known
        fact = known.period(target.id) if known is not None else None
        if fact and usable(fact, order):
            return StoredNumber(fact, unit), order, unit
        return by_convention(self._planner.period(graph), graph), order, unit

    def _reach(self, node: Node, order: Order) -> Reach:
        self._expected = None
        steps = PLAN_STEPS if self._sources.searches else _STEPS_WITHOUT_SEARCHES
        reach = self._planner.budget.attempt(lambda: self._planner.reach(node, order), steps)
        if reach is None:
            self._start()
            raise OutOfReach(f"out of reach: no reduction is found in {steps:,} steps")
        return reach

    def _require(self, node: Node, order: Order) -> Reach:
        """Plan a node, and raise if it cannot be evaluated."""
        if isinstance(node, Infinite):
            raise DoesNotExist(f"the integral does not exist: {node.reason}")
        reach = self._reach(node, order)
        if isinstance(reach.blocker, TooDeep) and order > 0:
            raise BadInput(f"eps^{order} is past a limit: {reach.blocker.reason}")
        if reach.blocker:
            raise OutOfReach(f"out of reach: {reach.blocker.reason}")
        return reach

    def _evaluate(
        self,
        target: FeynmanGraph | Completed | ThreePoint,
        order: Order,
        exact: Exact[T],
        symbolic: bool,
        zero: Any = Number.ZERO,
    ) -> Fact[Series[T]]:
        node, order, unit = self._plan(target, order)
        if node.low >= EXACT:
            nothing = fact_of(Series({}, order, zero), frozenset())
            return replace(nothing, method="scaleless") if node is SCALELESS else nothing
        if self._require(node, order).cost > _WORTH_AN_ESTIMATE:
            self._expected = self.progress()[1] + walks.seconds(self._runs[ring()], node, order)
        return self._fact(partial(self._image, node, order), exact, order, unit, symbolic)

    def _image(self, node: Node, order: Order, other: Ring) -> Evaluated:
        if other not in self._runs:
            self._runs[other] = Evaluator(other)
        if other is not ring():
            self._runs[other].computed.clear()
        return self._runs[other].value(node, order)

    def _fact(
        self,
        image: Callable[[Ring], Evaluated],
        exact: Exact[T],
        order: Order,
        unit: int,
        symbolic: bool,
    ) -> Fact[Series[T]]:
        value, tags = self._confirmed(image, exact)
        symbols = {name for _, c in value.items() for name in c.symbols}
        defined = self._sources.constants
        if not symbolic and (names := sorted(open_among(symbols))):
            what = "a part of it"
            if constant := defined.get(names[0]):
                power, integral = constant.eps_power, constant.integral
                what = f"the eps^{power} coefficient of {integral.text} in D = {integral.dimension}"
            raise OutOfReach(f"out of reach: no rule gives {what} (the open constant {names[0]})")
        self._constants.update({name: defined[name] for name in symbols & defined.keys()})
        return fact_of(value.truncate(order).rescale(Fraction(1, unit)), tags)

    def _confirmed(self, image: Callable[[Ring], Evaluated], exact: Exact[T]) -> Evaluated:
        """Evaluate with more and more primes, until a spare one confirms each fraction."""
        images, rings = [], []
        for index in range(MAX_RINGS):
            primes = ring(index) if index else ring()
            try:
                series, tags = image(primes)
                images.append(series)
                rings.append(primes)
                return Evaluated(exact(images, rings), tags)
            except (TooFewPrimes, ZeroDivisionError):
                self._solvers.exact(primes).record()
        raise OutOfReach(f"out of reach: its fractions have more than {MAX_RINGS * 37} digits")


def _exact_number(order: Order) -> Exact[Number]:
    return lambda images, rings: Reconstruction(rings).series(images, order)
