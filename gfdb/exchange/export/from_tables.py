"""The results of queries, prepared for the writers that set them in print or in algebra."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from gfdb.algebra.functions.walls import WALLS
from gfdb.algebra.numbers.number import Number
from gfdb.algebra.series import Series
from gfdb.errors import BadInput
from gfdb.exchange.export import captions
from gfdb.exchange.export.data import rows_of
from gfdb.exchange.export.sheet import Cells, DecimalSeries, Note, Sheet, folded, with_exact_values
from gfdb.formats.dialects import numbers_in
from gfdb.graphs import census
from gfdb.graphs.convention import EpsConvention
from gfdb.graphs.feynman import FeynmanGraph, Theory
from gfdb.graphs.integral import ThreePoint, WeightedGraph
from gfdb.graphs.spec import any_graph
from gfdb.graphs.weight import Dimension
from gfdb.store.provenance import Provenance

if TYPE_CHECKING:
    from gfdb.store.store import Store

PRINT_FORMATS = ("latex", "markdown")

_WORD_WITH_WALL = re.compile(f"L_[01y]+[{''.join(WALLS)}]")
_TITLES = {
    "graphs": "Feynman graphs",
    "functions": "Graphical functions",
    "rg_functions": "Renormalization group functions at n = 1",
    "published": "Published renormalization group functions at n = 1",
    "query": "Result of a query",
}
# The columns of a view that say nothing to a reader once each row cites its sources.
_BOOKKEEPING = ("origin", "method", "engine_version", "symbols", "sources", "citation", "known_to")
# The columns of a view that serve joins and sorting.
_FOR_QUERIES = ("graph_id", "integral_id", "weight_approx", "mass_weight_approx", "vertices")
# The columns that the title or a note replaces if all rows agree in them.
_SHARED = ("theory", "legs", "loops", "dimension", "delta")
_TABLE_DIGITS = 10


def _graph(row: Cells, scale: int) -> Any:
    """The graph of a row, if its cells tell one."""
    text = next((row[c] for c in ("nickel", "edges", "graph") if isinstance(row.get(c), str)), "")
    size, delta = str(row.get("dimension")).partition("-")[0], row.get("delta")
    try:
        if "|" in text:
            return FeynmanGraph.from_nickel(text)
        if size.isdigit() and int(size) >= 4:
            dimension = Dimension(int(size) // 2, delta if type(delta) is int else 1)
            return any_graph(text, EpsConvention(dimension, scale))
        return any_graph(text)
    except BadInput:
        return None


def _is_polynomial(store: Store, view: str | None, graph: Any, series: Series[Any]) -> bool:
    """Whether the series is a whole counterterm, or a period that does not depend on ε."""
    if isinstance(graph, FeynmanGraph) and series.known_to == -1:
        # A query may have put other values beside a Nickel index.
        fact = None if view else store.counterterm(graph.id)
        return view == "counterterms" or (fact is not None and fact.value == series)
    if not isinstance(graph, WeightedGraph) or series.known_to < 0:
        return False
    return not graph.dimension.delta and not any(weight.a for _, _, weight in graph.edges)


def _add_factors(store: Store, rows: list[Cells], graphs: Sequence[Any]) -> None:
    """A counterterm enters the RG functions times its weight and its O(n) factor."""
    stored = {row.id: row for row in store.graphs()}
    for row, graph in zip(rows, graphs, strict=True):
        factors = stored.get(graph.id, graph)
        row["weight"] = Number.of(factors.weight)
        row["on_factor"] = factors.on_factor if graph.theory.valence == 4 else None


def _decimals(store: Store, value: Any) -> DecimalSeries | None:
    """None for a value that is rational, or has a constant without a numerical value."""
    series = value if isinstance(value, Series) else Series({0: value}, 0).as_exact()
    if not all(isinstance(c, Number) for _, c in series.items()):
        return None
    if all(c.as_rational() is not None for _, c in series.items()):
        return None
    end = None if series.is_exact else series.known_to + 1
    values = {k: store.approx(c) for k, c in series.items()}
    return captions.decimals(values, end=end, digits=_TABLE_DIGITS)


def _for_print(
    store: Store, view: str, columns: list[str], rows: list[Cells], graphs: Sequence[Any]
) -> tuple[list[str], str]:
    """The columns that a reader needs, with the long ones last; and what all rows share."""
    same = {c: rows[0][c] for c in _SHARED if c in columns and len({r[c] for r in rows}) == 1}
    if view == "counterterms":
        same["dimension"] = None
    elif "dimension" not in same or same.get("delta") not in (0, 1):
        same = {c: cell for c, cell in same.items() if c not in ("dimension", "delta")}
    columns = [c for c in columns if c not in (*same, *_FOR_QUERIES)]
    if view == "periods":
        columns += ["loops"] * ("loops" not in columns) + ["decimal"] * ("approx" not in columns)
        for row in rows:
            row["decimal"] = _decimals(store, row["value"])
            # A name and a drawing tell the graph.
            row["edges"] = None if row["census"] else row["edges"]
    first = [c for c in ("census", "name", "theory", "legs", "loops") if c in columns]
    last = [c for c in ("decimal", "value") if c in columns]
    columns = [*first, *(c for c in columns if c not in (*first, *last)), *last]
    counts = ", ".join(f"{c} = {same[c]}" for c in ("legs", "loops") if same.get(c))
    return [c for c in columns if any(row[c] not in (None, "") for row in rows)], counts


def _graph_notes(
    rows: Sequence[Cells], graphs: Sequence[Any], columns: Sequence[str], scale: int
) -> list[Note]:
    names = {g.theory.name for g in graphs if isinstance(g, FeynmanGraph)}
    names |= {row["theory"] for row in rows if isinstance(row.get("theory"), str)}
    notes = []
    for name, letter in captions.THEORY_NAMES.items():
        if name in names:
            theory = Theory.named(name)
            dimension = captions.dimension_formula(theory.dimension.integer, scale)
            notes += [captions.note(f"In {letter} theory, {dimension}.")]
            notes += [captions.lagrangian_note(theory)]
    feynman = any(isinstance(graph, FeynmanGraph) for graph in graphs)
    if names and rows and "quantity" in rows[0]:
        notes.append(Note("The scheme is minimal subtraction."))
    elif feynman and "value" in columns:
        notes.append(captions.COUNTERTERMS)
    if feynman and "weight" in columns:
        notes += [captions.WEIGHTS, *[captions.FACTORS] * ("on_factor" in columns)]
    dimensions = {g.dimension for g in graphs if isinstance(g, WeightedGraph)}
    if len(dimensions) == 1 and (only := min(dimensions, key=str)).delta in (0, 1):
        dimension = captions.dimension_formula(only.integer, scale, only.delta)
        notes += [captions.note(f"{dimension}."), captions.INTEGRALS]
    elif dimensions:
        two = "2 " * (scale == 2)
        formula = rf"D=\text{{dimension}}-{two}\,\text{{delta}}\cdot\epsilon"
        notes += [captions.note(f"$D = dimension - {two}delta eps${formula}$."), captions.INTEGRALS]
    if "value" in columns and any(isinstance(graph, ThreePoint) for graph in graphs):
        walls = any(_WORD_WITH_WALL.search(str(row["value"])) for row in rows)
        notes += [captions.WORDS, *[captions.WALLS] * walls]
    if "census" in columns and any(row["census"] for row in rows):
        notes.append(Note(f"The names of periods are those of the census ({census.CITATION})."))
    return notes


def sheet(store: Store, table: Any, view: str | None, format: str, scale: int = 1) -> Sheet:
    """The rows with exact values, and whole series in place of their coefficients.

    A query keeps all its columns; a view loses those that its citations make idle, and in print
    also its ids and what all its rows share.
    """
    provenance = Provenance(store, table)
    columns = list(table.column_names)
    rows = with_exact_values(list(rows_of(table)), columns)
    if view and "name" not in columns and any(names := provenance.names()):
        columns.insert(0, "name")
        for row, name in zip(rows, names, strict=True):
            row["name"] = name and name.replace("\n", "; ")
    if provenance.sources is not None:
        for row, sources in zip(rows, provenance.sources, strict=True):
            row["sources"] = sources
    key = provenance.key if provenance.has_series and (view or "approx" not in columns) else None
    if key and (series := folded(rows, key, provenance.first_powers)):
        rows, columns = series, [column for column in columns if column in series[0]]
    if view and "value" in columns:
        columns = [column for column in columns if column not in _BOOKKEEPING]
    graphs = [_graph(row, scale) for row in rows]
    for row, graph in zip(rows, graphs, strict=True):
        value = row.get("value")
        if isinstance(value, Series) and _is_polynomial(store, view, graph, value):
            row["value"] = value.as_exact()
    # FORM would make an expression of each further exact column, and rename those of the values.
    if view == "counterterms" and format != "form" and rows:
        _add_factors(store, rows, graphs)
        columns += ["weight", "on_factor"]
    title = _TITLES.get(view or "query") or str(view).capitalize()
    if view and format in PRINT_FORMATS and any(graphs):
        for row in rows if scale == 2 else ():
            row["dimension"] = str(row.get("dimension")).partition("-")[0]
        columns, counts = _for_print(store, view, columns, rows, graphs)
        title += f" ({counts})" if counts else ""
    traced = provenance.sources is not None
    cited = [
        list(map(captions.work, provenance.cited(r["sources"]))) if traced else [] for r in rows
    ]
    numbers = (number for row in rows for cell in row.values() for number in numbers_in(cell))
    on_constants, constants = captions.constants_in(store, numbers)
    notes = [*_graph_notes(rows, graphs, columns, scale), *on_constants]
    computed = traced and view != "published" and not all(cited)
    name = (view or "query").replace("_", "")
    return Sheet(name, title, columns, rows, graphs, cited, notes, constants, computed, scale)
