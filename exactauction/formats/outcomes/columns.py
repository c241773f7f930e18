"""Which column of an outcome's table plays which role: by option, by header and by its cells."""

from collections.abc import Mapping, Sequence

from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import Row, Sheet, used_columns
from exactauction.formats.numerals import is_number
from exactauction.formats.outcomes.draft import Draft
from exactauction.formats.outcomes.names import Names, whole
from exactauction.formats.outcomes.options import Unsettled
from exactauction.formats.outcomes.words import is_loss, is_nothing, roles
from exactauction.words import labels
from exactauction.words.vocabulary import Level

#: Each can give the price. The others are then stated figures.
PRICE_ROLES = ("price", "payment", "price_per_click")
FIGURE_ROLES = ("payment", "price_per_click", "utility", "revenue", "welfare")

_TITLE_ROWS = 50
_SAMPLE_ROWS = 1_000


class Columns:
    """A table cut into `titles`, `header` and `body`, with the column `at` which each role is."""

    def __init__(self, sheet: Sheet, draft: Draft, given: Mapping[str, str | int]) -> None:
        self._draft, self._given = draft, given
        start = self._header_index(sheet.rows[:_TITLE_ROWS])
        self.titles = sheet.rows[: start or 0]
        self.header = Row(sheet.rows[0].number, []) if start is None else sheet.rows[start]
        self.body = sheet.rows if start is None else sheet.rows[start + 1 :]
        #: The columns that have no role.
        self.unused = used_columns([self.header, *self.body])
        self.at: dict[str, int] = {}
        for role, wanted in given.items():
            if wanted != "":
                self._take(role, self._wanted(role, wanted))
        if not given:
            self._refuse_a_column_per_item()
        self._find_names({"bidder": draft.bidders, "item": draft.items})
        #: The role of the column that gives the prices.
        self.price_role = self._find_amounts()
        if "status" not in given:
            self._find_status()

    def label(self, column: int) -> str:
        """A column as the user knows it."""
        header = self.header.cell(column)
        return quote(header) if header else f"column {column + 1}"

    def _header_index(self, rows: Sequence[Row]) -> int | None:
        """The first of the rows that name the most roles, unless the first row is already data."""
        wanted = {labels.keyword(str(header)) for header in self._given.values()} - {""}

        def score(row: Row) -> int:
            found = {role for cell in row.cells for role in roles(cell)}
            named = sum(
                labels.keyword(cell) in wanted and not is_number(cell) for cell in row.cells
            )
            parts = [{"bidder"}, {"item"}, PRICE_ROLES]
            count = named + sum(not found.isdisjoint(part) for part in parts)
            return min(count, sum(map(bool, row.cells)), 3)

        best = max(range(len(rows)), key=lambda index: score(rows[index]))
        if score(rows[best]) >= 2:
            return best
        return None if any(map(is_number, rows[0].cells)) else 0

    def _wanted(self, role: str, wanted: str | int) -> int:
        for key in (str.strip, labels.keyword) if isinstance(wanted, str) else ():
            for column in self.unused:
                if key(self.header.cell(column)) == key(str(wanted)) != "":
                    return column
        if (position := whole(str(wanted))) and position - 1 in self.unused:
            return position - 1
        raise InputError(
            f"row {self.header.number}: --outcome-columns gives {quote(wanted)} as the {role}, "
            f"but the columns are {', '.join(map(self.label, self.unused[:12]))}"
        )

    def _refuse_a_column_per_item(self) -> None:
        names = [cell for cell in self.header.cells[1:] if cell and not roles(cell)]
        if len(names) == len(self.unused) - 1 > 1 and all(map(self._draft.items.has, names)):
            raise InputError(
                f"row {self.header.number}: the items head the columns, but an outcome's table "
                "has a row per sale, with the columns bidder, item and price"
            )

    def _find_names(self, sides: dict[str, Names]) -> None:
        for role, names in sides.items():
            if role not in self.at:
                self._require(role, {c: self._fit(c, role, names) for c in self.unused})

    def _fit(self, column: int, role: str, names: Names) -> tuple[int, ...]:
        """A header that has the role counts, and so do cells that are the auction's names."""
        level, cells = self._level(column, role), self._cells(column)
        if not level:  # a number may equal a name by chance
            cells = [cell if whole(cell) is None else "" for cell in cells]
        filled = [cell for cell in cells if not cell or not is_nothing(cell)]
        has_names = 2 * sum(map(names.has, filled)) >= len(filled) > 0
        return has_names and level > 0, level >= Level.SURE, has_names, level

    def _find_amounts(self) -> str:
        chosen = [role for role in PRICE_ROLES if role in self.at]
        for role in ("price", *FIGURE_ROLES):
            fits = {c: (self._level(c, role),) for c in self.unused if self._has_amounts(c, role)}
            if role in self._given or not any(map(any, fits.values())):
                continue
            if role in PRICE_ROLES and not chosen:
                self._require(role, fits)
                chosen.append(role)
            elif role != "price":
                self._take(role, max(fits, key=fits.__getitem__))
        if not chosen:
            self._require("price", dict.fromkeys(self.unused, (not self.header.cells,)))
        return chosen[0] if chosen else "price"

    def _has_amounts(self, column: int, role: str) -> bool:
        """Whether a column may be of amounts. "Paid" may as well hold yes and no."""
        cells = self._cells(column)
        return role != "payment" or not cells or any(map(is_number, cells))

    def _find_status(self) -> None:
        def fit(column: int) -> tuple[bool, bool]:
            cells = self._cells(column)
            has_losses = any(is_loss(cell) and len(cell) > 1 for cell in set(cells))
            return has_losses, any(self._level(column, r) for r in ("status", "win", "loss"))

        best = max(self.unused, key=fit, default=None)
        if best is not None and any(fit(best)):
            self._take("status", best)

    def _require(self, role: str, fits: Mapping[int, tuple[int, ...]]) -> None:
        """Give a role to the one column that fits best, or ask."""
        best = max(fits.values(), default=())
        found = [column for column, fit in fits.items() if fit == best and any(fit)]
        noun = "price" if role == "payment" else role.replace("_", " ")
        option = "price" if role == "payment" else role
        advice = f"name it with --outcome-columns {option}=HEADER or {option}=POSITION"
        if not found:
            columns = ", ".join(map(self.label, self.unused[:12]))
            cause = f"none of {columns} is known as" if columns else "no column is left for"
            raise Unsettled(
                f"row {self.header.number}: an outcome's table needs a bidder, an item and a "
                f"price, and {cause} the {noun}",
                advice,
            )
        if len(found) > 1:
            both = " and ".join(map(self.label, found[:2]))
            raise Unsettled(f"{self.header.place(found[1])}: {both} may both be the {noun}", advice)
        self._take(role, found[0])
        if self._level(found[0], role) < Level.EXACT:
            self._draft.note(f"{self.label(found[0])} was read as the {noun}")
        if labels.unit(self.header.cell(found[0])).scale != 1:
            self._draft.note(f"the amounts under {self.label(found[0])} were taken as they stand")

    def _take(self, role: str, column: int) -> None:
        self.at[role] = column
        self.unused.remove(column)

    def _level(self, column: int, role: str) -> Level:
        return roles(self.header.cell(column)).get(role, Level.NONE)

    def _cells(self, column: int) -> list[str]:
        return [cell for row in self.body[:_SAMPLE_ROWS] if (cell := row.cell(column))]
