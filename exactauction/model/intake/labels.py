"""Arguments that carry labels, put in order. They are matched by label, never by position."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import cast

from exactauction.base.errors import InputError, quote
from exactauction.model.arguments import as_list, is_array, read_name, read_names
from exactauction.model.entries import Entries
from exactauction.model.intake import foreign
from exactauction.model.intake.doubts import check_labels

_UNLABELLED = frozenset({type(None), list, tuple, int, str, Entries})


class Axis:
    """The bidders or the items. Their names are given, or are the first labels that turn up."""

    def __init__(self, noun: str, names: object) -> None:
        self.noun = noun
        #: The names, if an argument had labels, by which messages should then point into it.
        self.labels: tuple[str, ...] | None = None
        #: How many there are, once that is known.
        self.length: int | None = None
        self.names: tuple[str, ...] | None = None
        if names is not None:
            series = foreign.read_series(names, f"{noun}s")
            self.names = read_names(series[1] if series else names, f"{noun}s", None, noun)

    def positions(self, labels: Sequence[object], place: str, *, defining: bool) -> list[int]:
        """Where each label stands. With `defining`, labels name an axis that has no names yet."""
        names = [read_name(_whole(label), f"{place}: a label") for label in labels]
        if len(set(names)) != len(names):
            repeated = Counter(names).most_common(1)[0][0]
            raise InputError(f"{place}: the label {quote(repeated)} repeats")
        if self.names is None and defining:
            self.names = tuple(names)
        self.labels = self.names
        index = self._index()
        if unknown := [name for name in names if name not in index]:
            hint = "" if self.names else f"; name them with {self.noun}s=[...]"
            raise InputError(f"{place}: the auction has no {self.noun} {quote(unknown[0])}{hint}")
        return [index[name] for name in names]

    def size(self) -> int:
        """How many there are."""
        return len(self.names) if self.names is not None else self.length or 0

    def _index(self) -> dict[str, int]:
        if self.names is not None:
            return {name: position for position, name in enumerate(self.names)}
        positions = range(self.size())
        return {str(position): position for position in positions} | {
            f"{self.noun} {position + 1}": position for position in positions
        }


def may_have_labels(raw: object) -> bool:
    """A quick test that spares plain arguments the rest of this module."""
    return type(raw) not in _UNLABELLED and not is_array(raw)


def ordered_vector(
    raw: object, place: str, axis: Axis, absent: object, *, defining: bool = False
) -> object:
    """A dict or a series as a list, with `absent` for who is missing. Anything else stays."""
    if isinstance(raw, Mapping):
        series = cast("Sequence[object] | None", list(raw)), list[object](raw.values())
    elif (found := foreign.read_series(raw, place)) is None:
        return raw
    else:
        series = found
    labels, entries = series
    if labels is None:
        return [absent if entry is None else entry for entry in entries]
    defining = defining and labels != list(range(len(labels)))
    if axis.length is None:
        axis.length = len(labels)
    positions = axis.positions(labels, place, defining=defining)
    ordered = [absent] * axis.size()
    for position, entry in zip(positions, entries, strict=True):
        ordered[position] = absent if entry is None else entry
    return ordered


def ordered_table(raw: object, place: str, bidders: Axis, items: Axis) -> object:
    """A frame, a dict of dicts or a sparse matrix as rows or `Entries`. Anything else stays."""
    defining = place == "values"
    if (sparse := foreign.read_sparse(raw, place)) is not None:  # a DOK matrix is a dict too
        return sparse
    if isinstance(raw, Mapping):
        return _from_dicts(raw, place, bidders, items, defining)
    if (frame := foreign.read_frame(raw, place)) is None:
        return raw
    for labels, axis in ((frame.columns, items), (frame.rows, bidders)):
        if defining and labels is not None and axis.names is None:
            check_labels(labels, axis.noun)
    rows, columns = (
        None if labels is None else axis.positions(labels, place, defining=defining)
        for labels, axis in ((frame.rows, bidders), (frame.columns, items))
    )
    for positions, axis in ((rows, bidders), (columns, items)):
        if positions is None and axis.labels and not defining:
            raise InputError(f"{place}: has no labels to match with the {axis.noun}s")
    if rows in (None, list(range(bidders.size()))) and columns in (None, list(range(items.size()))):
        return frame.cells
    cells = [as_list(row, place) for row in as_list(frame.cells, place)]
    height = len(cells) if rows is None else bidders.size()
    width = items.size() if columns is not None or not cells else len(cells[0])
    table: list[list[object]] = [[None] * width for _ in range(height)]
    for row, entries in zip(rows or range(len(cells)), cells, strict=True):
        for column, entry in zip(columns or range(len(entries)), entries, strict=True):
            table[row][column] = entry
    return table


def _from_dicts(
    raw: Mapping[object, object], place: str, bidders: Axis, items: Axis, defining: bool
) -> Entries:
    rows: list[Mapping[object, object]] = []
    for label, row in raw.items():
        if not isinstance(row, Mapping):
            raise InputError(
                f"{place}[{quote(label)}]: expected a dict from items to amounts, got {quote(row)}"
            )
        rows.append(row)
    labels = list(dict.fromkeys(label for row in rows for label in row))
    column = dict(zip(labels, items.positions(labels, place, defining=defining), strict=True))
    positions = bidders.positions(list(raw), place, defining=defining)
    return Entries(
        (bidders.size(), items.size()),
        [position for position, row in zip(positions, rows, strict=True) for _ in row],
        [column[label] for row in rows for label in row],
        [amount for row in rows for amount in row.values()],
        prefers_bids=True,
    )


def _whole(label: object) -> object:
    """An index that once had a hole holds its whole numbers as floats."""
    return int(label) if isinstance(label, float) and label.is_integer() else label
