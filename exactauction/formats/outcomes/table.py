"""Read an outcome from a table with a row per sale, per bidder, per item or per bid."""

from functools import cached_property, partial
from itertools import pairwise

from exactauction.base.amounts import MAX_PRICE_DIGITS, Exact, format_amount
from exactauction.base.errors import InputError, counted, printable, quote
from exactauction.formats.cells import Row, Sheet, plain_name
from exactauction.formats.numerals import Numerals, is_number
from exactauction.formats.outcomes.columns import FIGURE_ROLES, Columns
from exactauction.formats.outcomes.draft import Claimed, Draft
from exactauction.formats.outcomes.names import evident_first, whole
from exactauction.formats.outcomes.options import OutcomeOptions, Unsettled
from exactauction.formats.outcomes.words import is_loss, is_nothing, roles, says
from exactauction.formats.summary import listed
from exactauction.model.auction import Auction
from exactauction.words import labels

_TOTALS = ("revenue", "welfare")


def read_table(auction: Auction, sheet: Sheet, options: OutcomeOptions) -> Claimed:
    """The outcome, matched by name or by number. An absent bidder gets nothing."""
    return _Table(auction, sheet, options).read()


class _Table:
    def __init__(self, auction: Auction, sheet: Sheet, options: OutcomeOptions) -> None:
        self._sheet, self._options, self._draft = sheet, options, Draft(auction)
        self._columns = Columns(sheet, self._draft, options.columns)
        self._at = self._columns.at
        self._at_price = self._at[self._columns.price_role]
        self._stated = [r for r in FIGURE_ROLES if self._at.get(r) not in (None, self._at_price)]
        self._sides = {"bidder": self._draft.bidders, "item": self._draft.items}
        self._left_out = list(map(self._columns.label, self._columns.unused))
        #: The row in which each bidder stands.
        self._seen: dict[int, int] = {}
        self._losses: list[Row] = []

    def read(self) -> Claimed:
        columns = self._columns
        self._numerals = Numerals(
            self._sheet, self._options.decimal, columns.body, [self._at_price]
        )
        for title in columns.titles:
            self._pass_over(title, "was taken for a title and passed over")
        rows = [row for row in columns.body if not self._is_footer(row)]
        self._firsts = self._numbering(rows)
        width = len(columns.header.cells) or max(len(row.cells) for row in columns.body)
        for row in rows:
            self._sheet.check_length(
                row, (self._at["bidder"], self._at["item"], self._at_price), width
            )
            self._read_row(row)
        if self._losses:
            first, column = self._losses[0], self._at["status"]
            self._draft.note(
                f"{first.place(column)}: {columns.label(column)} is {quote(first.cell(column))}, "
                f"so this is no sale; there {'is' if len(self._losses) == 1 else 'are'} "
                f"{counted(len(self._losses), 'such row')}"
            )
        claimed = self._draft.finish()
        return claimed._replace(line=self._line())

    def _is_footer(self, row: Row) -> bool:
        """Whether a row is no sale but totals, a remark or the header again. It is noted."""
        names = {role: row.name(self._at[role]) for role in self._sides}
        if self._draft.bidders.has(names["bidder"]) or self._draft.items.has(names["item"]):
            return False
        if whole(names["bidder"]) is not None:
            return False
        filled = [name for name in names.values() if not is_nothing(name)]
        label = next((cell for cell in row.cells if cell and not is_number(cell)), "")
        if list(row.cells) == list(self._columns.header.cells):
            self._pass_over(row, "repeats the header and was passed over")
        elif roles(label.partition(":")[0]).keys() & _TOTALS:
            self._pass_over(row, "states a total and is no sale")
        elif filled not in ([], [plain_name(label)]):
            return False
        elif totals := {"total", "mean"}.intersection(labels.concepts(label)):
            self._pass_over(row, "holds totals and was passed over")
            for role in ("price", "payment", "utility") if "total" in totals else ():
                self._state(f"total_{role}", row, self._at.get(role))
        elif sum(map(bool, row.cells)) == 1 and (label[:1] == "#" or ":" in label):
            self._pass_over(row, "was taken for a remark and passed over")
        else:
            return False
        return True

    def _pass_over(self, row: Row, reason: str) -> None:
        """Leave a row out, but for a revenue or a welfare that it states."""
        if row.number:  # in JSON, the totals beside a table have no row
            self._left_out.append(f"row {row.number}")
            self._draft.notes.setdefault(reason, f"row {row.number} {reason}")
        cells = [part.strip() for cell in row.cells for part in cell.split(":") if part.strip()]
        for label, text in pairwise(cells):
            for role in roles(label).keys() & _TOTALS:
                self._draft.state(role, text, partial(self._figure, text))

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
            first = evident_first((self._sides[role], numbers[role]) for role in numbers)
        what = " and ".join(f"{role}s" for role in numbers)
        if first is None:
            raise Unsettled(
                f"{rows[0].place(self._at[min(numbers)])}: the {what} are numbers, and nothing "
                "tells whether they count from 0 or from 1",
                "say which with --outcome-count-from 0 or --outcome-count-from 1",
            )
        self._draft.note(f"the {what} are numbers, and were counted from {first}")
        return dict.fromkeys(numbers, first)

    def _read_row(self, row: Row) -> None:
        bidder, item = self._find(row, "bidder"), self._find(row, "item")
        if bidder is not None and self._is_loss(row, bidder, item):
            if item is not None:
                self._losses.append(row)
            return
        price = self._price(row)
        if bidder is not None:
            if (earlier := self._seen.setdefault(bidder, row.number)) != row.number:
                name = quote(row.name(self._at["bidder"]))
                raise row.error(self._at["bidder"], f"{name} already stands in row {earlier}")
            self._draft.assignment[bidder] = item
        if item is None and price:
            raise row.error(self._at_price, "the row has a price but no item")
        if item is not None:
            self._set_price(row, item, price, is_sold=bidder is not None)
        for role in self._stated:
            if role == "price_per_click":
                self._state(role, row, self._at[role], item=item)
            elif bidder is not None:
                self._state(role, row, self._at[role], bidder=bidder)

    def _set_price(self, row: Row, item: int, price: Exact | None, *, is_sold: bool) -> None:
        name, role = self._draft.auction.items[item], self._columns.price_role
        if price is None and is_sold:
            raise row.error(self._at_price, f"{quote(name)} is sold but has no price")
        if price is None or (role == "payment" and not is_sold and not price):
            return
        if role == "price_per_click":
            try:
                price = self._draft.price_from_rate(item, price)
            except InputError as error:
                raise row.error(self._at_price, str(error)) from None
        if self._draft.prices[item] not in (None, price):
            raise row.error(self._at_price, f"{quote(name)} has another price above")
        self._draft.prices[item] = price

    def _find(self, row: Row, role: str) -> int | None:
        side, column = self._sides[role], self._at[role]
        number = whole(row.cell(column)) if role in self._firsts else None
        try:
            if number is None:
                return side.named(row.name(column))
            return side.numbered(number, self._firsts[role])
        except InputError as error:
            raise row.error(column, str(error)) from None

    def _is_loss(self, row: Row, bidder: int, item: int | None) -> bool:
        if (column := self._at.get("status")) is None:
            return False
        cell, header = row.cell(column), self._columns.header.cell(column)
        yes, no = ("no", "yes") if "loss" in roles(header) else ("yes", "no")
        if "bidder" in roles(header) and whole(cell) is None and self._draft.bidders.has(cell):
            return self._draft.bidders.named(cell) != bidder  # each bid names the item's winner
        # A bare "status" that is 0 throughout may as well mean "fine".
        if is_loss(cell) or (says(cell, no) and ("status" not in roles(header) or self._has_yes)):
            return True
        if not cell and "win" in roles(header) and self._has_yes:  # only the winners are ticked
            return True
        if item is not None and not (says(cell, "won") or says(cell, yes)):
            self._draft.notes.setdefault(
                "status",
                f"{row.place(column)}: {self._columns.label(column)} is {quote(cell)}, which says "
                "neither won nor lost, and the row was read as a sale",
            )
        return False

    @cached_property
    def _has_yes(self) -> bool:
        return any(says(row.cell(self._at["status"]), "yes") for row in self._columns.body)

    def _price(self, row: Row) -> Exact | None:
        cell = row.cell(self._at_price)
        if not cell or (is_nothing(cell) and not is_number(cell)):
            return None
        return self._numerals.amount(row, self._at_price, digits=MAX_PRICE_DIGITS)

    def _state(self, kind: str, row: Row, column: int | None, **whose: int | None) -> None:
        if cell := row.cell(column):
            self._draft.state(kind, cell, partial(self._figure, cell), **whose)

    def _figure(self, cell: str, size: str) -> Exact | None:
        """A figure without its sign. It may show a decimal mark that the prices do not."""
        row = Row(0, [type(cell)(size)])
        try:
            return self._numerals.amount(row, 0, digits=MAX_PRICE_DIGITS)
        except InputError:
            return Numerals(self._sheet, self._options.decimal, [row], [0]).amount(row, 0)

    def _line(self) -> str:
        draft, at = self._draft, self._at
        sales = [
            f"{draft.bidders.names[bidder]} has {draft.items.names[item]} "
            f"at {format_amount(draft.prices[item] or 0)}"
            for bidder, item in enumerate(draft.assignment)
            if item is not None
        ]
        unsold = len(draft.prices) - len(set(draft.assignment) - {None})
        sources = (f"{role.replace('_', ' ')} from {self._columns.label(at[role])}" for role in at)
        return printable(
            f"outcome: {counted(len(sales), 'sale')}{f' ({listed(sales)})' if sales else ''}, "
            f"{counted(len(draft.assignment) - len(sales), 'bidder')} with nothing, "
            f"{counted(unsold, 'item')} unsold; {', '.join(sources)}; "
            f"left out: {listed(self._left_out, 12) or 'nothing'}"
        )
