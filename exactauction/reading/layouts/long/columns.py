"""A table with a row per bid: whether a sheet is one, and what its columns are."""

from collections.abc import Sequence
from dataclasses import replace

from exactauction.base.errors import InputError, quote
from exactauction.reading.edges import TITLE_ROWS, kept_rows
from exactauction.reading.ledger import Ledger
from exactauction.reading.numerals import is_number, is_run, is_word
from exactauction.reading.options import GIVES, Roles, TableOptions, Unsettled, note, references
from exactauction.reading.roles import Records, by_label, find_records
from exactauction.reading.sheet import SAMPLE, Line, Sheet
from exactauction.words.labels import LIMITS, concepts, meaning, roles
from exactauction.words.vocabulary import Level, Meaning

REQUIRED = {"bidder": ["bidder"], "item": ["item"], "value": ["value", "value_per_click"]}
# Here no label is a name, so a single word is enough for a doubt.
_SUSPICIOUS = {"max": "max_price", "cap": "max_price", "floor": "reserve", "min": "reserve"}
_SUSPICIOUS |= {"budget": "budget", "reserve": "reserve"}


def find_bids(sheet: Sheet, ledger: Ledger) -> Records | None:
    """The table with its bidder, item and value, or `None` if it is to be read as a wide one."""
    options = ledger.options
    insists = options.layout == "long" or (
        bool(references(options.columns, "item")) and not options.transpose
    )
    if options.layout not in (None, "long") or options.transpose:
        if insists:
            raise InputError("--columns item=... and --layout long are for a row per bid only")
        return None
    top = _records(sheet[: TITLE_ROWS + SAMPLE], options.columns, strict=insists)
    if options.layout == "long" and not top.header.cells and not top.lines and len(top.rest) == 3:
        positions = zip(REQUIRED, (line.at + 1 for line in top.rest), strict=True)
        options = replace(options, columns={**options.columns, **dict(positions)})
    exact = {role for role, line in top.lines.items() if line.meaning.level == Level.EXACT}
    if not insists and not exact >= {"item", "value"} and not _is_credible(top):
        return None
    records = _records(sheet, options.columns, strict=True)
    for role in REQUIRED:
        records.require(role)
    if not records.header.cells:
        number, cells = records.body.row(0)
        if is_run(cells, "0") and number not in kept_rows(ledger):
            raise Unsettled(
                f"row {number}: {quote(list(cells))} may be a header or a bid",
                f"say which with --rows ignore={number} or --rows keep={number}",
            )
        note(f"the table has no header: row {number} was read as a bid")
    return records


def refuse_log(lines: Sequence[Line], options: TableOptions) -> None:
    """Ask before the auctions of a log are merged into one market."""
    for line in lines if "item" not in options.columns and options.layout != "wide" else ():
        # As the item, "query" is a keyword that is sold.
        least = Level.SURE if line.meaning.role == "item" else Level.LIKELY
        level = roles(line.label).get("auction", Level.NONE)
        if level >= least and not line.given and len(set(line.cells()) - {""}) > 1:
            raise Unsettled(
                line.said("tells auctions apart, and they would be merged into one market"),
                "judge each with `exactauction audit`, or, for one market, name the column of "
                "its items with --columns item=HEADER",
            )


def settle_columns(records: Records, ledger: Ledger) -> None:
    """Give roles to the other columns, and leave out those that have none."""
    lines, value = records.lines, records.lines["value"]
    refuse_log([lines["item"], *records.rest], ledger.options)
    loose = [role for role in REQUIRED if lines[role].meaning.level < Level.EXACT]
    if loose:
        note("read as a row per bid, with " + ", ".join(f"{lines[r]} as the {r}" for r in loose))
    per_click = "click" in meaning(value.label).role
    for line in sorted(records.rest, key=lambda line: -meaning(line.label).level):
        has_clicks = ledger.expects_clicks or "clicks" in lines or per_click
        role, level = _evidence(line, per_click=per_click, has_clicks=has_clicks)
        if not role or role in lines or _is_denied(role, level, ledger.options):
            continue
        if role == "max_price" and value.meaning.level < Level.SURE:
            role, level = "value", Level.LIKELY  # beside "Max bid", "Price" may be what was paid
        if level < Level.SURE:
            use = line.option(role) + " and --clicks" * (role == "quality")
            advice = f"use it with {use}, or leave it out with {line.option('ignore')}"
            ledger.doubt(level, line.said(f"may be the {role}"), advice)
            continue
        line.meaning = Meaning(role, level)
        records.take(role, line)
    for line in records.rest:
        ledger.check_unused(line, line.cells())
        ledger.leave_out(line)
    if labels := [
        quote(one.label) if one.label else str(one) for one in records.rest if not one.given
    ]:
        note(f"these columns were not used: {', '.join(labels)}")
    if per_click and "clicks" not in lines and not ledger.expects_clicks:
        note(value.said("is per click, and so are the prices; see --clicks"))
    for role in filter(lines.__contains__, GIVES):
        ledger.take_lines(role, [lines[role]])


