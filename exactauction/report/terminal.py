"""Blocks as text, through Rich. All text goes in as `Text`, so no markup or escape takes effect."""

from collections.abc import Iterable, Iterator

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table as RichTable
from rich.text import Text

from exactauction.base.errors import printable
from exactauction.report.blocks import Block, Headline, Lines, Table

_PIPE_WIDTH = 200
_COLOURS = {"good": "green", "bad": "red", "open": "yellow"}


def rendered(blocks: Iterable[Block], *, for_terminal: bool) -> str:
    """The report: in colour and as wide as the terminal, or plain for a pipe or a log."""
    console = (
        Console()
        if for_terminal
        else Console(width=_PIPE_WIDTH, color_system=None, force_jupyter=False)
    )
    with console.capture() as capture:
        for part in _renderables(blocks):
            console.print(part, soft_wrap=isinstance(part, Text) and not for_terminal)
    return "".join(f"{line.rstrip(' ')}\n" for line in capture.get().split("\n")[:-1])


def _renderables(blocks: Iterable[Block]) -> Iterator[RenderableType]:
    """The blocks that have any content, with a blank line between them."""
    shown = (block for block in blocks if not isinstance(block, Lines) or block.lines)
    for position, block in enumerate(shown):
        if position:
            yield Text()
        if isinstance(block, Headline):
            word = _text(block.word.upper(), f"bold {_COLOURS[block.tone]}")
            yield Text.assemble(word, ": ", _text(block.sentence))
            continue
        if block.title:
            yield _text(block.title, "bold")
        if isinstance(block, Lines):
            yield from map(_text, block.lines)
        else:
            yield _table(block)
            if block.note:
                yield _text(block.note)


def _table(table: Table) -> RichTable:
    result = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, header in enumerate(table.headers):
        is_text = column < table.text_columns
        # Folding keeps every digit, where Rich would cut a long amount short.
        result.add_column(_text(header), justify="left" if is_text else "right", overflow="fold")
    for row in table.rows:
        result.add_row(*map(_text, row))
    return result


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)
