"""Results that are to be stored together, all or none."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from gfdb.errors import BadInput
from gfdb.results.facts import ENGINE_VERSION, Fact, Findings
from gfdb.store import tables
from gfdb.store.codec import (
    family_row,
    graph_cells,
    kind_of,
    origin_cells,
    sampled_decimals,
    sampling_row,
    value_cells,
)
from gfdb.store.records import INGESTED, Ingest, Numerical, Sampling, Target, Total
from gfdb.store.rows import (
    Entry,
    R,
    StoredCoefficient,
    StoredDecimal,
    StoredDefinition,
    StoredGap,
    StoredGraph,
    StoredIngest,
    StoredList,
    StoredMember,
    StoredTaylor,
    StoredTotal,
    StoredValue,
)
from gfdb.store.tables import Table, join_names

if TYPE_CHECKING:
    from gfdb.algebra.functions.function import Function
    from gfdb.algebra.numbers.number import Number
    from gfdb.algebra.series import Series
    from gfdb.graphs.feynman import FeynmanGraph
    from gfdb.graphs.integral import Completed, ThreePoint


class Batch:
    """The rows of one commit. Each result is turned into text as it is added."""

    def __init__(self) -> None:
        self.entries: dict[Table[Any], list[Entry[Any]]] = {table: [] for table in tables.TABLES}

    def __len__(self) -> int:
        return sum(map(len, self.entries.values()))

    def put(self, table: Table[R], *entry: R) -> None:
        """Add one entry as it stands: the rows of a series, or a single row."""
        self.entries[table].append(entry)

    def rows(self, table: Table[R]) -> list[R]:
        """All that was added to a table."""
        return [row for entry in self.entries[table] for row in entry]

    def add_graph(self, graph: FeynmanGraph, sources: Iterable[str] = ()) -> None:
        """A Feynman graph, with its weights and O(n) factors."""
        factors = graph.weight, graph.on_factor, graph.mass_weight, graph.mass_on_factor
        weight, on_factor, mass_weight, mass_on_factor = map(str, factors)
        row = StoredGraph(
            *(graph.id, graph.theory.name, graph.leg_count, graph.loops, graph.nickel),
            *(weight, on_factor, mass_weight, mass_on_factor),
            *(graph.primitive, graph.planar, join_names(sources)),
        )
        self.put(tables.GRAPHS, row)

    def add_graph_list(
        self,
        theory: str,
        legs: int,
        loops: int,
        graphs: Iterable[FeynmanGraph],
        sources: frozenset[str] = frozenset(),
    ) -> None:
        """All graphs of one loop order, and the record that these are all."""
        distinct = {graph.id: graph for graph in graphs}
        for graph in distinct.values():
            self.add_graph(graph, sources)
        self.add_list_record(theory, legs, loops, len(distinct), sources)

    def add_list_record(
        self, theory: str, legs: int, loops: int, count: int, sources: Iterable[str] = ()
    ) -> None:
        """That a loop order has so many graphs, each of which is added here or is stored."""
        key = f"{theory} {legs} {loops}"
        row = StoredList(key, theory, legs, loops, count, join_names(sources))
        self.put(tables.GRAPH_LISTS, row)

    def _add_series(
        self, table: Table[StoredCoefficient], target: Target, fact: Fact[Series[Any]]
    ) -> None:
        graph, origin = graph_cells(target), origin_cells(fact.method, fact.sources)
        series = fact.value
        entry = (
            StoredCoefficient(*graph, power, series.known_to, *value_cells(series[power]), *origin)
            for power in range(min(series.low, series.known_to), series.known_to + 1)
        )
        self.put(table, *entry)

    def add_counterterm(self, graph: FeynmanGraph, fact: Fact[Series[Number]]) -> None:
        """A graph and its poles, as far as they are known."""
        self.add_graph(graph, fact.sources)
        self.add_poles(graph, fact)

    def add_poles(self, graph: FeynmanGraph, fact: Fact[Series[Number]]) -> None:
        """The poles alone, of a graph whose list is stored. That spares its costly O(n) factors."""
        poles = Fact(fact.value.truncate(-1), fact.method, fact.sources)
        self._add_series(tables.COUNTERTERMS, graph, poles)

    def add_period(self, integral: Completed, fact: Fact[Series[Number]]) -> None:
        """The period of a completed graph."""
        self._add_series(tables.PERIODS, integral, fact)

    def add_function(self, integral: ThreePoint, fact: Fact[Series[Function]]) -> None:
        """The graphical function of a graph, in its ordering of 0, 1, z."""
        self._add_series(tables.FUNCTIONS, integral, fact)

    def add_findings(self, findings: Findings) -> None:
        """The periods, polynomials of families and open constants that an engine has met."""
        for integral, fact in findings.periods:
            self.add_period(integral, fact)
        for taylor in findings.taylor:
            row = StoredTaylor(
                *(taylor.family_id, taylor.order, taylor.direction),
                *value_cells(taylor.fact.value),
                *origin_cells(taylor.fact.method, taylor.fact.sources),
            )
            self.put(tables.TAYLOR, row)
        for table in findings.tables:
            self.put(tables.FAMILIES, family_row(table))
        for constant in findings.constants:
            graph = graph_cells(constant.integral)
            self.put(tables.CONSTANTS, StoredDefinition(constant.name, *graph, constant.eps_power))

    def add_constant_value(self, name: str, fact: Fact[Number]) -> None:
        """The exact value of an open constant."""
        origin = origin_cells(fact.method, fact.sources)
        self.put(tables.CONSTANT_VALUES, StoredValue(name, *value_cells(fact.value), *origin))

    def add_numerical(self, numerical: Numerical, target: Target | None = None) -> None:
        """A decimal with its error, and the graph that it belongs to if it has one."""
        if not (math.isfinite(float(numerical.value)) and 0 <= numerical.error < math.inf):
            raise BadInput(f"{numerical.value[:40]} ± {numerical.error} is not a finite estimate")
        graph = graph_cells(target) if target else (numerical.id, 0, 0, "")
        row = StoredDecimal(
            *graph,
            *(numerical.kind, numerical.eps_power),
            *(numerical.value, float(numerical.error)),
            *origin_cells(numerical.method, numerical.sources),
        )
        self.put(tables.NUMERICAL, row)

    def add_sampling(self, sampling: Sampling) -> None:
        """A Monte Carlo run, and the decimals that it gives to constants."""
        size, covariance = len(set(sampling.names)), sampling.covariance
        numbers = [*sampling.means, *(entry for row in covariance for entry in row)]
        if (
            {len(sampling.names), len(sampling.means), *map(len, (covariance, *covariance))}
            != {size}
            or not all(map(math.isfinite, numbers))
            or any(row[k] < 0 for k, row in enumerate(covariance))
        ):
            raise BadInput(f"the sampling {sampling.id} is not a finite estimate of each name")
        self.put(tables.SAMPLINGS, sampling_row(sampling))
        for decimal in sampled_decimals(sampling):
            self.add_numerical(decimal)

    def add_gap(
        self, target: Target, reason: str, detail: str = "", order: int | None = None
    ) -> None:
        """Why a result is missing. The gap closes once the result is stored through ε^order."""
        kind = kind_of(target)
        order = -1 if kind == "counterterm" else order or 0
        row = StoredGap(
            *graph_cells(target), kind, order, reason, detail, time.time(), ENGINE_VERSION
        )
        self.put(tables.GAPS, row)

    def add_ingest(self, ingest: Ingest) -> None:
        """A source that values name in their ``sources``."""
        if not ingest.id or "," in ingest.id:
            raise BadInput(f"{ingest.id!r} cannot be the id of an ingest")
        row = StoredIngest(
            *(ingest.id, ingest.source, ingest.citation),
            *(ingest.bibtex, ingest.conventions, ingest.rows),
        )
        self.put(tables.INGESTS, row)

    def add_member(self, target: Target, ingest_id: str, name: str = "") -> None:
        """A graph of an ingested list, under the name that the list gave it."""
        row = StoredMember(*graph_cells(target), kind_of(target), name, ingest_id)
        self.put(tables.MEMBERS, row)
        if row.kind == "counterterm":
            self.add_graph(target, [ingest_id])  # type: ignore[arg-type]

    def add_total(self, total: Total) -> None:
        """A published coefficient of an RG function."""
        row = StoredTotal(
            f"{total.theory} {total.quantity} {total.loops}",
            *(total.theory, total.quantity, total.loops),
            *value_cells(total.value),
            *origin_cells(INGESTED, total.sources),
        )
        self.put(tables.TOTALS, row)
