"""The auction that a user's mechanism gets. What `solve` ignores is decided when it is read."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NoReturn, Self

from exactauction.model.auction import Auction, Row
from exactauction.model.market import Market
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


class _OpenField:
    """An attribute that is decided when it is read, if the auction has left it open."""

    def __set_name__(self, _: type, name: str) -> None:
        self._name = name

    def __get__(self, auction: "OpenAuction | None", _: type) -> object:
        if auction is None:
            return self
        state = vars(auction)
        if decide := state.get("deciders", {}).get(self._name):
            return decide()
        if self._name in state:
            return state[self._name]
        return getattr(super(OpenAuction, auction), self._name)

    def __set__(self, auction: "OpenAuction", _: object) -> NoReturn:
        """Having this puts it before the entries of the auction's own dictionary."""
        raise AttributeError(self._name)


def _open_field() -> Any:
    """Each stands in for an attribute of another type."""
    return _OpenField()


class OpenAuction(Auction):
    """An auction in which some fields are open, so that only their readers split on them."""

    budgets = _open_field()
    clicks = _open_field()
    quality = _open_field()
    value_per_click = _open_field()
    reserve_per_click = _open_field()
    bidders = _open_field()
    items = _open_field()

    def leave_to(self, deciders: Mapping[str, Callable[[], object]], space: Space) -> Self:
        """Have these functions give the open fields, by name."""
        vars(self).update(deciders=deciders, space=space)
        return self

    def with_report(self, bidder: int, *, values: Row, max_prices: Row) -> Auction:
        """A report keeps the clicks and the names, and folds the budgets into maximum prices."""
        report = super().with_report(bidder, values=values, max_prices=max_prices)
        vars(report)["deciders"].pop("budgets", None)
        return report

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __repr__(self) -> str:
        space: Space = vars(self)["space"]
        return "Auction(...)" if space.audience.only_logs() else space.refuse("the auction as text")


def keeping_open(copy: Callable[[Auction, Market], Auction]) -> Callable[..., Auction]:
    """A stand-in for `with_market`, whose copy would else have no clicks, names or budgets."""

    def standin(auction: Auction, market: Market) -> Auction:
        plain = copy(auction, market)
        if not isinstance(auction, OpenAuction):
            return plain
        twin, space = OpenAuction.__new__(OpenAuction), vars(auction)["space"]
        vars(twin).update(vars(plain))
        deciders = dict(vars(auction)["deciders"])
        if "budgets" in deciders:
            deciders["budgets"] = partial(space.refuse, "the budgets of a changed auction")
        return twin.leave_to(deciders, space)

    return standin
