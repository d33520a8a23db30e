"""Rows that are gone or wrong: ingests that a repair has cut, and retired engine versions."""

import json

import pytest
from store_samples import BUBBLE, CONE, WHEEL3, WHEEL4, WHEEL5, fact, period, rows, two_loops

from gfdb.algebra.functions.function import Function
from gfdb.algebra.series import Series
from gfdb.graphs.spec import function_graph
from gfdb.results.facts import Fact
from gfdb.store import tables
from gfdb.store.batch import Batch
from gfdb.store.records import Conflict
from gfdb.store.store import Store


def as_in_format_1(store):
    manifest = json.loads((store.path / "manifest.json").read_text())
    del manifest["ingested"]
    (store.path / "manifest.json").write_text(json.dumps(manifest))


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "wheels.csv"
    path.write_text(
        "graph,period,error\nwheel(3),6*zeta(3),\nwheel(4),20*zeta(5),\nwheel(5),70.58,0.01\n"
    )
    return path


@pytest.mark.parametrize("lost", ["periods", "numerical", "ingests"])
def test_an_ingest_that_lost_rows_fails_verify_until_it_is_read_again(store, run, table, lost):
    assert run("ingest", table).status == 0 and store.incomplete_ingests() == []
    before = rows(store, "FROM periods ORDER BY ALL"), store.numericals(), store.ingests()
    next(store.path.glob(f"{lost}/*")).write_text("damaged")
    assert run("compact", "--repair").status == 0
    verdict = run("verify")
    assert verdict.status == 1 and before[2][0].id in verdict.out
    again = run("ingest", table)
    assert again.status == 0 and "already" not in again.out
    assert (rows(store, "FROM periods ORDER BY ALL"), store.numericals(), store.ingests()) == before
    assert run("verify").status == 0 and "already" in run("ingest", table).out


def test_what_was_computed_from_an_ingest_does_not_hide_its_loss(store, tmp_path):
    store.commit(period(WHEEL3, {0: "6*zeta(3)"}, "a"))
    next(store.path.glob("periods/*")).unlink()
    store.repair()
    derived = Batch()
    derived.add_period(WHEEL4, fact({0: "20*zeta(5)"}, ingest="a", method="product"))
    store.commit(derived)
    other = Store(tmp_path / "other", False)
    other.merge(store.path)
    for each in store, other:
        assert [(i.id, what) for i, what in each.incomplete_ingests()] == [
            ("a", "1 of its 1 entries in periods")
        ]
    as_in_format_1(store)
    assert [what for _, what in store.incomplete_ingests()] == ["all of its values"]
    store.withdraw("a")
    assert store.incomplete_ingests() == []


@pytest.fixture
def retired(store, monkeypatch):
    """Version 0 got the cone wrong and gave up on a wheel. One period was ingested in its time."""
    with monkeypatch.context() as then:
        then.setattr("gfdb.store.codec.ENGINE_VERSION", "0")
        then.setattr("gfdb.store.batch.ENGINE_VERSION", "0")
        batch = period(WHEEL3, {0: "6*zeta(3)"}, "a")
        batch.add_counterterm(CONE, fact({-2: "-2", -1: "7"}))
        batch.add_period(WHEEL4, fact({0: "20*zeta(5)"}, ingest="a", method="product"))
        batch.add_gap(WHEEL5, "timeout")
        store.commit(batch)
    store.commit(two_loops(without=[CONE]))
    with pytest.raises(Conflict):
        store.commit(two_loops())
    monkeypatch.setattr("gfdb.store.retired.RETIRED_VERSIONS", frozenset(["0"]))
    return Store(store.path, False)


def test_what_a_retired_version_computed_is_missing(retired):
    assert retired.counterterm(CONE.id) is retired.period(WHEEL4.id) is None
    assert retired.gaps() == [] and CONE.id not in retired.ids(tables.COUNTERTERMS)
    assert rows(retired, "SELECT loops FROM rg_functions WHERE quantity = 'beta'") == [(1,)]
    assert {pole.id: pole.value for pole in retired.simple_poles("phi4", 4, 2)}[CONE.id] is None
    assert retired.period(WHEEL3.id).sources == {"a"} and retired.counterterm(BUBBLE.id)


def test_a_lookup_computes_a_retired_value_again(retired, run):
    assert run("counterterm", CONE.nickel).status == 0
    assert retired.counterterm(CONE.id).value[-1] == 1


def test_retired_rows_are_neither_merged_nor_kept_by_a_compaction(retired, tmp_path, monkeypatch):
    other = Store(tmp_path / "other", False)
    other.merge(retired.path)
    (retired.path / "manifest.json").unlink()
    retired.repair()
    assert retired.counterterm(CONE.id) is None
    retired.compact()
    monkeypatch.setattr("gfdb.store.retired.RETIRED_VERSIONS", frozenset())
    for path in retired.path, other.path:
        store = Store(path, False)
        assert store.counterterm(CONE.id) is None and store.gaps() == [] and not store.damaged()
        assert store.period(WHEEL3.id) and store.counterterm(BUBBLE.id)


def test_only_the_functions_of_a_faulty_method_are_retired(store, monkeypatch):
    value = Series({0: Function.word("0")}, 0)
    graphs = [function_graph(f"0-a:1+{k}*eps 1-a z-a") for k in (1, 2, 3)]
    faulty = "Laplace equation, interpolation"
    for graph, version, method in zip(
        graphs, "223", (faulty, "interpolation", faulty), strict=True
    ):
        monkeypatch.setattr("gfdb.store.codec.ENGINE_VERSION", version)
        batch = Batch()
        batch.add_function(graph, Fact(value, method))
        store.commit(batch)
    assert [store.function(graph.id) is not None for graph in graphs] == [False, True, True]


def test_no_shipped_row_is_retired_and_no_shipped_ingest_lacks_one(tmp_path):
    store = Store(tmp_path)
    records = [r for files in store._shipped_layer.manifest.files.values() for r in files]
    assert records and not any(record.has_retired_rows for record in records)
    assert store.incomplete_ingests() == []
