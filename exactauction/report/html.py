"""Blocks as HTML, through Jinja. Auto-escaping is on, and no user's text enters a script."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Final, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from exactauction.analysis.lies import Regret
from exactauction.base.errors import printable
from exactauction.model.outcome import Outcome
from exactauction.report import drawings
from exactauction.report.blocks import Block
from exactauction.report.incentives import lie_lines, lie_sentence
from exactauction.report.outcomes import auction_table, outcome_blocks
from exactauction.report.story import story

#: A larger auction gets no pictures.
MAX_SIDE: Final = 12

_MAX_MOMENTS = 300
_MAX_LIES = 3


class Contrast(NamedTuple):
    """What a lie changes. Both outcomes show true utilities."""

    sentence: str
    truthful: Outcome
    lying: Outcome


def render(template: str, **context: object) -> str:
    """Fill in a template of the folder `templates`. All text is escaped."""
    return _templates().get_template(template).render(**context)


def fragment(blocks: Iterable[Block]) -> str:
    """The blocks alone, for a notebook."""
    return render("fragment.html", blocks=blocks)


def page(
    blocks: Sequence[Block], regret: Regret | None = None, contrast: Contrast | None = None
) -> str:
    """The blocks, then the lies, the run and the prices of `regret`'s auction, in one file.

    `contrast` is a lie against some other mechanism, and takes the place of the method's.
    """
    if regret is None:
        return render("page.html", blocks=blocks, auction=None)
    auction = regret.outcome.auction
    lies = sorted(regret.lies, key=lambda lie: -lie.gain)
    largest, smaller = lies[:_MAX_LIES], [] if contrast else lies[_MAX_LIES:]
    ours = [Contrast(lie_sentence(lie), regret.outcome, lie.outcome) for lie in largest]
    by_method = regret.outcome.rule == "optimal"  # the other rules have no such run to show
    run = story(auction, _MAX_MOMENTS) if by_method and max(auction.shape) <= MAX_SIDE else None
    return render(
        "page.html",
        blocks=blocks,
        auction=auction,
        bids=None if (bids := auction_table(auction)).rows in _rows(blocks) else bids,
        contrasts=[
            (sentence, outcome_blocks(truthful, "Truthful"), outcome_blocks(lying, "With the lie"))
            for sentence, truthful, lying in ([contrast] if contrast else ours)
        ],
        more_lies=lie_lines(smaller, "Smaller lies"),
        by_method=by_method,
        run=run,
        graphs=run and [drawings.graph(auction, moment) for moment in run.moments],
        chart=run and drawings.chart(auction, run.moments),
        max_side=MAX_SIDE,
    )


def _rows(blocks: Iterable[Block]) -> list[object]:
    return [getattr(block, "rows", None) for block in blocks]


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("exactauction.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.globals.update(width=drawings.CHART_WIDTH, height=drawings.CHART_HEIGHT)
    return environment
