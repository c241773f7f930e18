"""A counterexample for people."""

from collections.abc import Iterator
from dataclasses import replace

from exactauction.analysis.lies import regret
from exactauction.base.amounts import NO_LIMIT
from exactauction.base.amounts import format_amount as show
from exactauction.base.errors import InputError, counted
from exactauction.formats.documents import auction_document
from exactauction.model.auction import Auction
from exactauction.report.blocks import Block, Lines
from exactauction.report.outcomes import auction_table, outcome_blocks
from verify.search.counterexample import Counterexample

_SHOWN_HISTORY = 3
_WRITTEN_PAIRS = 2_000


def counterexample_blocks(found: Counterexample | None, path: str | None) -> list[Block]:
    """The reason, the auction, what the mechanism made of it, and where it is saved."""
    if found is None:
        return []
    bidders, items = found.auction.shape
    if path:
        where = f"The {'sequence' if found.history else 'auction'} is in {path}."
    else:
        shown = (*found.history[-_SHOWN_HISTORY:], found.auction)
        where = f"In Python: {', then '.join(map(_in_python, shown))}"
    return [
        Lines([found.violation.message]),
        *_history_blocks(found),
        *_auction_blocks(found.auction, f"Counterexample, {bidders} x {items}"),
        *(outcome_blocks(found.outcome, "The mechanism's outcome") if found.outcome else []),
        Lines([where]),
    ]


def _causes(found: Counterexample) -> Iterator[str]:
    """What the failure needs beside its auction."""
    if found.is_random:
        yield "The mechanism is random: it answers this auction in more than one way."
    if found.coins is not None:
        yield (
            f"The answer depends on random numbers: it follows random.seed({found.coins}) "
            f"and numpy.random.seed({found.coins})."
        )
    if not found.recurs:
        yield "A fresh process did not repeat this, so it depends on chance or on time."
    if found.history:
        after = f"only after {counted(len(found.history), 'earlier auction')} in one process"
        if found.is_random:
            yield f"It fails {after}, so a generator of its own, or other state, is the cause."
        else:
            yield f"The mechanism keeps state: it fails {after}."


def _history_blocks(found: Counterexample) -> Iterator[Block]:
    count = len(found.history)
    if lines := list(_causes(found)):
        yield Lines(lines)
    for index in range(count)[-_SHOWN_HISTORY:]:
        yield from _auction_blocks(found.history[index], f"Earlier auction {index + 1:,}")


def _auction_blocks(auction: Auction, title: str) -> Iterator[Block]:
    """The table, and the fields that it does not show as such."""
    yield auction_table(auction, title)
    named = {
        "Budgets": auction.budgets,
        "Values per click": auction.value_per_click,
        "Quality": auction.quality,
    }
    fields = {
        label: [
            f"{show(amount)} for {name}"
            for name, amount in zip(auction.bidders, amounts or (), strict=False)
            if amount != NO_LIMIT
        ]
        for label, amounts in named.items()
    }
    fields["Clicks"] = list(map(show, auction.clicks or ()))
    if any(floors := auction.reserve_per_click or ()):
        fields["Reserves per click"] = list(map(show, floors))
    if lines := [f"{name}: {', '.join(entries)}." for name, entries in fields.items() if entries]:
        yield Lines(lines)


def _in_python(auction: Auction) -> str:
    """In full up to a larger size than `repr`, since a fault of size does not shrink far."""
    if auction.shape[0] * auction.shape[1] > _WRITTEN_PAIRS:
        return repr(auction)
    fields = (f"{key}={entry!r}" for key, entry in auction_document(auction).items())
    return f"Auction({', '.join(fields)})"


def counterexample_page(blocks: list[Block], found: Counterexample | None, rule: str) -> str:
    """A report as a page, with the run on a counterexample if the rule is the method's."""
    from exactauction.report.html import Contrast, page

    if found is None or rule != "optimal":
        return page(blocks)
    try:
        method = regret(found.outcome.auction if found.outcome else found.auction)
    except InputError:  # only GSP takes this auction, so the method has no run to show
        return page(blocks)
    if found.outcome and found.lying_outcome:
        return page(
            blocks, method, Contrast(found.violation.message, found.outcome, found.lying_outcome)
        )
    # The method's own lies would be taken for the mechanism's.
    return page(blocks, replace(method, lies=()))
