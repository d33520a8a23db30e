"""Fixtures for all tests. No test sees or changes the user's own store."""

import json
import os
from dataclasses import dataclass

import pytest


def _without_skips(report):
    """CI installs all that the tests need, so there a skip is a failure."""
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"nothing may skip in CI: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _without_skips((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _without_skips((yield))


@pytest.fixture(scope="session", autouse=True)
def _away_from_the_users_store(tmp_path_factory):
    """Cover the fixtures that outlive a test, too."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_DATA_HOME", str(tmp_path_factory.mktemp("data-home")))
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache-home")))
        patch.delenv("GFDB_DIR", raising=False)
        yield


@pytest.fixture(autouse=True)
def _own_store(tmp_path, monkeypatch):
    monkeypatch.setenv("GFDB_DIR", str(tmp_path / "default-store"))


@dataclass(frozen=True)
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run ``gfdb`` in this process, on the test's own store: ``cli("rg", "phi4", "beta")``."""
    from gfdb.cli.main import main

    # What a command prints must not depend on the speed of the machine.
    monkeypatch.setattr("gfdb.cli.waiting.PATIENCE_SECONDS", 3600)

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def star():
    """star(n, order): the coefficients of the three-star in 2n + 4 − ε dimensions."""
    from fractions import Fraction
    from functools import cache

    from gfdb.algebra.functions.function import Function
    from gfdb.algebra.functions.laplace import solve_laplace

    @cache
    def coefficients(n, order):
        log = Function.word("0") + Function.word("1")
        source = Function.word("").times_moduli(-n - 1, -n - 1)
        f = [solve_laplace(-source, n)]
        for k in range(1, order + 1):
            source = source * log * Fraction(1, 2 * k)
            f.append(solve_laplace(-source - f[-1].drift() * Fraction(1, 2), n))
        return f

    return coefficients
