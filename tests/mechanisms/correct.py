"""Bidder-optimal mechanisms with other tie rules. The gate must raise no alarm on them."""

from exactauction import solve
from tests.mechanisms.clock import clock
from tests.mechanisms.faulty import answer
from verify.oracles.reference import DUMMY, ReferenceRun


def reference(auction):
    """Algorithm 1, line by line."""
    return answer(ReferenceRun.of(auction))


def last_bidder_first(auction):
    """Takes the bidders in reverse."""
    return answer(ReferenceRun.of(auction), range(auction.shape[0])[::-1])


def reluctant_bidders(auction):
    """Ends a path with no item wherever it can, and else with the last item found."""

    class Run(ReferenceRun):
        def ends(self, parent):
            ends = [item for item in parent if item not in self.holder]
            return [DUMMY] if DUMMY in ends else ends[::-1]

    return answer(Run.of(auction))


def dear_unsold_items(auction):
    """Prices unsold items above their minimum."""
    outcome = solve(auction)
    prices = [price + (item not in outcome.assignment) for item, price in enumerate(outcome.prices)]
    return outcome.assignment, prices


CORRECT = {
    function.__name__: function
    for function in (reference, last_bidder_first, reluctant_bidders, dear_unsold_items, clock)
}
