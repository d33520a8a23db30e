"""What passes between a fill and its workers. Each message gets exactly one reply."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

from gfdb.results.facts import ENGINE_VERSION, TableKey
from gfdb.store.batch import Batch
from gfdb.version import __version__

if TYPE_CHECKING:
    from gfdb.graphs.feynman import FeynmanGraph, Theory
    from gfdb.results.facts import Exchange, Known
    from gfdb.store.records import Target
    from gfdb.store.tables import Entry

VERSION = f"gfdb {__version__} with engine {ENGINE_VERSION}"

# The reasons for a gap.
OUT_OF_REACH = "out of reach"
DOES_NOT_EXIST = "does not exist"
TIMEOUT = "timeout"
OUT_OF_MEMORY = "out of memory"
WORKER_DIED = "worker died"
ERROR = "error"

SECONDS_OF_A_REQUEST = 0.25
"""After this time a worker begins no further piece of work, and replies."""

EngineMaker: TypeAlias = "Callable[[Known, Exchange], Any]"
News: TypeAlias = "list[tuple[str, str, Entry | None]]"
"""Table, id and rows of each new result; without rows, it has to be asked for."""


@dataclass(frozen=True)
class Job:
    """A counterterm (order −1), a period or a function, through ε^order.

    With ``constant``, the period is wanted only if that open constant can now be computed. A
    ``listed`` graph is one of a whole loop order, which is computed by the tables of families.
    """

    target: Target
    order: int
    constant: str = ""
    listed: bool = False

    @property
    def key(self) -> tuple[str, int]:
        """Jobs with one key have one result."""
        return self.target.id, self.order


@dataclass(frozen=True)
class Listing:
    """The generation of the graphs of a loop order, after so many closures and graphs."""

    theory: Theory
    legs: int
    loops: int
    closures_done: int = 0
    graphs_done: int = 0


@dataclass(frozen=True)
class Start:
    """The first message to a worker: how to make its engine, and the stored ids by table."""

    engine: EngineMaker
    stored: Mapping[str, set[str]]


@dataclass(frozen=True)
class Request:
    """Do the first piece of work, and as many more as take no noticeable time."""

    works: tuple[Job | Listing, ...]
    dry_run: bool
    news: News


@dataclass(frozen=True)
class Question:
    """A worker asks for a stored value in the middle of a job."""

    table: str
    id: str


@dataclass(frozen=True)
class TableClaim:
    """A worker wants to fill the table of a family. It is told whether it may, and the news."""

    key: TableKey


@dataclass(frozen=True)
class TableDone:
    """A worker hands in what it has found while it had a table."""

    key: TableKey
    batch: Batch


@dataclass(frozen=True)
class Planned:
    """What a job would take, in a dry run."""

    cost: float
    constants: frozenset[str]


@dataclass(frozen=True)
class Waiting:
    """The job needs a table that another worker has."""

    key: TableKey


@dataclass(frozen=True)
class Listed:
    """Graphs of a loop order and their rows. Neighbours have one closure, and so share much work.

    A long list comes in parts, so that other workers can begin on it.
    """

    graphs: list[FeynmanGraph]
    batch: Batch
    rest: Listing | None


@dataclass(frozen=True)
class Done:
    """The rows of a result and of all that was found on the way, and its open constants."""

    batch: Batch
    constants: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Failed:
    """Why there is no result, and the rows of what was found on the way."""

    reason: str
    detail: str
    batch: Batch = field(default_factory=Batch)


Reply: TypeAlias = Planned | Waiting | Listed | Done | Failed
