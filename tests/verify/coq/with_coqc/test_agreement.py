"""The Coq checker and checker.py give the same answer, down to the first rule that fails."""

import random
import re
from collections import Counter

from exactauction import build_certificate
from exactauction.formats.documents import auction_document, certificate_document
from tests.verify.coq.with_coqc.corruptions import corrupted, random_auction
from verify import checker
from verify.coq.terms import list_term, market_term, outcome_term, stages_term

RULES = ["3.1", "3.2", "3.3", "3.4", "4.1", "5.1", "5.2", "5.3", "5.4", "5.5", "5.6"]


def python_answer(auction, document):
    try:
        checker.check(auction_document(auction), document)
    except checker.Rejected as error:
        return error.rule
    except checker.Malformed:
        return "Malformed"
    return "Accepted"


def coq_answers(library, groups):
    """Each group is an auction, and terms of type `answer` that call it `m`."""
    commands = (
        f"Eval vm_compute in let m := {market_term(auction)} in {list_term(terms)}.\n"
        for auction, terms in groups
    )
    found = re.findall(
        r"(Accepted|Malformed)|Rejected\s+(\d)\s+(\d)", library.run("".join(commands))
    )
    return [word or f"{section}.{number}" for word, section, number in found]


def assert_agreement(library, groups, to_document, to_term, rules):
    """Each group is an auction and certificates for it."""
    cases = [(auction, to_document(each)) for auction, group in groups for each in group]
    python = [python_answer(*case) for case in cases]
    coq = coq_answers(library, [(auction, map(to_term, group)) for auction, group in groups])
    for (auction, document), ours, theirs in zip(cases, python, coq, strict=True):
        assert ours == theirs, (auction_document(auction), document)
    counts = Counter(coq)
    print(f"\n{len(cases)} certificates:", dict(sorted(counts.items())))
    assert set(counts) == {"Accepted", "Malformed", *rules}
    assert min(counts.values()) >= 10


def check_term(certificate):
    return f"check m ({outcome_term(certificate.outcome)}) {stages_term(certificate.stages)}"


def test_the_checkers_agree_on_certificates_of_prices(library):
    rng = random.Random(1)
    groups = []
    for _ in range(400):
        valid = build_certificate(auction := random_auction(rng))
        groups.append((auction, [valid, *(corrupted(valid, rng) for _ in range(9))]))
    assert_agreement(library, groups, certificate_document, check_term, RULES)
