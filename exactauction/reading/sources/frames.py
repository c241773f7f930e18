"""Tables whose columns have types, to a sheet: the frames of pandas and polars, and Parquet."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

from exactauction.base.errors import InputError, quote
from exactauction.formats import files
from exactauction.model.intake.foreign import are_positions, entries
from exactauction.reading.sheet import Sheet, Typed, check_cell_count


def frame_sheet(frame: Any) -> Sheet:
    """A frame, as its CSV would be. An index comes first, unless it only numbers the rows."""
    if not hasattr(frame, "iloc"):  # polars
        frame = frame.lazy().collect()
        return _sheet([], zip(frame.columns, map(entries, frame.get_columns()), strict=True))
    levels = [] if are_positions(frame.index) else _levels(frame.index)
    index = [(level.name, entries(level)) for level in levels]
    columns = [entries(column) for _, column in frame.items()]
    if are_positions(frame.columns) and not index:
        return stored_sheet([list(map(cell_of, column)) for column in columns], False, None)
    # A pivot table has a level that only says what its amounts are.
    tops = [level for level in _levels(frame.columns) if level.nunique() > 1]
    parts = zip(*(tops or _levels(frame.columns)[-1:]), strict=True)
    labels = (" ".join(map(cell_of, part)) for part in parts)
    return _sheet(index, zip(labels, columns, strict=True))


def read_parquet(data: bytes) -> Sheet:
    """The table in a Parquet file. An index that pandas stored comes first."""
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError:
        raise InputError("is a Parquet file, which needs pyarrow: pip install pyarrow") from None
    try:
        file = parquet.ParquetFile(pyarrow.BufferReader(data))
        about = file.metadata
        check_cell_count(about.num_rows * about.num_columns)
        groups = map(about.row_group, range(about.num_row_groups))
        files.check_size(sum(group.total_byte_size for group in groups))
        table = file.read(use_threads=False)
        columns = {name: entries(table[name]) for name in table.column_names}
        index: list[tuple[object, Iterable[object]]] = []
        for key in (table.schema.pandas_metadata or {}).get("index_columns", []):
            if isinstance(key, dict):  # a range, which is stored by its ends alone
                numbers = range(key["start"], key["stop"], key["step"])
                if len(numbers) == len(table) and (key["name"] or numbers != range(len(table))):
                    index.append((key["name"], numbers))
            elif key in columns:
                index.append(("" if key.startswith("__index_level_") else key, columns.pop(key)))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # pyarrow raises whatever a damaged part happens to cause
        raise InputError(f"is not a readable Parquet file ({quote(str(error))})") from None
    return _sheet(index, columns.items())


def stored_sheet(
    columns: Sequence[Sequence[str]], has_header: bool | None, has_names: bool | None
) -> Sheet:
    """The sheet of a format that tells numbers from text, and a missing entry from an empty row.

    Without an index, the rows have names only if the first column has text or says so.
    """
    first = columns[0] if columns else ()
    if has_names is None and not any(
        type(x) is str and x for x in first[has_header is not False :]
    ):
        has_names = False
    empty = {at for at, cell in enumerate(first) if not cell and not any(c[at] for c in columns)}
    if has_names is False and (empty or has_header is False):
        # Bidders and items are then known by their places, so one without any bid must stay.
        columns = [
            [x or "null" * (has_header is False or at in empty) for at, x in enumerate(column)]
            for column in columns
        ]
        empty.clear()
    return Sheet(columns, range(1, len(first) + 1), None, has_header, has_names).without(empty)


def _levels(index: Any) -> list[Any]:
    return list(map(index.get_level_values, range(index.nlevels)))


def _sheet(
    index: Sequence[tuple[object, Iterable[object]]],
    columns: Iterable[tuple[object, Iterable[object]]],
) -> Sheet:
    cells = [[cell_of(label), *map(cell_of, column)] for label, column in (*index, *columns)]
    return stored_sheet(cells, True, bool(index) or None)


def cell_of(entry: object) -> str:
    """A stored entry as a cell."""
    if type(entry) is str:
        return entry.strip()
    if isinstance(entry, bytes):
        return entry.decode(errors="backslashreplace").strip()
    if isinstance(entry, int | float | Decimal | Real) and not isinstance(entry, bool):
        return Typed(entry)
    return "" if entry is None else str(entry).strip()
