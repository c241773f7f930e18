"""Auctions and outcomes in a notebook. Importing this module is what makes them show as tables."""

from exactauction.base.display import as_html
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from exactauction.report.blocks import Block
from exactauction.report.outcomes import auction_table, outcome_blocks


def _fragment(blocks: list[Block]) -> str:
    from exactauction.report.html import fragment

    return fragment(blocks)


as_html.register(Auction, lambda auction: _fragment([auction_table(auction)]))
as_html.register(Outcome, lambda outcome: _fragment(outcome_blocks(outcome)))
