"""What is computed, where and how often, seen through a fake engine."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from fake_engine import BUBBLE, CHAIN, CONSTANT, EYE, INNER, eventually

from gfdb.algebra.numbers.number import Number
from gfdb.algebra.series import Series
from gfdb.fill.agenda import Agenda
from gfdb.fill.messages import Listing
from gfdb.fill.worker import _list
from gfdb.graphs.feynman import PHI4, FeynmanGraph
from gfdb.graphs.generate import closure, generate
from gfdb.results.facts import Fact
from gfdb.store.batch import Batch
from gfdb.store.records import INGESTED, Ingest


def pole(db, nickel):
    return db.store.counterterm(FeynmanGraph.from_nickel(nickel).id).value[-1]


def test_each_graph_is_computed_once_and_a_second_run_does_nothing(db, fake):
    engine = fake()
    first = db.fill("phi4", 4, jobs=2)
    assert (first.computed, first.complete) == (43, True)
    counts = Counter(engine.computed())
    assert (len(counts), set(counts.values())) == (43, {1})
    assert db.rg("phi4", "beta", 4).complete

    engine, files = fake(), sorted(db.store.path.rglob("*"))
    second = db.fill("phi4", 4)
    assert (second.computed, sum(tally.stored for tally in second.tallies)) == (0, 43)
    assert engine.log() == []
    assert sorted(db.store.path.rglob("*")) == files


def test_low_orders_come_first(db, fake):
    engine = fake()
    db.fill("phi4", 3, jobs=1)
    loops = [FeynmanGraph.from_nickel(name).loops for name in engine.computed()]
    assert loops == [1] + [2] * 3 + [3] * 9


@pytest.mark.parametrize("kept", [20_000, 0])
def test_one_worker_fills_a_table_for_all(db, fake, monkeypatch, kept):
    monkeypatch.setattr("gfdb.fill.sharing.KEPT_ENTRIES", kept)
    monkeypatch.setattr("gfdb.fill.run._SAVE_SECONDS", 0)
    asides, set_aside = [], Agenda.set_aside
    monkeypatch.setattr(Agenda, "set_aside", lambda *args: asides.append(set_aside(*args)))
    engine = fake(shared=True, faults={"table": "gate"})
    with ThreadPoolExecutor() as pool:
        report = pool.submit(db.fill, "phi4", 3, jobs=2)
        eventually(lambda: asides)
        engine.open_gate()
        assert report.result().computed == 13
    assert engine.computed().count("table") == 1
    assert pole(db, EYE) == 14


def test_a_later_fill_reads_the_table_from_the_store(db, fake):
    fake(shared=True)
    db.fill("phi4", 2, legs=2)
    engine = fake(shared=True)
    db.fill("phi4", 2)
    assert sorted(engine.computed()) == sorted([BUBBLE, CHAIN, EYE])
    assert pole(db, EYE) == 14


def test_a_worker_with_full_caches_is_replaced_and_its_findings_are_passed_on(db, fake):
    engine = fake(shared=True, faults={CHAIN: "grow"})
    assert db.fill("phi4", 2, jobs=1, memory=0.4).complete
    process = {name: pid for _, name, _, pid in engine.log("compute")}
    assert process[BUBBLE] == process[CHAIN] != process[EYE]
    assert (pole(db, EYE), engine.computed().count("table")) == (14, 1)


def test_the_table_of_a_lost_worker_is_free_again(db, fake):
    fake(shared=True, faults={"table": "crash"})
    report = db.fill("phi4", 2, legs=4, jobs=2)
    assert [gap.reason for gap in report.gaps] == ["worker died"] * 3


def test_a_crash_among_several_graphs_of_a_request_is_put_down_to_the_right_one(db, fake):
    culprit = sorted(generate(PHI4, 4, 6), key=closure)[3]
    engine = fake(faults={culprit.nickel: "crash"})
    report = db.fill("phi4", 6, legs=4, jobs=1)
    assert ([gap.id for gap in report.gaps], report.computed) == ([culprit.id], 787)
    assert engine.computed().count(culprit.nickel) == 1 + 3


def test_a_dry_run_gives_the_cost_and_writes_nothing(db, fake, cli):
    engine = fake(shared=True, faults={EYE: "unreachable", CHAIN: "constant"})
    outcome = cli("--db", db.store.path, "--no-shipped", "fill", "phi4", "--loops=2", "--dry-run")
    assert outcome.status == 0
    assert "3 in reach for about 1.5 s" in outcome.out
    assert "out of reach (1)" in outcome.out and CONSTANT.name in outcome.out
    assert engine.computed() == []
    assert not db.store.path.exists()


def test_an_open_constant_gets_a_number_and_later_its_value(db, fake, monkeypatch):
    monkeypatch.setattr("gfdb.fill.sampling._DEFAULT_FOR_TOTAL", 0)
    fake(faults={EYE: "constant", "inner": "constant"})
    for _ in range(2):
        report = db.fill("phi4", 2, jobs=1)
        assert (report.constants, report.complete) == ((CONSTANT.name,), True)
    assert pole(db, EYE) == Number.symbol(CONSTANT.name)
    numerical = db.store.numerical("constant", CONSTANT.name)
    # The constant is the period of the wheel with three spokes, 6ζ(3).
    assert abs(float(numerical.value) - 7.2123414) < 5 * numerical.error < 0.5

    monkeypatch.setattr("gfdb.store.reconcile.TOLERATED_ERRORS", 1000)  # The fake value is 7.
    engine = fake()
    report = db.fill("phi4", 2)
    assert (report.constants, report.solved) == ((), (CONSTANT.name,))
    assert (engine.computed(), pole(db, EYE)) == (["inner"], 7)


def ingest(db, name, members=(), counterterms=()):
    batch = Batch()
    batch.add_ingest(Ingest(name, f"{name}.txt", "a test"))
    for target in members:
        batch.add_member(target, name)
    for graph, series in counterterms:
        batch.add_counterterm(graph, Fact(series, INGESTED, frozenset({name})))
    db.store.commit(batch)


def test_ingested_lists_are_filled_by_name_or_all_together(db, fake):
    eye, chain = map(FeynmanGraph.from_nickel, (EYE, CHAIN))
    ingest(db, "first", [eye, INNER])
    ingest(db, "second", [chain], [(chain, Series({}, -2))])
    engine = fake()
    assert db.fill("first.txt", jobs=1).computed == 2
    assert db.fill().computed == 1
    assert engine.computed() == [EYE, "inner", CHAIN]
    assert pole(db, CHAIN) == 2


def test_a_value_that_contradicts_an_ingest_is_reported(db, fake, cli):
    eye = FeynmanGraph.from_nickel(EYE)
    ingest(db, "wrong", [eye], [(eye, Series({-2: Number.of(5)}, -2))])
    fake()
    outcome = cli("--db", db.store.path, "--no-shipped", "fill")
    assert outcome.status == 1
    assert "Disagreement" in outcome.out and "wrong.txt" in outcome.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "name a theory"),
        ("--loops 3", "name a theory"),
        ("phi5 --loops 3", "unknown theory 'phi5'"),
        ("phi4", "--loops"),
        ("phi4 --loops 0", "loops must be"),
        ("phi4 --loops 99", "1 to 9 loops"),
        ("phi4 --loops 2 --legs 3", "2 or 4 legs"),
        ("phi4 --loops 2 --legs 4 --self-energy", "2 legs"),
        ("phi4 --loops 2 --order 1", "--order"),
        ("phi4 --loops 2 --precision 2", "relative error"),
        ("phi4 --loops 2 --jobs 0", "jobs must be"),
        ("phi4 --loops 2 --timeout nan", "timeout must be"),
        ("phi4 --loops 2 --memory -1", "memory must be"),
    ],
)
def test_bad_input_gets_one_line(cli, arguments, cause):
    outcome = cli("fill", *arguments.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err


def test_a_long_list_comes_in_parts_and_is_whole_only_with_the_last(db):

    listing, graphs = Listing(PHI4, 4, 6), []
    while listing:
        assert db.store.graph_list("phi4", 4, 6) is None
        part = _list(listing)
        db.store.commit(part.batch)
        listing, graphs = part.rest, [*graphs, part.graphs]
    assert len(graphs) > 1
    assert [graph for part in graphs for graph in part] == sorted(generate(PHI4, 4, 6), key=closure)
    assert len(db.store.graph_list("phi4", 4, 6)) == 627


def test_the_rest_of_a_list_stays_with_its_worker_unless_that_leaves():

    agenda = Agenda()
    agenda.add_listing(Listing(PHI4, 4, 6))
    (task,) = agenda.take(0)
    for taker in (0, 1):
        agenda.go_on(task, Listing(PHI4, 4, 6, 90, 500), 0)
        assert agenda.take(1) == []
        if taker:
            agenda.leave(0)
        assert agenda.take(taker) == [task]
