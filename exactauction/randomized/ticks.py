"""An auction counted in ticks, the paper's alpha, and its perturbation (section 4.1)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from exactauction.base.amounts import AmountLike
from exactauction.method import runner
from exactauction.method.solver import default_order
from exactauction.model.arguments import check_size
from exactauction.model.auction import Auction, market_of
from exactauction.model.grid import check_on_grid, read_tick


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
        return default_order(runner.fastest(market_of(self.perturbed({}, 1))))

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
    market, size = market_of(auction), read_tick(tick)
    check_size(*market.shape)
    check_on_grid(auction, size)
    top, bottom = (size * market.scale).as_integer_ratio()
    values, max_prices = ([[0] * market.shape[1] for _ in market.budgets] for _ in range(2))
    for bidder, row in enumerate(values):
        for item, value, limit in market.offers(bidder):
            row[item] = value * bottom // top
            unlimited = isinstance(limit, float)
            max_prices[bidder][item] = row[item] + 1 if unlimited else int(limit * bottom // top)
    return Ticks(size, values, max_prices, [units * bottom // top for units in market.reserves])
