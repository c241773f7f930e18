"""Items that have two columns, one of values and one of maximum prices: value_top and max_top."""

import re

from exactauction.reading.layouts.wide.evidence import Side
from exactauction.reading.ledger import Ledger
from exactauction.reading.sheet import Line
from exactauction.words.labels import meaning
from exactauction.words.vocabulary import Level, Meaning

_TOKEN = re.compile(r"[0-9]+|[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*")
_LETTERED = re.compile(r"[VM]_?[0-9]+")
# The paper's letters.
_LETTERS = {"v": Meaning("value", Level.SURE), "m": Meaning("max_price", Level.MAYBE)}
_GLUE = " _-:.()[]"


def pair_up(items: Side, ledger: Ledger) -> dict[Line, str]:
    """Move each item's maximum prices to `items.fields`, and return the items' own names."""
    if any(line.given and line.meaning.role == "max_price" for line in items.lines):
        return {}
    splits = {line: _split(line.label) for line in items.lines if not line.given}
    valued = [
        line
        for line, (affix, _) in splits.items()
        if affix.role == "value" or (not affix.role and line.meaning.level < Level.LIKELY)
    ]
    values = {splits[line][1].casefold(): line for line in valued}
    offered = [
        (values[item.casefold()], line)
        for line, (affix, item) in splits.items()
        if affix.role == "max_price" and item.casefold() in values
    ]
    if not (limits := dict(offered)):
        return {}
    ordered = [limits[line] for line in valued if line in limits]
    complete = len(limits) == len(valued) == len(offered)
    explicit = all(splits[line][0].role for line in limits)
    level = min(splits[line][0].level for line in ordered)
    if complete and (explicit or level >= Level.SURE):
        items.fields["max_price"] = ordered
        items.lines = [line for line in items.lines if line not in set(ordered)]
        for line in limits:
            line.meaning = Meaning()
        return {line: splits[line][1] for line in limits if not splits[line][1].isdecimal()}
    if complete or explicit or level > Level.MAYBE:  # "Pro" and "Pro Max" beside "Mini" are items
        use, keep = (_options(ordered, role) for role in ("max_price", "keep"))
        use = use if complete else "every item's maximum prices with --columns max_price=..."
        value, first = offered[0]
        ledger.doubt(
            Level.LIKELY if explicit or level > Level.MAYBE else Level.MAYBE,
            first.said(f"may hold the maximum prices of {value}, and not be an item"),
            f"say {use}, or {keep} if it is an item",
        )
    return {}


def _options(lines: list[Line], role: str) -> str:
    return " ".join(line.option(role) for line in lines[:20]) + " ..." * (len(lines) > 20)


def _split(label: str) -> tuple[Meaning, str]:
    """What a label's first or last words mean, and the item that the rest names."""
    if label.endswith(".1"):  # how pandas tells two headers apart
        return Meaning("max_price", Level.MAYBE), label.removesuffix(".1")
    label = label.lower() if _LETTERED.fullmatch(label) else label
    # "value_per_click" and "Max price (EUR)" name no item.
    tokens = [] if meaning(label).level >= Level.SURE else list(_TOKEN.finditer(label[:200]))
    for size in (2, 1):
        if len(tokens) <= size:
            continue
        start, end = tokens[size].start(), tokens[-size].start()
        for affix, item in ((label[:start], label[start:]), (label[end:], label[:end])):
            role, level = _LETTERS.get(bare := affix.strip(_GLUE)) or meaning(bare)
            if role == "budget" and level > Level.MAYBE:  # "budget hotels" are no limit on hotels
                is_adjective = label.startswith(f"{bare} ")
                role, level = "max_price", Level.LIKELY if is_adjective else level
            if (level >= Level.SURE or size == 1) and role in ("value", "max_price"):
                return Meaning(role, level), item.strip(_GLUE)
    return Meaning(), label
