"""`exactauction regret`."""

import csv as csv_module

import click

from exactauction.analysis.general_position import WORK_LIMIT, GeneralPosition, general_position
from exactauction.analysis.lies import Regret, build_regret_certificate, regret
from exactauction.analysis.rematch import Rematch, rematch_condition
from exactauction.base.amounts import format_amount
from exactauction.base.errors import InputError, quote
from exactauction.cli.exits import Exit
from exactauction.cli.help import GroupedCommand
from exactauction.cli.inputs import AuctionFile, auction_input
from exactauction.cli.outputs import Outputs, certificate_option, csv_option, json_option
from exactauction.formats.documents import Document, amounts_text, lie_document, outcome_document
from exactauction.formats.outcome_table import csv_text
from exactauction.formats.writing import to_json
from exactauction.model.auction import Auction
from exactauction.reading.auction import Source
from exactauction.report.incentives import condition_blocks, regret_blocks

# Looking at a pair in a traced run is this much cheaper than extending a path.
_PAIRS_PER_STEP = 40


@click.command("regret", cls=GroupedCommand, epilog="exactauction regret examples/figure1.json")
@click.option(
    "--order",
    metavar="NAME,...",
    help="The bidders' order for the rematch condition. Default: that of solve.",
)
@click.option(
    "--work-limit",
    type=click.IntRange(min=0),
    default=WORK_LIMIT,
    show_default=True,
    help="Steps for general position and the rematch condition. Regret is always settled.",
)
@click.option(
    "--require",
    type=click.Choice(["truthful"]),
    help="Exit with 1 if a lie pays. Default: exit with 0.",
)
@json_option
@certificate_option
@csv_option
@auction_input
def command(
    file: AuctionFile,
    order: str | None,
    work_limit: int,
    require: str | None,
    as_json: bool,
    certificate: str | None,
    csv: str | None,
) -> Exit:
    """Show who can gain how much by which lie.

    The certificate proves every bidder's exact regret. It is checked before it is written.
    """
    outputs = Outputs(as_json, certificate, csv, inputs=[file.path])
    source = file.read()
    auction = source.auction
    rematch = rematch_condition(
        auction,
        order=None if order is None else _read_order(auction, order),
        work_limit=work_limit * _PAIRS_PER_STEP,
    )
    position = general_position(auction, work_limit=work_limit)
    result = regret(auction) if certificate is None else _proved(source, outputs, certificate)
    outputs.write(csv, lambda: _csv(result))
    outputs.report(
        lambda: _document(result, rematch, position),
        lambda: regret_blocks(result) + condition_blocks(auction, rematch, position),
    )
    return Exit.REFUTED if require and not result.truthful else Exit.HOLDS


def _proved(source: Source, outputs: Outputs, target: str) -> Regret:
    from verify.rules.checking import accept, source_document

    proof = build_regret_certificate(source.auction)
    accept(source_document(source), proof)
    outputs.write(target, lambda: to_json(proof))
    return proof.regret


def _read_order(auction: Auction, text: str) -> list[int]:
    index = {name: bidder for bidder, name in enumerate(auction.bidders)}
    names = next(csv_module.reader([text.replace("\n", " ")], skipinitialspace=True), [])
    if unknown := [name for name in names if name not in index]:
        raise InputError(f"--order: the auction has no bidder {quote(unknown[0])}")
    if sorted(names) != sorted(index):
        raise InputError("--order: name every bidder exactly once")
    return [index[name] for name in names]


def _csv(result: Regret) -> str:
    auction = result.outcome.auction
    items = {lie.bidder: auction.items[lie.item] for lie in result.lies}
    figures = enumerate(zip(auction.bidders, result.outcome.utilities, result.amounts, strict=True))
    rows = [
        (name, format_amount(u), format_amount(r), items.get(i, "")) for i, (name, u, r) in figures
    ]
    return csv_text([("bidder", "utility", "regret", "bid_only_on"), *rows])


def _document(result: Regret, rematch: Rematch, position: GeneralPosition) -> Document:
    witness = position.witness
    return {
        "rule": result.outcome.rule,
        "regret": amounts_text(result.amounts),
        "truthful": result.truthful,
        "rematch": rematch.holds,
        "general_position": position.holds,
        "outcome": outcome_document(result.outcome),
        "lies": list(map(lie_document, result.lies)),
        "order": list(rematch.order),
        "problematic_updates": [
            {
                "kind": update.kind,
                "pairs": list(map(list, update.pairs)),
                "prices": amounts_text(update.update.prices),
            }
            for update in rematch.updates
        ],
        "equal_paths": witness
        and {
            "kind": witness.kind,
            "paths": [list(witness.first), list(witness.second)],
            "weight": format_amount(witness.weight),
        },
    }
