"""`exactauction explain`."""

import click

from exactauction.cli.help import GroupedCommand
from exactauction.cli.inputs import AuctionFile, auction_input
from exactauction.cli.outputs import Outputs, html_option, json_option
from exactauction.formats.documents import Document, outcome_document
from exactauction.report.explanation import (
    Explanation,
    explain,
    explanation_blocks,
    explanation_sentences,
)


@click.command(
    "explain", cls=GroupedCommand, epilog="exactauction explain examples/ads.csv --item banner"
)
@click.option("--bidder", metavar="NAME", help="Explain only what this bidder gets. Default: all.")
@click.option("--item", metavar="NAME", help="Explain only this item's price. Default: all.")
@click.option("--steps", is_flag=True, help="Also list every price rise.")
@json_option
@html_option
@auction_input
def command(
    file: AuctionFile,
    bidder: str | None,
    item: str | None,
    steps: bool,
    as_json: bool,
    html: str | None,
) -> None:
    """Say why the outcome is what it is."""
    outputs = Outputs(as_json, html, inputs=[file.path])
    explanation = explain(file.read().auction, bidder=bidder, item=item, steps=steps)
    outputs.write(html, explanation.to_html)
    outputs.report(lambda: _document(explanation), lambda: explanation_blocks(explanation))


def _document(explanation: Explanation) -> Document:
    return {
        "outcome": outcome_document(explanation.outcome),
        "sentences": explanation_sentences(explanation),
    }
