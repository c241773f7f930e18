"""Every claim that ships, by name, and users' own as `module:name`."""

from collections.abc import Mapping
from difflib import get_close_matches
from types import MappingProxyType
from typing import Final

from exactauction.base.errors import InputError, quote
from verify.claims import conjecture, engine, gsp, incentives, method, outcomes, randomized, selling
from verify.claims.claim import Claim
from verify.mechanisms.loading import load_object

CLAIMS: Final[Mapping[str, Claim]] = MappingProxyType(
    {
        claim.name: claim
        for part in (outcomes, selling, incentives, method, randomized, gsp, conjecture, engine)
        for claim in part.CLAIMS
    }
)


def find_claim(claim: Claim | str) -> Claim:
    """Look a claim up by its name, or load it from `module:name`."""
    found = load_object(claim) if isinstance(claim, str) and ":" in claim else claim
    if isinstance(found, Claim):
        return found
    if found is not claim or not isinstance(claim, str):
        raise InputError(f"{quote(claim)} is not a verify.Claim")
    name = claim.lower().replace("_", "-").replace(" ", "-")
    if name not in CLAIMS:
        close = " or ".join(get_close_matches(name, CLAIMS, n=2))
        hint = f"did you mean {close}? " if close else ""
        raise InputError(f"there is no claim {quote(claim)}; {hint}`hunt --list` shows them all")
    return CLAIMS[name]
