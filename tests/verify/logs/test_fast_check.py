"""The fast check against checker.py, on valid certificates and on corrupted ones."""

import random
from collections import Counter
from itertools import chain

import numpy as np
import pytest

from exactauction import Auction, InternalError, solve
from verify import audit, checker
from verify.logs import fast_check, proposals
from verify.logs.fast_check import Markets, Stage

NEVER = 99
RULES = {"3.1", "3.2", "3.3", "3.4", "4.1", "5.1", "5.2", "5.3", "5.4", "5.5", "5.6"}


def certificate(chance, rule):
    """A small auction with a bid on each pair, and an outcome and a stage that may be corrupted."""
    height, width = chance.randint(2, 4), chance.randint(1, 3)
    values = np.array([[chance.randrange(1, 7) for _ in range(width)] for _ in range(height)])
    limits = np.array([chance.choice([2, 4, NEVER, NEVER]) for _ in values.flat])
    reserves = np.array([chance.randrange(3) for _ in range(width)])
    document = {
        "values": values.tolist(),
        "max_prices": limits.reshape(values.shape).tolist(),
        "reserves": reserves.tolist(),
    }
    outcome = solve(Auction(**document), rule=rule)
    item_of = np.array([-1 if item is None else item for item in outcome.assignment])
    price, (bidder, item) = np.array(list(map(int, outcome.prices))), np.indices(values.shape)
    owners = np.zeros(height, int), np.zeros(width, int)
    markets = Markets(
        *owners, reserves, bidder.ravel(), item.ravel(), values.ravel(), limits, NEVER
    )
    strict = markets if rule == "optimal" else fast_check.lifted(markets, item_of)
    lower, higher, rank = proposals.rivals(strict, item_of, price)
    someone, something, fault = (
        chance.randrange(height),
        chance.randrange(width),
        chance.randrange(8),
    )
    if fault == 0:
        price[something] = abs(price[something] + chance.choice([-2, -1, 1, 3]))
    elif fault == 1:
        item_of[someone] = chance.randrange(-1, width)
    elif fault == 2:
        lower, higher = lower[1:], higher[1:]
    elif fault == 3:
        pair = someone * width + something, chance.randrange(height) * width + something
        lower, higher = np.append(lower, pair[0]), np.append(higher, pair[1])
    elif fault in (4, 5) and len(lower):
        lower[0] = someone * width + lower[0] % width
    return document, markets, item_of, price, Stage(lower, higher, rank)


def by_the_checker(document, markets, item_of, price, stage, rule):
    listings = [
        {
            "item": int(markets.item[low]),
            "price": int(price[markets.item[low]]),
            "rivals": markets.bidder[[low, high]].tolist(),
        }
        for low, high in zip(stage.lower, stage.higher, strict=True)
    ]
    proof = {
        "format": "exactauction-certificate",
        "version": 1 if rule == "optimal" else 3,
        "assignment": [None if item < 0 else item for item in item_of.tolist()],
        "prices": price.tolist(),
        "stages": [listings],
    }
    try:
        checker.check(document, proof)
    except checker.Rejected as error:
        return error.rule
    return None


def by_the_columns(markets, item_of, price, stage, rule):
    first = ()
    if rule == "tie-break":
        first, markets = (
            fast_check.check_tie_break(markets, item_of, price),
            fast_check.lifted(markets, item_of),
        )
    checks = (
        fast_check.check_envy_free(markets, item_of, price),
        fast_check.check_stage(markets, price, stage),
    )
    return {number for number, auctions in chain(first, *checks) if len(auctions)}


@pytest.mark.parametrize(
    ("rule", "rules"),
    [("optimal", RULES), ("tie-break", RULES - {"3.3"} | {"13.2", "13.3", "13.4"})],
)
def test_it_rejects_by_the_rule_that_the_checker_names(rule, rules):
    chance, seen = random.Random(1), Counter()
    for _ in range(700):
        document, *proof = certificate(chance, rule)
        named, broken = by_the_checker(document, *proof, rule), by_the_columns(*proof, rule)
        # The ranks are a witness that the checker does without, so a stale one may reject more.
        # And the checker tries the rivals before it finds that a price is not listed.
        assert broken & {named, "5.6" if named == "5.4" else named} if named else broken <= {"5.5"}
        seen[named or bool(broken)] += 1
    assert seen.keys() >= rules
    assert seen[False] > 200


def test_two_listings_between_the_same_rivals_are_a_cycle():
    both = np.array([0, 0])
    bids = np.array([0, 0, 1, 1]), np.array([0, 1, 0, 1]), np.full(4, 5), np.full(4, NEVER)
    markets, price = Markets(both, both, both, *bids, NEVER), np.array([5, 5])
    for lower, higher in (([0, 1], [2, 3]), ([0, 3], [2, 1])):
        stage = Stage(np.array(lower), np.array(higher), np.array([0, 1]))
        assert by_the_columns(markets, np.array([0, 1]), price, stage, "optimal") == {"5.5"}


def test_a_fast_check_that_passes_too_much_is_caught_by_the_sample(file, cli, monkeypatch):
    log = file("log.csv", "auction,bidder,bid,won,price\na,Ann,5,1,4\na,Bob,3,0,\n")
    monkeypatch.setattr(fast_check, "check_stage", lambda *_: iter(()))
    with pytest.raises(InternalError, match=r"log\.csv, row 2: the fast check and the checker"):
        audit(log)
    assert cli("audit", log, "--jobs=1").code == 4
