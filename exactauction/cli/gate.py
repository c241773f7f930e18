"""`exactauction gate`."""

import time
from typing import Any

import click

from exactauction.cli.exits import Exit, exit_for
from exactauction.cli.help import GroupedCommand
from exactauction.cli.outputs import Outputs, html_option, json_option
from exactauction.cli.searching import search_options, with_like_read, working
from verify.search.gating import SECONDS, gate
from verify.search.junit import junit_xml
from verify.search.results import search_blocks, search_document


@click.command(
    "gate",
    cls=GroupedCommand,
    epilog='exactauction gate --preset second-price --command "node examples/second_price.js"',
)
@search_options
@click.option(
    "--require",
    metavar="CLAIM,...",
    multiple=True,
    help="The claims to hold, from `hunt --list`. Default: the rule's.",
)
@click.option(
    "--against",
    metavar="MECHANISM",
    help="The previous version: a function or a command. Default: none.",
)
@click.option(
    "--corpus", metavar="FOLDER", help="Replay the failures in it, and add new ones. Default: none."
)
@click.option("--seconds", default=SECONDS, help="Be undecided after this long.")
@json_option
@click.option("--junit", metavar="FILE", help="Write JUnit XML.")
@html_option
def command(
    require: tuple[str, ...], as_json: bool, junit: str | None, html: str | None, **options: Any
) -> Exit:
    """Test a mechanism on degenerate auctions, for CI."""
    outputs = Outputs(as_json, junit, html)
    claims = [name.strip() for names in require for name in names.split(",")] or None
    options = with_like_read(options)
    began = time.monotonic()
    with working("inputs", options["examples"]) as progress:
        result = gate(require=claims, progress=progress, **options)
    outputs.write(junit, lambda: junit_xml(result, time.monotonic() - began))
    outputs.write(html, result.to_html)
    outputs.report(lambda: search_document(result), lambda: search_blocks(result))
    return exit_for(result.status)
