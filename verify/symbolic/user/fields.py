"""The auction that a user's mechanism gets. What `solve` ignores is decided when it is read."""

from collections.abc import Callable, Sequence
from typing import Any, NoReturn, Self

from exactauction.model.auction import Auction, Row
from verify.symbolic.user.amounts import Space


class Name:
    """A bidder's or an item's name, which could be any text. It differs from its fellows."""

    def __init__(self, field: str, space: Space) -> None:
        self.field, self.space = field, space

    @staticmethod
    def are_distinct(names: Sequence[object], field: str) -> bool:
        """Whether these are all names from one field of the auction, and none repeats."""
        ours = all(isinstance(name, Name) and name.field == field for name in names)
        return ours and len(set(map(id, names))) == len(names)

    def _refuse(self, *_: object) -> NoReturn:
        self.space.explorer.give_up(f"the mechanism looks into the names in `{self.field}`")

    def __eq__(self, other: object) -> bool:
        if not (isinstance(other, Name) and other.field == self.field):
            self._refuse()
        return other is self

    def __format__(self, spec: str) -> str:
        return format("name", spec) if self.space.audience.only_logs() else self._refuse()

    def __repr__(self) -> str:
        return format(self)

    def __deepcopy__(self, memo: object) -> Self:
        return self

    __hash__ = __getattr__ = __len__ = __iter__ = __getitem__ = __contains__ = _refuse
    __lt__ = __le__ = __gt__ = __ge__ = __add__ = __radd__ = __int__ = __fspath__ = _refuse

    def __bool__(self) -> bool:
        return True


def _decided_when_read(field: str) -> Any:
    return property(lambda auction: vars(auction)["decide"](field))


class OpenAuction(Auction):
    """An auction whose budgets, clicks and names are open, so that only readers split on them."""

    budgets = _decided_when_read("budgets")
    clicks = _decided_when_read("clicks")
    bidders = _decided_when_read("bidders")
    items = _decided_when_read("items")

    def leave_to(self, decide: Callable[[str], object], space: Space) -> Self:
        """Have `decide` give the open fields, by name."""
        vars(self).update(decide=decide, space=space)
        return self

    def with_report(self, bidder: int, *, values: Row, max_prices: Row) -> Auction:
        """A report keeps the clicks and the names, and folds the budgets into maximum prices."""
        plain = super().with_report(bidder, values=values, max_prices=max_prices)
        report = OpenAuction.__new__(OpenAuction)
        vars(report).update(vars(plain))
        return report.leave_to(
            lambda field: getattr(plain if field == "budgets" else self, field), vars(self)["space"]
        )

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __repr__(self) -> str:
        space: Space = vars(self)["space"]
        return "Auction(...)" if space.audience.only_logs() else space.refuse("the auction as text")
