"""`exactauction convert`."""

import click

from exactauction.cli.inputs import AuctionFile, auction_input
from exactauction.cli.outputs import Outputs
from exactauction.formats.writing import to_json


@click.command("convert")
@click.option("--output", "-o", metavar="FILE", default="-", help="Write here, and print nothing.")
@auction_input
def command(file: AuctionFile, output: str) -> None:
    """Write an auction as canonical JSON.

    That shows what was understood, and it is what the standalone checker reads.
    """
    outputs = Outputs(False, output, inputs=[file.path])
    outputs.write(output, lambda: to_json(file.read().auction))
