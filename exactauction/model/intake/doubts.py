"""The labels of a frame that hardly name a bidder or an item, and must not bid or be sold."""

from collections.abc import Sequence

from exactauction.base.errors import InputError, quote
from exactauction.words.labels import meaning
from exactauction.words.vocabulary import Level

_AT_EACH_END = 50  # labels that are looked at; such rows and columns stand at a table's edge

#: A role, how strongly a label must suggest it, and the argument that takes it.
_ROLES = {
    "budget": (Level.LIKELY, "budgets"),
    "max_price": (Level.LIKELY, "budgets"),
    "reserve": (Level.LIKELY, "reserves"),
    "clicks": (Level.LIKELY, "clicks"),
    "value_per_click": (Level.SURE, "value_per_click"),
    "max_price_per_click": (Level.SURE, "max_price_per_click"),
    "reserve_per_click": (Level.SURE, "reserve_per_click"),
    "index": (Level.SURE, ""),
    "id": (Level.SURE, ""),
    "margin": (Level.SURE, ""),
    "quantity": (Level.SURE, ""),
    "bidder": (Level.EXACT, ""),
    "item": (Level.EXACT, ""),
}


def refuse_roles(labels: Sequence[object], noun: str) -> None:
    """Refuse the first label of the bidders' rows or the items' columns that has a role."""
    for label in (*labels[:_AT_EACH_END], *labels[_AT_EACH_END:][-_AT_EACH_END:]):
        role, level = meaning(str(label))
        if role in _ROLES and level >= _ROLES[role][0]:
            argument = _ROLES[role][1]
            way = f"take it out, and pass it as {argument}=" if argument else "take it out"
            if role in ("bidder", "item") and noun == "item":
                way = "pivot the frame to a row per bidder and a column per item"
            raise InputError(
                f"values: the {'row' if noun == 'bidder' else 'column'} {quote(label)} seems to "
                f"be no {noun}; {way}, or list it in {noun}s= if it is one"
            )


def names_the(label: object, noun: str) -> bool:
    """Whether the heading of an index or a column says that it holds the bidders, or the items."""
    return isinstance(label, str) and meaning(label).means(noun)
