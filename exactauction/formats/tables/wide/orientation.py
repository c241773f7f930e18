"""Whether a wide table has its bidders in the rows or in the columns."""

import re

from exactauction.base.errors import quote
from exactauction.formats.options import TableOptions, note
from exactauction.formats.tables.lines import Line
from exactauction.formats.tables.wide.framing import Frame
from exactauction.words.labels import concepts
from exactauction.words.sides import familiar_kind, kind, series_kind


def is_transposed(frame: Frame, options: TableOptions) -> bool:
    """Weigh the labels. Several must agree before a table is turned without being asked."""
    if options.transpose or options.layout is not None or "bidder" in options.columns:
        return options.transpose
    corner = frame.corner
    if corner is None or not frame.columns:
        return False
    heading = re.split(r"[\\/|]| x | by ", corner.label)[0]  # "bidder \ item" names the rows first
    rows, columns = ([line.label for line in lines] for lines in (frame.rows, frame.columns))
    # Each vote is positive if it speaks for bidders in the rows.
    labelled = [kind(heading), series_kind(rows), -series_kind(columns)]
    votes = [*labelled, _facts(frame.columns), -_facts(frame.rows)]
    if labelled[0] > 0 or sum(votes) > 0:
        return False
    if sum(votes) <= -4 and max(votes) <= 0:
        note("the rows were read as items and the columns as bidders; if not, say --layout wide")
        return True
    if sum(votes) < 0 and min(labelled) < 0:
        label = (corner.label, "".join(rows[:1]), columns[0])[labelled.index(min(labelled))]
        raise corner.row.error(
            corner.column,
            f"{quote(label)} suggests that the rows are items; say --transpose if they are, "
            "or --layout wide if they are bidders",
        )
    unknown = concepts(heading)[:1] == [""] and not corner.meaning.role
    people = familiar_kind(rows)
    if rows and (people < familiar_kind(columns) or (unknown and people <= 0)):
        under = f" under {quote(corner.label)}" if corner.label else ""
        note(f"the names{under} were read as bidders; if they are items, say --transpose")
    return False


def _facts(lines: list[Line]) -> int:
    """Above 0 if the lines include budgets, so that those across them are bidders."""
    ends = [line.meaning for line in (*lines[:3], *lines[-3:])]
    budgets = any(found.means("budget") for found in ends)
    return 2 * (budgets - any(found.means("reserve", "clicks") for found in ends))
