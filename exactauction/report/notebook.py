"""Auctions and outcomes in a notebook. Importing this module is what makes them show as tables."""

from exactauction.base.display import as_html
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from exactauction.report.outcomes import auction_table, outcome_blocks
from exactauction.report.reported import html

as_html.register(Auction, lambda auction: html([auction_table(auction)]))
as_html.register(Outcome, lambda outcome: html(outcome_blocks(outcome)))
