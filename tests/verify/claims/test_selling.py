from itertools import permutations

from exactauction import Auction, Outcome, solve
from tests.known import degenerate
from verify.claims.selling import CLAIMS
from verify.oracles.definitions import envy_violations
from verify.strategies import whole_auctions


def test_an_item_above_its_reserve_is_passed_over_only_if_it_must_be():
    (claim,), verdicts = CLAIMS, set()
    for auction in degenerate(80, whole_auctions, max_bidders=3, max_items=3):
        (bidders, items), prices = auction.shape, solve(auction).prices
        choices = set(permutations([*range(items), *[None] * bidders], bidders))
        outcomes = (Outcome(auction, assignment, prices) for assignment in choices)
        fair = [outcome for outcome in outcomes if not envy_violations(outcome)]
        dear = {item for item in range(items) if prices[item] > auction.reserves[item]}
        can_sell = any(dear <= set(outcome.assignment) for outcome in fair)
        for outcome in fair:
            is_wrong = can_sell and not dear <= set(outcome.assignment)
            assert bool(claim.check(auction, lambda _, outcome=outcome: outcome)) == is_wrong
            verdicts.add((is_wrong, can_sell))
    assert verdicts == {(True, True), (False, True), (False, False)}


def test_the_item_may_be_sold_along_a_path():
    auction = Auction([[5, 5, 0], [0, 5, 4]])
    outcome = Outcome(auction, [1, 2], [1, 1, 0])
    assert "item 1 is unsold at 1" in CLAIMS[0].check(auction, lambda _: outcome).message
