"""`exactauction prove`."""

from dataclasses import replace
from functools import partial
from typing import Any

import click

from exactauction.cli.exits import Exit, exit_for
from exactauction.cli.help import GroupedCommand
from exactauction.cli.outputs import Outputs, html_option, json_option
from exactauction.cli.rules import rule_options
from exactauction.cli.searching import (
    domain_options,
    keep,
    mechanism_option,
    output_option,
    worker_options,
    working,
)
from verify.symbolic.proof import proof_blocks, proof_document
from verify.symbolic.proving import MAX_SIDE, prove

_bound = partial(click.option, type=click.IntRange(min=0), metavar="N")


def _bidders(context: click.Context, option: click.Parameter, text: str) -> object:
    return "any" if text == "any" else click.IntRange(0, MAX_SIDE)(text, option, context)


@click.command(
    "prove",
    cls=GroupedCommand,
    epilog="exactauction prove --bidders 2 --items 1\n"
    "exactauction prove --preset second-price --bidders 3 --items 1",
)
@click.argument("claims", metavar="[CLAIM]...", nargs=-1)
@click.option(
    "--bidders",
    callback=_bidders,
    required=True,
    metavar="N|any",
    help=f"0 to {MAX_SIDE}, or any number, for the built-in method.",
)
@click.option(
    "--items",
    type=click.IntRange(0, MAX_SIDE),
    required=True,
    metavar="K",
    help="The number of items.",
)
@mechanism_option
@rule_options
@domain_options
@_bound("--min-bidders", help="As in gate. The shape must respect it. Default: 0.")
@_bound("--max-bidders", help="Likewise. Default: no bound.")
@_bound("--min-items", help="Likewise. Default: 0.")
@_bound("--max-items", help="Likewise. Under gsp, 1 means no clicks. Default: no bound.")
@click.option(
    "--time-limit",
    type=float,
    metavar="SECONDS",
    help="Be undecided after this long. Default: no limit.",
)
@click.option(
    "--resume",
    metavar="FILE",
    help="Keep the progress here, and go on from it. Default: keep none.",
)
@worker_options
@output_option
@json_option
@html_option
def command(
    claims: tuple[str, ...], output: str | None, as_json: bool, html: str | None, **options: Any
) -> Exit:
    """Prove claims for every auction of one shape.

    The default claims are feasible, envy-free and minimum-prices, and under another rule than
    optimal, follows-rule. The others are bidder-optimal, competitive-equilibrium, truthful,
    corollary-8, one-stage-truthful and theorem-3.
    """
    outputs = Outputs(as_json, output, html, options["resume"])
    with working("paths") as progress:
        proof = prove(claims or None, progress=progress, **options)
    proof = replace(proof, path=keep(proof.counterexample, outputs, output))
    outputs.write(html, proof.to_html)
    outputs.report(lambda: proof_document(proof), lambda: proof_blocks(proof))
    return exit_for(proof.status)
