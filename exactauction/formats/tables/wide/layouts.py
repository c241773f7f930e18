"""Whether a wide table has a header and a column of names, as far as its cells tell."""

from itertools import pairwise

from exactauction.base.errors import InputError, counted, quote
from exactauction.formats.cells import Row
from exactauction.formats.numerals import is_number, is_word
from exactauction.formats.options import note
from exactauction.formats.tables.lines import are_keys, are_whole, is_run, twice
from exactauction.words.labels import concepts, meaning, stem
from exactauction.words.vocabulary import Level

_NAMING = frozenset({"bidder", "advertiser", "person", "name", "id"})
_SAMPLE = 200


def labelled_names(header: Row, body: list[Row], columns: list[int]) -> int | None:
    """The column of names, if a header shows which it is."""

    def labelled(level: Level) -> list[int]:
        return [at for at in columns if meaning(header.cell(at)).means("bidder", level=level)]

    def texts(among: list[int]) -> list[int]:
        return [at for at in among if any(is_word(row.cell(at)) for row in body[:_SAMPLE])]

    if exact := labelled(Level.EXACT):
        if len(found := texts(exact) or exact) > 1:
            raise twice(header, found, "bidder")
        return found[0]
    # A first column of text holds the names, unless it is called something like "email".
    yields = meaning(header.cell(columns[0])).role not in ("", "item") or not texts(columns[:1])
    if yields and (found := texts(labelled(Level.LIKELY)) or texts(labelled(Level.MAYBE))):
        return found[0]
    return _after_indices(header, body[:_SAMPLE], columns)


def _after_indices(header: Row, body: list[Row], columns: list[int]) -> int | None:
    """Indices and ids may stand before the names, as pandas and R write them."""
    for index, following in pairwise(columns[:-1]):
        label, after = header.cell(index), header.cell(following)
        keys, names = ([row.cell(column) for row in body] for column in (index, following))
        is_index = not label or meaning(label).means("index", "id", level=Level.MAYBE)
        if not (are_whole(keys) if is_index else is_word(label) and is_run(keys)):
            break
        if is_word(after) and any(map(is_word, names)) and not any(map(is_number, names)):
            return None if meaning(after).means("remark", "time") else following
        if is_index and "id" not in concepts(label) and _identifies(after) and are_keys(names):
            return following
    return None


def _identifies(label: str) -> bool:
    """Whether a header says that the numbers under it stand for bidders or items."""
    found = meaning(label)
    return found.means("bidder", "id", level=Level.LIKELY) or (
        found.role == "item" and (found.level >= Level.SURE or len(concepts(label)) > 1)
    )


def evident_layout(
    first: Row, body: list[Row], columns: list[int], has_header: bool | None, has_names: bool | None
) -> tuple[bool, bool]:
    """Whether there is a header row and a column of names. Numbers in either leave it open."""
    corner = first.cell(columns[0])
    top = [first.cell(column) for column in columns[1:]]
    side = [row.cell(columns[0]) for row in body]
    top_is_words, side_is_words = any(map(is_word, top)), any(map(is_word, side))
    if has_header is False:
        return False, bool(has_names) or is_word(corner)
    if has_names or _heads_names(corner, side, top_is_words):
        return True, True
    if has_header or top_is_words or (not top and is_word(corner) and not side_is_words):
        if top and (side_is_words or not corner or not side):
            return True, True
        if has_names is False or _holds_values(corner, top, side):
            note(f"no names of bidders found: {quote(corner)} was read as an item")
            return True, False
        raise _doubt(first, columns, "that column may hold names or values", "wide", "no-names")
    if not corner and (side_is_words or (is_run(top, 0) and is_run(side, 0))):
        return True, True
    if side_is_words or is_word(corner):
        raise _doubt(first, columns, "that row may be a header or a bidder", "wide", "no-header")
    _check_grid([first, *body], columns)
    size = f"{counted(len(body) + 1, 'row')} by {counted(len(columns), 'column')} of values"
    note(f"no names found: read as {size}")
    return False, False


def _heads_names(corner: str, side: list[str], top_is_words: bool) -> bool:
    found = meaning(corner)
    if found.means("bidder", level=Level.LIKELY) or found.means("item", "id", "index"):
        return True
    if found.role == "index":
        return is_run(side) or "labels" in concepts(corner)
    return top_is_words and not _NAMING.isdisjoint(concepts(corner)) and stem(corner) == corner


def _holds_values(corner: str, top: list[str], side: list[str]) -> bool:
    """Whether a first column of numbers cannot be names, or is headed like the next."""
    in_series = bool(top) and stem(corner) == stem(top[0]) != corner
    whole = (cell.removesuffix(".0").isdecimal() for cell in side[:_SAMPLE] if is_number(cell))
    return (in_series and not is_run(side)) or not all(whole)


def _check_grid(rows: list[Row], columns: list[int]) -> None:
    """Ask if some of a bare grid's numbers look like labels."""
    first = rows[0]
    tops = [[row.cell(column) for column in columns] for row in rows[:2]]
    sides = [[row.cell(column) for row in rows] for column in columns[:2]]
    edges = tops[0][1:], sides[0][1:]
    if not tops[0][0] and all(edge and all(edge) and len({*edge}) == len(edge) for edge in edges):
        cause = "the first row and column may be labels or values"
        raise _doubt(first, columns, cause, "wide", "grid")
    if len(columns) == 3 and _are_pairs(*sides):
        raise _doubt(first, columns, "each row may be a bidder or one bid", "grid", "long")
    has_header, has_names = _counts(tops, 2, "row"), _counts(sides, 3, "column")
    if has_header:
        both = ["wide"] * (has_names or is_run(edges[1]))
        cause = "that row counts upwards, so it may be a header"
        raise _doubt(first, columns, cause, *both, "no-names", "grid")
    if has_names:
        cause = "that column counts upwards, so it may be an index"
        raise _doubt(first, columns, cause, "no-header", "grid")


def _counts(lines: list[list[str]], shortest: int, noun: str) -> bool:
    """Whether the first of two lines is probably an index. If it only may be, warn."""
    line, following = lines[0], lines[-1]
    if len(lines) < 2 or len(line) < shortest or not is_run(line):
        return False
    # In a table of products such as i x j, the next line has even steps too.
    even = are_whole(following) and len({int(b) - int(a) for a, b in pairwise(following)}) == 1
    if len(line) > 4 or line[0] == "0":
        return len(line) < 4 or not even
    if len(line) > 2:
        note(f"the first {noun} counts upwards, and was read as values; for labels, see --layout")
    return False


def _are_pairs(bidders: list[str], items: list[str]) -> bool:
    """Whether two columns look like the indices of a list of bids."""
    if len(bidders) < 4 or not are_whole(bidders) or not are_whole(items):
        return False
    sides = [list(map(int, cells)) for cells in (bidders, items)]
    for side in sides:
        count = len(set(side))
        if min(side) > 1 or not 1 < count < len(side) or max(side) > count:
            return False
    ordered = len(bidders) > 12 or any(side == sorted(side) for side in sides)
    return ordered and len(set(zip(*sides, strict=True))) == len(bidders)


def _doubt(first: Row, columns: list[int], cause: str, *layouts: str) -> InputError:
    options = " or ".join(f"--layout {layout}" for layout in layouts)
    corner = quote(first.cell(columns[0])) if first.cell(columns[0]) else "a blank"
    return first.error(columns[0], f"the table begins with {corner}, and {cause}; say {options}")
