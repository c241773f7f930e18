"""The one policy on doubt, and the account of what came from where and what was left out.

A guess is as strong as its evidence, which is a `Level`. What is sure is acted on, with a note.
What is likely is asked about. What only may be so changes nothing, and gets one warning.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from exactauction.base.errors import quote
from exactauction.reading.options import GIVES, TableOptions, Unsettled, note
from exactauction.reading.sheet import SAMPLE, Line, place
from exactauction.reading.summary import listed
from exactauction.words.labels import Unit, is_unit, meaning, says, unit
from exactauction.words.vocabulary import Level

_MOST_HINTS = 3


@dataclass
class Ledger:
    """It also holds the options, and sees to it that all amounts are in one unit."""

    options: TableOptions
    #: Whether an option or another table gives the clicks of slots.
    expects_clicks: bool = False
    #: Where each field came from, by its name.
    origins: dict[str, str] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    #: The numbers of the rows that an option took out, which leave no gap.
    ignored_rows: set[int] = field(default_factory=set)
    _hints: list[str] = field(default_factory=list)
    #: The first scale and the first currency that were met, and where.
    _scale: tuple[Fraction, str] | None = None
    _currency: tuple[str, str] | None = None

    def doubt(self, level: Level, suspicion: str, advice: str) -> None:
        """Ask, or keep a hint for `warn`, as the evidence allows. `--layout wide` weakens it."""
        if self.options.layout == "wide":
            level = Level(max(level - 1, 0))
        if level >= Level.LIKELY:
            raise Unsettled(suspicion, advice)
        if level == Level.MAYBE:
            self._hints.append(f"{suspicion}; {advice}")

    def warn(self) -> None:
        """Give the one warning about all that was read as it stands, but may be something else."""
        if self._hints:
            note(". Also ".join(self._hints[:_MOST_HINTS]))

    def leave_out(self, what: object, why: str = "") -> None:
        """Record that something is not used. Unless the user asked for it, say `why`."""
        self.left_out.append(str(what))
        if why:
            note(f"{what} {why} and was passed over")

    def take(self, role: str, where: str, *, evident: bool) -> None:
        """Record where a field comes from. Unless that is `evident`, say so."""
        name = GIVES[role].name
        self.origins[name] = where
        if not evident:
            verb = "were" if name.endswith("s") else "was"
            note(f"the {name.replace('_', ' ')} {verb} read from {where}")

    def take_lines(self, role: str, lines: Sequence[Line]) -> None:
        """The same for rows or columns."""
        evident = lines[0].meaning.level == Level.EXACT
        self.take(role, listed(list(map(str, lines))), evident=evident)

    def check_unused(self, line: Line, cells: Sequence[str]) -> None:
        """Ask about a row or a column that changes what the bids mean, so cannot be left out."""
        if line.given:
            return
        found, leave = meaning(line.label), f"leave it out with {line.option('ignore')}"
        sample = set(cells[:SAMPLE]) - {""}
        if found.means("currency") or (sample and all(map(is_unit, sample))):
            for cell in sorted(set(cells) - {""}):
                code = unit(cell, alone=True).currency or cell.casefold() * found.means("currency")
                shown = f"{quote(cell)} under {quote(line.label)}"
                self.check_currency(code, shown, place(line.number, line.column))
        if found.means("quantity") and not set(cells) <= {"", "1", "1.0"}:
            cause = "may hold quantities, but each item is sold once, to a bidder who wants one"
            raise Unsettled(line.said(cause), leave)
        kinds = sorted(set(cells)) if found.role == "status" else []
        # Who won or lost changes no bid.
        is_mixed = sum(map(bool, kinds)) > 1 and not all(says(x, "won", "lost") for x in kinds if x)
        has_void = len(kinds) > 1 and any(says(kind, "void") for kind in kinds)
        if has_void or (is_mixed and found.level >= Level.SURE):
            cause = f"may say that some bids do not count: {listed(list(map(quote, kinds)))}"
            advice = f"take those rows out with --rows ignore=NUMBER, or {leave}"
            raise Unsettled(line.said(cause), advice)

    def factor(self, line: Line, *, inherits: bool = False) -> Fraction:
        """What to multiply a line's amounts by. One that `inherits` may leave its unit unsaid."""
        if line.meaning.role in GIVES and GIVES[line.meaning.role].descriptive:  # it is no money
            return Fraction(1)
        own = unit(line.unit or line.label, alone=bool(line.unit))
        if inherits and own == Unit():
            return own.scale
        shown, where = quote(f"{line.label} {line.unit}".strip()), place(line.number, line.column)
        self.check_currency(own.currency, shown, where)
        if self.options.units is not None:
            return own.scale if self.options.units == "apply" else Fraction(1)
        self._scale = self._scale or (own.scale, shown)
        if own.scale != self._scale[0] and not (inherits and own.scale == 1):
            raise Unsettled(
                f"{where}: {shown} is not in the unit of {self._scale[1]}",
                "multiply the units out with --units apply, "
                "or take the numbers as they stand with --units ignore",
            )
        return Fraction(1)

    def check_currency(self, currency: str, shown: str, where: str) -> None:
        """Ask if a currency, which may be "", is not the one that was met before."""
        if currency and self.options.units != "ignore":
            self._currency = self._currency or (currency, shown)
            if currency != self._currency[0]:
                raise Unsettled(
                    f"{where}: {shown} is not in the currency of {self._currency[1]}",
                    "convert the amounts, or take the numbers as they stand with --units ignore",
                )
