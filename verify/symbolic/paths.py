"""What is asked on one path: run the mechanism, then ask Z3 whether a claim can fail there."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import partial

from exactauction.formats.documents import Document
from exactauction.method.solver import solve
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome
from verify.claims.catalogue import CLAIMS
from verify.mechanisms.host import raised
from verify.mechanisms.loading import Mechanism
from verify.oracles.reference import single_bid
from verify.search.examiner import ANSWERS
from verify.solvers.smt import all_of
from verify.strategies.domain import Domain
from verify.symbolic.claims import INCENTIVE_CLAIMS, OUTCOME_CLAIMS
from verify.symbolic.conditions import Model
from verify.symbolic.definitions import LIE, Sale
from verify.symbolic.following import Candidate
from verify.symbolic.inputs import Inputs
from verify.symbolic.kernel.inputs import LAYOUTS, KernelInputs, Layout
from verify.symbolic.user.calls import Raised, Realiser, SetAside, WatchedCalls, load
from verify.symbolic.user.inputs import UserInputs


class WholeRuns(ABC):
    """Takes some claims about the outcome, or one claim about incentives, down path after path.

    With `assume_envy_free` it tries no lie where no envy-free outcome could reward one.
    """

    def __init__(self, inputs: Inputs, claims: Sequence[str], assume_envy_free: bool) -> None:
        self.inputs, self.explorer, self.claims = inputs, inputs.explorer, tuple(claims)
        self._assume_envy_free, self._domain = assume_envy_free, inputs.definitions.domain
        self._liar: int | None = None
        #: Per outcome, of which there are few: each way to fail, and its claim.
        self._failures: dict[Sale, dict[str, str]] = {}
        self._met = 0

    @abstractmethod
    def call(self, auction: Auction, realise: Realiser) -> Outcome:
        """The mechanism's outcome on a symbolic auction."""

    def follow(self) -> Candidate | None:
        """Try the claims on the explorer's current path."""
        doubt, first = "a failure on symbolic amounts does not recur on real ones", self.claims[0]
        try:
            failure = self._incentive(first) if first in INCENTIVE_CLAIMS else self._outcome()
        except Raised as error:
            failure, doubt = (ANSWERS.name, "true"), f"{doubt}: {error}"
        self.explorer.check_followed()
        if failure is None:
            return None
        claim, formula = failure
        return self.candidate((claim,), doubt, self.explorer.model(formula, self.inputs.whole))

    def tally(self) -> Document:
        """How many paths met the premise."""
        return {"met_premise": self._met}

    def candidate(self, claims: tuple[str, ...], doubt: str, model: Model) -> Candidate:
        """The auction of a model, and the lie that was tried on it."""
        auction, report = (self.inputs.concrete(model, liar) for liar in (None, self._liar))
        return Candidate(claims, doubt, auction, self._liar, report)

    def _outcome(self) -> tuple[str, str] | None:
        inputs = self.inputs
        self._met += 1
        sale = inputs.sale(self.call(inputs.auction(), inputs.concrete))
        if sale not in self._failures:
            failures = self._failures[sale] = {}
            for claim in self.claims:
                for part in OUTCOME_CLAIMS[self._domain.rule][claim](inputs.definitions, sale):
                    failures.setdefault(f"(not {part})", claim)
        formula = self.explorer.first_possible(self._failures[sale])
        return None if formula is None else (self._failures[sale][formula], formula)

    def _incentive(self, claim: str) -> tuple[str, str] | None:
        inputs, explorer, terms = self.inputs, self.explorer, self.inputs.definitions
        liar = self._liar = explorer.choose("liar", list(inputs.bidders) or [None])
        if self._domain.quality and liar is not None:
            explorer.assume(f"(= g{LIE} g{liar})")
        if claim == "truthful" and liar is not None and not self._domain.in_clicks:
            # Both answers are explored. Asking sets the few lies that tend to pay apart from the
            # many others, so that a counterexample turns up early.
            explorer.holds(terms.bids_on_one(liar))
        truth = inputs.auction()
        honest = inputs.sale(self.call(truth, inputs.concrete))
        # Theorem 3's premise is that the lie pays, which is asked below.
        met_premise = claim != "theorem-3" and CLAIMS[claim].premise(truth)
        self._met += met_premise
        if liar is None or not (met_premise or claim == "theorem-3"):
            return None
        if self._assume_envy_free and explorer.rules_out(terms.could_gain(liar, honest)):
            return None
        lying = inputs.sale(self.call(inputs.auction(liar), partial(inputs.concrete, liar=liar)))
        failure = terms.prefers(liar, lying, to=honest)
        if claim == "theorem-3":
            if not explorer.holds(failure):
                return None
            self._met += 1
            narrow = partial(single_bid, bidder=liar, item=lying.assignment[liar])
            narrowed = self.call(narrow(truth), lambda model: narrow(inputs.concrete(model)))
            failure = terms.prefers(liar, lying, to=inputs.sale(narrowed))
        return (claim, failure) if explorer.first_possible([failure]) else None


class BuiltInRuns(WholeRuns):
    """Runs of `solve`, in each layout. Lies are tried on full rows, with no missing bid."""

    inputs: KernelInputs

    def __init__(self, shape: tuple[int, int], claims: Sequence[str], assume: bool) -> None:
        super().__init__(KernelInputs(shape), claims, assume)
        self._layouts: Sequence[Layout] = LAYOUTS
        if claims[0] in INCENTIVE_CLAIMS:
            self._layouts = LAYOUTS[:1]
            cells = (f"{i}_{j}" for i in (*self.inputs.bidders, LIE) for j in self.inputs.items)
            self.inputs.conditions.know(all_of(f"(>= v{cell} 0.0)" for cell in cells))

    def call(self, auction: Auction, realise: Realiser) -> Outcome:
        """The method's outcome on a symbolic auction."""
        try:
            return solve(auction)
        except Exception as error:
            raise Raised(raised(error)) from error

    def follow(self) -> Candidate | None:
        """Try the claims on the explorer's current path."""
        layout = self.explorer.choose("layout", self._layouts)
        with self.inputs.running(layout):
            found = super().follow()
        if found and (layout.tuning or layout.sparse):
            doubt = f"{found.claims[0]} fails on {found.auction!r}, but only with {layout.words}"
            return found._replace(doubt=doubt)
        return found


class UserRuns(WholeRuns):
    """Runs of a user's mechanism, each of which is watched, and repeated on real amounts."""

    inputs: UserInputs

    def __init__(
        self,
        mechanism: Mechanism,
        domain: Domain,
        shape: tuple[int, int],
        claims: Sequence[str],
        assume: bool,
    ) -> None:
        super().__init__(UserInputs(shape, domain), claims, assume)
        self._sources = load(mechanism)
        self._calls = WatchedCalls(self.inputs, self._sources)
        self._set_aside = 0

    def call(self, auction: Auction, realise: Realiser) -> Outcome:
        """The mechanism's outcome on a symbolic auction."""
        return self._calls.call(auction, realise)

    def follow(self) -> Candidate | None:
        """Try the claims on the explorer's current path."""
        self.inputs.read.clear()
        try:
            if found := super().follow():
                return found
        except SetAside:
            self.explorer.check_followed()
            self._set_aside += 1
        model = self.explorer.model()
        discrepancy = self._calls.discrepancy(model)
        return self.candidate(self.claims, discrepancy, model) if discrepancy else None

    def tally(self) -> Document:
        """The counts, and the mechanism's sources."""
        return super().tally() | {"set_aside": self._set_aside, "sources": self._sources.digests}
