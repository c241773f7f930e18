"""`exactauction randomize`."""

import click

from exactauction.base.amounts import format_amount
from exactauction.base.errors import InputError
from exactauction.cli.help import GroupedCommand
from exactauction.cli.inputs import AuctionFile, auction_input
from exactauction.cli.outputs import Outputs, csv_option, json_option
from exactauction.formats.documents import Document, amounts_text, outcome_document
from exactauction.formats.outcome_table import to_csv
from exactauction.randomized.expectation import Expectation, expected_utilities
from exactauction.randomized.mechanism import RandomizedOutcome, break_ties, randomize
from exactauction.report.lotteries import draw_blocks, expectation_table


@click.command(
    "randomize",
    cls=GroupedCommand,
    epilog="exactauction randomize examples/figure1.json --tick 1 --seed 7 --expected",
)
@click.option("--tick", required=True, metavar="AMOUNT", help="All amounts are multiples of this.")
@click.option(
    "--seed",
    type=click.IntRange(min=0),
    metavar="N",
    help="Replay this draw. Default: a fresh seed.",
)
@click.option("--no-extraction", is_flag=True, help="Only break ties. That is not truthful.")
@click.option("--expected", is_flag=True, help="Add exact expected utilities and chances.")
@click.option(
    "--samples",
    type=click.IntRange(min=1),
    metavar="N",
    help="Estimate those from N draws instead. Default: no estimate.",
)
@json_option
@csv_option
@auction_input
def command(
    file: AuctionFile,
    tick: str,
    seed: int | None,
    no_extraction: bool,
    expected: bool,
    samples: int | None,
    as_json: bool,
    csv: str | None,
) -> None:
    """Break ties at random, so that no lie pays on average."""
    outputs = Outputs(as_json, csv, inputs=[file.path])
    if file.tick is not None and not no_extraction:
        raise InputError(
            "--inclusive-budgets: extraction could charge up to a tick more than such a budget"
        )
    auction = file.read().auction
    draw = (break_ties if no_extraction else randomize)(auction, tick=tick, seed=seed)
    expectation = None
    if expected or samples:
        expectation = expected_utilities(
            auction, tick=tick, extraction=not no_extraction, samples=samples, seed=draw.seed
        )
    if csv == "-":
        click.echo(f"seed {draw.seed}", err=True)
    outputs.write(csv, lambda: to_csv(draw.outcome))
    outputs.report(
        lambda: _document(draw, expectation),
        lambda: (
            draw_blocks(draw) + ([expectation_table(auction, expectation)] if expectation else [])
        ),
    )


def _document(draw: RandomizedOutcome, expectation: Expectation | None) -> Document:
    best = draw.bidder_optimal
    document = {
        "seed": draw.seed,
        "tick": format_amount(draw.tick),
        **outcome_document(draw.outcome),
        "offsets": list(map(amounts_text, draw.offsets)),
        "lotteries": None
        if draw.lotteries is None
        else [
            {
                "bidder": lottery.bidder,
                "stake": format_amount(lottery.stake),
                "probability": format_amount(lottery.probability),
                "charge": format_amount(lottery.charge),
            }
            for lottery in draw.lotteries
        ],
        "rounded_prices": amounts_text(draw.rounded.prices),
        "rounded_feasible": draw.rounded_is_feasible,
        "optimal_assignment": None if best is None else list(best.assignment),
    }
    if expectation is None:
        return document
    return {
        **document,
        "expected_utilities": amounts_text(expectation.utilities),
        "chances": list(map(amounts_text, expectation.chances)),
        "estimated": expectation.samples is not None,
        "samples": expectation.samples,
    }
