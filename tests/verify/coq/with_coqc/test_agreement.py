"""The Coq checkers and checker.py give the same answer, down to the first rule that fails."""

import json
import random
import re
from collections import Counter
from fractions import Fraction

from exactauction import Outcome, build_certificate, build_regret_certificate, to_json
from exactauction.analysis.certificate import Listing
from exactauction.formats.documents import auction_document
from tests.verify.coq.with_coqc.corruptions import (
    Corrupter,
    auction_of_several_stages,
    random_auction,
)
from verify import checker
from verify.coq import terms

PRICE_RULES = {"3.1", "3.2", "3.3", "3.4", "4.1", "5.1", "5.2", "5.3", "5.4", "5.5", "5.6"}
REGRET_RULES = {"9.1", "9.2", "9.3", "10.2", "10.4"}
TIE_RULES = {"13.1", "13.2", "13.3", "13.4", "3.1", "3.4", "4.1", "5.3", "5.4", "5.5", "5.6"}


def outcome_term(auction, given):
    return f"({terms.outcome_term(Outcome(auction, given['assignment'], given['prices']))})"


def stages_term(given):
    return terms.stages_term(
        [Listing(entry["item"], Fraction(entry["price"]), entry["rivals"]) for entry in stage]
        for stage in given.get("stages", [])
    )


def branch_term(given):
    if "item" in given:
        return f"ItemBranch {given['bidders'][0]} {given['item']} {stages_term(given)}"
    bidders = terms.list_term(f"{bidder}%N" for bidder in given.get("bidders", []))
    branches = terms.list_term(map(branch_term, given.get("branches", [])))
    return f"Branch {bidders} {stages_term(given)} {branches}"


def check_term(auction, document):
    """Coq's check of a document, where `m` is the auction."""
    arguments = f"m {outcome_term(auction, document)} {stages_term(document)}"
    if checker_name := {1: "check", 3: "check_tie_break"}.get(document["version"]):
        return f"{checker_name} {arguments}"
    lies = {lie["bidder"]: f"Some {outcome_term(auction, lie)}" for lie in document["lies"]}
    claims = [
        [terms.amount_term(Fraction(regret)) for regret in document["regrets"]],
        [lies.get(bidder, "None") for bidder in range(auction.shape[0])],
        map(branch_term, document["branches"]),
    ]
    return f"check_regret {arguments} (claims_of {' '.join(map(terms.list_term, claims))})"


def coq_answers(library, groups):
    commands = []
    for auction, documents in groups:
        market = terms.market_term(auction)
        checks = terms.list_term(check_term(auction, document) for document in documents)
        commands.append(f"let m := {market} in {checks}")
    output = library.evaluate(commands)
    answers = re.findall(r"(Accepted|Malformed)|Rejected\s+(\d+)\s+(\d+)", output)
    return [word or f"{section}.{number}" for word, section, number in answers]


def python_answer(source, document):
    try:
        checker.check(source, document)
    except checker.Rejected as error:
        return error.rule
    except checker.Malformed:
        return "Malformed"
    return "Accepted"


def assert_agreement(library, groups, rules):
    """Each group is an auction, and certificate documents for it."""
    cases = [(auction, document) for auction, documents in groups for document in documents]
    answers = coq_answers(library, groups)
    for (auction, document), answer in zip(cases, answers, strict=True):
        for source in (auction_document(auction), auction_document(auction, sparse=True)):
            assert python_answer(source, document) == answer, (source, document)
    counts = Counter(answers)
    print(f"\n{len(cases)} certificates:", dict(sorted(counts.items())))
    assert [answer for answer in {"Accepted", "Malformed", *rules} if counts[answer] < 10] == []


def price_groups(rule, count):
    rng = random.Random(1)
    for draw in [random_auction, random_auction, auction_of_several_stages] * (count // 30):
        corrupter = Corrupter(auction := draw(rng), rng)
        valid = json.loads(to_json(build_certificate(auction, rule=rule)))
        yield auction, list(corrupter.copies(valid, corrupter.change_prices_certificate))


def regret_groups():
    rng = random.Random(2)
    for _ in range(150):
        corrupter = Corrupter(auction := auction_of_several_stages(rng), rng)
        valid = json.loads(to_json(build_regret_certificate(auction)))
        yield auction, list(corrupter.copies(valid, corrupter.change_regret_certificate))


def test_the_checkers_agree_on_certificates_of_prices(library):
    assert_agreement(library, list(price_groups("optimal", 3000)), PRICE_RULES)


def test_the_checkers_agree_on_certificates_of_tie_breaks(library):
    assert_agreement(library, list(price_groups("tie-break", 1500)), TIE_RULES)


def test_the_checkers_agree_on_certificates_of_regret(library):
    assert_agreement(library, list(regret_groups()), REGRET_RULES)
