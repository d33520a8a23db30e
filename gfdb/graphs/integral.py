"""Weighted graphs as position-space integrals: two-point, completed and three-point.

Every vertex that is not external is integrated with Γ(λ) d^Dx / π^(D/2). The id of an integral
hashes its kind, its dimension and the text of its canonical form.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from string import ascii_lowercase
from typing import ClassVar, Self

from gfdb.errors import BadInput
from gfdb.graphs.canonical import canonical_order, digest, positions
from gfdb.graphs.weight import ZERO, Dimension, Weight

Edge = tuple[int, int, Weight]
Edges = tuple[Edge, ...]

_LETTERS = ("0", "1", "z", *ascii_lowercase[:-1])


def merged(edges: Iterable[Edge]) -> Edges:
    """The normal form: u < v, sorted, parallel edges added up, zero weights dropped."""
    total: dict[tuple[int, int], Weight] = {}
    for u, v, weight in edges:
        pair = (u, v) if u < v else (v, u)
        total[pair] = total[pair] + weight if pair in total else weight
    return tuple([(u, v, weight) for (u, v), weight in sorted(total.items()) if weight != ZERO])


@dataclass(frozen=True)
class WeightedGraph:
    """The vertices 0, …, size − 1 and their edges, which the constructor puts in normal form."""

    dimension: Dimension
    size: int
    edges: Edges

    external: ClassVar[int]
    """The number of leading vertices that keep their labels."""
    kind: ClassVar[str]

    def __post_init__(self) -> None:
        object.__setattr__(self, "edges", merged(self.edges))

    def vertex_weights(self) -> list[Weight]:
        """The total weight of the edges at each vertex."""
        totals = [ZERO] * self.size
        for u, v, weight in self.edges:
            totals[u] += weight
            totals[v] += weight
        return totals

    def relabelled(self, order: Sequence[int]) -> Self:
        """The graph with the old vertex ``order[i]`` at position i."""
        new = positions(order)
        edges = tuple([(new[u], new[v], weight) for u, v, weight in self.edges])
        return type(self)(self.dimension, self.size, edges)

    @lru_cache(maxsize=16)  # noqa: B019 (the id and each stored row ask in quick succession)
    def canonical(self) -> Self:
        """The one labelling that all isomorphic graphs share; external vertices stay in place."""
        colours = [min(v, self.external) for v in range(self.size)] if self.external else None
        return self.relabelled(canonical_order(self.size, self.edges, colours))

    @cached_property
    def id(self) -> str:
        """The key of the integral in the store."""
        return digest(f"{self.kind} {self.dimension} {self.size} {self.canonical().text}")

    @classmethod
    def vertex_name(cls, vertex: int) -> str:
        """What the vertex is called in :attr:`text`."""
        return str(vertex)

    @property
    def text(self) -> str:
        """The edge list in the present labelling, with every weight: ``0-1:1+eps 0-2:2``."""
        name = self.vertex_name
        return " ".join([f"{name(u)}-{name(v)}:{weight}" for u, v, weight in self.edges])

    @classmethod
    def from_text(cls, text: str, dimension: Dimension) -> Self:
        """The inverse of :attr:`text`. What users type goes through :mod:`gfdb.graphs.spec`."""
        words = text.split()
        vertex = {cls.vertex_name(v): v for v in range(2 * len(words) + cls.external)}
        edges = []
        for word in words:
            pair, _, weight = word.partition(":")
            u, _, v = pair.partition("-")
            if u not in vertex or v not in vertex or u == v:
                raise BadInput(f"{word[:40]!r} is not an edge of a stored {cls.kind} graph")
            edges.append((vertex[u], vertex[v], Weight.from_text(weight)))
        size = max([cls.external, *(max(u, v) + 1 for u, v, _ in edges)])
        return cls(dimension, size, tuple(edges))


class Completed(WeightedGraph):
    """A conformal graph: each vertex has total weight D.

    Its period is the integral over all vertices but three, which sit at 0, 1 and ∞. The choice
    of the three does not matter, so the id of the graph is the key of the period.
    """

    external = 0
    kind = "completed"

    @property
    def conformal(self) -> bool:
        """Whether each vertex really has total weight D."""
        return self.size >= 3 and set(self.vertex_weights()) == {self.dimension.full}

    @classmethod
    def from_text(cls, text: str, dimension: Dimension) -> Self:
        """The inverse of :attr:`text`."""
        graph = super().from_text(text, dimension)
        if not graph.conformal:
            raise BadInput(f"the graph is not completed: each vertex needs the weight {dimension}")
        return graph


class Uncompleted(WeightedGraph):
    """A primitive graph before its completion. It serves to be drawn, and keys no value."""

    external = 0
    kind = "uncompleted"


class TwoPoint(WeightedGraph):
    """A graph with the external vertices 0 and 1, at unit distance."""

    external = 2
    kind = "two-point"

    def completed(self) -> Completed:
        """Close the graph with an edge 01 that makes it scale-invariant, and join ∞ last.

        >>> four = Dimension(2)
        >>> TwoPoint(four, 3, ((0, 2, four.lam), (1, 2, four.lam))).completed().text
        '0-1:2 0-2:1-eps/2 0-3:1-eps/2 1-2:1-eps/2 1-3:1-eps/2 2-3:2'
        """
        closing = self.dimension.half * (self.size - 1) - sum((w for _, _, w in self.edges), ZERO)
        totals = self.vertex_weights()
        totals[0] += closing
        totals[1] += closing
        to_infinity = [(v, self.size, self.dimension.full - n) for v, n in enumerate(totals)]
        edges = (*self.edges, (0, 1, closing), *to_infinity)
        return Completed(self.dimension, self.size + 1, edges)


class ThreePoint(WeightedGraph):
    """The graph of a graphical function: the vertices 0, 1 and 2 = z are external."""

    external = 3
    kind = "three-point"

    @classmethod
    def vertex_name(cls, vertex: int) -> str:
        """``0``, ``1``, ``z``, then ``a``, ``b``, … for the internal vertices."""
        return _LETTERS[vertex] if vertex < len(_LETTERS) else f"v{vertex}"

    @property
    def scaling_weight(self) -> Weight:
        """The total weight of the edges, less D/2 for each internal vertex."""
        return sum((w for _, _, w in self.edges), ZERO) - self.dimension.half * (self.size - 3)

    def permuted(self, order: Sequence[int]) -> ThreePoint:
        """The graph whose 0, 1, z are the old external vertices ``order[0]``, ``[1]``, ``[2]``."""
        return self.relabelled((*order, *range(3, self.size)))

    def core(self) -> ThreePoint:
        """The graph without the edges among 0, 1 and z, which are mere factors."""
        return ThreePoint(self.dimension, self.size, tuple(e for e in self.edges if e[1] > 2))
