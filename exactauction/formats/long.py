"""A table with a row per bid."""

import unicodedata
from typing import Final, NamedTuple

from exactauction.base.amounts import NO_LIMIT, Exact, format_amount
from exactauction.base.errors import InputError, quote
from exactauction.formats import headers
from exactauction.formats.cells import Row, Sheet
from exactauction.formats.numerals import Numerals
from exactauction.formats.options import ROLES, TableOptions, note
from exactauction.formats.totals import drops_total, is_total_name
from exactauction.model.arguments import check_size
from exactauction.model.auction import Auction

REQUIRED: Final = ROLES[:3]


class _Bid(NamedTuple):
    value: Exact
    max_price: Exact | float
    row: int


def read_long(sheet: Sheet, start: int, options: TableOptions) -> Auction:
    """Read the table whose header is `sheet.rows[start]`. Names keep their first order."""
    header, *body = sheet.rows[start:]
    headers.note_titles(sheet.rows[:start])
    column = _columns(header, options)
    for row in body:
        sheet.check_length(row, column.values(), len(header.cells))
    body = [row for row in body if not _is_total(row, column, options)]
    amounts = [at for role, at in column.items() if role not in ("bidder", "item")]
    table = _Table(column, Numerals(sheet, options.decimal, body, amounts), options)
    for row in body:
        table.add(row)
    return table.auction()


def _columns(header: Row, options: TableOptions) -> dict[str, int]:
    headers.require_mapped(header, options.columns, ROLES)
    found = {role: headers.find_column(header, role, options.columns) for role in ROLES}
    column = {role: at for role, at in found.items() if at is not None}
    role_of: dict[int, str] = {}
    for role, at in column.items():
        if role_of.setdefault(at, role) != role:
            raise header.error(at, f"is both the {role_of[at]} and the {role}; see --columns")
    unused = [at for at, cell in enumerate(header.cells) if cell and at not in role_of]
    for at in unused:
        for role in ROLES[3:]:
            if (
                role not in column
                and role not in options.columns
                and headers.resembles(header.cells[at], role)
            ):
                raise header.error(
                    at,
                    f"{quote(header.cells[at])} may be the {role}; "
                    f"use it with --columns {role}={at + 1}, or ignore it with --columns {role}=",
                )
    if unused:
        note(f"these columns were not used: {', '.join(quote(header.cells[at]) for at in unused)}")
    return column


def _is_total(row: Row, column: dict[str, int], options: TableOptions) -> bool:
    names = [row.name(column["bidder"]), row.name(column["item"])]
    label = next(filter(is_total_name, names), None)
    if label is None and any(names):
        return False
    evident = label is not None and not all(names)
    return drops_total(
        label or "", f"row {row.number}", "a bid", evident=evident, choice=options.totals
    )


class _Table:
    """The bids, budgets and reserves read so far."""

    def __init__(self, column: dict[str, int], numerals: Numerals, options: TableOptions) -> None:
        self._column, self._numerals, self._options = column, numerals, options
        self._spellings: dict[tuple[str, str], str] = {}
        self._index: dict[str, dict[str, int]] = {"bidder": {}, "item": {}}
        self._bids: dict[tuple[int, int], _Bid] = {}
        #: Per role, and per bidder or item: the amount and the row where it first stood.
        self._once: dict[str, dict[int, tuple[Exact | float, int]]] = {"budget": {}, "reserve": {}}

    def add(self, row: Row) -> None:
        column, numerals = self._column, self._numerals
        value = numerals.amount(row, column["value"])
        max_price = numerals.limit(row, column.get("max_price"))
        budget = numerals.limit(row, column.get("budget"))
        reserve = numerals.amount(row, column.get("reserve"))
        bidder = self._owner(row, "bidder", needed=value is not None or budget is not None)
        item = self._owner(row, "item", needed=value is not None or reserve is not None)
        self._set_once(row, "budget", bidder, budget)
        self._set_once(row, "reserve", item, reserve)
        if value is not None:
            limit = NO_LIMIT if max_price is None else max_price
            self._bid(row, (bidder, item), _Bid(value, limit, row.number))
        elif max_price is not None:
            raise row.error(column["value"], "the row has a maximum price but no value")

    def auction(self) -> Auction:
        bidders, items = (list(self._index[role]) for role in ("bidder", "item"))
        check_size(len(bidders), len(items))
        values: list[list[Exact | None]] = [[None] * len(items) for _ in bidders]
        limits: list[list[Exact | float | None]] | None = None
        if "max_price" in self._column:
            limits = [[None] * len(items) for _ in bidders]
        for (bidder, item), bid in self._bids.items():
            values[bidder][item] = bid.value
            if limits:
                limits[bidder][item] = bid.max_price
        budgets, reserves = self._once["budget"], self._once["reserve"]
        return Auction(
            values,
            max_prices=limits,
            budgets=[budgets.get(bidder, (None,))[0] for bidder in range(len(bidders))],
            reserves=[reserves.get(item, (0,))[0] for item in range(len(items))],
            bidders=bidders,
            items=items,
        )

    def _owner(self, row: Row, role: str, *, needed: bool) -> int:
        """The index of the row's bidder or item, or -1 if it names none and need not."""
        name, index = row.name(self._column[role]), self._index[role]
        if needed and not name:
            raise row.error(self._column[role], f"the {role} has no name")
        if name and name not in index and self._options.layout is None:
            key = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
            if (other := self._spellings.setdefault((role, key), name)) != name:
                raise row.error(
                    self._column[role],
                    f"{quote(name)} may be the same {role} as {quote(other)}; "
                    "spell them alike, or keep them apart with --layout long",
                )
        return index.setdefault(name, len(index)) if name else -1

    def _set_once(self, row: Row, role: str, owner: int, amount: Exact | float | None) -> None:
        if amount is None:
            return
        earlier, number = self._once[role].setdefault(owner, (amount, row.number))
        if earlier != amount:
            raise row.error(
                self._column[role],
                f"the {role} {format_amount(amount)} conflicts with "
                f"{format_amount(earlier)} in row {number}",
            )

    def _bid(self, row: Row, pair: tuple[int, int], bid: _Bid) -> None:
        earlier = self._bids.get(pair)
        if earlier is not None and self._options.repeated is None:
            names = [quote(row.name(self._column[role])) for role in ("bidder", "item")]
            raise InputError(
                f"{row.place(self._column['value'])}: {names[0]} already bid on {names[1]} in row "
                f"{earlier.row}; choose with --repeated highest or --repeated last"
            )
        if earlier is None or self._options.repeated == "last" or bid > earlier:
            self._bids[pair] = bid
