"""`exactauction solve`."""

import click

from exactauction.base.amounts import format_amount
from exactauction.cli.help import GroupedCommand
from exactauction.cli.inputs import AuctionFile, auction_input
from exactauction.cli.outputs import Outputs, certificate_option, csv_option, json_option
from exactauction.cli.rules import rule_options
from exactauction.formats.documents import outcome_document
from exactauction.formats.outcome_table import to_csv
from exactauction.formats.writing import to_json
from exactauction.report.outcomes import outcome_blocks
from exactauction.rules.solving import build_certificate, read_increment, solve

_EXAMPLES = """\
exactauction solve examples/ads.csv
exactauction solve examples/search-page.json --rule gsp --increment 0.01"""


@click.command("solve", cls=GroupedCommand, epilog=_EXAMPLES)
@rule_options
@json_option
@certificate_option
@csv_option
@auction_input
def command(
    file: AuctionFile,
    rule: str | None,
    increment: str | None,
    as_json: bool,
    certificate: str | None,
    csv: str | None,
) -> None:
    """Compute who wins what, and at which prices.

    AUCTION is a JSON, CSV, TSV or xlsx file, or - for standard input.
    """
    outputs = Outputs(as_json, certificate, csv, inputs=[file.path])
    rule = rule or "optimal"
    step = read_increment(rule, increment, file.tick)
    auction = file.read().auction
    if certificate is None:
        outcome = solve(auction, rule=rule, increment=increment)
    else:
        proof = build_certificate(auction, rule=rule)
        outcome = proof.outcome
        outputs.write(certificate, lambda: to_json(proof))
    outputs.write(csv, lambda: to_csv(outcome))
    named, title = {"rule": rule}, f"The outcome under the rule {rule}"
    if step:
        named["increment"] = format_amount(step)
        title += f", with an increment of {format_amount(step)}"
    outputs.report(
        lambda: outcome_document(outcome) | named, lambda: outcome_blocks(outcome, title)
    )
