"""A Markdown table to a sheet. The text around it becomes titles and notes."""

import re

from exactauction.reading.sheet import Row, Sheet, check_cell_count

# The line under the header. Org mode and database shells write + where Markdown has |.
_RULE = re.compile(r"^(?=[^\r\n]*[|+])(?=[^\r\n]*[-=]{2}|[^\r\n]*:-)[-=:|+ \t]++\r?$", re.MULTILINE)
_SHORT_RULE = re.compile(r"[| \t]*-[ \t]*\|[-| \t]*")
_BAR = re.compile(r"(?<!\\)\|")
_EMPHASIS = re.compile(r"(\*\*|__|[*`])(.+)\1")


def read_markdown(text: str) -> Sheet | None:
    """The rows, or `None` if no header near the top has a rule under it."""
    top = text[: 2**20].splitlines()[:200]
    first = next((at for at, line in enumerate(top) if _BAR.search(line)), len(top))
    under = "".join(top[first + 1 : first + 2])
    if not _RULE.match(under) and not _SHORT_RULE.fullmatch(under):
        return None
    check_cell_count(text.count("|"))
    framed = top[first].lstrip().startswith("|")
    rows, rules = [], 0
    for at, line in enumerate(map(str.strip, text.splitlines())):
        if at == first + 1 or _RULE.match(line):
            rules += 1  # a rule is no row, and no gap between rows either
            continue
        if not _BAR.search(line):
            line = "" if line.startswith("```") else line.lstrip("# ")
        elif framed:
            line = line.removeprefix("|").removesuffix("|")
        cells = list(map(_plain, _BAR.split(line)))
        if any(cells):
            rows.append(Row(at + 1 - rules, cells))
    return Sheet.of_rows(rows, "|", has_header=True)


def _plain(cell: str) -> str:
    cell = cell.strip()
    match = _EMPHASIS.fullmatch(cell)
    return re.sub(r"\\([|_*$])", r"\1", match[2] if match else cell).strip()
