"""A Parquet file to rows."""

from decimal import Decimal
from typing import Any

from exactauction.base.errors import InputError, quote
from exactauction.formats import files
from exactauction.formats.cells import Sheet, Typed, check_cell_count
from exactauction.formats.sources.stored import stored_sheet


def read_parquet(data: bytes) -> Sheet:
    """The header and the rows. An index that pandas stored comes first."""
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
        stored = (table.schema.pandas_metadata or {}).get("index_columns", [])
        index = [name for name in stored if name in table.column_names]
        names = index + [name for name in table.column_names if name not in index]
        columns = [_cells(table[name]) for name in names]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # pyarrow raises whatever a damaged part happens to cause
        raise InputError(f"is not a readable Parquet file ({quote(str(error))})") from None
    header = ["" if name.startswith("__index_level_") else name.strip() for name in names]
    return stored_sheet([header, *zip(*columns, strict=True)], True, bool(index) or None)


def _cells(column: Any) -> list[str]:
    if str(column.type) in ("float", "halffloat"):  # widening would change the shortest decimal
        return ["" if x != x else Typed(x) for x in column.to_numpy()]
    return list(map(_cell, column.to_pylist()))


def _cell(value: object) -> str:
    if value is None or value != value:
        return ""
    return Typed(value) if type(value) in (int, float, Decimal) else str(value).strip()
