"""A counterexample for people."""

from dataclasses import replace

from exactauction.analysis.lies import regret
from exactauction.report.blocks import Block, Lines
from exactauction.report.outcomes import auction_table, outcome_blocks
from verify.search.counterexample import Counterexample


def counterexample_blocks(found: Counterexample | None, path: str | None) -> list[Block]:
    """The reason, the auction, what the mechanism made of it, and where it is saved."""
    if found is None:
        return []
    bidders, items = found.auction.shape
    return [
        Lines([found.violation.message]),
        auction_table(found.auction, f"Counterexample, {bidders} x {items}"),
        *(outcome_blocks(found.outcome, "The mechanism's outcome") if found.outcome else []),
        Lines([f"The auction is in {path}." if path else f"In Python: {found.auction!r}"]),
    ]


def counterexample_page(blocks: list[Block], found: Counterexample | None) -> str:
    """A report as a page, with the method's run on the counterexample if there is one."""
    from exactauction.report.html import Contrast, page

    if found is None:
        return page(blocks)
    method = regret(found.auction)
    if found.outcome and found.lying_outcome:
        return page(
            blocks, method, Contrast(found.violation.message, found.outcome, found.lying_outcome)
        )
    # The method's own lies would be taken for the mechanism's.
    return page(blocks, replace(method, lies=()))
