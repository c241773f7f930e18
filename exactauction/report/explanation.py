"""`explain`: answer the questions that a correct outcome raises."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from exactauction.analysis.certificate import build_certificate
from exactauction.analysis.lies import Regret, regret_from
from exactauction.base.errors import InputError, counted, quote
from exactauction.base.public import public
from exactauction.model.auction import Auction, market_of
from exactauction.model.outcome import Outcome
from exactauction.report.blocks import Block, Lines, Table
from exactauction.report.incentives import lie_blocks
from exactauction.report.outcomes import outcome_blocks
from exactauction.report.reasons import bidder_reasons, item_reasons
from exactauction.report.reported import Reported
from exactauction.report.story import story

_MAX_SUBJECTS = 100  # items, and bidders, in an overview
_BRIEF, _FULL = 2, 200  # reasons for each in an overview, and for one that was asked about
_MAX_STEPS = 5_000


@public(Lines=Lines, Table=Table)
@dataclass(frozen=True)
class Explanation(Reported):
    """Why the outcome of `solve` is what it is, in sentences. `print` it to read them.

    Attributes:
        outcome: The outcome that is explained.
        regret: What each bidder could gain by a false bid.
    """

    regret: Regret
    _sections: tuple[Block, ...]

    @property
    def outcome(self) -> Outcome:
        """The outcome that is explained."""
        return self.regret.outcome

    def to_html(self) -> str:
        """One self-contained page, with the run in pictures."""
        from exactauction.report.html import page

        # The page tells each lie itself, beside the truth.
        told = [] if self.regret.truthful else lie_blocks(self.regret)
        return page([one for one in explanation_blocks(self) if one not in told], self.regret)

    def _report(self) -> list[Block]:
        return explanation_blocks(self)


def explain(
    auction: Auction, *, bidder: str | None = None, item: str | None = None, steps: bool = False
) -> Explanation:
    """Say why the prices and the assignment are what they are, and who could gain by which lie.

    Args:
        auction: The auction.
        bidder: The name of one bidder to explain in full, in place of the overview.
        item: The same for one item.
        steps: Also list every price rise.

    Returns:
        An `Explanation`, for `print` or `to_html`.

    Raises:
        InputError: The auction has no bidder or item of that name.

    Example:
        >>> from exactauction import Auction, explain
        >>> auction = Auction([[9], [4]], bidders=["Ann", "Bob"], items=["vase"])
        >>> "At any lower price Bob would want it too." in str(explain(auction))
        True
    """
    height, width = market_of(auction).shape
    bidders, items = _find(auction.bidders, bidder, "bidder"), _find(auction.items, item, "item")
    certificate = build_certificate(auction)
    outcome, regret = certificate.outcome, regret_from(certificate)
    most, lies = _FULL, lie_blocks(regret)
    if bidder is None and item is None:
        most, items = _BRIEF, list(range(width))
        bidders = sorted(range(height), key=lambda i: outcome.assignment[i] is None)
    elif own := tuple(lie for lie in regret.lies if lie.bidder in bidders or lie.item in items):
        lies = lie_blocks(Regret(outcome, own))
    elif not regret.truthful:
        lies = [Lines([f"{bidder} cannot gain by lying."] if bidder else [])]
    sections = [
        _section("Why these prices", "item", items, lambda j: item_reasons(certificate, j, most)),
        _section("Who gets what", "bidder", bidders, lambda i: bidder_reasons(outcome, i, most)),
        *lies,
    ]
    return Explanation(regret, (*sections, _steps(outcome)) if steps else tuple(sections))


def explanation_blocks(explanation: Explanation) -> list[Block]:
    """The report of `explain`."""
    return [*outcome_blocks(explanation.outcome), *explanation._sections]


def explanation_sentences(explanation: Explanation) -> list[str]:
    """Its sentences, without the tables and the titles."""
    sections = (block for block in explanation._sections if isinstance(block, Lines))
    return [line.strip() for section in sections for line in section.lines]


def _find(names: Sequence[str], name: str | None, noun: str) -> list[int]:
    if name is None or name in names:
        return [] if name is None else [names.index(name)]
    close = get_close_matches(str(name)[:100], names[:10_000], n=1)
    hint = f"; did you mean {quote(close[0])}?" if close else ""
    raise InputError(f"{noun}: the auction has no {noun} {quote(name)}{hint}")


def _section(
    title: str, noun: str, subjects: list[int], reasons: Callable[[int], list[str]]
) -> Lines:
    lines = []
    for head, *details in map(reasons, subjects[:_MAX_SUBJECTS]):
        lines += [head, *(f"  {detail}" for detail in details)]
    if (rest := len(subjects) - _MAX_SUBJECTS) > 0:
        lines.append(f"Left out: {counted(rest, f'more {noun}')}; ask about one with --{noun}.")
    return Lines(lines, title)


def _steps(outcome: Outcome) -> Lines:
    moments, complete = story(outcome.auction, _MAX_STEPS)
    lines = [moment.sentence for moment in moments]
    holders = enumerate(moments[-1].holders)
    if not complete:
        lines.append("The rest of the run is left out; `exactauction.trace` has all of it.")
    elif {(bidder, item) for item, bidder in holders if bidder is not None} != {
        pair for pair in enumerate(outcome.assignment) if pair[1] is not None
    }:
        lines.append("The outcome above has the same prices and utilities, but other tie-breaks.")
    return Lines(lines, "The run")
