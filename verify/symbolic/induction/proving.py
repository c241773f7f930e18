"""`prove --bidders any`."""

from collections.abc import Sequence
from functools import partial

from exactauction.base.errors import InputError, counted
from exactauction.formats.files import PathLike
from verify.symbolic.campaign import Campaign
from verify.symbolic.checkpoint import Progress
from verify.symbolic.induction.steps import CLAIMS, Steps
from verify.symbolic.proof import Coverage, Proof, ProofStatus, stopped
from verify.symbolic.replay import replay


def prove_by_induction(
    campaign: Campaign, claims: Sequence[object], items: int, resume: PathLike | None
) -> Proof:
    """Prove the built-in method for any number of bidders. Its claims stand or fall together."""
    if campaign.mechanism is not None:
        raise InputError(
            "bidders: `any` is for the built-in method alone, because the induction rests on its "
            "kernel's invariant; give a number to prove a mechanism of your own"
        )
    if not claims or any(claim not in CLAIMS for claim in claims):
        raise InputError(f"for any number of bidders, the claims are {', '.join(CLAIMS)}")
    with campaign.begin([Progress()], resume, {"shape": ("any", items), "claims": CLAIMS}):
        [state] = campaign.states
        stop = campaign.explore(partial(Steps, items), state)
    paths, met = state.paths, state.met_premise
    if stop:
        paths, met = paths + stop.paths, met + stop.met_premise
    found = replay(stop.candidate, None) if stop and stop.candidate else None
    status: ProofStatus = "undecided" if stop else "proved"
    rows = tuple(
        Coverage(claim, "refuted" if found and found.claim == claim else status, paths, met)
        for claim in CLAIMS
    )
    if found:
        size = "{} x {}".format(*found.auction.shape)
        status, summary = "refuted", f"The claim {found.claim} fails on a {size} auction."
    elif stop:
        summary = stopped(stop, paths)
    else:
        summary = (
            f"True of every auction of {counted(items, 'item')} and any number of bidders, "
            f"by induction on {counted(paths, 'path')}."
        )
    return Proof(status, summary, ("any", items), rows, paths, found)
