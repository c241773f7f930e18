"""The output of a mechanism."""

import numbers
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, partial
from itertools import compress, repeat
from operator import ge

from exactauction.base.amounts import (
    MAX_PRICE_DIGITS,
    UNAFFORDABLE,
    Exact,
    Utility,
    format_amount,
    parse_amount,
)
from exactauction.base.display import as_html
from exactauction.base.errors import InputError, counted, quote
from exactauction.base.frozen import Frozen
from exactauction.base.public import public
from exactauction.model.arguments import as_list, read_amounts
from exactauction.model.auction import Auction, Row, market_of
from exactauction.model.market import Market, as_array, as_numbers, is_packed
from exactauction.model.tables import Tables, Vector, is_sparse

_parse_price = partial(parse_amount, digits=MAX_PRICE_DIGITS)


@public()
class Outcome(Frozen):
    """An immutable assignment and prices for an auction.

    Only its form is checked. Whether it is feasible or envy-free is for `verify` to judge.

    Args:
        auction: The auction that it is an outcome of.
        assignment: Per bidder, the index of the item won, or `None`.
        prices: One per item, sold or not. For an unsold item, `None` means its reserve.

    Attributes:
        auction, assignment, prices: As given, with the prices as exact amounts.
        utilities: Per bidder, value less price; minus infinity if the price is out of reach.
        welfare: The sum of value less reserve over the sold items.
        revenue: The sum of the prices of the sold items.
        prices_per_click: Per slot, what its winner pays per click; `None` without clicks.
        rule: The name of the rule that computed or judged it.

    Raises:
        InputError: A length, an index or an amount is wrong.

    Example:
        >>> from exactauction import Auction, Outcome
        >>> Outcome(Auction([[10, 1], [8, 0]]), [0, None], [8, None]).utilities
        (Fraction(2, 1), Fraction(0, 1))
    """

    auction: Auction
    #: The rule that it was computed or judged by. It takes no part in comparisons.
    rule: str = "optimal"
    #: The prices in the unit of the auction's market. An outsider's may be fractions of it.
    _prices: Sequence[Exact]
    #: The assignment, with -1 for no item.
    _item_of: Vector[int]

    def __init__(self, auction: Auction, assignment: Sequence[int | None], prices: Row) -> None:
        market = market_of(auction, any_reserves=True)
        bidders, items = market.shape
        entries = as_list(assignment, "assignment", bidders, "bidder")
        item_of = [
            -1 if item is None else _index(item, bidder, items)
            for bidder, item in enumerate(entries)
        ]
        stated = as_list(prices, "prices", items, "item")
        if any(price is None for price in stated):
            stated = _with_reserves(stated, auction, set(item_of))
        amounts = read_amounts(stated, "prices", _parse_price)
        if market.scale != 1:
            amounts = [_whole_if_possible(price * market.scale) for price in amounts]
        self.__dict__.update(auction=auction, _item_of=item_of, _prices=amounts)

    @cached_property
    def assignment(self) -> tuple[int | None, ...]:
        """Per bidder, the index of the item won, or `None`."""
        return tuple([None if item < 0 else item for item in as_numbers(self._item_of)])

    @cached_property
    def prices(self) -> tuple[Fraction, ...]:
        """The price of each item, sold or not."""
        return tuple(map(self._market.amount, self._prices))

    @cached_property
    def utilities(self) -> tuple[Utility, ...]:
        """Per bidder, value less price, or minus infinity for a price that is out of reach.

        Under the rule "optimal" that includes a price at the maximum price. The others allow it.
        """
        market, strict = self._market, self.rule == Outcome.rule
        utilities: list[Utility] = [Fraction(0)] * market.shape[0]
        for bidder, item in self._sales:
            (value, limit), price = market.bid(bidder, item), self._prices[item]
            affords = price < limit if strict else price <= limit
            utilities[bidder] = market.amount(value - price) if affords else UNAFFORDABLE
        return tuple(utilities)

    @cached_property
    def welfare(self) -> Fraction:
        """The sum of value less reserve over the sold items."""
        market, sales = self._market, self._sales
        values: Iterable[Exact] = (market.bid(bidder, item)[0] for bidder, item in sales)
        if is_packed(market.tables) and is_sparse(market.tables):
            values = _values_won(market.tables, self._item_of)
        return market.amount(sum(values) - sum(market.reserves[item] for _, item in sales))

    @property
    def revenue(self) -> Fraction:
        """The sum of the prices of the sold items."""
        return self._market.amount(sum(self._prices[item] for _, item in self._sales))

    @property
    def prices_per_click(self) -> tuple[Fraction | None, ...] | None:
        """For sponsored search, each slot's price over the clicks that its winner gets.

        Those are the slot's clicks times the winner's quality. An unsold slot counts with a
        quality of 1, and a slot without clicks has `None`.
        """
        if self.auction.clicks is None:
            return None
        clicks = list(self.auction.clicks)
        for item, quality in zip(self.assignment, self.auction.quality or (), strict=False):
            if item is not None:
                clicks[item] = self.auction.clicks[item] * quality
        pairs = zip(self.prices, clicks, strict=True)
        return tuple(price / count if count else None for price, count in pairs)

    def records(self) -> list[dict[str, str | Fraction | float | None]]:
        """A row per winner, other bidder and unsold item, for a pandas or polars `DataFrame`.

        The keys are bidder, item, price and utility, with `None` for what a row lacks.
        """
        names, items, sold = self.auction.bidders, self.auction.items, set(self.assignment)
        rows: list[tuple[str | Fraction | float | None, ...]] = [
            (name, None, None, utility)
            if item is None
            else (name, items[item], self.prices[item], utility)
            for name, item, utility in zip(names, self.assignment, self.utilities, strict=True)
        ]
        rows.sort(key=lambda row: row[1] is None)  # polars takes its types from the first rows
        rows += [
            (None, name, self.prices[j], None) for j, name in enumerate(items) if j not in sold
        ]
        return [dict(zip(("bidder", "item", "price", "utility"), row, strict=True)) for row in rows]

    @property
    def _market(self) -> Market:
        return market_of(self.auction, any_reserves=True)

    @cached_property
    def _sales(self) -> list[tuple[int, int]]:
        item_of = as_numbers(self._item_of)
        return list(compress(enumerate(item_of), map(ge, item_of, repeat(0))))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Outcome):
            return NotImplemented
        return (self.assignment, self.prices) == (other.assignment, other.prices)

    def __hash__(self) -> int:
        return hash((self.assignment, self.prices))

    def __repr__(self) -> str:
        return f"Outcome(assignment={self.assignment!r}, prices={self.prices!r})"

    def __reduce__(self) -> tuple[object, ...]:
        arguments = self.auction, self.assignment, tuple(map(format_amount, self.prices))
        return Outcome, arguments, None if self.rule == Outcome.rule else {"rule": self.rule}

    def _repr_html_(self) -> str:
        return as_html(self)


