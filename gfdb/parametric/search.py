"""The search for the vertex at infinity and for an order of integration.

Polynomial reduction only bounds the letters that an order can meet, and the bound costs more than
the integral. So the search integrates, on symbols, and sees the letters that do occur.

It is a weighted A* search over the sets of integrated edges, for all vertices at infinity at once,
and visits isomorphic sets once. A set costs 4^b if it shares b vertices with the other edges,
because the partial integral depends on those only through the conductances among these b vertices.
Long numerators cost extra. Where no variable is linear, it tries the common scale of several, by a
:class:`Shear`. A function has four choices of ∞, and shares 0, 1 and z with the outside.
"""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import combinations, count

import numpy as np

from gfdb.graphs.canonical import canonical_order, positions
from gfdb.graphs.integral import Completed, Edges, ThreePoint
from gfdb.parametric.integrand import integrand, is_integrated, new_alphabet
from gfdb.parametric.limits import CALL, STEPS_PER_SECOND, Stopped
from gfdb.parametric.matrices import PrimeField
from gfdb.parametric.single_valued import letter_names
from gfdb.parametric.stage import Shear, Stage
from gfdb.parametric.transport import passable, scales

_MOST_SHEARED_VARIABLES = 5
_TERMS_PER_COST = 256
_EXACT_OVER_SYMBOL = 2
"""Constants make an integration this much dearer than its symbols."""
_GREED = 8
"""The weight of the cost still to come: any order that works is better than a long search."""
_FEW_VARIABLES, _EARLY_LOGARITHM = 6, 30
"""Past four dimensions, a logarithm lengthens numerators so much while more variables are left."""
_PER_POWER, _MOST_POWERS = 3, 12
"""So does each power of Ψ or Φ in a function, past those of M = 1."""


@dataclass(frozen=True)
class EdgeOrder:
    """The edges that miss the vertex at infinity, and how to integrate their parameters.

    `work` counts the steps that the symbols took along it. `alternating` is the weight of the
    alternating sums in its last integration, or 0.
    """

    graph: Completed | ThreePoint
    edges: Edges
    steps: tuple[int, ...] = ()
    shears: tuple[Shear, ...] = ()
    work: int = 0
    alternating: int = 0

    @property
    def seconds(self) -> float:
        """A rough cost of the integration."""
        return _EXACT_OVER_SYMBOL * self.work / STEPS_PER_SECOND

    @property
    def text(self) -> str:
        """The route in one line."""
        name = self.graph.vertex_name
        *edges, fixed = ("-".join(map(name, self.edges[i][:2])) for i in self.steps)
        others = " ".join(edges)
        far = set(range(self.graph.size)).difference(*(edge[:2] for edge in self.edges))
        start = f"put vertex {min(far)} at infinity" if far else f"in {self.graph.text}"
        change = ", after a monomial change of variables" if self.shears else ""
        return f"{start}, fix the parameter of {fixed} and integrate those of {others}{change}"


@dataclass(frozen=True)
class _Costs:
    """For each set of edges, as a bit mask: its cost, and the least from there to the end."""

    cost: np.ndarray
    to_go: np.ndarray

    @staticmethod
    def of(graph: Completed | ThreePoint, edges: Edges) -> "_Costs":
        sets = np.arange(1 << len(edges))
        shared = np.zeros_like(sets)
        for v in range(graph.size):
            star = sum(1 << i for i, edge in enumerate(edges) if v in edge[:2])
            shared += (sets & star != 0) & ((sets & star != star) | (v < graph.external))
        sizes = sum((sets >> i) & 1 for i in range(len(edges)))
        regulated = sum(1 << i for i, (_, _, w) in enumerate(edges) if w.n > 0 and w.a)
        early = (sets & regulated != 0) & (sizes < len(edges) - _FEW_VARIABLES)
        cost = 4**shared * np.where(early & (graph.dimension.h > 2), _EARLY_LOGARITHM, 1)
        if isinstance(graph, ThreePoint):
            cost *= _PER_POWER ** min(abs(graph.scaling_weight.n - 1), _MOST_POWERS)
        to_go = np.where(sizes == len(edges), 0, 1 << 60)
        for size in reversed(range(len(edges))):
            level = sets[sizes == size]
            to_go[level] = cost[level] + np.min(
                [to_go[level | 1 << i] for i in range(len(edges))], 0
            )
        return _Costs(cost, to_go)