def _records(sheet: Sheet, given: Roles, *, strict: bool) -> Records:
    """The table with the required roles, of which the last may be found by elimination."""
    records = find_records(sheet, REQUIRED, given, rank=_rank, strict=strict)
    missing = [role for role in REQUIRED if role not in records.lines]
    if len(missing) != 1 or (role := missing[0]) in given or not records.body:
        return records
    sure = all(line.meaning.level >= Level.SURE for line in records.lines.values())
    free = [line for line in records.rest if not line.given and (sure or not line.label)]
    if role == "value":
        free = [
            one
            for one in free
            if meaning(one.label).role in ("", "max_price", "max_price_per_click")
        ]
        fitting = [one for one in free if is_word(one.label) and is_number(one.cells()[0])]
        fitting *= _has_words(records.lines["item"])
    else:
        free = [one for one in free if meaning(one.label).role in ("", "index", "id")]
        fitting = [*filter(_has_words, free)] or [x for x in free if not x.label and _repeats(x)]
    names = (records.lines.get(key) or fitting[0] for key in ("bidder", "item"))
    if len(fitting) == 1 and any(map(_repeats, names)):
        records.take(role, fitting[0])
    return records


def _rank(line: Line, role: str, level: Level, cells: Sequence[str]) -> int:
    """Any hint will do, since the three roles together must still be credible."""
    return by_label(line, role, level, cells) or level


def _is_credible(top: Records) -> bool:
    """Items may be called "House" and "Rent" too, so loose words need the cells to agree."""
    if not top.lines.keys() >= REQUIRED.keys():
        return False
    bidder, item, value = lines = [top.lines[role] for role in REQUIRED]
    used = {line.at for line in (*top.lines.values(), *top.rest)}
    if not used.issuperset(range(min(x.at for x in lines), max(x.at for x in lines))):
        return False  # two tables side by side
    if _has_words(item) or _repeats(bidder):
        return True
    if any(line.label and meaning(line.label).role in ("", "item") for line in top.rest):
        return False
    return item.meaning.level >= Level.SURE or (
        _repeats(item) and value.meaning.level >= Level.SURE
    )


def _has_words(line: Line) -> bool:
    return any(map(is_word, line.cells()[:SAMPLE]))


def _repeats(line: Line) -> bool:
    cells = list(filter(None, line.cells()[:SAMPLE]))
    return len(set(cells)) < len(cells)


def _evidence(line: Line, *, per_click: bool, has_clicks: bool) -> Meaning:
    """The field that a column gives or may give, if any."""
    role, level = meaning(line.label)
    role, cells = role.removesuffix("_per_click"), line.cells()[:SAMPLE]
    is_text = any(map(is_word, cells)) and not any(map(is_number, cells))
    if line.given or (is_text and level < Level.EXACT):
        return Meaning()
    if role == "quality" and (has_clicks or level >= Level.SURE):
        return Meaning(role, Level.SURE if has_clicks else Level.LIKELY)
    if level >= Level.LIKELY and (role in LIMITS or (role == "clicks" and per_click)):
        return Meaning(role, level)
    found = next(filter(None, map(_SUSPICIOUS.get, concepts(line.label))), "")
    return Meaning(found, Level.LIKELY) if found else Meaning(role * (role in LIMITS), level)


def _is_denied(role: str, level: Level, options: TableOptions) -> bool:
    """Whoever has said that "Spend cap" is no maximum price has said that it is no budget."""
    alike = {"budget", "max_price"}
    return not options.denied.isdisjoint(alike if role in alike and level < Level.EXACT else {role})
