"""The frames, series and matrices of pandas, polars and SciPy, as labels and plain data.

None of these libraries is imported here: whoever passes one of their objects has done that.
"""

import re
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

from exactauction.base.errors import InputError, quote
from exactauction.model.entries import Entries
from exactauction.model.intake.doubts import names_the

_EXACT_IN_A_FLOAT = 2**53
# What the libraries call the floats of 16 and of 32 bits. To Arrow, a plain "float" has 32.
_NARROW = re.compile(r"(float16|halffloat)|float32|\bfloat\b")


class Frame(NamedTuple):
    """A table's labels, and its cells as a masked array or as rows with `None` in the holes."""

    #: `None` if there are no labels but the positions.
    rows: Sequence[object] | None
    columns: Sequence[object] | None
    cells: object


def is_frame(raw: object) -> bool:
    """Whether it is a frame of pandas or polars."""
    return _is(raw, "pandas", "DataFrame") or any(
        _is(raw, "polars", name) for name in ("DataFrame", "LazyFrame")
    )


def read_frame(raw: Any, place: str) -> Frame | None:
    """A frame's content, or `None` if this is no frame.

    Without an index of its own, a first column of text or of bidders labels the rows.
    """
    if _is(raw, "polars", "LazyFrame"):
        raise InputError(f"{place}: is a lazy frame; pass its .collect()")
    if _is(raw, "polars", "DataFrame"):
        return _from_columns(None, raw.columns, raw.get_columns(), len(raw))
    if not _is(raw, "pandas", "DataFrame"):
        return None
    if names_the(raw.index.name, "item") or names_the(raw.columns.name, "bidder"):
        raise InputError(f"{place}: has a row per item and a column per bidder; pass its .T")
    rows, columns = _labels(raw.index, place), _labels(raw.columns, place)
    kinds = set(raw.dtypes)
    if len(kinds) == 1 and _is_numpy_number(*kinds) and not names_the(raw.columns[0], "bidder"):
        return Frame(rows, columns, _masked(raw.to_numpy()))
    return _from_columns(rows, columns, [column for _, column in raw.items()], len(raw))


def read_series(raw: Any, place: str) -> tuple[Sequence[object] | None, list[object]] | None:
    """A series' labels and entries, or `None` if this is neither a series nor an index."""
    if _is(raw, "pandas", "Series"):
        return _labels(raw.index, place, positions=True), entries(raw)
    if _is(raw, "pandas", "Index") or _is(raw, "polars", "Series"):
        return None, entries(raw)
    if _is(raw, "pandas.api.extensions", "ExtensionArray"):  # as from `Series.unique()`
        return None, entries(sys.modules["pandas"].Series(raw))
    return None


def read_sparse(raw: Any, place: str) -> Entries | None:
    """The stored entries of a sparse matrix, zeros included, or `None` if this is none."""
    module = sys.modules.get("scipy.sparse")
    if module is None or not module.issparse(raw):
        return None
    if len(raw.shape) != 2:
        raise InputError(f"{place}: expected a matrix, got {quote(raw)}")
    matrix = raw.tocoo(copy=False)
    is_padded = raw.format == "dia" or getattr(raw, "blocksize", (1, 1)) != (1, 1)
    if is_padded and matrix.count_nonzero() < raw.nnz:
        raise InputError(
            f"{place}: a {raw.format.upper()} matrix stores zeros as padding, so a 0 may be an "
            "amount or absent; pass `scipy.sparse.csr_array(matrix.toarray())` if none is an "
            "amount, or build it as a COO or CSR matrix"
        )
    shape = int(raw.shape[0]), int(raw.shape[1])
    return Entries(shape, matrix.row, matrix.col, matrix.data, prefers_bids=True)


def are_positions(index: Any) -> bool:
    """Whether an index of pandas is the nameless one that only counts from 0."""
    return _is(index, "pandas", "RangeIndex") and (index.start, index.step, index.name) == (
        0,
        1,
        None,
    )


def entries(column: Any) -> list[object]:
    """The entries of a column of pandas, polars or Arrow, with `None` in the holes.

    A float keeps its width, on which its shortest decimal depends.
    """
    is_arrow = hasattr(column, "to_pylist")
    found, kind = (
        (column.to_pylist(), column.type) if is_arrow else (column.to_list(), column.dtype)
    )
    if _is(kind, "pandas", "CategoricalDtype"):
        kind = kind.categories.dtype
    if narrow := _NARROW.search(str(kind).lower()):
        import numpy as np

        width = np.float16 if narrow[1] else np.float32
        found = [width(entry) if isinstance(entry, float) else entry for entry in found]
    holes = column.isna() if hasattr(column, "isna") else (entry != entry for entry in found)
    return [None if hole else entry for entry, hole in zip(found, holes, strict=True)]


def _is(raw: object, library: str, name: str) -> bool:
    return isinstance(raw, getattr(sys.modules.get(library), name, ()))


def _is_numpy_number(dtype: Any) -> bool:
    return isinstance(dtype, sys.modules["numpy"].dtype) and dtype.kind in "iuf"


def _labels(index: Any, place: str, *, positions: bool = False) -> Sequence[object] | None:
    if index.nlevels > 1:
        raise InputError(f"{place}: has {index.nlevels} levels of labels; keep one, or join them")
    unlabelled = _is(index, "pandas", "RangeIndex") and (index.start, index.step) == (0, 1)
    labels: list[object] = index.tolist()
    return None if unlabelled and not positions else labels


def _masked(array: Any) -> object:
    numpy = sys.modules["numpy"]
    holes = array.dtype.kind == "f" and numpy.isnan(array)
    return numpy.ma.array(array, mask=holes) if numpy.any(holes) else array


def _from_columns(
    rows: Sequence[object] | None, labels: Sequence[object] | None, columns: list[Any], height: int
) -> Frame:
    if (
        rows is None
        and labels
        and (names_the(labels[0], "bidder") or _is_text(entries(columns[0])))
    ):
        rows, labels, columns = entries(columns[0]), labels[1:], columns[1:]
    if columns and height and (cells := _as_floats(columns)) is not None:
        return Frame(rows, labels, cells)
    lists = list(map(entries, columns))
    return Frame(rows, labels, [[column[row] for column in lists] for row in range(height)])


def _is_text(column: list[object]) -> bool:
    """Whether a column holds names, and not amounts that are written as text."""
    texts = [entry.strip() for entry in column if isinstance(entry, str)]
    return any(text.strip("0123456789./+-eE") and text.lower() != "inf" for text in texts)


def _as_floats(columns: list[Any]) -> object:
    """The columns side by side, if all are of a kind that a float64 holds exactly."""
    kinds = {str(column.dtype).lower().removeprefix("u") for column in columns}
    if not kinds <= {"float64", "int8", "int16", "int32", "int64"}:
        return None
    import numpy as np

    cells = np.empty((len(columns), len(columns[0])))
    for row, column in zip(cells, columns, strict=True):
        row[:] = (
            column.to_numpy(float, na_value=np.nan)
            if hasattr(column, "isna")
            else column.to_numpy()
        )
    if kinds != {"float64"} and (np.isfinite(cells) & (cells >= _EXACT_IN_A_FLOAT)).any():
        return None
    return _masked(cells.T)
