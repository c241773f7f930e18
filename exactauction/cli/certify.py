"""`exactauction certify`."""

from dataclasses import replace

import click

from exactauction.cli.exits import Exit, exit_for
from exactauction.cli.inputs import AuctionFile, auction_input
from exactauction.cli.outcomes import OutcomeFile, outcome_input
from exactauction.cli.outputs import (
    Outputs,
    certificate_option,
    csv_option,
    html_option,
    json_option,
)
from exactauction.formats.outcome_table import to_csv
from exactauction.formats.writing import to_json
from verify.base.status import read_seconds
from verify.coq.export import check_file_name
from verify.verdicts.certifying import CROSS_CHECKS, TIME_LIMIT, cross_check
from verify.verdicts.judge import judge, source_document
from verify.verdicts.verdict import verdict_blocks, verdict_document

time_limit_option = click.option(
    "--time-limit",
    default=TIME_LIMIT,
    metavar="SECONDS",
    show_default=True,
    help="For the proof of the regrets, and for each cross-check.",
)


@click.command("certify")
@outcome_input
@click.option("--require", type=click.Choice(["truthful"]), help="Fail if a lie pays.")
@click.option("--strict", is_flag=True, help="Exit with 3 unless both cross-checks finish.")
@click.option("--skip", type=click.Choice(CROSS_CHECKS), multiple=True, help="Leave a check out.")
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
    """Prove an outcome bidder-optimal, or refute it.

    Certificates decide. A ladder of LPs cross-checks the prices, and Z3 the regrets.
    """
    outputs = Outputs(as_json, certificate, coq, csv, html, inputs=[file.path, outcome.path])
    if coq is not None and coq != "-":
        check_file_name(coq)
    read_seconds(time_limit, "--time-limit")
    source = file.read()
    given = outcome.read(source.auction, file.options)
    verdict = cross_check(
        judge(source.auction, given.outcome, source_document(source)),
        require_truthful=require == "truthful",
        strict=strict,
        skip=skip,
        time_limit=time_limit,
    )
    remarks = (*given.remarks, *verdict.remarks)
    verdict = replace(verdict, remarks=remarks, reading=source.reading, outcome_reading=given.line)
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
