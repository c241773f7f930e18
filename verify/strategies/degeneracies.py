"""The ways in which a draft is made degenerate."""

from fractions import Fraction
from itertools import pairwise

from exactauction.analysis.events import Raise, Tree
from exactauction.analysis.tracing import trace
from exactauction.model.auction import Auction
from verify.strategies.choices import Pick
from verify.strategies.editable import EditableAuction


def twin_bidders(draft: EditableAuction, pick: Pick) -> None:
    """One bidder copies another."""
    source, target = pick(draft.bidders), pick(draft.bidders)
    draft.values[target], draft.limits[target] = draft.values[source][:], draft.limits[source][:]
    for item, blank in enumerate(draft.blanks[source]):
        draft.blanks[target][item] |= blank


def shared_budget(draft: EditableAuction, pick: Pick) -> None:
    """A run of bidders has one budget."""
    budget, first = 1 + pick(5), pick(draft.bidders)
    for bidder in range(first, min(first + 2 + pick(draft.bidders), draft.bidders)):
        draft.limits[bidder] = [budget] * draft.items


def scattered_limits(draft: EditableAuction, pick: Pick) -> None:
    """Every pair has a low limit, or none."""
    top = 3 + pick(4)
    draft.limits = [[pick(top) or None for _ in row] for row in draft.values]


def limit_at_value(draft: EditableAuction, pick: Pick) -> None:
    """A maximum price equals the value."""
    bidder, item = draft.pair(pick)
    draft.limits[bidder][item] = draft.values[bidder][item]


def limit_at_reserve(draft: EditableAuction, pick: Pick) -> None:
    """A maximum price equals the reserve."""
    bidder, item = draft.pair(pick)
    draft.limits[bidder][item] = draft.reserves[item] = 1 + pick(3)


def limit_at_final_price(draft: EditableAuction, pick: Pick) -> None:
    """A maximum price equals the price that the item would have had."""
    bidder, item = draft.pair(pick)
    draft.limits[bidder][item] = int(draft.outcome().prices[item])


def reserves(draft: EditableAuction, pick: Pick) -> None:
    """Low reserves, which values and limits often equal."""
    draft.reserves = [pick(4) for _ in draft.reserves]


def zeros(draft: EditableAuction, pick: Pick) -> None:
    """A value of 0, which is a bid, and a no-bid, which is none."""
    bidder, item = draft.pair(pick)
    draft.values[bidder][item] = 0
    bidder, item = draft.pair(pick)
    draft.values[bidder][item], draft.blanks[bidder][item] = 0, True


def chain(draft: EditableAuction, pick: Pick) -> None:
    """Each bidder likes two neighbouring items, and is priced out of one by the bidder before."""
    value, limit = 8 + pick(4), 1 + pick(3)
    for link in range(min(draft.bidders - 1, draft.items)):
        draft.values[link + 1][link] = draft.values[link][link] = value - link % 3
        draft.limits[link + 1][link] = limit


def simultaneous_limits(draft: EditableAuction, pick: Pick) -> None:
    """One raise of the method reaches several maximum prices, on one path or on different ones."""
    raises = [
        (tree, step)
        for tree, step in pairwise(trace(draft.auction()).events)
        if isinstance(tree, Tree) and isinstance(step, Raise)
    ]
    if not raises:
        return
    tree, step = raises[pick(len(raises))]
    early = pick(int(step.amount))
    one, other = (tree.branches[pick(len(tree.branches))] for _ in range(2))
    own_parent, any_parent = (one.parent, one.item), (other.parent, other.item)
    second = (own_parent, own_parent, any_parent, (other.holder, other.item))[pick(4)]
    for bidder, item in ((one.holder, one.item), second):
        if bidder is not None:
            draft.limits[bidder][item] = int(step.prices[item]) - early


def stranded_item(draft: EditableAuction, pick: Pick) -> None:
    """Two winners who want one item share a limit on it, as in Figure 1, so lies tend to pay."""
    outcome = draft.outcome()
    contests = [
        (item, holder, rival)
        for holder, item in enumerate(outcome.assignment)
        if item is not None and outcome.prices[item] > draft.reserves[item]
        for rival, other in enumerate(outcome.assignment)
        if rival != holder and other is not None
    ]
    if not contests:
        return
    item, holder, rival = contests[pick(len(contests))]
    value = max(draft.values[holder]) + max(draft.values[rival])
    draft.values[rival] = draft.values[holder][:]
    for bidder in (holder, rival):
        draft.values[bidder][item] = value
        draft.limits[bidder] = [None] * draft.items
        draft.limits[bidder][item] = int(outcome.prices[item]) + 1


_KINDS = (
    *(twin_bidders, shared_budget, scattered_limits, limit_at_value, limit_at_reserve),
    *(limit_at_final_price, reserves, zeros, chain, simultaneous_limits),
)
_ENDINGS = (
    (),
    (stranded_item,),
    (simultaneous_limits,),
    (stranded_item,),
    (simultaneous_limits, simultaneous_limits),
    (simultaneous_limits,),
    (stranded_item,),
    (simultaneous_limits, stranded_item),
)
# A unit, and an amount to add to all values, limits and reserves.
_SCALES = (
    (Fraction(1, 10), 0),  # decimals that no float holds
    (Fraction(1, 3), 0),
    (Fraction(1, 10**9), 1),  # closer than any tolerance
    (1, 2**53),  # closer than floats can tell
    (2**59 + 1, 0),  # around the end of int64
    (10**30, 0),
    (1000, 0),
)


def degenerate(draft: EditableAuction, pick: Pick) -> None:
    """A few changes of any kind, and usually a problematic update on top."""
    for _ in range(pick(4)):
        _KINDS[pick(len(_KINDS))](draft, pick)
    for change in _ENDINGS[pick(len(_ENDINGS))]:
        change(draft, pick)


def borderline(draft: EditableAuction, pick: Pick) -> None:
    """Values close together, and limits that seldom tie on one item but often across items."""
    spread = 1 + pick(3)
    draft.values = [[6 + value % spread for value in row] for row in draft.values]
    for item in range(draft.items):
        first = pick(draft.bidders + 1)
        for bidder in range(draft.bidders):
            draft.limits[bidder][item] = (first + bidder + (pick(4) == 3)) % (
                draft.bidders + 1
            ) or None
    if pick(4) == 3:
        _KINDS[pick(len(_KINDS))](draft, pick)


def rescaled(draft: EditableAuction, pick: Pick) -> Auction:
    """The auction, half of the time in another unit. That keeps every tie."""
    choice = pick(2 * len(_SCALES)) - len(_SCALES)
    if choice < 0:
        return draft.auction()
    unit, shift = _SCALES[choice]
    return draft.mapped(lambda amount: amount * unit + shift).auction()
