"""An auction counted in ticks, the paper's alpha, and its perturbation (section 4.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from exactauction.base.amounts import AmountLike, Exact
from exactauction.method import runner
from exactauction.method.solver import default_order
from exactauction.model.arguments import check_size
from exactauction.model.auction import Auction, market_of
from exactauction.model.grid import check_on_grid, read_tick
from exactauction.model.market import NEVER, Market
from exactauction.model.tables import NO_BID, Tables, is_sparse, place_of, row_of


@dataclass(frozen=True)
class Ticks:
    """Whole numbers of ticks. An infinite maximum price is one tick above the value.

    That never binds, and it gives the extraction something to charge.
    """

    tick: Fraction
    #: Plain, with a limit for each place, which accounts for the budget. It is 0 for no bid.
    tables: Tables[Exact]

    @property
    def order(self) -> Sequence[int]:
        """The order of the bidders. It is fixed beforehand, so that no offset can change it."""
        return default_order(runner.fastest(Market(self.tables, 1)))

    def max_price(self, bidder: int, item: int) -> Fraction:
        """The maximum price of a bid that exists, as an amount."""
        return self.tables.limits[place_of(self.tables, bidder, item)] * self.tick

    def perturbed(self, steps: int, ranks: Sequence[int] | None = None) -> Tables[Exact]:
        """New tables for a run, in steps of which `steps` make a tick.

        The limit of pair t, counted row by row, is lower by `ranks[t]` steps, unless it is 0.
        """
        tables, width = self.tables, self.tables.width
        if ranks is None:
            ranks = [0] * len(tables.values)
        elif is_sparse(tables):
            ranks = [
                ranks[bidder * width + item]
                for bidder in range(len(tables.budgets))
                for item in tables.items[slice(*row_of(tables, bidder))]
            ]
        tables = tables._replace(
            values=[value * steps if value > 0 else value for value in tables.values],
            limits=[x and x * steps - rank for x, rank in zip(tables.limits, ranks, strict=True)],
            reserves=[reserve * steps for reserve in tables.reserves],
        )
        return runner.fastest(Market(tables, 1))


def in_ticks(auction: Auction, tick: AmountLike) -> Ticks:
    """Count every amount in ticks, or name the first that is no multiple of the tick."""
    market, size = market_of(auction), read_tick(tick)
    check_size(*market.shape)
    check_on_grid(auction, size)
    top, bottom = (size * market.scale).as_integer_ratio()
    plain = market.plain
    tables = plain._replace(
        values=[NO_BID] * len(plain.values),
        limits=[0] * len(plain.values),
        budgets=[NEVER] * len(plain.budgets),
        reserves=[units * bottom // top for units in market.reserves],
    )
    for bidder in range(market.shape[0]):
        for item, value, limit in market.offers(bidder):
            place = place_of(tables, bidder, item)
            tables.values[place] = whole = value * bottom // top
            tables.limits[place] = whole + 1 if isinstance(limit, float) else limit * bottom // top
    return Ticks(size, tables)
