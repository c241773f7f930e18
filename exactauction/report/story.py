"""A run of the method as a series of moments, each with a sentence and the state after it."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from exactauction.analysis.events import Augmentation, Raise, Tree
from exactauction.analysis.rematch import ProblematicUpdate, problem_in
from exactauction.analysis.tracing import Tracer
from exactauction.base.amounts import format_amount as show
from exactauction.model.auction import Auction
from exactauction.report.incentives import listed, update_sentence

_WORK_LIMIT = 10_000_000  # pairs that the trees may look at: a few seconds


class Moment(NamedTuple):
    """One thing that happens, and how matters stand afterwards."""

    sentence: str
    prices: tuple[Fraction, ...]
    #: Per item, its bidder.
    holders: tuple[int | None, ...]
    #: The tree that is about to be raised, or just was.
    tree: Tree | None = None
    update: Raise | None = None
    problem: ProblematicUpdate | None = None


class Story(NamedTuple):
    """The moments of a run, and whether they reach its end."""

    moments: list[Moment]
    complete: bool


def story(auction: Auction, most: int) -> Story:
    """The run that `trace` shows, up to `most` moments and a bound on the work."""
    moments: list[Moment] = []
    work = 0
    for moment in _moments(auction):
        if len(moments) == most or work > _WORK_LIMIT:
            return Story(moments, complete=False)
        moments.append(moment)
        work += (len(moment.tree.branches) + 1 if moment.tree else 1) * auction.shape[1]
    return Story(moments, complete=True)


def _moments(auction: Auction) -> Iterator[Moment]:
    prices, raises = auction.reserves, 0
    holders: list[int | None] = [None] * auction.shape[1]
    yield Moment("Prices start at the reserves, and nothing is sold.", prices, tuple(holders))
    for event in Tracer(auction, None).events():
        if isinstance(event, Tree):
            tree = event
        elif isinstance(event, Raise):
            yield Moment(_contest(auction, tree), prices, tuple(holders), tree)
            prices, raises = event.prices, raises + 1
            words = [f"Raise {raises}:", *_effects(auction, event, holders)]
            for bidder, item in event.priced_out:
                holders[item] = None if holders[item] == bidder else holders[item]
            if problem := problem_in(tree, event):
                words.append(update_sentence(auction, problem))
            yield Moment(" ".join(words), prices, tuple(holders), tree, event, problem)
        elif isinstance(event, Augmentation):
            for bidder, taken in event.moves:
                if taken is not None:
                    holders[taken] = bidder
            yield Moment(_moves(auction, event, prices), prices, tuple(holders))


def _contest(auction: Auction, tree: Tree) -> str:
    members = [tree.root, *(branch.holder for branch in tree.branches)]
    bidders = listed(auction.bidders[bidder] for bidder in members if bidder is not None)
    items = listed(auction.items[branch.item] for branch in tree.branches)
    return f"{bidders} compete for {items}: one item too few."


def _effects(auction: Auction, update: Raise, holders: list[int | None]) -> Iterator[str]:
    raised = listed(
        f"{auction.items[item]} to {show(update.prices[item])}" for item in update.items
    )
    yield f"up by {show(update.amount)}, {raised}."
    clauses = [
        f"{auction.bidders[bidder]} can no longer afford {auction.items[item]}"
        + (", and loses it" if holders[item] == bidder else "")
        for bidder, item in update.priced_out
    ]
    clauses += [
        f"{auction.bidders[bidder]} now does as well "
        + ("without an item" if item is None else f"with {auction.items[item]}")
        for bidder, item in update.new_choices
    ]
    yield from (f"{clause}." for clause in clauses[:6])
    if len(clauses) > 6:
        yield f"{len(clauses) - 6:,} more such changes are left out."


def _moves(auction: Auction, event: Augmentation, prices: tuple[Fraction, ...]) -> str:
    moves = (
        f"{auction.bidders[bidder]} {'moves to' if position else 'takes'} "
        + ("nothing" if item is None else f"{auction.items[item]} at {show(prices[item])}")
        for position, (bidder, item) in enumerate(event.moves)
    )
    return f"{listed(moves)}."
