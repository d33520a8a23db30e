"""One immutable Parquet file, sorted by id: looking up in it, and making one from others."""

from __future__ import annotations

import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, lru_cache
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, NamedTuple

from gfdb.errors import StoreError
from gfdb.store import retired
from gfdb.store.records import COMPUTED
from gfdb.store.rows import R
from gfdb.store.tables import Table, join_names, split_names

if TYPE_CHECKING:
    import pyarrow as pa
    import pyarrow.parquet as pq

# A lookup decodes one row group, so groups are small in rows and in bytes.
GROUP_ROWS = 4096
GROUP_BYTES = 1 << 20
# Opening a file reads the list of its groups. While that is short, groups are smaller still.
FEW_GROUPS = 256
CACHED_GROUPS = 48
# A group that is asked this often is turned into Python rows once and for all.
BUSY_GROUP = 64
BLOCK_BYTES = 1 << 19


class FileRecord(NamedTuple):
    """What the manifest says of a file."""

    name: str
    bytes: int
    crc32: int
    engine_versions: str = "1"
    """Those that computed its rows. Format 1 did not say, and knew only one."""
    blocks: str = ""
    """In a file of several blocks the CRC-32 of each, so that a lookup need not read it all."""

    def checksums(self) -> list[int]:
        return [int(crc, 16) for crc in self.blocks.split()]

    @property
    def has_retired_rows(self) -> bool:
        return retired.may_hold(self.name.partition("/")[0], split_names(self.engine_versions))


class Damaged(StoreError):
    """A file of the store is not what was written."""


class _Group(Generic[R]):
    """A decoded row group."""

    def __init__(self, table: Table[R], arrow: pa.Table) -> None:
        self.table, self.arrow = table, arrow
        self.asked = 0
        self.rows: list[R] = []

    def slice(self, start: int, stop: int) -> list[R]:
        self.asked += 1
        if self.asked == BUSY_GROUP:
            self.rows = self.table.from_arrow(self.arrow)
        return self.rows[start:stop] or self.table.from_arrow(self.arrow[start:stop])


