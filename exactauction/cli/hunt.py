"""`exactauction hunt`."""

from dataclasses import replace
from typing import Any

import click

from exactauction.cli.exits import Exit, exit_for
from exactauction.cli.help import GroupedCommand
from exactauction.cli.outputs import Outputs, html_option, json_option
from exactauction.cli.searching import (
    keep,
    output_option,
    search_options,
    with_like_read,
    worker_options,
    working,
)
from exactauction.report.blocks import Table
from verify.claims.catalogue import CLAIMS
from verify.search.hunting import hunt
from verify.search.results import search_blocks, search_document


@click.command("hunt", cls=GroupedCommand, epilog="exactauction hunt truthful --output lie.json")
@click.argument("claim", required=False)
@click.option("--list", "listing", is_flag=True, help="List the claims.")
@search_options
@click.option("--seconds", type=float, help="Search for this long. Default: no limit.")
@worker_options
@output_option
@json_option
@html_option
def command(
    claim: str | None,
    listing: bool,
    output: str | None,
    as_json: bool,
    html: str | None,
    **options: Any,
) -> Exit:
    """Find the smallest auction that breaks a claim.

    CLAIM is a name from --list, or MODULE:NAME for your own. With --preset or --rule, the default
    is that outcomes are right under the rule. A mechanism of yours runs as one process unless
    --jobs is given.
    """
    outputs = Outputs(as_json, output, html)
    if listing:
        rows = [(name, entry.statement) for name, entry in CLAIMS.items()]
        outputs.report(
            lambda: {"claims": dict(rows)}, lambda: [Table("", ("Claim", "Statement"), rows, 2)]
        )
        return Exit.HOLDS
    if options["mechanism"] or options["command"]:
        options["jobs"] = options["jobs"] or 1
    options = with_like_read(options)
    known = CLAIMS.get(claim or "")
    usual = known.examples if known and options["seconds"] is None else None
    with working("inputs", options["examples"] or usual) as progress:
        result = hunt(claim, progress=progress, **options)
    result = replace(result, path=keep(result.counterexample, outputs, output))
    outputs.write(html, result.to_html)
    outputs.report(lambda: search_document(result), lambda: search_blocks(result))
    return exit_for(result.status)
