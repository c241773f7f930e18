"""Items that have two columns, one of values and one of maximum prices: value_top and max_top."""

import re
from typing import NamedTuple

from exactauction.formats.options import note
from exactauction.formats.tables.lines import Line
from exactauction.formats.tables.wide.roles import Side
from exactauction.words.labels import meaning
from exactauction.words.vocabulary import Level, Meaning

_TOKEN = re.compile(r"[0-9]+|[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*")
# The paper's letters. "b" may be a bid as well as a budget.
_LETTERS = {
    "v": Meaning("value", Level.SURE),
    "m": Meaning("max_price", Level.MAYBE),
    "b": Meaning("max_price", Level.NONE),
}
_SAMPLE = 200


class _Split(NamedTuple):
    #: What the label's first or last words mean.
    affix: Meaning
    item: str


def pair_up(items: Side) -> dict[Line, str]:
    """Move each item's maximum prices to `items.facts`, and return the items' own names."""
    if any(line.given and line.meaning.role == "max_price" for line in items.lines):
        return {}
    splits = {line: _split(line.label) for line in items.lines if not line.given}
    valued = [
        line
        for line, (affix, _) in splits.items()
        if affix.role == "value" or (not affix.role and line.meaning.level < Level.LIKELY)
    ]
    values = {splits[line].item.casefold(): line for line in valued}
    limits = {
        values[key]: line
        for line, (affix, item) in splits.items()
        if affix.role == "max_price" and (key := item.casefold()) in values
    }
    if not limits:
        return {}
    level = min(splits[line].affix.level for line in limits.values())
    explicit = all(splits[line].affix.role for line in limits)
    offered = sum(
        affix.role == "max_price" and item.casefold() in values for affix, item in splits.values()
    )
    complete = len(limits) == len(valued) == offered
    ordered = [limits[line] for line in values.values() if line in limits]
    if complete and (level >= Level.SURE or (explicit and level >= Level.MAYBE)):
        items.facts["max_price"] = ordered
        taken = set(ordered)
        items.lines = [line for line in items.lines if line not in taken]
        for line in limits:
            line.meaning = Meaning()
        return {line: splits[line].item for line in limits if not splits[line].item.isdecimal()}
    value, first = next(iter(limits.items()))
    letter = first.label.replace(splits[first].item, "").strip(" _-").lower() in _LETTERS
    if letter and not (explicit and complete):  # "Shirt" and "Shirt M"
        return {}
    use, keep = (_options(ordered, role) for role in ("max_price", "keep"))
    cause = f"may hold the maximum prices of {value} and not be an item"
    if explicit or level >= Level.SURE or (complete and len(limits) > 1):
        use = use if complete else "every item's maximum prices with --columns max_price=..."
        raise first.doubt(f"{cause}; say {use}, or {keep} if it is an item")
    note(first.said(f"was read as an item, but {cause}; see {use}"))  # "Pro" and "Pro Max"
    return {}


def suspect_pairs(bidders: Side) -> None:
    """A bidder "Ann max" beside Ann may be her maximum prices, which we do not read that way."""
    names = {line.label for line in bidders.lines[:_SAMPLE]}
    for line in bidders.lines[:_SAMPLE]:
        affix, name = _split(line.label)
        if affix.means("max_price", level=Level.MAYBE) and name in names and not line.given:
            line.meaning = Meaning("detail", Level.LIKELY)


def _options(lines: list[Line], role: str) -> str:
    return " ".join(line.option(role) for line in lines[:20]) + " ..." * (len(lines) > 20)


def _split(label: str) -> _Split:
    if label.endswith(".1"):  # how pandas tells two headers apart
        return _Split(Meaning("max_price", Level.MAYBE), label.removesuffix(".1"))
    # "value_per_click" and "Max price (EUR)" name no item.
    tokens = [] if meaning(label).level >= Level.SURE else list(_TOKEN.finditer(label[:200]))
    for size in (2, 1):
        if len(tokens) <= size:
            continue
        start, end = tokens[size].start(), tokens[-size].start()
        for affix, item in ((label[:start], label[start:]), (label[end:], label[:end])):
            bare = affix.strip(" _-:.()[]")
            found = _LETTERS.get(bare.lower()) or meaning(bare)
            role = "max_price" if found.role == "budget" else found.role
            whole = found.level >= Level.SURE or size == 1
            if whole and role in ("value", "max_price"):
                return _Split(Meaning(role, found.level), item.strip(" _-:.()[]"))
    return _Split(Meaning(), label)
