"""How auctions, outcomes and regrets display. Importing this module is what registers that."""

from exactauction.analysis.lies import Regret
from exactauction.base.display import as_html, as_text
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from exactauction.report.blocks import Block
from exactauction.report.outcomes import auction_table, outcome_blocks
from exactauction.report.reported import html, text

as_html.register(Auction, lambda auction: html([auction_table(auction)]))
as_html.register(Outcome, lambda outcome: html(outcome_blocks(outcome)))
as_html.register(Regret, lambda regret: html(_regret_blocks(regret)))
as_text.register(Regret, lambda regret: text(_regret_blocks(regret)))


def _regret_blocks(regret: Regret) -> list[Block]:
    from exactauction.report.incentives import regret_blocks  # which start-up need not wait for

    return regret_blocks(regret)