def outcome_in_units(auction: Auction, item_of: Vector[int], prices: Sequence[Exact]) -> Outcome:
    """The outcome that the engine's vectors stand for, with -1 for no item. Nothing is checked."""
    outcome = Outcome.__new__(Outcome)
    outcome.__dict__.update(auction=auction, _item_of=item_of, _prices=prices)
    return outcome


def reassessed(outcome: Outcome, auction: Auction) -> Outcome:
    """The same sales in an auction of the same shape and unit, such as the one behind a lie."""
    return under_rule(outcome_in_units(auction, outcome._item_of, outcome._prices), outcome.rule)


def under_rule(outcome: Outcome, rule: str) -> Outcome:
    """The same sales, as an outcome of the rule of this name."""
    if outcome.rule == rule:
        return outcome
    twin = outcome_in_units(outcome.auction, outcome._item_of, outcome._prices)
    twin.__dict__["rule"] = rule
    return twin


def read_outcome_argument(outcome: object) -> Outcome:
    """Check what a caller gave as an outcome."""
    if not isinstance(outcome, Outcome):
        raise InputError(f"outcome: expected an Outcome, got {quote(outcome)}")
    return outcome


def sales_of(outcome: Outcome) -> Sequence[tuple[int, int]]:
    """Each winner and the item won, in the order of the bidders."""
    return outcome._sales


def prices_in_units(outcome: Outcome) -> Sequence[Exact]:
    """The prices in the unit of `market_of(outcome.auction)`. An outsider's may be fractions."""
    return outcome._prices


def as_outcome(auction: Auction, answer: object) -> Outcome:
    """Read an outcome, or a pair of an assignment and prices, as an outcome of `auction`."""
    if isinstance(answer, Outcome):
        if answer.auction is auction:
            return answer
        return under_rule(Outcome(auction, answer.assignment, answer.prices), answer.rule)
    if isinstance(answer, tuple | list) and len(answer) == 2:
        return Outcome(auction, *answer)
    raise InputError(f"expected an outcome or (assignment, prices), got {quote(answer)}")


def _values_won(tables: Tables[Exact], item_of: Vector[int]) -> list[int]:
    """The winners' values in sparse packed tables, without a search of each row."""
    import numpy as np

    won = as_array(tables.items) == np.repeat(as_array(item_of), np.diff(as_array(tables.starts)))
    values: list[int] = as_array(tables.values)[won].clip(0).tolist()
    return values


def _with_reserves(prices: Sequence[object], auction: Auction, sold: set[int]) -> list[object]:
    for item, price in enumerate(prices):
        if price is None and item in sold:
            raise InputError(f"prices[{item}]: the item is sold, so it needs a price, not null")
    return [
        reserve if price is None else price
        for price, reserve in zip(prices, auction.reserves, strict=True)
    ]


def _index(raw: object, bidder: int, items: int) -> int:
    if type(raw) is not int and (isinstance(raw, bool) or not isinstance(raw, numbers.Integral)):
        raise InputError(
            f"assignment[{bidder}]: expected an item's index or null, got {quote(raw)}"
        )
    index = int(raw)
    if not 0 <= index < items:
        raise InputError(
            f"assignment[{bidder}]: there is no item {quote(index)}; "
            f"the auction has {counted(items, 'item')}, counted from 0"
        )
    return index


def _whole_if_possible(number: Exact) -> Exact:
    return number.numerator if number.denominator == 1 else number
