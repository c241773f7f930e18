"""What is asked on one path: run the mechanism, then ask Z3 whether a claim can fail there."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Final

from exactauction.formats.documents import Document
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.claims.catalogue import CLAIMS
from verify.mechanisms.host import raised
from verify.oracles.reference import single_bid
from verify.search.examiner import ANSWERS
from verify.symbolic.amounts import term
from verify.symbolic.explorer import CannotFollow
from verify.symbolic.following import Candidate
from verify.symbolic.inputs import Inputs
from verify.symbolic.rehearsal import Raised, Realiser, Rehearsal, SetAside
from verify.symbolic.watch.sources import Mechanism, Sources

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


class WholeRuns:
    """Takes some claims about the outcome, or one claim about incentives, down path after path.

    With `assume_envy_free` it tries no lie where no envy-free outcome could reward one.
    """

    def __init__(
        self,
        mechanism: Mechanism | None,
        shape: tuple[int, int],
        claims: Sequence[str],
        assume_envy_free: bool,
    ) -> None:
        self._inputs = Inputs(shape, built_in=mechanism is None)
        self.explorer = self._inputs.explorer
        self._sources = None if mechanism is None else Sources(mechanism)
        self._rehearsal = self._sources and Rehearsal(self._inputs, self._sources)
        self._claims, self._assume_envy_free = tuple(claims), assume_envy_free
        self._liar: int | None = None
        #: Per assignment and prices, of which there are few: each way to fail, and its claim.
        self._failures: dict[tuple[int | str | None, ...], dict[str, str]] = {}
        self._met = self._set_aside = 0

    def follow(self) -> Candidate | None:
        """Try the claims on the explorer's current path."""
        self._inputs.read.clear()
        try:
            return self._follow()
        except CannotFollow as error:
            if "clicks" in self._inputs.read:
                raise CannotFollow(f"{error}; it has read `clicks`") from None
            raise

    def tally(self) -> Document:
        """The counts, and the sources of a user's mechanism."""
        sources = self._sources.digests if self._sources else {}
        return {"met_premise": self._met, "set_aside": self._set_aside, "sources": sources}

    def _follow(self) -> Candidate | None:
        inputs, first = self._inputs, self._claims[0]
        doubt = "a failure on symbolic amounts does not recur on real ones"
        try:
            failure = self._outcome() if first in OUTCOME_CLAIMS else self._incentive(first)
        except Raised as error:
            failure, doubt = (ANSWERS.name, "true"), f"{doubt}: {error}"
        except SetAside:
            failure, self._set_aside = None, self._set_aside + 1
        self.explorer.check_followed()
        if failure:
            claim, formula = failure
            return self._candidate((claim,), doubt, self.explorer.model(formula, inputs.whole))
        if self._rehearsal:
            model = self.explorer.model()
            if discrepancy := self._rehearsal.discrepancy(model):
                return self._candidate(self._claims, discrepancy, model)
        return None

    def _candidate(self, claims: tuple[str, ...], doubt: str, model: object) -> Candidate:
        auction, report = (self._inputs.concrete(model, liar) for liar in (None, self._liar))
        return Candidate(claims, doubt, auction, self._liar, report)

    def _run(self, auction: Auction, realise: Realiser) -> Outcome:
        if self._rehearsal:
            return self._rehearsal.call(auction, realise)
        try:
            return solve(auction)
        except Exception as error:
            raise Raised(raised(error)) from error

    def _outcome(self) -> tuple[str, str] | None:
        inputs = self._inputs
        self._met += 1
        outcome = self._run(inputs.auction(), inputs.concrete)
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
        honest = self._run(truth, inputs.concrete)
        # Theorem 3's premise is that the lie pays, which is asked below.
        met_premise = claim != "theorem-3" and CLAIMS[claim].premise(truth)
        self._met += met_premise
        if liar is None or not (met_premise or claim == "theorem-3"):
            return None
        if self._assume_envy_free and explorer.rules_out(inputs.could_gain(liar, honest)):
            return None
        lying = self._run(inputs.auction(liar), partial(inputs.concrete, liar=liar))
        failure = inputs.prefers(liar, lying, to=honest)
        if claim == "theorem-3":
            if not explorer.holds(failure):
                return None
            self._met += 1
            narrow = partial(single_bid, bidder=liar, item=lying.assignment[liar])
            narrowed = self._run(narrow(truth), lambda model: narrow(inputs.concrete(model)))
            failure = inputs.prefers(liar, lying, to=narrowed)
        return (claim, failure) if explorer.first_possible([failure]) else None
