"""Cross-check minimum prices through PuLP, with the LP where it suffices and else the MILP."""

from exactauction.model.outcome import Outcome
from verify.base.status import Deadline, PriceCheck, Status
from verify.oracles.definitions import envy_violations
from verify.solvers import lp, milp
from verify.solvers.grid import Grid, on_grid

_LP_BITS = 50  # floats hold these integers, and sums of a few of them, exactly
_MILP_LARGEST = 1_000_000  # beyond this, a tolerance of 10^-6 on a 0-1 variable hides a whole unit
_MILP_BIDS = 2_500
_PAIRS_PER_SECOND = 200_000  # a low estimate of how fast the rows can be set up


def check_prices(outcome: Outcome, time_limit: float) -> PriceCheck:
    """Look for an envy-free outcome with lower prices than this envy-free one."""
    deadline = Deadline(time_limit)
    bidders, items = outcome.auction.shape
    if bidders * items > _PAIRS_PER_SECOND * max(time_limit, 1):
        return PriceCheck(Status.SKIPPED, "the auction is too large for the time limit")
    grid = on_grid(outcome, _LP_BITS)
    if grid is None:
        return PriceCheck(Status.UNDECIDED, "the amounts are too wide for a float solver")
    first = _judged(outcome, lp.cheapest(grid, deadline), "LP")
    if first.status is Status.REFUTED or lp.is_global(grid):
        return first
    if obstacle := _obstacle(grid):
        second = PriceCheck(Status.UNDECIDED, obstacle, "LP")
    else:
        second = _judged(outcome, milp.cheapest(grid, deadline), "MILP")
    if second.status is Status.UNDECIDED and first.status is Status.CONFIRMED:
        detail = f"the LP shows a local minimum only; {second.detail}"
        return PriceCheck(Status.UNDECIDED, detail, second.model)
    return second


def _obstacle(grid: Grid) -> str | None:
    if grid.largest > _MILP_LARGEST:
        return "the amounts are too wide for the MILP's tolerances"
    return "the auction is too large for the MILP" if len(grid.bids) > _MILP_BIDS else None


def _judged(outcome: Outcome, answer: Outcome | None, model: str) -> PriceCheck:
    """Recheck a solver's answer in exact arithmetic."""
    if answer is None:
        return PriceCheck(Status.UNDECIDED, f"the {model} gave no exact answer in time", model)
    if answer is outcome or not envy_violations(answer):
        if answer.prices == outcome.prices:
            return PriceCheck(Status.CONFIRMED, f"the {model} finds the same minimum prices", model)
        if sum(answer.prices) < sum(outcome.prices):
            detail = f"the {model} finds cheaper envy-free prices"
            return PriceCheck(Status.REFUTED, detail, model, answer)
    return PriceCheck(Status.UNDECIDED, f"the {model}'s answer fails the exact recheck", model)
