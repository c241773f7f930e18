"""`exactauction convert`."""

import click

from exactauction.cli.help import GroupedCommand
from exactauction.cli.inputs import AuctionFile, auction_input
from exactauction.cli.outputs import Outputs
from exactauction.formats.writing import to_json


@click.command("convert", cls=GroupedCommand, epilog="exactauction convert examples/ads.csv")
@click.option(
    "--output", "-o", metavar="FILE", default="-", help="Write here; - is standard output."
)
@click.option("--sparse", is_flag=True, help="List the bids, in place of a full table.")
@auction_input
def command(file: AuctionFile, output: str, sparse: bool) -> None:
    """Write an auction as canonical JSON.

    That shows what was understood, and it is what the stand-alone checker reads.
    """
    outputs = Outputs(False, output, inputs=[file.path])
    outputs.write(output, lambda: to_json(file.read().auction, sparse=sparse))
