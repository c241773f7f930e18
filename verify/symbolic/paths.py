"""What is asked on one path: run the mechanism, then ask Z3 whether a claim can fail there."""

from collections.abc import Callable, Sequence
from typing import Final, NamedTuple

from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome, as_outcome
from verify.claims.catalogue import CLAIMS
from verify.oracles.reference import single_bid
from verify.search.examiner import ANSWERS
from verify.symbolic.amounts import term
from verify.symbolic.inputs import Inputs

#: Per claim about one outcome, the formulas that make it up. Each is decided apart, because a
#: small one follows from few conditions, which many paths share.
OUTCOME_CLAIMS: Final[dict[str, Callable[[Inputs, Outcome], list[str]]]] = {
    "feasible": Inputs.feasible,
    "envy-free": Inputs.envy_free,
    "minimum-prices": lambda inputs, outcome: (
        inputs.envy_free(outcome) + inputs.none_cheaper(outcome)
    ),
    "bidder-optimal": lambda inputs, outcome: (
        inputs.envy_free(outcome) + inputs.none_better(outcome)
    ),
    "competitive-equilibrium": lambda inputs, outcome: (
        inputs.envy_free(outcome) + inputs.unsold_at_reserve(outcome)
    ),
}
#: Claims that run the mechanism again, on an arbitrary report of an arbitrary bidder.
INCENTIVE_CLAIMS: Final = ("truthful", "corollary-8", "one-stage-truthful", "theorem-3")


class Candidate(NamedTuple):
    """An input on which Z3 says that a claim fails. It has yet to be replayed."""

    claim: str
    auction: Auction
    liar: int | None
    report: Auction


class _Raised(Exception):
    """The mechanism raised, or answered nonsense."""


class Follower:
    """Takes some claims about the outcome, or one claim about incentives, down path after path."""

    def __init__(
        self,
        inputs: Inputs,
        function: Callable[[Auction], object],
        claims: Sequence[str],
        *,
        assume_envy_free: bool,
    ) -> None:
        self._inputs, self._function, self._claims = inputs, function, claims
        self._assume_envy_free = assume_envy_free
        self._liar: int | None = None
        #: Per assignment and prices, of which there are few: each way to fail, and its claim.
        self._failures: dict[tuple[int | str | None, ...], dict[str, str]] = {}
        #: Whether the last path met the premise.
        self.met_premise = True

    def follow(self) -> Candidate | None:
        """Try the claims on the explorer's current path."""
        first = self._claims[0]
        self.met_premise = True
        try:
            failure = self._outcome() if first in OUTCOME_CLAIMS else self._incentive(first)
        except _Raised:
            failure = ANSWERS.name, "true"
        self._inputs.explorer.check_followed()
        if failure is None:
            return None
        inputs, (claim, formula) = self._inputs, failure
        model = inputs.explorer.model(formula, inputs.whole)
        return Candidate(
            claim, inputs.concrete(model), self._liar, inputs.concrete(model, self._liar)
        )

    def _run(self, auction: Auction) -> Outcome:
        try:
            return as_outcome(auction, self._function(auction))
        except (Exception, SystemExit) as error:
            raise _Raised from error

    def _outcome(self) -> tuple[str, str] | None:
        inputs = self._inputs
        outcome = self._run(inputs.auction())
        key = *outcome.assignment, *map(term, outcome.prices)
        if key not in self._failures:
            failures: dict[str, str] = {}
            for claim in self._claims:
                for part in OUTCOME_CLAIMS[claim](inputs, outcome):
                    failures.setdefault(f"(not {part})", claim)
            self._failures[key] = failures
        formula = inputs.explorer.first_possible(self._failures[key])
        return None if formula is None else (self._failures[key][formula], formula)

    def _choose_liar(self) -> int | None:
        """Each bidder in turn, by forking on variables that nothing else constrains."""
        bidders, explorer = self._inputs.bidders, self._inputs.explorer
        return next((i for i in bidders if i == bidders[-1] or explorer.holds(f"liar{i}")), None)

    def _incentive(self, claim: str) -> tuple[str, str] | None:
        inputs, explorer = self._inputs, self._inputs.explorer
        liar = self._liar = self._choose_liar()
        if claim == "truthful" and liar is not None:
            # Both answers are explored. Asking sets the few lies that tend to pay apart from the
            # many others, so that a counterexample turns up early.
            explorer.holds(inputs.bids_on_one(liar))
        truth = inputs.auction()
        honest = self._run(truth)
        # Theorem 3's premise is that the lie pays, which is asked below.
        self.met_premise = claim != "theorem-3" and CLAIMS[claim].premise(truth)
        if liar is None or not (self.met_premise or claim == "theorem-3"):
            return None
        if self._assume_envy_free and explorer.rules_out(inputs.could_gain(liar, honest)):
            return None
        lying = self._run(inputs.auction(liar))
        failure = inputs.prefers(liar, lying, to=honest)
        if claim == "theorem-3":
            if not explorer.holds(failure):
                return None
            self.met_premise = True
            narrowed = self._run(single_bid(truth, liar, lying.assignment[liar]))
            failure = inputs.prefers(liar, lying, to=narrowed)
        return (claim, failure) if explorer.first_possible([failure]) else None
