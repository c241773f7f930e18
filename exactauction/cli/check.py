"""`exactauction check`."""

import click

from exactauction.cli.exits import Exit
from exactauction.cli.inputs import AuctionFile, auction_input
from exactauction.cli.outputs import Outputs, json_option
from exactauction.formats.files import naming, read_bytes
from exactauction.report.blocks import Headline
from verify.verdicts.judge import check_documents, parse_for_checker, source_document


@click.command("check")
@json_option
@auction_input
@click.argument("certificate")
def command(file: AuctionFile, certificate: str, as_json: bool) -> Exit:
    """Check a certificate against an auction, without solving it."""
    outputs = Outputs(as_json, inputs=[file.path, certificate])
    source = source_document(file.read())
    with naming(certificate):
        violation = check_documents(source, parse_for_checker(read_bytes(certificate)))
    headline = Headline("certified", "The outcome is bidder-optimal.")
    if violation:
        headline = Headline("refuted", f"The certificate breaks {violation.message}.")
    outputs.report(
        lambda: {"verdict": headline.word, "summary": headline.sentence}, lambda: [headline]
    )
    return Exit.REFUTED if violation else Exit.HOLDS
