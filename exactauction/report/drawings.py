"""Where the parts of the first-choice graph and of the price chart go. Templates draw them."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Final, NamedTuple
from unicodedata import east_asian_width

from exactauction.base.amounts import format_amount
from exactauction.model.auction import Auction
from exactauction.report.story import Moment

ROW: Final = 46
CHART_HEIGHT: Final = 220
CHART_WIDTH: Final = 230

_LABEL_WIDTH = 15  # in narrow letters
_LABEL_GAP = 15
_DASHES = ("none", "8 4", "2 4", "10 3 2 3")


class Node(NamedTuple):
    """A bidder or an item."""

    y: int
    name: str
    label: str
    detail: str
    in_tree: bool


class Edge(NamedTuple):
    """A line from a bidder to an item."""

    start: int
    end: int
    #: "held", "wanted", or "lost" for a first choice that was just priced out.
    kind: str
    in_tree: bool
    problematic: bool


class Graph(NamedTuple):
    """The first-choice graph at one moment."""

    moment: Moment
    height: int
    bidders: list[Node]
    items: list[Node]
    edges: list[Edge]


class PriceLine(NamedTuple):
    """One item's price from raise to raise."""

    name: str
    label: str
    points: str
    dashes: str
    end: int
    label_y: int


class Chart(NamedTuple):
    """All prices from raise to raise."""

    lines: list[PriceLine]
    top: str
    raises: int
    #: Where the problematic raises stand.
    marks: list[int]


def graph(auction: Auction, moment: Moment) -> Graph:
    """Bidders on the left and items on the right, as in the paper's figures."""
    height = ROW * max(*auction.shape, 1)
    left, right = ([height * (2 * n + 1) // (2 * k) for n in range(k)] for k in auction.shape)
    branches = moment.tree.branches if moment.tree else ()
    tree = {(bidder, item) for item, *bidders in branches for bidder in bidders}
    lost = moment.update.priced_out if moment.update else ()
    problems = moment.problem.pairs if moment.problem else ()
    bidders, edges = [], []
    for bidder, name in enumerate(auction.bidders):
        gains = [auction.utility(bidder, item, price) for item, price in enumerate(moment.prices)]
        best = max([Fraction(0), *gains])
        member = any(pair[0] == bidder for pair in tree)
        bidders.append(Node(left[bidder], name, _cut(name), _amount("utility", best), member))
        for item, gain in enumerate(gains):
            pair = bidder, item
            if gain == best or pair in lost:
                kind = "held" if moment.holders[item] == bidder else "wanted"
                kind = "lost" if pair in lost else kind
                edges.append(Edge(left[bidder], right[item], kind, pair in tree, pair in problems))
    inside = {branch.item for branch in branches}
    items = [
        Node(right[item], name, _cut(name), _amount("price", moment.prices[item]), item in inside)
        for item, name in enumerate(auction.items)
    ]
    return Graph(moment, height, bidders, items, edges)


def chart(auction: Auction, moments: Sequence[Moment]) -> Chart | None:
    """The price chart, or `None` if no price rises."""
    steps = [moments[0], *(moment for moment in moments if moment.update)]
    if len(steps) == 1:
        return None
    final = steps[-1].prices
    top = max(final)
    xs = [CHART_WIDTH * number // (len(steps) - 1) for number in range(len(steps))]
    lines, below = [], CHART_HEIGHT + _LABEL_GAP
    for rank, item in enumerate(sorted(range(len(final)), key=final.__getitem__)):
        ys = [round(CHART_HEIGHT * (1 - step.prices[item] / top)) for step in steps]
        # Each label stands beside its line, clear of the one below, with room for those above.
        below = max(min(ys[-1], below - _LABEL_GAP), _LABEL_GAP * (len(final) - 1 - rank))
        points = " ".join(f"{x},{y}" for x, y in zip(xs, ys, strict=True))
        name = auction.items[item]
        lines.append(
            PriceLine(name, _cut(name), points, _DASHES[rank % len(_DASHES)], ys[-1], below)
        )
    marks = [x for x, step in zip(xs, steps, strict=True) if step.problem]
    return Chart(lines, _cut(format_amount(top), 40), len(steps) - 1, marks)


def _amount(word: str, amount: Fraction | float) -> str:
    return _cut(f"{word} {format_amount(amount)}", _LABEL_WIDTH + 3)


def _cut(text: str, room: int = _LABEL_WIDTH) -> str:
    for index, char in enumerate(text):
        room -= 2 if east_asian_width(char) in "WF" else 1
        if room < 0:
            return f"{text[: index - 1]}…"
    return text