def _shape(graph: Completed | ThreePoint, edges: Edges, done: int) -> Hashable:
    """What isomorphic sets of integrated edges have in common."""
    state = {edge: done >> i & 1 for i, edge in enumerate(edges)}
    coloured = [(*edge[:2], (state.get(edge, 2), edge[2])) for edge in graph.edges]
    kinds = [v < graph.external for v in range(graph.size)] if graph.external else None
    new = positions(canonical_order(graph.size, coloured, kinds))
    return frozenset((frozenset((new[u], new[v])), colour) for u, v, colour in coloured)


@dataclass(frozen=True)
class _Node:
    """A route, and the stage before its last step: a step is taken only when its turn comes."""

    costs: _Costs
    done: int
    spent: int
    route: EdgeOrder
    before: Stage | None = None
    shear: Shear | None = None


def find_route(starts: Iterable[EdgeOrder], order: int, field: PrimeField) -> EdgeOrder:
    """A route from any of these starts, along which every letter is linear in the next variable."""
    queue: list[tuple[int, int, int, int, _Node]] = []
    tickets = count()

    def push(node: _Node) -> None:
        letters = len(node.before.letters) if node.before else 0
        total = node.spent + _GREED * int(node.costs.to_go[node.done])
        heappush(queue, (total, -len(node.route.steps), letters, next(tickets), node))

    for first in {_shape(start.graph, start.edges, 0): start for start in starts}.values():
        fixed = sum(1 << i for i, edge in enumerate(first.edges) if not is_integrated(edge[2]))
        push(_Node(_Costs.of(first.graph, first.edges), fixed, 0, first))

    seen = set()
    while queue:
        node = heappop(queue)[-1]
        field.steps.spend(20 * CALL)
        graph, edges, shears = node.route.graph, node.route.edges, node.route.shears
        key = (edges, node.done, shears) if shears else _shape(graph, edges, node.done)
        if key in seen:
            continue
        seen.add(key)
        start = field.steps.left
        stage = _taken(node, order, field)
        route = replace(node.route, work=node.route.work + start - field.steps.left)
        left = [x for x in range(len(edges)) if not node.done >> x & 1]
        if len(left) == 1:
            letter_names(stage)  # No other order would give other letters.
            return replace(route, steps=(*route.steps, *left))
        if len(left) == 2 and isinstance(graph, Completed):
            if finished := _finished(route, stage, left):
                return finished
            continue
        spent = node.spent + int(node.costs.cost[node.done])
        spent += sum(len(r.numerator) for terms in stage.terms for r, _ in terms) // _TERMS_PER_COST
        for x, shear in _moves(stage, left):
            longer = replace(
                route, steps=(*route.steps, x), shears=(*shears, shear) if shear else shears
            )
            push(_Node(node.costs, node.done | 1 << x, spent, longer, stage, shear))
    raise Stopped("it is not linearly reducible")


def decompletions(graph: Completed) -> list[Edges]:
    """The edges that are left for each choice of the vertex at infinity."""
    return [tuple(e for e in graph.edges if v not in e[:2]) for v in range(graph.size)]


def _taken(node: _Node, order: int, field: PrimeField) -> Stage:
    if node.before is None:
        graph, edges = node.route.graph, node.route.edges
        return integrand(graph, edges, order, new_alphabet(graph, edges, field))
    stage = node.before.sheared(node.shear) if node.shear else node.before
    return stage.integrated(node.route.steps[-1], None)


def _finished(route: EdgeOrder, stage: Stage, left: list[int]) -> EdgeOrder | None:
    """The whole route, if the last integral is an alternating sum. The other variable is 1."""
    x = left[0]
    if not stage.linear(x):
        return None
    roots = {r for scale in scales(stage.letters, x, stage.alphabet) for r in scale.values()}
    if roots and not passable(roots):
        return None
    weight = len(stage.terms) if len(roots) > 1 else 0
    return replace(route, steps=(*route.steps, *left), alternating=weight)


def _moves(stage: Stage, left: list[int]) -> Iterator[tuple[int, Shear | None]]:
    """The variables that can be integrated next, each with the shear that must come first."""
    linear = [x for x in left if stage.linear(x) and (not stage.regions or stage.regions.allow(x))]
    yield from ((x, None) for x in linear)
    if linear or stage.regions or len(left) > _MOST_SHEARED_VARIABLES:
        return
    monomials = [stage.alphabet.letters[p].monoms() for p in stage.letters]
    for size in range(2, len(left) // 2 + 1):
        for scaled in combinations(left, size):
            degrees = [{sum(m[i] for i in scaled) for m in letter} for letter in monomials]
            if all(max(d) - min(d) <= 1 for d in degrees):
                x, carried = scaled[0], scaled[1:]
                yield from ((x, Shear(carried, x, y)) for y in left if y not in scaled)
