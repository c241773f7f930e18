"""`exactauction check`."""

import click

from exactauction.cli.exits import Exit
from exactauction.cli.help import GroupedCommand
from exactauction.cli.inputs import AuctionFile, auction_input
from exactauction.cli.outputs import Outputs, json_option
from exactauction.formats.documents import amounts_text
from exactauction.formats.files import naming, read_bytes
from exactauction.report.blocks import Headline
from exactauction.report.incentives import regret_lines
from verify.checker import rule_of
from verify.rules.checking import check_documents, parse_for_checker, source_document
from verify.rules.choosing import RULES

_EXAMPLES = """\
exactauction certify examples/figure1.json --certificate proof.json
exactauction check examples/figure1.json proof.json"""


@click.command("check", cls=GroupedCommand, epilog=_EXAMPLES)
@json_option
@auction_input
@click.argument("certificate")
def command(file: AuctionFile, certificate: str, as_json: bool) -> Exit:
    """Check a certificate, and say what it proves.

    CERTIFICATE is a file from --certificate. The auction is not solved again.
    """
    outputs = Outputs(as_json, inputs=[file.path, certificate])
    source = file.read()
    with naming(file.path):
        document = source_document(source)
    with naming(certificate):
        proof = parse_for_checker(read_bytes(certificate))
        violation, regrets = check_documents(document, proof)
    rule = RULES[rule_of(proof)]
    headline = Headline("certified", f"The outcome is {rule.right}.")
    if violation:
        headline = Headline("refuted", f"The certificate breaks {violation.message}.")
    elif regrets is not None:
        headline = Headline("certified", "The outcome is bidder-optimal, and each regret is exact.")
    outputs.report(
        lambda: {
            "verdict": headline.word,
            "summary": headline.sentence,
            "rule": rule.name,
            **({} if regrets is None else {"regret": amounts_text(regrets)}),
        },
        lambda: [headline, *([] if regrets is None else [regret_lines(source.auction, regrets)])],
    )
    return Exit.REFUTED if violation else Exit.HOLDS
