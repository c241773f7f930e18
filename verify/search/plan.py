"""Where a search looks, and how it narrows down what it finds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from exactauction.base.errors import InputError
from exactauction.model.auction import Auction
from verify.base.status import Deadline, read_count
from verify.claims.claim import Claim
from verify.mechanisms.subject import Spec, Subject
from verify.search.examiner import ANSWERS, Counts, examine, first_counterexample
from verify.search.results import Counterexample
from verify.search.sampling import sample
from verify.search.shrinking import shrink

_SHRINK_SECONDS = 6.0
_HANG_SECONDS = 0.2  # while shrinking, so that a hang can be shrunk at all
_SMALLER_EXAMPLES = 150


@dataclass(frozen=True)
class Plan:
    """A seed, and bounds on the shape. `None` leaves a bound to the claim."""

    seed: int
    max_bidders: int | None
    max_items: int | None

    def __post_init__(self) -> None:
        read_count(self.seed, "seed", 0)
        for name in ("max_bidders", "max_items"):
            if (bound := getattr(self, name)) is not None and read_count(bound, name, 0) > 20:
                raise InputError(f"{name}: the search covers up to 20, got {bound}")

    def inputs(self, claim: Claim, numbers: range) -> Iterator[Auction]:
        """The claim's inputs with these numbers."""
        strategy = claim.inputs(
            max_bidders=claim.max_bidders if self.max_bidders is None else self.max_bidders,
            max_items=claim.max_items if self.max_items is None else self.max_items,
        )
        return sample(strategy, self.seed, numbers)


def require_applicable(claim: Claim, spec: Spec) -> None:
    """Refuse to let a claim that ignores the mechanism pass for a statement about it."""
    if spec is not None and not claim.any_mechanism:
        raise InputError(
            f"the claim {claim.name} is about the paper's own mechanisms, and takes no other"
        )


def smallest(
    found: Counterexample, claims: Sequence[Claim], subject: Subject, plan: Plan
) -> Counterexample:
    """Shrink a counterexample, and look for one of a smaller shape that no shrinking leads to."""
    claim = next((claim for claim in claims if claim.name == found.claim), ANSWERS)
    deadline, patience = Deadline(_SHRINK_SECONDS), subject.timeout

    def attempt(auction: Auction) -> Counterexample | None:
        result = examine(claim, subject, auction)
        same = result and (result.claim, result.timed_out) == (claim.name, found.timed_out)
        return result if same else None

    if claim is ANSWERS:
        subject.timeout = min(patience, _HANG_SECONDS)
    best = shrink(found, attempt, deadline)
    while smaller := _of_smaller_shape(best, claim, subject, plan, deadline):
        best = shrink(smaller, attempt, deadline)
    subject.timeout = patience
    # A slow answer is no hang, so what was found in haste has to fail again at leisure.
    return best if claim is not ANSWERS or best is found else attempt(best.auction) or found


def _of_smaller_shape(
    found: Counterexample, claim: Claim, subject: Subject, plan: Plan, deadline: Deadline
) -> Counterexample | None:
    bidders, items = found.auction.shape
    for rows, columns in ((bidders - 1, items), (bidders, items - 1)):
        if min(rows, columns) > 0:
            inputs = replace(plan, max_bidders=rows, max_items=columns).inputs(
                claim, range(_SMALLER_EXAMPLES)
            )
            result = first_counterexample([claim], subject, inputs, Counts(), deadline)
            if (
                result
                and (result.claim, result.timed_out) == (claim.name, found.timed_out)
                and sum(result.auction.shape) < bidders + items
            ):
                return result
    return None
