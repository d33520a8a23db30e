"""The 1/ε poles of whole loop orders, as text and in bulk: all that an RG function needs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from gfdb.store.known_constants import KnownConstants
from gfdb.store.records import SimplePole
from gfdb.store.rows import StoredGraph
from gfdb.store.segment import Segment
from gfdb.store.tables import COUNTERTERMS, GRAPHS, join_names, split_names

if TYPE_CHECKING:
    import pyarrow as pa

# The text of a pole, or None if it is unknown; and the ingests that its series rests on.
_Pole = tuple[str | None, str]
_COLUMNS = ["id", "eps_power", "known_to", "value", "symbols", "sources"]


class LoopOrders:
    """The Feynman graphs of a snapshot, and their simple poles.

    A file is read whole, and kept, once it is seen to hold a graph that is asked for.
    """

    def __init__(self, constants: KnownConstants) -> None:
        self._constants, self._snapshot = constants, constants.snapshot
        self._columns: dict[tuple[Segment[Any], tuple[str, ...]], pa.Table] = {}
        self._ids: dict[Segment[Any], pa.Array] = {}
        self._last_rows: dict[Segment[Any], pa.Table] = {}

    def _read(self, segment: Segment[Any], *columns: str) -> pa.Table:
        if (segment, columns) not in self._columns:
            self._columns[segment, columns] = segment.read(list(columns))
        return self._columns[segment, columns]

    def graphs(self, theory: str | None, legs: int | None, loops: int | None) -> list[StoredGraph]:
        """The graphs of a kind, by id."""
        found: dict[str, StoredGraph] = {}
        for segment in self._snapshot.segments(GRAPHS):
            import pyarrow.compute as pc  # Its import is slow, and an empty store can do without.

            kinds = self._read(segment, "theory", "legs", "loops")
            wanted = pc.is_valid(kinds["loops"])
            for column, cell in zip(kinds.columns, (theory, legs, loops), strict=True):
                if cell is not None:
                    wanted = pc.and_(wanted, pc.equal(column, cell))
            if pc.any(wanted).as_py():
                for row in GRAPHS.from_arrow(self._read(segment, *GRAPHS.columns).filter(wanted)):
                    found.setdefault(row.id, row)
        return [found[key] for key in sorted(found)]

    def _ends(self, segment: Segment[Any]) -> pa.Table:
        """The last row of each series in a file, and the others that hold a symbol."""
        import pyarrow as pa
        import pyarrow.compute as pc

        def ends(group: pa.Table) -> pa.Table:
            last = pc.equal(group["eps_power"], group["known_to"])
            return group.filter(pc.or_(last, pc.not_equal(group["symbols"], "")))

        if segment not in self._last_rows:
            self._last_rows[segment] = pa.concat_tables(map(ends, segment.groups(_COLUMNS)))
        return self._last_rows[segment]

    def _rows(self, keys: list[str]) -> Iterator[tuple[str, int, int, str, str, str]]:
        import pyarrow as pa
        import pyarrow.compute as pc

        wanted = pa.array(keys, pa.string())
        for segment in self._snapshot.segments(COUNTERTERMS):
            if segment not in self._ids:
                self._ids[segment] = pc.unique(segment.read(["id"])["id"])
            if pc.any(pc.is_in(self._ids[segment], wanted)).as_py():
                ends = self._ends(segment)
                rows = ends.filter(pc.is_in(ends["id"], wanted))
                yield from zip(*(column.to_pylist() for column in rows.columns), strict=True)

    def _poles(self, keys: list[str]) -> dict[str, _Pole]:
        poles: dict[str, _Pole] = {}
        to_choose = set()
        for key, power, known_to, value, symbols, sources in self._rows(keys):
            if symbols and self._constants.values_of(split_names(symbols)):
                to_choose.add(key)
            if power == known_to:
                if key in poles:
                    to_choose.add(key)
                poles[key] = value if power == -1 else None, sources
        return poles | {key: self._chosen(key) for key in sorted(to_choose)}

    def _chosen(self, key: str) -> _Pole:
        """The pole of a graph that has several entries, or constants to be put in."""
        rows = self._constants.best(COUNTERTERMS, self._snapshot.rows(COUNTERTERMS, key))
        sources = join_names({name for row in rows for name in split_names(row.sources)})
        return next((row.value for row in rows if row.eps_power == -1), None), sources

    def simple_poles(self, theory: str, legs: int, loops: int) -> list[SimplePole]:
        """The graphs of a loop order with their poles, by id."""
        graphs = self.graphs(theory, legs, loops)
        poles = self._poles([graph.id for graph in graphs]) if graphs else {}
        return [
            SimplePole(
                *(g.id, g.nickel, g.weight, g.on_factor, g.mass_weight, g.mass_on_factor),
                *poles.get(g.id, (None, "")),
            )
            for g in graphs
        ]
