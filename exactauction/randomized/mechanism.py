"""Randomized tie-breaking (section 4.1), extraction (4.3) and rounded prices (4.5)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias, cast

from exactauction.base.amounts import AmountLike
from exactauction.base.public import public
from exactauction.method import runner
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from exactauction.model.market import as_numbers
from exactauction.model.outcome import Outcome
from exactauction.randomized.draws import Draws, read_seed
from exactauction.randomized.ticks import Ticks, in_ticks

_Table: TypeAlias = tuple[tuple[Fraction, ...], ...]
_FROM_THE_SEED = cast("_Table", None)


@dataclass(frozen=True)
class Lottery:
    """A winner pays `stake` with `probability`, and otherwise nothing. `charge` was drawn."""

    bidder: int
    stake: Fraction
    probability: Fraction
    charge: Fraction


class _Offsets:
    """A field that may be given as `None`. It is then drawn from the seed when it is first read.

    It has an entry for every pair, which a large auction with few bids should not pay for.
    """

    def __get__(self, draw: "RandomizedOutcome | None", owner: type) -> _Table:
        if draw is None:
            raise AttributeError("offsets")
        if vars(draw)["offsets"] is None:
            bidders, items = draw.outcome.auction.shape
            ranks, step = _ranks(draw.seed, bidders * items), draw.tick / (bidders * items + 1)
            vars(draw)["offsets"] = tuple(
                tuple(rank * step for rank in ranks[bidder * items : (bidder + 1) * items])
                for bidder in range(bidders)
            )
        offsets: _Table = vars(draw)["offsets"]
        return offsets

    def __set__(self, draw: "RandomizedOutcome", offsets: _Table | None) -> None:
        vars(draw)["offsets"] = offsets


@public(Lottery=Lottery)
@dataclass(frozen=True)
class RandomizedOutcome:
    """One draw of the randomized mechanism.

    Attributes:
        seed: The seed that replays this draw.
        tick: The unit of which all amounts are multiples.
        offsets: Per bidder and item, how much was taken off the maximum price.
        outcome: The assignment, with the prices and utilities that are expected before extraction.
        lotteries: For each winner, the `bidder`, the `stake`, the `probability` of paying it, and
            the `charge` that was drawn. It is `None` without extraction: winners pay the prices.
    """

    seed: int
    tick: Fraction
    offsets: _Table
    outcome: Outcome
    lotteries: tuple[Lottery, ...] | None

    @property
    def rounded(self) -> Outcome:
        """The same assignment, with each price rounded up to a multiple of the tick."""
        return rounded_up(self.outcome, self.tick)

    @property
    def rounded_is_feasible(self) -> bool:
        """Whether all can afford the rounded prices. If so they are bidder-optimal (Lemma 14)."""
        return all(utility >= 0 for utility in self.rounded.utilities)

    @property
    def bidder_optimal(self) -> Outcome | None:
        """The bidder-optimal outcome that this draw rounds to, or `None` if none was found.

        It has the rounded prices. Its assignment is the draw's if all can afford those, and else
        that of `solve` if, at the draw's prices, that serves every bidder as well. Where the
        rematch condition holds, one of the two does: `rematch_rounds` in verify/coq/Rounding.v.
        """
        if self.rounded_is_feasible:
            return self.rounded
        best = solve(self.outcome.auction)
        in_this_draw = Outcome(best.auction, best.assignment, self.outcome.prices)
        return best if in_this_draw.utilities == self.outcome.utilities else None


setattr(RandomizedOutcome, "offsets", _Offsets())  # noqa: B010 (in the class it is a default)


def break_ties(auction: Auction, *, tick: AmountLike, seed: int | None = None) -> RandomizedOutcome:
    """Run the method on maximum prices that are lowered at random, by less than a tick.

    This alone is not truthful in expectation (Example 2). The offsets depend on nothing but the
    seed, the tick and the numbers of bidders and items.

    Args:
        auction: The auction.
        tick: A unit of which every amount is a multiple, such as "0.01". Announce it beforehand.
        seed: Replays a draw. By default one is taken from the operating system.

    Returns:
        The draw, without lotteries.

    Raises:
        InputError: An amount is no multiple of the tick, or the tick or the seed is malformed.

    Example:
        >>> from exactauction import Auction, break_ties
        >>> draw = break_ties(Auction([[10], [10]], budgets=[5, 7]), tick=1, seed=1)
        >>> draw.outcome.assignment, 4 < draw.outcome.prices[0] < 5
        ((None, 0), True)
        >>> draw.bidder_optimal.prices
        (Fraction(5, 1),)
    """
    return _tie_break(auction, in_ticks(auction, tick), read_seed(seed))


def randomize(auction: Auction, *, tick: AmountLike, seed: int | None = None) -> RandomizedOutcome:
    """`break_ties`, then extraction, which makes it truthful in expectation (Theorem 6).

    A winner pays either nothing or the whole lowered maximum price, which can exceed the value.

    Args:
        auction: The auction.
        tick: A unit of which every amount is a multiple, such as "0.01". Announce it beforehand.
        seed: Replays a draw. By default one is taken from the operating system.

    Returns:
        The draw, with a lottery for each winner.

    Raises:
        InputError: An amount is no multiple of the tick, or the tick or the seed is malformed.

    Example:
        >>> from exactauction import Auction, randomize
        >>> [lottery] = randomize(Auction([[10], [10]], budgets=5), tick=1, seed=1).lotteries
        >>> lottery.stake, lottery.probability
        (Fraction(14, 3), Fraction(13, 14))
    """
    ticks = in_ticks(auction, tick)
    draw = _tie_break(auction, ticks, read_seed(seed))
    ranks, lotteries = _ranks(draw.seed, math.prod(auction.shape)), []
    for bidder, item in enumerate(draw.outcome.assignment):
        if item is not None:
            offset = ranks[bidder * auction.shape[1] + item] * ticks.tick / (len(ranks) + 1)
            stake = ticks.max_price(bidder, item) - offset
            chance = draw.outcome.prices[item] / stake
            pays = Draws(draw.seed, f"charge {bidder}").below(chance.denominator) < chance.numerator
            lotteries.append(Lottery(bidder, stake, chance, stake if pays else Fraction(0)))
    return RandomizedOutcome(draw.seed, draw.tick, _FROM_THE_SEED, draw.outcome, tuple(lotteries))


def perturbed_outcome(auction: Auction, ticks: Ticks, ranks: Sequence[int]) -> Outcome:
    """The outcome when pair t, counted row by row, has the offset `tick * ranks[t] / (N + 1)`."""
    steps = len(ranks) + 1
    item_of, prices = runner.Runner(ticks.perturbed(steps, ranks), ticks.order).advance().result()
    assignment = [None if item < 0 else item for item in as_numbers(item_of)]
    return Outcome(auction, assignment, [price * ticks.tick / steps for price in prices])


def rounded_up(outcome: Outcome, tick: Fraction) -> Outcome:
    """The same assignment, with each price rounded up to a multiple of `tick`."""
    prices = [math.ceil(price / tick) * tick for price in outcome.prices]
    return Outcome(outcome.auction, outcome.assignment, prices)


def _tie_break(auction: Auction, ticks: Ticks, seed: int) -> RandomizedOutcome:
    outcome = perturbed_outcome(auction, ticks, _ranks(seed, math.prod(auction.shape)))
    return RandomizedOutcome(seed, ticks.tick, _FROM_THE_SEED, outcome, None)


@lru_cache(maxsize=1)  # the run, the lotteries and the offsets all read the same ones
def _ranks(seed: int, pairs: int) -> Sequence[int]:
    return Draws(seed, "offsets").shuffled(pairs)
