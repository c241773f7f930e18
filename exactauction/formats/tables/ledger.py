"""The account that is kept while a table is read: what came from where, and what was left out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from exactauction.base.errors import InputError, quote
from exactauction.formats.numerals import Numerals
from exactauction.formats.options import TableOptions, note
from exactauction.formats.summary import listed
from exactauction.formats.tables.lines import Line
from exactauction.words.labels import Unit, unit
from exactauction.words.vocabulary import Level, vocabulary

#: What each role gives the auction, in the words of `Reading.origins`.
GIVES = {"budget": "budgets", "max_price": "max_prices", "reserve": "reserves", "clicks": "clicks"}


@dataclass
class Ledger:
    """It also holds the options, and sees to it that all amounts are in one unit."""

    options: TableOptions
    #: Whether an option or another sheet gives the clicks of slots.
    expects_clicks: bool = False
    origins: dict[str, str] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    #: The numbers of the rows that an option took out, which leave no gap.
    ignored_rows: set[int] = field(default_factory=set)
    #: The first scale and the first currency that were met, and where.
    _scale: tuple[Fraction, str] | None = None
    _currency: tuple[str, str] | None = None

    def leave_out(self, what: object, why: str = "") -> None:
        """Record that something is not used. Unless the user asked for it, say `why`."""
        self.left_out.append(str(what))
        if why:
            note(f"{what} {why} and was passed over")

    def take(self, lines: Sequence[Line], role: str) -> None:
        """Record where a part of the auction comes from. A label that is not ours gets a note."""
        first, what = lines[0], GIVES[role]
        self.origins[what] = listed(list(map(str, lines)))
        if not first.given and first.meaning.level < Level.EXACT:
            note(f"the {what.replace('_', ' ')} were read from {self.origins[what]}")

    def factor(self, line: Line, *, inherits: bool = False) -> Fraction:
        """What to multiply a line's amounts by. One that `inherits` may leave its unit unsaid."""
        own = unit(line.unit or line.label, alone=bool(line.unit))
        if inherits and own == Unit():
            return own.scale
        shown = quote(f"{line.label} {line.unit}".strip())
        self._same_currency(own.currency, shown, line.row.place(line.column))
        if self.options.units is not None:
            return own.scale if self.options.units == "apply" else Fraction(1)
        self._scale = self._scale or (own.scale, shown)
        if own.scale != self._scale[0] and not (inherits and own.scale == 1):
            raise line.row.error(
                line.column,
                f"{shown} is not in the unit of {self._scale[1]}; multiply the units out with "
                "--units apply, or take the numbers as they stand with --units ignore",
            )
        return Fraction(1)

    def check_currency(self, numerals: Numerals) -> None:
        """Compare the sign or code that cells have with the currency that labels name."""
        sign, place = numerals.currency or ("", "")
        if sign not in ("$", "¥"):  # many currencies have these
            self._same_currency(vocabulary().currencies.get(sign, ""), quote(sign), place)

    def _same_currency(self, currency: str, shown: str, place: str) -> None:
        if currency and self.options.units != "ignore":
            self._currency = self._currency or (currency, shown)
            if currency != self._currency[0]:
                raise mixed_currencies(place, shown, self._currency[1])


def mixed_currencies(place: str, one: str, other: str) -> InputError:
    """The doubt about two currencies in one table."""
    return InputError(
        f"{place}: {one} is not in the currency of {other}; convert the amounts, "
        "or take the numbers as they stand with --units ignore"
    )


def check_currency_cells(line: Line, cells: list[str], ledger: Ledger) -> None:
    """Refuse a row or column that names more than one currency."""
    codes = {unit(cell, alone=True).currency or cell.casefold(): cell for cell in sorted({*cells})}
    codes.pop("", None)
    if len(codes) > 1 and ledger.options.units != "ignore":
        one, other = map(quote, list(codes.values())[:2])
        place = f"{line.row.place(line.column)}: under {quote(line.label)}"
        raise mixed_currencies(place, one, other)
