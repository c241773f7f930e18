"""Whether a wide table has its bidders in the rows or in the columns."""

import re
from collections.abc import Sequence

from exactauction.base.errors import quote
from exactauction.formats.options import TableOptions, note
from exactauction.formats.tables.framing import Frame
from exactauction.formats.tables.lines import Line
from exactauction.words.labels import concepts, words
from exactauction.words.vocabulary import vocabulary

# How much a word speaks for bidders. Houses and projects can bid too, and students be bid for.
_WEIGHTS = {"bidder": 2, "advertiser": 2, "person": 1, "item": -2, "thing": -1}
_SAMPLE = 200


def is_transposed(frame: Frame, options: TableOptions) -> bool:
    """Weigh the labels. Several must agree before a table is turned without being asked."""
    if options.transpose or options.layout is not None or "bidder" in options.columns:
        return options.transpose
    corner = frame.corner
    if corner is None or not frame.columns:
        return False
    heading = re.split(r"[\\/|]| x | by ", corner.label)[0]  # "bidder \ item" names the rows first
    own = _weight(heading)
    # Each vote is positive if it speaks for bidders in the rows.
    votes = [own, kind_of([line.label for line in frame.rows])]
    votes += [-kind_of([line.label for line in frame.columns])]
    votes += [_facts(frame.columns), -_facts(frame.rows)]
    if own > 0 or sum(votes) > 0:
        return False
    if sum(votes) <= -4 and max(votes) <= 0:
        note("the rows were read as items and the columns as bidders; if not, say --layout wide")
        return True
    if sum(votes) < 0 and min(votes[:3]) < 0:
        labels = (corner.label, frame.rows[0].label if frame.rows else "", frame.columns[0].label)
        label = labels[votes.index(min(votes[:3]))]
        raise corner.row.error(
            corner.column,
            f"{quote(label)} suggests that the rows are items; say --transpose if they are, "
            "or --layout wide if they are bidders",
        )
    people = [given_names([line.label for line in lines]) for lines in (frame.rows, frame.columns)]
    unknown = concepts(heading)[:1] == [""] and not corner.meaning.role
    if people[0] < people[1] or (unknown and people[0] <= 0):
        note(corner.said("was read as a list of bidders; if they are items, say --transpose"))
    return False


def kind_of(labels: Sequence[str]) -> int:
    """Above 0 for a series such as "Bidder 1", "Bidder 2", and below 0 for "Lot A", "Lot B"."""
    weights = [_weight(label) if len(words(label)) > 1 else 0 for label in labels[:_SAMPLE]]
    return next((w for w in set(weights) if w and 2 * weights.count(w) > len(weights)), 0)


def given_names(labels: Sequence[str]) -> int:
    """1 if half the labels are common names of people, and -1 if of advertising slots."""
    kinds = [vocabulary().names.get("".join(words(label)[:1])) for label in labels[:_SAMPLE]]
    return (2 * kinds.count("bidders") >= len(kinds)) - (2 * kinds.count("items") >= len(kinds))


def _weight(label: str) -> int:
    return next((_WEIGHTS[found] for found in concepts(label) if found in _WEIGHTS), 0)


def _facts(lines: list[Line]) -> int:
    """Above 0 if the lines include budgets, so that those across them are bidders."""
    ends = [line.meaning for line in (*lines[:3], *lines[-3:])]
    budgets = any(found.means("budget") for found in ends)
    return 2 * (budgets - any(found.means("reserve", "clicks") for found in ends))
