from dataclasses import replace

import pytest

from exactauction import Auction, InternalError, build_regret_certificate
from tests.known import EXAMPLES, FIGURE_1, TEXTBOOK
from verify import certify, check_certificate
from verify.rules import regrets
from verify.verdicts.verdict import verdict_document

TRUTHFUL_IN_STAGES = Auction([[6, 2, 8], [6, 5, 8], [4, 3, 9]], budgets=[2, 2, 2])
QUICK = {"skip": ["lp", "misreports"]}
NO_TIME = {**QUICK, "time_limit": 1e-9}


@pytest.mark.parametrize("auction", [FIGURE_1, TRUTHFUL_IN_STAGES, TEXTBOOK])
def test_the_regrets_come_with_a_proof_that_checks(auction):
    verdict = certify(auction, **QUICK, time_limit=600)
    assert verdict.regret_check.status == "confirmed"
    assert verdict.regret_certificate.regret == verdict.regret
    assert check_certificate(auction, verdict.regret_certificate) is None


def test_an_engine_that_misses_a_lie_gets_no_verdict(monkeypatch):
    proof = build_regret_certificate(FIGURE_1)
    wrong = replace(proof, regret=replace(proof.regret, lies=proof.regret.lies[:1]))
    monkeypatch.setattr(regrets, "regret_certificate_from", lambda *_: wrong)
    with pytest.raises(InternalError, match=r"the checker rejects .* rule 10\.4"):
        certify(FIGURE_1, **QUICK, time_limit=600)


def test_regrets_that_time_leaves_unchecked_say_so():
    verdict = certify(FIGURE_1, **NO_TIME)
    assert (verdict.status, verdict.regret.amounts) == ("certified", (2, 2))
    assert (verdict.regret_check.status, verdict.regret_certificate) == ("undecided", None)
    assert "The regrets are not checked" in verdict.to_html()


def test_required_truthfulness_is_proved_however_long_that_takes():
    verdict = certify(TRUTHFUL_IN_STAGES, **NO_TIME, require_truthful=True)
    assert len(verdict.certificate.stages) > 1
    assert (verdict.status, verdict.regret_check.status) == ("certified", "confirmed")


def test_a_vast_auction_may_get_no_regrets_and_is_then_not_called_truthful(monkeypatch):
    monkeypatch.setattr(regrets, "_ALWAYS_FOUND", 0)
    verdict = certify(FIGURE_1, time_limit=1e-9)
    assert (verdict.status, verdict.regret) == ("certified", None)
    assert verdict_document(verdict)["checks"]["misreports"]["regret"] is None
    assert "Whether a lie pays is not known" in verdict.to_html()
    assert certify(FIGURE_1, **NO_TIME, require_truthful=True).status == "undecided"
    assert certify(TEXTBOOK, **NO_TIME, require_truthful=True).status == "certified"


def test_a_lie_is_not_called_a_refutation_but_its_json_status_stays(cli):
    arguments = "certify", EXAMPLES / "figure1.json", "--time-limit", 600
    report = cli(*arguments).out
    assert "But a lie pays: 2 bidders" in report
    assert "refuted" not in report.lower()
    document = cli(*arguments, "--json").json
    assert document["summary"] == "The outcome is bidder-optimal."
    assert document["checks"]["misreports"]["status"] == "refuted"
    assert document["regret_check"]["status"] == "confirmed"
