"""The labels of a frame that hardly name a bidder or an item, and must not bid or be sold."""

import warnings
from collections.abc import Sequence

from exactauction.base.errors import InputError, InputWarning, quote
from exactauction.model.fields import FIELDS
from exactauction.words.axes import meanings
from exactauction.words.labels import meaning
from exactauction.words.vocabulary import Level

#: The argument that takes each role. One maximum price for each bidder is a budget.
_ARGUMENTS = {one.role: name for name, one in FIELDS.items() if name != "values"}
_ARGUMENTS["max_price"] = "budgets"
_OTHER_ROLES = ("index", "id", "total", "quantity", "figure")


def check_labels(labels: Sequence[object], noun: str) -> None:
    """Refuse a row or column that surely has a role, and warn of one that usually has.

    `read_auction` would give the first its role, and ask about the second.
    """
    for label, (role, level) in meanings(list(map(str, labels)), noun).items():
        is_long = role in ("bidder", "item") and level == Level.EXACT
        if level < Level.LIKELY or not (is_long or role in _ARGUMENTS or role in _OTHER_ROLES):
            continue
        way = "take it out" + (
            f", and pass it as {_ARGUMENTS[role]}=" if role in _ARGUMENTS else ""
        )
        if is_long and noun == "item":
            way = "pivot the frame to a row per bidder and a column per item"
        message = (
            f"values: the {'row' if noun == 'bidder' else 'column'} {quote(label)} seems to be no "
            f"{noun}; use read_auction(frame), or {way}, or list it in {noun}s= if it is one"
        )
        if level >= Level.SURE and role not in ("quality", "quantity"):
            raise InputError(message)
        warnings.warn(message, InputWarning, stacklevel=5)


def names_the(label: object, noun: str) -> bool:
    """Whether the heading of an index or a column says that it holds the bidders, or the items."""
    return isinstance(label, str) and meaning(label).means(noun)
