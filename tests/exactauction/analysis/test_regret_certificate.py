import json
import random
from itertools import product

import pytest

from exactauction import Auction, build_certificate, build_regret_certificate, regret, to_json
from exactauction.method import runner
from exactauction.model.entries import Entries
from tests.known import TEXTBOOK, degenerate
from verify import check_certificate
from verify.oracles.brute_force import envy_free_outcomes


def tied_auctions(count):
    """Tiny auctions whose maximum prices collide, so that each needs several stages."""
    rng = random.Random(0)
    while count:
        bidders, items = rng.randint(2, 4), rng.randint(2, 3)
        common = [rng.randint(0, 5) for _ in range(items)]
        auction = Auction(
            [[rng.choice([x, x, rng.randint(0, 5), None]) for x in common] for _ in range(bidders)],
            max_prices=[[rng.choice([None, None, 1, 2]) for _ in common] for _ in range(bidders)],
            budgets=[rng.choice([None, 2, 2, 3]) for _ in range(bidders)],
            reserves=[rng.choice([0, 0, 0, 1]) for _ in common],
        )
        if not build_certificate(auction).proves_truthful:
            count -= 1
            yield auction


def regrets_by_brute_force(auction):
    """Over all whole prices and assignments at which nobody but the liar has envy."""
    bidders, items = auction.shape
    truthful = map(max, zip(*(o.utilities for o in envy_free_outcomes(auction)), strict=True))
    best = [0] * bidders
    for prices in product(*(range(int(reserve), 6) for reserve in auction.reserves)):
        gains = [
            {None: 0, **{j: auction.utility(i, j, prices[j]) for j in range(items)}}
            for i in range(bidders)
        ]
        choices = [[j for j in own if own[j] == max(own.values())] for own in gains]
        for liar in range(bidders):
            for assignment in product(*choices[:liar], range(items), *choices[liar + 1 :]):
                sold = [item for item in assignment if item is not None]
                if len(set(sold)) == len(sold):
                    best[liar] = max(best[liar], gains[liar][assignment[liar]])
    return tuple(max(most - has, 0) for most, has in zip(best, truthful, strict=True))


@pytest.mark.parametrize("count", [25, pytest.param(600, marks=pytest.mark.slow)])
def test_the_proved_regrets_are_those_of_brute_force(count):
    for auction in tied_auctions(count):
        proof = build_regret_certificate(auction)
        assert check_certificate(auction, proof) is None
        assert proof.regret.amounts == regrets_by_brute_force(auction)


def test_every_degenerate_auction_has_a_certificate_of_the_lies_that_regret_finds():
    for auction in degenerate(150):
        proof = build_regret_certificate(auction)
        assert proof.regret == regret(auction)
        assert check_certificate(auction, json.loads(to_json(proof))) is None


def test_one_stage_needs_no_branch():
    proof = build_regret_certificate(TEXTBOOK)
    assert (proof.branches, proof.regret.truthful) == ((), True)


def ad_auction(seed, bidders, items, bids):
    rng = random.Random(seed)
    clicks = [rng.randint(20, 999) for _ in range(items)]
    rates = [rng.randint(10, 500) for _ in range(bidders)]
    pairs = [(i, j) for i in range(bidders) for j in rng.sample(range(items), bids)]
    values = [rates[i] * clicks[j] for i, j in pairs]
    return Auction(
        Entries((bidders, items), *zip(*pairs, strict=True), values),
        budgets=[rng.choice([5_000, 10_000, 20_000, 50_000]) for _ in rates],
    )


@pytest.mark.parametrize("size", [(24, 20, 20), (90, 70, 70), (900, 400, 4)])
def test_gameable_ad_auctions_get_a_short_certificate_on_the_compiled_path(size):
    runner.load_compiler()
    auctions = (ad_auction(seed, *size) for seed in range(20))
    auction = next(auction for auction in auctions if not regret(auction).truthful)
    proof = build_regret_certificate(auction)
    assert len(proof.certificate.stages) < 30
    assert check_certificate(auction, proof) is None
