"""Regret, the rematch condition and general position, in the user's names."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactauction.analysis.general_position import GeneralPosition
from exactauction.analysis.lies import Lie, Regret
from exactauction.analysis.rematch import ProblematicUpdate, Rematch
from exactauction.base.amounts import format_amount as show
from exactauction.base.errors import counted
from exactauction.model.auction import Auction
from exactauction.report.blocks import MAX_LINES, Block, Headline, Lines, Table, first_rows
from exactauction.report.outcomes import outcome_blocks
from exactauction.rules.gsp_lies import FalseBid

_MAX_OUTCOMES = 3
_NO_LIE = "No bidder can gain by lying: every regret is 0."


def listed(names: Iterable[str], most: int = 8) -> str:
    """Say "a", "a and b" or "a, b and c", and count what goes beyond `most`."""
    words = list(names)
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} others"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def lie_sentence(lie: Lie) -> str:
    """Who gains how much by which lie."""
    auction, item = lie.auction, lie.auction.items[lie.item]
    gains = f"{auction.bidders[lie.bidder]} gains {show(lie.gain)} by bidding"
    if isinstance(lie, FalseBid):
        unit = "" if auction.clicks is None else " per click"
        tie = ", if a tie of scores goes that way" if lie.needs_tie else ""
        return f"{gains} {show(lie.bid)}{unit}: that wins {item} at {show(lie.price)}{unit}{tie}."
    return (
        f"{gains} only on {item}: that wins it at {show(lie.outcome.prices[lie.item])}, "
        f"though {auction.items[lie.envied]} would then be better still."
    )


def lie_lines(lies: Iterable[Lie], title: str) -> Lines:
    """A sentence for each of the largest lies."""
    ranked = sorted(lies, key=lambda lie: -lie.gain)
    lines = list(map(lie_sentence, ranked[:MAX_LINES]))
    if len(ranked) > MAX_LINES:
        lines.append(f"{len(ranked) - MAX_LINES:,} smaller lies are left out.")
    return Lines(lines, title)


def lie_blocks(regret: Regret) -> list[Block]:
    """The profitable lies, or that there are none."""
    return [Lines([_NO_LIE]) if regret.truthful else lie_lines(regret.lies, "Profitable lies")]


def regret_lines(auction: Auction, regrets: Sequence[Fraction]) -> Lines:
    """The regrets above 0, the largest first, and that there are no others."""
    liars = sorted((bidder for bidder, x in enumerate(regrets) if x), key=lambda i: -regrets[i])
    lines = [
        f"The best lie of {auction.bidders[i]} gains exactly {show(regrets[i])}." for i in liars
    ]
    if not liars:
        return Lines([_NO_LIE])
    rest = ["No other bidder can gain by lying."] if len(liars) < len(regrets) else []
    return Lines([*Lines.of(lines).lines, *rest])


def regret_blocks(regret: Regret) -> list[Block]:
    """Each bidder's regret, the lies that pay, and what happens after the first few."""
    auction = regret.outcome.auction
    headline = Headline("truthful", "No bidder can gain by lying.")
    if not regret.truthful:
        headline = Headline("gameable", f"{counted(len(regret.lies), 'bidder')} can gain by lying.")
    figures = zip(auction.bidders, regret.outcome.utilities, regret.amounts, strict=True)
    ranked = sorted(figures, key=lambda row: -row[2])
    rows, note = first_rows(((name, show(u), show(r)) for name, u, r in ranked), len(ranked))
    blocks: list[Block] = [
        headline,
        Table(
            f"Under the rule {regret.outcome.rule}",
            ("Bidder", "Utility", "Regret"),
            rows,
            note=note,
        ),
    ]
    if not regret.truthful:
        blocks += lie_blocks(regret)
    for lie in regret.lies[:_MAX_OUTCOMES]:
        blocks += outcome_blocks(lie.outcome, f"If {auction.bidders[lie.bidder]} lies")
    return blocks


def condition_blocks(auction: Auction, rematch: Rematch, position: GeneralPosition) -> list[Block]:
    """The paper's two conditions, each of which is enough for no lie to pay."""
    title = Lines(
        ["Either of these two conditions is enough for no lie to pay, and neither is needed."]
    )
    return [title, _rematch_lines(auction, rematch), _position_lines(auction, position)]


def update_sentence(auction: Auction, update: ProblematicUpdate) -> str:
    """What makes a raise problematic."""
    pairs = listed(
        f"{auction.bidders[bidder]} for {auction.items[item]} ({show(update.update.prices[item])})"
        for bidder, item in update.pairs
    )
    return f"Problematic, kind {update.kind}: one raise reaches the maximum prices of {pairs}."


def _word(holds: bool | None) -> str:
    return {True: "holds", False: "fails", None: "unsettled within the work limit"}[holds]


def _rematch_lines(auction: Auction, rematch: Rematch) -> Lines:
    order = listed(auction.bidders[bidder] for bidder in rematch.order) or "nobody"
    head = f"Rematch condition: {_word(rematch.holds)}, for the run that takes {order} in turn."
    return Lines.of([head, *(update_sentence(auction, update) for update in rematch.updates)])


def _position_lines(auction: Auction, position: GeneralPosition) -> Lines:
    lines = [f"General position: {_word(position.holds)}."]
    if witness := position.witness:
        names = (auction.bidders, auction.items)
        first, second = (
            " > ".join(names[step % 2][node] for step, node in enumerate(path))
            for path in (witness.first, witness.second)
        )
        lines.append(
            "One raise of prices could reach the maximum prices at the ends of two chains of bids: "
            f"{first}, and {second}."
        )
    return Lines(lines)