class Segment(Generic[R]):
    """An open file. It stays readable after a writer has merged it away and deleted it.

    No byte is used before its checksum is tested. The ids of each row group that was looked at
    stay in memory, so that a miss costs two bisections.
    """

    def __init__(
        self,
        table: Table[R],
        path: Path,
        file: pa.NativeFile,
        record: FileRecord,
        advice: str,
        checked: bool,
    ) -> None:
        self.table, self.path, self.file = table, path, file
        self.record, self._advice = record, advice
        checksums = record.checksums() or [record.crc32]
        self._unchecked = dict(enumerate(checksums)) if checked else {}
        self._id_ranges: dict[int, tuple[str, str]] = {}
        self._ids: dict[int, list[str]] = {}
        self._groups: dict[int, _Group[R]] = {}
        if checked and file.size() != record.bytes:
            raise self._damaged(f"it has {file.size()} bytes, not {record.bytes}")

    def _damaged(self, cause: str) -> Damaged:
        return Damaged(f"{self.path} is damaged ({cause}); {self._advice}")

    @contextmanager
    def _reading(self) -> Iterator[None]:
        import pyarrow as pa

        try:
            yield
        except MemoryError:
            raise
        except (pa.ArrowException, OSError, UnicodeError) as error:
            raise self._damaged(str(error).partition("\n")[0][:100]) from None

    def _check_bytes(self, start: int, stop: int) -> None:
        """Test the checksums of the blocks that hold these bytes, each only once."""
        if not self._unchecked:
            return
        length = BLOCK_BYTES if self.record.blocks else max(self.record.bytes, 1)
        for block in range(max(start, 0) // length, (stop - 1) // length + 1):
            if (expected := self._unchecked.get(block)) is not None:
                if zlib.crc32(self.file.read_at(length, block * length)) != expected:
                    raise self._damaged("its checksum has changed")
                self._unchecked.pop(block, None)

    @cached_property
    def parquet(self) -> pq.ParquetFile:
        """The file; or a copy in memory without its retired rows, if it has any."""
        import pyarrow as pa
        import pyarrow.parquet as pq

        size = self.file.size()
        with self._reading():
            # A file ends in its index, the length of that, and four letters.
            index = int.from_bytes(self.file.read_at(4, max(size - 8, 0)), "little")
            self._check_bytes(size - 8 - index, size)
            parquet = pq.ParquetFile(self.file, pre_buffer=False)
            if tuple(parquet.schema_arrow.names) != self.table.columns:
                raise self._damaged(f"it has not the columns of the table {self.table.name}")
            if self.record.has_retired_rows and "engine_version" in self.table.columns:
                self._check_bytes(0, size)
                self.file = pa.BufferReader(encode(_without_retired(self.table, parquet.read()), 1))
                parquet = pq.ParquetFile(self.file, pre_buffer=False)
        return parquet

    def check(self) -> None:
        """Raise `Damaged` unless the whole file is as it was written."""
        _ = self.parquet
        with self._reading():
            self._check_bytes(0, self.record.bytes)

    @cached_property
    def _metadata(self) -> pq.FileMetaData:
        return self.parquet.metadata

    @property
    def rows(self) -> int:
        return self._metadata.num_rows

    @cached_property
    def _indices(self) -> range:
        return range(self._metadata.num_row_groups)

    def _id_range(self, index: int) -> tuple[str, str]:
        """The first id of a row group, and the last."""
        if index not in self._id_ranges:
            ids = self._metadata.row_group(index).column(0).statistics
            if not (ids and ids.has_min_max):
                raise self._damaged("it has no index of its ids")
            self._id_ranges[index] = ids.min, ids.max
        return self._id_ranges[index]

    def _groups_from(self, key: str) -> range:
        """The row groups that reach this id or lie beyond it."""
        return self._indices[bisect_left(self._indices, key, key=lambda k: self._id_range(k)[1]) :]

    def _start(self, index: int) -> int:
        """The byte at which a row group starts."""
        if index not in self._indices:
            return self.record.bytes
        return self._metadata.row_group(index).column(0).data_page_offset

    def _read_group(self, index: int, columns: list[str] | None = None) -> pa.Table:
        with self._reading():
            if self._unchecked:
                self._check_bytes(self._start(index), self._start(index + 1))
            return self.parquet.read_row_group(index, columns, use_threads=False)

    def _ids_of(self, index: int) -> list[str]:
        if index not in self._ids:
            ids = self._read_group(index, ["id"]).column(0).to_pylist()
            shared: dict[str, str] = {}
            self._ids[index] = list(map(shared.setdefault, ids, ids))
        return self._ids[index]

    def _group(self, index: int) -> _Group[R]:
        group = self._groups.pop(index, None) or _Group(self.table, self._read_group(index))
        if len(self._groups) >= CACHED_GROUPS:
            self._groups.pop(next(iter(self._groups)), None)
        self._groups[index] = group
        return group

    def get(self, key: str) -> list[R]:
        """The rows with this id."""
        rows: list[R] = []
        for index in self._groups_from(key):
            if self._id_range(index)[0] > key:
                break
            ids = self._ids_of(index)
            start = bisect_left(ids, key)
            if ids[start : start + 1] == [key]:
                rows += self._group(index).slice(start, bisect_right(ids, key, start))
        return rows

    def ids_from(self, key: str) -> Iterator[str]:
        """The ids from this one on, with repeats."""
        for index in self._groups_from(key):
            ids = self._ids_of(index)
            yield from ids[bisect_left(ids, key) :]

    def groups(self, columns: list[str] | None = None) -> Iterator[pa.Table]:
        """The row groups, in order."""
        return (self._read_group(index, columns) for index in self._indices)

    def scan(self) -> Iterator[tuple[str, list[R]]]:
        """Each id with its rows, in order."""
        rows = (row for group in self.groups() for row in self.table.from_arrow(group))
        return ((key, list(run)) for key, run in groupby(rows, itemgetter(0)))

    def read(self, columns: list[str] | None = None) -> pa.Table:
        """The whole file as an Arrow table."""
        self.check()
        with self._reading():
            return self.parquet.read(columns, use_threads=False)

    def rows_at(self, positions: Sequence[int]) -> Iterator[R]:
        """The rows at some rising positions in the file."""
        start = 0
        for index in self._indices if positions else ():
            stop = start + self._metadata.row_group(index).num_rows
            if here := positions[bisect_left(positions, start) : bisect_left(positions, stop)]:
                columns = self._read_group(index).columns
                for at in here:
                    yield self.table.row(*(column[at - start].as_py() for column in columns))
            start = stop

    def where(self, column: str, value: str, equal: bool, wanted: str = "id") -> Iterator[str]:
        """One cell of each row in which a column equals a text, or differs from it."""
        import pyarrow.compute as pc

        compare = pc.equal if equal else pc.not_equal
        for index in self._indices:
            mask = compare(self._read_group(index, [column]).column(0), value)
            if pc.any(mask).as_py():
                yield from self._read_group(index, [wanted]).column(0).filter(mask).to_pylist()


def _computing_versions(arrow: pa.Table) -> list[str]:
    """For each row the version of the engine that computed it; empty if it was ingested."""
    versions = arrow["engine_version"].to_pylist()
    if "origin" not in arrow.column_names:
        return versions
    origins = arrow["origin"].to_pylist()
    return [v if origin == COMPUTED else "" for v, origin in zip(versions, origins, strict=True)]


def engine_versions(arrow: pa.Table) -> str:
    """The versions of the engine that computed some rows."""
    if "engine_version" not in arrow.column_names:
        return ""
    return join_names(set(_computing_versions(arrow)) - {""})


def block_checksums(data: pa.Buffer) -> str:
    """What a `FileRecord` says of the blocks of a file."""
    starts = range(0, len(data), BLOCK_BYTES)
    checksums = (zlib.crc32(data[start : start + BLOCK_BYTES]) for start in starts)
    return " ".join(f"{crc:08x}" for crc in checksums) if len(starts) > 1 else ""


def _without_retired(table: Table[Any], arrow: pa.Table) -> pa.Table:
    methods = arrow["method"].to_pylist() if "method" in table.columns else [""] * len(arrow)
    rows = zip(_computing_versions(arrow), methods, strict=True)
    return arrow.filter([not retired.is_retired(table.name, *row) for row in rows])


@lru_cache
def _wide_schema(table: Table[Any]) -> pa.Schema:
    """The schema without the bound of 2 GB on the text of a column."""
    import pyarrow as pa

    return pa.schema(
        field.with_type(pa.large_string()) if field.type == pa.string() else field
        for field in table.schema()
    )


def combine(table: Table[Any], parts: Sequence[pa.Table]) -> pa.Table:
    """Arrow tables, oldest first, as one sorted table with the newest version of each entry."""
    import numpy as np
    import pyarrow as pa
    import pyarrow.compute as pc

    whole = pa.concat_tables(part.cast(_wide_schema(table)) for part in parts)
    ages = np.repeat(np.arange(len(parts), 0, -1), [len(part) for part in parts])
    entry = ["id", *table.identity]
    keys = whole.select(list(table.order)).append_column("age", pa.array(ages))
    by = [*entry, "age", *table.order[len(entry) :]]
    order = pc.sort_indices(keys, [(column, "ascending") for column in by]).to_numpy()
    if len(parts) > 1 and len(order) > 1:
        keys, ages = keys.take(order), ages[order]
        starts = np.zeros(len(order), bool)
        for column in entry:
            starts[1:] |= pc.not_equal(keys[column][1:], keys[column][:-1]).to_numpy()
        first_of_entry = np.maximum.accumulate(np.where(starts, np.arange(len(order)), 0))
        order = order[ages == ages[first_of_entry]]
    return whole.take(order)


def encode(arrow: pa.Table, level: int) -> pa.Buffer:
    """The bytes of the Parquet file of a sorted table, at a level of Zstandard compression."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    sink = pa.BufferOutputStream()
    with pq.ParquetWriter(
        sink,
        arrow.schema,
        compression="zstd",
        compression_level=level,
        use_dictionary=False,
        write_statistics=["id"],
        store_schema=False,
    ) as writer:
        start, rows = 0, min(GROUP_ROWS, max(GROUP_ROWS // 8, len(arrow) // FEW_GROUPS))
        while start < len(arrow):
            group = arrow.slice(start, rows)
            while len(group) > 1 and group.nbytes > GROUP_BYTES:
                group = group.slice(0, len(group) // 2)
            writer.write_table(group)
            start += len(group)
    return sink.getvalue()
