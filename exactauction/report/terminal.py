"""Blocks as text, through Rich. All text goes in as `Text`, so no markup or escape takes effect."""

from collections.abc import Iterable, Iterator
from typing import Literal

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.table import Table as RichTable
from rich.text import Text

from exactauction.base.errors import printable
from exactauction.report.blocks import Block, Headline, Lines, Table

_PIPE_WIDTH = 200
_LEAST_WIDTH = 40  # a narrower terminal folds the lines itself
_LEAST_NAME = 8
_GAP = 3
_COLOURS = {"good": "green", "bad": "red", "open": "yellow"}


def rendered(blocks: Iterable[Block], *, for_terminal: bool) -> str:
    """The report: in colour and as wide as the terminal, or plain for a pipe or a log."""
    console = (
        Console()
        if for_terminal
        else Console(width=_PIPE_WIDTH, color_system=None, force_jupyter=False)
    )
    width = max(console.width or 80, _LEAST_WIDTH)
    with console.capture() as capture:
        for part, needed in _renderables(blocks):
            console.size = (max(width, needed), console.height)  # or Rich would drop columns
            console.print(part, soft_wrap=isinstance(part, Text) and not for_terminal)
    return "".join(f"{line.rstrip(' ')}\n" for line in capture.get().split("\n")[:-1])


def _renderables(blocks: Iterable[Block]) -> Iterator[tuple[RenderableType, int]]:
    """The blocks that have any content, spaced out, each part with the width that it needs."""
    shown = (block for block in blocks if not isinstance(block, Lines) or block.lines)
    for position, block in enumerate(shown):
        if position:
            yield Text(), 0
        if isinstance(block, Headline):
            word = _text(block.word.upper(), f"bold {_COLOURS[block.tone]}")
            yield Text.assemble(word, ": ", _text(block.sentence)), 0
            continue
        if block.title:
            yield _text(block.title, "bold"), 0
        if isinstance(block, Lines):
            yield from ((_text(line), 0) for line in block.lines)
        else:
            yield _table(block)
            if block.note:
                yield _text(block.note), 0


def _table(table: Table) -> tuple[RichTable, int]:
    """Words may be folded to fit. An amount stays on one line."""
    result = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    needed = 0
    for column, cells in enumerate(zip(table.headers, *table.rows, strict=False)):
        is_text = column < table.text_columns
        widest = max(cell_len(printable(cell)) for cell in cells)
        needed += (min(widest, _LEAST_NAME) if is_text else widest) + _GAP
        justify: Literal["left", "right"] = "left" if is_text else "right"
        result.add_column(_text(cells[0]), justify=justify, overflow="fold", no_wrap=not is_text)
    for row in table.rows:
        result.add_row(*map(_text, row))
    return result, needed


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)
