"""`solve` and `build_certificate`, under any rule."""

from fractions import Fraction
from typing import Final

from exactauction.analysis import certificate
from exactauction.base.amounts import AmountLike, parse_amount
from exactauction.base.errors import InputError, quote
from exactauction.method import solver
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome

RULES: Final = ("optimal", "tie-break", "gsp")
NO_CERTIFICATE: Final = "the rule gsp has no certificate, since it is judged by its definition"


def solve(
    auction: Auction, *, rule: str = "optimal", increment: AmountLike | None = None
) -> Outcome:
    """Compute who wins what, and at which prices.

    By default that is the bidder-optimal outcome, at the minimum envy-free prices (Theorem 1). If
    those prices allow every item above its reserve to be sold, all of them are. It takes O(n k^3)
    steps whatever the size of the amounts, and usually a few steps per bid. The result is the same
    on every machine.

    Args:
        auction: The auction.
        rule: "optimal", where a price must stay below the maximum price; "tie-break", where it may
            equal it; or "gsp", the generalized second-price auction. Under the last two, the
            earlier bidder wins a tie.
        increment: With "gsp", what a winner pays per click on top of the next bid.

    Returns:
        The outcome.

    Raises:
        InputError: The rule is unknown, or does not take this auction or an increment.

    Example:
        >>> from exactauction import Auction, solve
        >>> auction = Auction([[10], [8]], budgets=5)
        >>> solve(auction).assignment
        (None, None)
        >>> solve(auction, rule="tie-break")
        Outcome(assignment=(0, None), prices=(Fraction(5, 1),))
    """
    if rule == "optimal" and increment is None:
        return solver.solve(auction)
    from exactauction.rules import gsp, tie_break  # which start-up need not wait for

    step = read_increment(rule, increment)
    return gsp.solve(gsp.page_of(auction), step) if rule == "gsp" else tie_break.solve(auction)


def build_certificate(auction: Auction, *, rule: str = "optimal") -> certificate.Certificate:
    """Solve the auction as `solve` does, and prove the result.

    The proof has one stage if one is enough, which takes O(n k) steps and a matching. More stages
    take a second run of the method.

    Args:
        auction: The auction.
        rule: "optimal" or "tie-break".

    Returns:
        The outcome with its proof, for `verify.check_certificate` or `to_json`.

    Raises:
        InputError: The rule has no certificate, or does not take this auction.

    Example:
        >>> from exactauction import Auction, build_certificate
        >>> build_certificate(Auction([[10], [8]])).stages
        ((Listing(item=0, price=Fraction(8, 1), rivals=(0, 1)),),)
    """
    from exactauction.rules import tie_break

    read_increment(rule, None)
    if rule == "gsp":
        raise InputError(NO_CERTIFICATE)
    build = certificate.build_certificate if rule == "optimal" else tie_break.build_certificate
    return build(auction)


def read_increment(rule: object, increment: object, inclusive_budgets: object = None) -> Fraction:
    """Check that a rule's name goes with these options. The increment is 0 if there is none."""
    if not isinstance(rule, str) or rule not in RULES:
        raise InputError(f"rule: expected optimal, tie-break or gsp, got {quote(rule)}")
    if inclusive_budgets is not None and rule != "optimal":
        raise InputError(
            f"--inclusive-budgets: under the rule {rule}, a bidder may already pay exactly a "
            "maximum price; leave the option out"
        )
    if increment is None:
        return Fraction(0)
    if rule != "gsp":
        raise InputError(f"--increment: the rule {rule} has none; it goes with --rule gsp")
    return Fraction(parse_amount(increment, "increment"))
