import pytest

from exactauction import regret, solve
from exactauction.method import runner
from tests import known
from verify.oracles.reference import algorithm_2


@pytest.mark.parametrize(
    ("auction", "amounts"),
    [(known.FIGURE_1, (2, 2)), (known.EXAMPLE_1, (0, 0, 0)), (known.EXAMPLE_2, (0, 0, 0))],
)
def test_known_regrets(auction, amounts):
    result = regret(auction)
    assert (result.amounts, result.truthful) == (amounts, not any(amounts))


def test_each_lie_gains_what_it_says_and_leaves_the_liar_envious():
    lies = [lie for auction in known.degenerate(300) for lie in regret(auction).lies]
    assert len(lies) >= 100
    for lie in lies:
        auction, bidder = lie.auction, lie.bidder
        report = auction.with_report(
            bidder, values=auction.values[bidder], max_prices=lie.max_prices
        )
        replay = solve(report)
        assert replay.assignment[bidder] == lie.item
        assert replay.utilities[bidder] == solve(auction).utilities[bidder] + lie.gain
        envy = auction.utility(bidder, lie.envied, replay.prices[lie.envied])
        assert envy > replay.utilities[bidder]


def test_pruning_and_warm_starts_lose_no_lie_on_the_compiled_path():
    runner.load_compiler()
    auctions = [known.random_auction(seed, 9, 7, 6) for seed in range(40)]
    gameable = [auction for auction in auctions if not regret(auction).truthful]
    assert len(gameable) >= 2
    for auction in [*gameable[:4], *auctions[:4]]:
        assert regret(auction).amounts == algorithm_2(auction)
