"""`exactauction certify`."""

from dataclasses import replace

import click

from exactauction.base.errors import InputError
from exactauction.cli.exits import Exit, exit_for
from exactauction.cli.help import GroupedCommand
from exactauction.cli.inputs import AuctionFile, auction_input
from exactauction.cli.outcomes import OutcomeFile, outcome_input
from exactauction.cli.outputs import (
    Outputs,
    certificate_option,
    csv_option,
    html_option,
    json_option,
)
from exactauction.cli.rules import rule_options, tolerance_option
from exactauction.formats.files import naming
from exactauction.formats.outcome_table import to_csv
from exactauction.formats.writing import to_json
from exactauction.model.grid import read_tick
from exactauction.model.inclusive import with_inclusive_budgets
from exactauction.rules.solving import NO_CERTIFICATE
from verify.base.status import read_seconds
from verify.coq.export import check_file_name
from verify.rules.checking import parse_for_checker
from verify.rules.choosing import read_rule
from verify.verdicts.certifying import CROSS_CHECKS, TIME_LIMIT, cross_check
from verify.verdicts.verdict import verdict_blocks, verdict_document

time_limit_option = click.option(
    "--time-limit",
    default=TIME_LIMIT,
    metavar="SECONDS",
    show_default=True,
    help="For the proof of the regrets, and for each cross-check.",
)


_EXAMPLES = """\
exactauction certify examples/local-minimum.json --outcome examples/local-minimum-outcome.csv
exactauction certify examples/tie.json --rule tie-break"""


@click.command("certify", cls=GroupedCommand, epilog=_EXAMPLES)
@outcome_input
@rule_options
@tolerance_option
@click.option(
    "--require",
    type=click.Choice(["truthful"]),
    help="Fail if a lie pays. Default: it is only reported.",
)
@click.option("--strict", is_flag=True, help="Exit with 3 unless the cross-checks finish.")
@click.option(
    "--skip",
    type=click.Choice(CROSS_CHECKS),
    multiple=True,
    help="Leave a cross-check out. Default: none.",
)
@time_limit_option
@json_option
@certificate_option
@click.option("--coq", metavar="FILE.v", help="Write a proof that coqc checks.")
@csv_option
@html_option
@auction_input
def command(
    file: AuctionFile,
    outcome: OutcomeFile,
    rule: str | None,
    increment: str | None,
    tolerance: str | None,
    require: str | None,
    strict: bool,
    skip: tuple[str, ...],
    time_limit: float,
    as_json: bool,
    certificate: str | None,
    coq: str | None,
    csv: str | None,
    html: str | None,
) -> Exit:
    """Prove an outcome right, or refute it.

    Without --outcome, our own is judged. A small checker decides, from a proof that you can keep.
    An LP solver then cross-checks the prices, and Z3 what lies gain.
    """
    outputs = Outputs(as_json, certificate, coq, csv, html, inputs=[file.path, outcome.path])
    chosen = read_rule(rule, increment, tolerance, inclusive_budgets=file.tick)
    for target, option in ((certificate, "--certificate"), (coq, "--coq")):
        if target is not None and not chosen.certifies:
            raise InputError(f"{option}: {NO_CERTIFICATE}")
    if coq is not None and coq != "-":
        check_file_name(coq)
    read_seconds(time_limit, "--time-limit")
    source = replace(file, tick=None).read()
    auction, text = source.auction, source.text
    if file.tick is not None:
        with naming(file.path):
            auction, text = with_inclusive_budgets(auction, file.tick), None
    chosen.admit(auction)
    given = outcome.read(auction, file.options, chosen.name)
    verdict = cross_check(
        chosen.judge(auction, given.outcome, None if text is None else parse_for_checker(text)),
        chosen,
        unraised=None if file.tick is None else source.auction,
        require_truthful=require == "truthful",
        strict=strict,
        skip=skip,
        time_limit=time_limit,
    )
    verdict = replace(
        verdict,
        remarks=(*given.remarks, *verdict.remarks),
        reading=source.reading,
        outcome_reading=given.line,
        inclusive_budgets=None if file.tick is None else read_tick(file.tick),
    )
    if (proof := verdict.certificate) is not None:
        outputs.write(certificate, lambda: to_json(proof))
    outputs.write(csv, lambda: to_csv(verdict.outcome))
    outputs.write(html, verdict.to_html)
    outputs.report(lambda: verdict_document(verdict), lambda: verdict_blocks(verdict))
    if proof is not None:
        outputs.write(coq, verdict.to_coq)  # last, since Coq may find the auction too large
    for target, what in ((certificate, "certificate"), (coq, "Coq file")):
        if proof is None and target is not None:
            click.echo(f"note: no {what} was written, since the outcome is refuted", err=True)
    return exit_for(verdict.status)
