"""One self-contained Coq file that proves an outcome right: `certify --coq`."""

import re
from importlib.resources import files
from pathlib import PurePath
from typing import Final

from exactauction.analysis.certificate import Certificate
from exactauction.base.amounts import Exact, format_amount
from exactauction.base.errors import InputError, quote
from exactauction.model.auction import market_of
from exactauction.model.outcome import Outcome
from verify.coq.terms import market_term, outcome_term, stages_term

#: The most numbers in a file. Reading them takes most of Coq's time and memory.
MAX_NUMBERS: Final = 500_000

_SOUNDNESS = ("Groups", "Checker", "Reflection", "Envy", "Counting", "Floors", "Soundness")

_HEADER = """\
(** A proof that an outcome is {right}, written by exactauction. Check it with coqc.

    To see what it claims, read the specification, the lists that give [the_auction] and
    [the_outcome], and the last theorem. Coq checks all else with its standard library. *)

(* Rocq 9 would suggest new spellings, which Coq 8.16 lacks. *)
Set Warnings "-deprecated".
"""
_AUCTION = """\
(** * This auction and its outcome

    A bid has an item, a value and a maximum price, which is at most the bidder's budget.{raised} *)

Definition the_auction := {auction}.

Definition the_outcome := {outcome}.
"""
_RAISED = """

    EVERY LIMIT BELOW IS {tick} HIGHER THAN IN YOUR FILE, because of --inclusive-budgets {tick}.
    Your bidders may pay exactly their limits, but here a price must stay below its limit. For
    prices in steps of {tick}, "at most m" is the same as "below m + {tick}"."""
_CHEAPEST = """\
(** An unsold item is above its minimum price. This is the same assignment at the minimum. *)
Definition cheapest_outcome := {outcome}.
"""
_CERTIFICATE = """\
Definition the_stages : list (list listing) := {stages}.

Lemma certificate_holds : check the_auction {certified} the_stages = Accepted.
Proof. vm_compute. reflexivity. Qed.

Theorem prices_are_minimum : minimum_prices the_auction {certified}.
Proof. exact (proj1 (proj2 (proj2 (check_sound _ _ _ certificate_holds)))). Qed.
"""
_TRUTHFUL = """\
Theorem no_lie_pays : truthful the_auction {certified}.
Proof. apply (one_stage_truthful _ _ _ certificate_holds). vm_compute. repeat constructor. Qed.
"""
_THEOREM = """\
Theorem outcome_is_bidder_optimal : bidder_optimal the_auction the_outcome.
Proof. {proof} Qed.

Print Assumptions outcome_is_bidder_optimal.
"""
_TIE_BREAK = """\
Definition the_stages : list (list listing) := {stages}.

Theorem outcome_is_a_tie_break : tie_break the_auction the_outcome.
Proof. apply (check_tie_break_sound _ _ the_stages). vm_compute. reflexivity. Qed.

Print Assumptions outcome_is_a_tie_break.
"""
_BY_CERTIFICATE = "exact (proj2 (proj2 (proj2 (check_sound _ _ _ certificate_holds))))."
_BY_COMPARISON = "apply (check_as_good_sound _ _ _ _ certificate_holds). vm_compute. reflexivity."


def coq_source(
    certificate: Certificate,
    outcome: Outcome | None = None,
    *,
    inclusive_budgets: Exact | None = None,
) -> str:
    """A Coq file that ends in the theorem that `outcome` is right by the certificate's rule.

    Nothing is checked here: `coqc` rejects a false claim.

    Args:
        certificate: Of a bidder-optimal outcome, or of a tie-break.
        outcome: By default the certificate's own. One that was certified with an unsold item above
            its minimum price differs from that.
        inclusive_budgets: The tick by which the auction's limits were raised, for the file to say.

    Raises:
        InputError: The file would be too large for Coq.
    """
    outcome = certificate.outcome if outcome is None else outcome
    # A lower bound, so that a huge auction is refused before it is written out.
    _check_size(2 * market_of(outcome.auction).bid_count + sum(outcome.auction.shape))
    raised = _RAISED.format(tick=format_amount(inclusive_budgets)) if inclusive_budgets else ""
    claim = _AUCTION.format(
        auction=market_term(outcome.auction), outcome=outcome_term(outcome), raised=raised
    )
    if certificate.outcome.rule == "tie-break":
        right, statement, theory = "a valid tie-break", ["Spec", "TieSpec"], "TieBreak"
        steps = [_TIE_BREAK.format(stages=stages_term(certificate.stages))]
    else:
        right, statement, theory = "bidder-optimal", ["Spec"], "Truthfulness"
        steps = _optimality_steps(certificate, outcome)
    _check_size(sum(map(_count_numbers, [claim, *steps])))
    return "\n".join(
        [
            _HEADER.format(right=right),
            *map(_inlined, [*statement, "Tables"]),
            claim,
            *map(_inlined, [*_SOUNDNESS, theory]),
            "(** * The proof for this outcome *)\n",
            *steps,
        ]
    )


def _optimality_steps(certificate: Certificate, outcome: Outcome) -> list[str]:
    if outcome == certificate.outcome:
        certified, proof, steps = "the_outcome", _BY_CERTIFICATE, []
    else:
        certified, proof = "cheapest_outcome", _BY_COMPARISON
        steps = [_CHEAPEST.format(outcome=outcome_term(certificate.outcome))]
    steps.append(_CERTIFICATE.format(stages=stages_term(certificate.stages), certified=certified))
    if certificate.proves_truthful:
        steps.append(_TRUTHFUL.format(certified=certified))
    return [*steps, _THEOREM.format(proof=proof)]


def check_file_name(path: str) -> None:
    """Raise `InputError` unless `coqc` takes a file of this name, which it uses for a module."""
    name = PurePath(path).name
    if not (name.endswith(".v") and name.removesuffix(".v").isidentifier()):
        raise InputError(
            f"--coq: coqc cannot check a file named {quote(name)}; use letters, digits and _, "
            "begin with a letter, and end in .v, as in proof.v"
        )


def _inlined(module: str) -> str:
    text = (files("verify.coq") / f"{module}.v").read_text(encoding="utf-8")
    return re.sub(r"(?m)^From ExactAuction Require .*\n", "", text)


def _count_numbers(text: str) -> int:
    """The numbers outside comments. A long one counts for many, as Coq's time for it does."""
    numbers = re.findall(r"\d[\d.]*", re.sub(r"(?s)\(\*.*?\*\)", "", text))
    return sum(max(1, len(number) ** 2 // 100) for number in numbers)


def _check_size(numbers: int) -> None:
    if numbers > MAX_NUMBERS:
        raise InputError(
            f"too large for Coq: the file would have more than {MAX_NUMBERS:,} numbers, where one "
            "of d digits counts as (d/10)^2; checker.py can check the certificate"
        )
