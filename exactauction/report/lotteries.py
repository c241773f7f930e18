"""The randomized mechanism's draws and expectations, as tables."""

from exactauction.base.amounts import format_amount as show
from exactauction.model.auction import Auction
from exactauction.randomized.expectation import Expectation
from exactauction.randomized.mechanism import RandomizedOutcome
from exactauction.report.blocks import Block, Lines, Table, first_rows
from exactauction.report.incentives import listed
from exactauction.report.outcomes import outcome_blocks


def draw_blocks(draw: RandomizedOutcome) -> list[Block]:
    """The assignment, the lotteries and the rounded prices of one draw."""
    auction = draw.outcome.auction
    title = "Prices, without extraction" if draw.lotteries is None else "Expected prices"
    blocks: list[Block] = [
        Lines([f"Seed {draw.seed}, tick {show(draw.tick)}."]),
        *outcome_blocks(draw.outcome, title),
    ]
    if draw.lotteries is not None:
        rows, note = first_rows(
            (
                (auction.bidders[lot.bidder], *map(show, (lot.stake, lot.probability, lot.charge)))
                for lot in draw.lotteries
            ),
            len(draw.lotteries),
        )
        headers = ("Winner", "Pays", "With probability (else 0)", "Charge drawn")
        blocks.append(Table("Lotteries", headers, rows, note=note))
    return [*blocks, *_rounded_blocks(draw)]


def _rounded_blocks(draw: RandomizedOutcome) -> list[Block]:
    prices = f"Rounded prices: {listed(map(show, draw.rounded.prices), most=20) or 'none'}."
    if draw.rounded_is_feasible:
        return [Lines([f"{prices} Every winner can pay them, so they are bidder-optimal."])]
    if (best := draw.bidder_optimal) is None:
        return [Lines([f"{prices} Not every winner can pay them."])]
    other = "Not every winner can pay them, but this draw has an equally good assignment that can."
    return [Lines([prices, other]), *outcome_blocks(best, "Bidder-optimal outcome")]


def expectation_table(auction: Auction, expectation: Expectation) -> Table:
    """Each bidder's expected utility, and chance of winning each item."""
    title = "Exact expectation over all draws"
    if expectation.samples is not None:
        title = f"Estimates from {expectation.samples:,} samples"
    figures = zip(auction.bidders, expectation.chances, expectation.utilities, strict=True)
    rows, note = first_rows(
        (
            (
                name,
                listed(f"{auction.items[j]}: {show(p)}" for j, p in enumerate(chances) if p),
                show(utility),
            )
            for name, chances, utility in figures
        ),
        auction.shape[0],
    )
    return Table(title, ("Bidder", "Chances", "Expected utility"), rows, text_columns=2, note=note)
