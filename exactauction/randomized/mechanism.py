"""Randomized tie-breaking (section 4.1), extraction (4.3) and rounded prices (4.5)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from exactauction.base.amounts import AmountLike
from exactauction.base.public import public
from exactauction.method import runner
from exactauction.model.auction import Auction, market_of
from exactauction.model.outcome import Outcome, outcome_in_units
from exactauction.randomized.draws import Draws, read_seed
from exactauction.randomized.ticks import Ticks, in_ticks


@dataclass(frozen=True)
class Lottery:
    """A winner pays `stake` with `probability`, and otherwise nothing. She did pay `charge`."""

    bidder: int
    stake: Fraction
    probability: Fraction
    charge: Fraction


@public(Lottery=Lottery)
@dataclass(frozen=True)
class RandomizedOutcome:
    """One draw of the randomized mechanism."""

    seed: int
    tick: Fraction
    #: Per bidder and item, how much was taken off the maximum price.
    offsets: tuple[tuple[Fraction, ...], ...]
    #: The assignment, with the prices and utilities that are expected before the extraction.
    outcome: Outcome
    #: One per winner, or `None` if there was no extraction and winners simply pay the prices.
    lotteries: tuple[Lottery, ...] | None

    @property
    def rounded(self) -> Outcome:
        """The same assignment, with each price rounded up to a multiple of the tick."""
        return rounded_up(self.outcome, self.tick)

    @property
    def rounded_is_feasible(self) -> bool:
        """Whether all can afford the rounded prices. If so they are bidder-optimal (Lemma 14)."""
        return all(utility >= 0 for utility in self.rounded.utilities)


def break_ties(auction: Auction, *, tick: AmountLike, seed: int | None = None) -> RandomizedOutcome:
    """Run the method on maximum prices that are lowered at random, by less than a tick.

    This alone is not truthful in expectation (Example 2). The offsets depend on nothing but the
    seed, the tick and the numbers of bidders and items.

    Raises:
        InputError: An amount is no multiple of the tick.
    """
    return _tie_break(auction, in_ticks(auction, tick), read_seed(seed))


def randomize(auction: Auction, *, tick: AmountLike, seed: int | None = None) -> RandomizedOutcome:
    """`break_ties`, then extraction, which makes it truthful in expectation (Theorem 6).

    A winner pays either nothing or her perturbed maximum price, which can exceed her value.
    """
    ticks = in_ticks(auction, tick)
    draw = _tie_break(auction, ticks, read_seed(seed))
    lotteries = []
    for bidder, item in enumerate(draw.outcome.assignment):
        if item is not None:
            stake = ticks.max_prices[bidder][item] * ticks.tick - draw.offsets[bidder][item]
            chance = draw.outcome.prices[item] / stake
            pays = Draws(draw.seed, f"charge {bidder}").below(chance.denominator) < chance.numerator
            lotteries.append(Lottery(bidder, stake, chance, stake if pays else Fraction(0)))
    return RandomizedOutcome(draw.seed, draw.tick, draw.offsets, draw.outcome, tuple(lotteries))


def perturbed_outcome(auction: Auction, ticks: Ticks, ranks: Sequence[int]) -> Outcome:
    """The outcome when pair t, counted row by row, has the offset `tick * ranks[t] / (N + 1)`."""
    steps = len(ranks) + 1
    pairs = product(range(auction.shape[0]), range(auction.shape[1]))
    perturbed = ticks.perturbed(dict(zip(pairs, ranks, strict=True)), steps)
    run = runner.Runner(runner.fastest(market_of(perturbed)), ticks.order).advance()
    result = outcome_in_units(perturbed, *run.result())
    prices = [price * ticks.tick / steps for price in result.prices]
    return Outcome(auction, result.assignment, prices)


def rounded_up(outcome: Outcome, tick: Fraction) -> Outcome:
    """The same assignment, with each price rounded up to a multiple of `tick`."""
    prices = [math.ceil(price / tick) * tick for price in outcome.prices]
    return Outcome(outcome.auction, outcome.assignment, prices)


def _tie_break(auction: Auction, ticks: Ticks, seed: int) -> RandomizedOutcome:
    bidders, items = auction.shape
    ranks = Draws(seed, "offsets").shuffled(bidders * items)
    step = ticks.tick / (len(ranks) + 1)
    offsets = tuple(
        tuple(rank * step for rank in ranks[bidder * items : (bidder + 1) * items])
        for bidder in range(bidders)
    )
    outcome = perturbed_outcome(auction, ticks, ranks)
    return RandomizedOutcome(seed, ticks.tick, offsets, outcome, None)
