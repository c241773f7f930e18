"""Read an outcome from a table with a row per sale, per bidder, per item or per bid."""

from functools import partial
from itertools import pairwise
from typing import cast

from exactauction.base.amounts import Exact, format_amount
from exactauction.base.errors import InputError, counted, printable, quote
from exactauction.model.auction import Auction
from exactauction.reading.amounts import Numerals, times
from exactauction.reading.layouts.outcome.columns import FIGURE_ROLES, find_sales, parts, shown
from exactauction.reading.layouts.outcome.draft import Claimed, OutcomeDraft, OutcomeOptions
from exactauction.reading.layouts.outcome.names import whole
from exactauction.reading.ledger import Ledger
from exactauction.reading.numerals import is_number
from exactauction.reading.options import Unsettled, placed
from exactauction.reading.sheet import Row, Sheet, name_in, place, plain_name
from exactauction.reading.summary import listed
from exactauction.words.labels import concepts, is_loss, is_nothing, roles, says, unit

_TOTALS = {"revenue", "welfare"}


def read_table(auction: Auction, sheet: Sheet, options: OutcomeOptions) -> Claimed:
    """The outcome, matched by name or by number. An absent bidder gets nothing."""
    return _Sales(auction, sheet, options).read()


class _Sales:
    def __init__(self, auction: Auction, sheet: Sheet, options: OutcomeOptions) -> None:
        self._options, self._draft = options, OutcomeDraft(auction, options.rule)
        self._records, self._price_role = find_sales(sheet, self._draft, options.columns)
        self._lines = self._records.lines
        self._at = {role: line.at for role, line in self._lines.items()}
        self._at_price = self._at[self._price_role]
        self._sides = {"bidder": self._draft.bidders, "item": self._draft.items}
        self._ledger = Ledger(options.table, left_out=list(map(shown, self._records.rest)))
        self._numerals = Numerals(sheet, self._ledger, [self._lines[self._price_role]])
        statuses = self._lines["status"].cells() if "status" in self._lines else ()
        self._has_yes = any(says(cell, "yes") for cell in set(statuses))
        #: The row in which each bidder stands.
        self._seen: dict[int, int] = {}

    def read(self) -> Claimed:
        header, body, line = self._records.header, self._records.body, self._lines[self._price_role]
        if unit(line.label).scale != 1 and self._options.table.units is None:
            self._draft.note(
                f"the amounts under {shown(line)} were taken as they stand; see --units"
            )
        for title in self._records.titles:
            self._pass_over(title, "was taken for a title and passed over")
        body = body.without([at for at in range(len(body)) if self._is_footer(body.row(at))])
        last = max(self._at["bidder"], self._at["item"], self._at_price)
        body.check_lengths(len(header.cells or body.columns), lambda _: last)
        rows = body.head(len(body))
        self._firsts = self._numbering(rows)
        for row in rows:
            self._read_row(row)
        return self._draft.finish()._replace(line=self._line())

    def _is_footer(self, row: Row) -> bool:
        """Whether a row is no sale but totals, a remark or the header again. It is noted."""
        names = {
            role: name_in(row.cell(self._at[role]), row.number, self._at[role])
            for role in self._sides
        }
        if self._draft.bidders.has(names["bidder"]) or self._draft.items.has(names["item"]):
            return False
        if whole(names["bidder"]) is not None:
            return False
        filled = [name for name in names.values() if not is_nothing(name)]
        label = next((cell for cell in row.cells if cell and not is_number(cell)), "")
        if list(row.cells) == list(self._records.header.cells):
            self._pass_over(row, "repeats the header and was passed over")
        elif parts(label.partition(":")[0]) & _TOTALS:
            self._pass_over(row, "states a total and is no sale")
        elif filled not in ([], [plain_name(label)]):
            return False
        elif totals := {"total", "mean"}.intersection(concepts(label)):
            self._pass_over(row, "holds totals and was passed over")
            for role in ("price", "payment", "utility") if "total" in totals else ():
                self._state(f"total_{role}", row, role)
        elif sum(map(bool, row.cells)) == 1 and (label[:1] == "#" or ":" in label):
            self._pass_over(row, "was taken for a remark and passed over")
        else:
            return False
        return True

    def _pass_over(self, row: Row, reason: str) -> None:
        """Leave a row out, but for a revenue or a welfare that it states."""
        if row.number:  # in JSON, the totals beside a table have no row
            self._ledger.leave_out(f"row {row.number}")
            self._draft.notes.setdefault(reason, f"row {row.number} {reason}")
        cells = [part.strip() for cell in row.cells for part in cell.split(":") if part.strip()]
        for label, text in pairwise(cells):
            for role in parts(label) & _TOTALS:
                self._draft.state(role, text, partial(self._amount, role=None, kind=str))

    def _numbering(self, rows: list[Row]) -> dict[str, int]:
        """For each side that is given by position, and not by name, its first number."""
        first, numbers = self._options.count_from, {}
        for role, side in self._sides.items():
            cells = {row.cell(self._at[role]) for row in rows}
            found = {number for number in map(whole, cells) if number is not None}
            may_count = found and (first is not None or not side.are_numbers)
            if may_count and all(whole(cell) is not None or is_nothing(cell) for cell in cells):
                numbers[role] = found
        if not numbers:
            return {}
        if first is None:
            # Item 0 at no price may be a loser's way to say "nothing".
            if not any(whole(row.cell(self._at["item"])) == 0 and self._price(row) for row in rows):
                numbers.get("item", set()).discard(0)
            from_0 = any(0 in found for found in numbers.values())
            from_1 = any(len(self._sides[role].names) in numbers[role] for role in numbers)
            first = None if from_0 == from_1 else int(from_1)
        what = " and ".join(f"{role}s" for role in numbers)
        if first is None:
            raise Unsettled(
                f"{place(rows[0].number, self._at[min(numbers)])}: the {what} are numbers, and "
                "nothing tells whether they count from 0 or from 1",
                "say which with --outcome-count-from 0 or --outcome-count-from 1",
            )
        self._draft.note(f"the {what} are numbers, and were counted from {first}")
        return dict.fromkeys(numbers, first)

    def _read_row(self, row: Row) -> None:
        bidder, item = self._find(row, "bidder"), self._find(row, "item")
        if bidder is not None and self._is_loss(row, bidder, item):
            if item is not None:
                self._note_status(row, "so this is no sale, and nor is any row like it")
            return
        price = self._price(row)
        if bidder is not None:
            if (earlier := self._seen.setdefault(bidder, row.number)) != row.number:
                name = quote(self._draft.bidders.names[bidder])
                raise row.error(self._at["bidder"], f"{name} already stands in row {earlier}")
            self._draft.assignment[bidder] = item
        if item is None and price:
            raise row.error(self._at_price, "the row has a price but no item")
        if item is not None:
            self._set_price(row, item, price, is_sold=bidder is not None)
        for role in (x for x in FIGURE_ROLES if x != self._price_role):
            if role == "price_per_click":
                self._state(role, row, role, item=item)
            elif bidder is not None:
                self._state(role, row, role, bidder=bidder)

    def _set_price(self, row: Row, item: int, price: Exact | None, *, is_sold: bool) -> None:
        name, role = self._draft.auction.items[item], self._price_role
        if price is None and is_sold:
            raise row.error(self._at_price, f"{quote(name)} is sold but has no price")
        if price is None or (role == "payment" and not is_sold and not price):
            return
        if role == "price_per_click":
            with placed(place(row.number, self._at_price)):
                self._draft.take_per_click()
        if self._draft.prices[item] not in (None, price):
            raise row.error(self._at_price, f"{quote(name)} has another price above")
        self._draft.prices[item] = price

    def _find(self, row: Row, role: str) -> int | None:
        side, column = self._sides[role], self._at[role]
        number = whole(row.cell(column)) if role in self._firsts else None
        with placed(place(row.number, column)):
            if number is None:
                return side.named(plain_name(row.cell(column)))
            return side.numbered(number, self._firsts[role])

    def _is_loss(self, row: Row, bidder: int, item: int | None) -> bool:
        if (column := self._at.get("status")) is None:
            return False
        cell, header = row.cell(column), roles(self._lines["status"].label)
        yes, no = ("no", "yes") if "lost" in header else ("yes", "no")
        if "winner" in header and whole(cell) is None and self._draft.bidders.has(cell):
            return self._draft.bidders.named(cell) != bidder  # each bid names the item's winner
        # A bare "status" that is 0 throughout may as well mean "fine".
        if is_loss(cell) or (says(cell, no) and ("status" not in header or self._has_yes)):
            return True
        if not cell and "won" in header and self._has_yes:  # only the winners are ticked
            return True
        if item is not None and not says(cell, "won", yes):
            self._note_status(row, "which says neither won nor lost, so it was read as a sale")
        return False

    def _note_status(self, row: Row, meaning: str) -> None:
        line = self._lines["status"]
        said = f"{place(row.number, line.at)}: {shown(line)} is {quote(row.cell(line.at))}"
        self._draft.notes.setdefault(meaning, f"{said}, {meaning}")

    def _price(self, row: Row) -> Exact | None:
        cell = row.cell(self._at_price)
        if not cell or (is_nothing(cell) and not is_number(cell)):
            return None
        with placed(place(row.number, self._at_price)):
            return self._amount(cell, self._price_role)

    def _amount(self, cell: str, role: str | None, kind: type[str] | None = None) -> Exact | None:
        """A price, or with `kind` a stated figure, whose decimal mark may differ from theirs."""
        try:
            amount = self._numerals.parse((kind or type(cell))(cell), "price")
        except InputError:
            if kind is None:
                raise
            amount = Numerals(self._records.body, self._ledger, []).parse(cell, "price")
        if role and self._options.table.units == "apply":
            amount = times(amount, unit(self._lines[role].label).scale)
        return cast("Exact | None", amount)

    def _state(self, kind: str, row: Row, role: str, **whose: int | None) -> None:
        if cell := row.cell(self._at.get(role)):
            self._draft.state(
                kind, cell, partial(self._amount, role=role, kind=type(cell)), **whose
            )

    def _line(self) -> str:
        draft, left_out = self._draft, self._ledger.left_out
        sales = [
            f"{draft.bidders.names[bidder]} has {draft.items.names[item]} "
            f"at {format_amount(draft.prices[item] or 0)}"
            for bidder, item in enumerate(draft.assignment)
            if item is not None
        ]
        unsold = len(draft.prices) - len(set(draft.assignment) - {None})
        return printable(
            f"outcome: {counted(len(sales), 'sale')}"
            + f" ({listed(sales, 2)})" * bool(sales)
            + f", {counted(unsold, 'item')} unsold" * bool(unsold)
            + f"; left out: {listed(left_out)}" * bool(left_out)
        )
