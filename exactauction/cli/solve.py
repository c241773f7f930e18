"""`exactauction solve`."""

import click

from exactauction.analysis.certificate import build_certificate
from exactauction.cli.inputs import AuctionFile, auction_input
from exactauction.cli.outputs import Outputs, certificate_option, csv_option, json_option
from exactauction.formats.documents import outcome_document
from exactauction.formats.outcome_table import to_csv
from exactauction.formats.writing import to_json
from exactauction.method.solver import solve
from exactauction.report.outcomes import outcome_blocks


@click.command("solve")
@json_option
@certificate_option
@csv_option
@auction_input
def command(file: AuctionFile, as_json: bool, certificate: str | None, csv: str | None) -> None:
    """Compute the bidder-optimal outcome.

    AUCTION is a JSON, CSV, TSV or xlsx file, or - for standard input.
    """
    outputs = Outputs(as_json, certificate, csv, inputs=[file.path])
    auction = file.read().auction
    if certificate is None:
        outcome = solve(auction)
    else:
        proof = build_certificate(auction)
        outcome = proof.outcome
        outputs.write(certificate, lambda: to_json(proof))
    outputs.write(csv, lambda: to_csv(outcome))
    outputs.report(lambda: outcome_document(outcome), lambda: outcome_blocks(outcome))
