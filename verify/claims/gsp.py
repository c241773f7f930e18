"""The claim that ties GSP to the method (Aggarwal et al., the paper's reference 1)."""

from fractions import Fraction

from hypothesis import strategies as st

from exactauction.base.errors import InputError
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from exactauction.rules.gsp import page_of
from verify.claims.claim import Claim, Mechanism
from verify.oracles.definitions import Violation
from verify.rules.gsp import Gsp
from verify.rules.tie_break import TieBreak


def encoding(auction: Auction) -> Auction:
    """The auction in which each bidder wants the best slot that the bid can pay for."""
    page = page_of(auction)
    limits = [
        [(bid or 0) * quality * count for count in page.clicks]
        for bid, quality in zip(page.bids, page.quality, strict=True)
    ]
    step = 1 + max((limit for row in limits for limit in row), default=0)
    values = [step * (len(page.slots) - page.slots.index(slot)) for slot in range(len(page.slots))]
    return Auction(
        [values] * len(limits), max_prices=limits, bidders=auction.bidders, items=auction.items
    )


def _is_plain_page(auction: Auction) -> bool:
    """Whether GSP takes it, with no floor, and with clicks and bids above 0."""
    try:
        page = page_of(auction)
    except InputError:
        return False
    return all(page.clicks) and all(page.bids) and not any(page.floors)


def _gsp_is_a_tie_break(auction: Auction, _: Mechanism) -> Violation | None:
    encoded = encoding(auction)
    for outcome, judge, judged in (
        (Gsp().solve(auction), TieBreak(), encoded),
        (TieBreak().solve(encoded), Gsp(), auction),
    ):
        same = Outcome(judged, outcome.assignment, outcome.prices)
        if violations := judge.judge(judged, same).violations:
            return violations[0]
    return None


def _pages(*, max_bidders: int, max_items: int) -> st.SearchStrategy[Auction]:
    """Search pages whose scores and clicks often tie."""

    def page(bidders: list[tuple[int, int | None, Fraction]], clicks: list[int]) -> Auction:
        values, limits, quality = ([row[at] for row in bidders] for at in range(3))
        return Auction(
            clicks=clicks, quality=quality, value_per_click=values, max_price_per_click=limits
        )

    small, factors = st.integers(1, 6), st.sampled_from([Fraction(1), Fraction(2), Fraction(1, 2)])
    bidder = st.tuples(small, st.none() | small, factors)
    return st.builds(
        page, st.lists(bidder, max_size=max_bidders), st.lists(small, max_size=max_items)
    )


CLAIMS = (
    Claim(
        "gsp-is-a-tie-break",
        _gsp_is_a_tie_break,
        premise=_is_plain_page,
        statement="Without floors, GSP is tie-break for bidders who want the best slot.",
        inputs=_pages,
        examples=500,
        any_mechanism=False,
    ),
)
