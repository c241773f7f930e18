"""An auction counted in ticks, the paper's alpha, and its perturbation (section 4.1)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from exactauction.base.amounts import NO_LIMIT, AmountLike, format_amount, parse_amount
from exactauction.base.errors import InputError, quote
from exactauction.method import runner
from exactauction.method.solver import default_order
from exactauction.model.auction import Auction
from exactauction.model.market import Number, max_price_row, unscaled


def read_tick(tick: AmountLike, place: str = "tick") -> Fraction:
    """Read the step of a price grid."""
    amount = Fraction(parse_amount(tick, place))
    if amount == 0:
        raise InputError(f"{place}: must be above 0")
    return amount


@dataclass(frozen=True)
class Ticks:
    """Whole numbers of ticks. An infinite maximum price is one tick above the value.

    That never binds, and it gives the extraction something to charge.
    """

    tick: Fraction
    values: list[list[int]]
    max_prices: list[list[int]]
    reserves: list[int]

    @property
    def order(self) -> Sequence[int]:
        """The order of the bidders. It is fixed beforehand, so that no offset can change it."""
        return default_order(runner.fastest_market(self.perturbed({}, 1)))

    def perturbed(self, ranks: Mapping[tuple[int, int], int], steps: int) -> Auction:
        """Lower the maximum price of each ranked pair by `rank` steps, where `steps` make a tick.

        The result counts in steps. A maximum price of 0, which is no bid, stays 0.
        """
        max_prices = [[limit * steps for limit in row] for row in self.max_prices]
        for (bidder, item), rank in ranks.items():
            max_prices[bidder][item] = max(max_prices[bidder][item] - rank, 0)
        return Auction(
            [[value * steps for value in row] for row in self.values],
            max_prices=max_prices,
            reserves=[reserve * steps for reserve in self.reserves],
        )


def in_ticks(auction: Auction, tick: AmountLike) -> Ticks:
    """Count every amount in ticks, or name the first that is no multiple of the tick."""
    size = read_tick(tick)
    market, unit = auction._plain, size * auction._scale

    def count(number: Number, what: str, item: int, bidder: int | None = None) -> int:
        ticks, rest = divmod(number * unit.denominator, unit.numerator)
        if rest:
            owner = "" if bidder is None else f" of {quote(auction.bidders[bidder])}"
            amount = format_amount(unscaled(number, auction._scale))
            raise InputError(
                f"the {what}{owner} for {quote(auction.items[item])} is {amount}, "
                f"which is no multiple of the tick {format_amount(size)}"
            )
        return int(ticks)

    values = [
        [count(value, "value", item, bidder) for item, value in enumerate(row)]
        for bidder, row in enumerate(market.values)
    ]
    max_prices = [
        [
            row[item] + 1 if limit is NO_LIMIT else count(limit, "maximum price", item, bidder)
            for item, limit in enumerate(max_price_row(market, bidder))
        ]
        for bidder, row in enumerate(values)
    ]
    reserves = [count(reserve, "reserve", item) for item, reserve in enumerate(market.reserves)]
    return Ticks(size, values, max_prices, reserves)
