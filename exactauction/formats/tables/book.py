"""An auction from the tables of a file: a main one, and perhaps others beside it."""

import shlex
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import Page, Row, Sheet, used_columns
from exactauction.formats.content import chosen, loaded
from exactauction.formats.numerals import is_number
from exactauction.formats.options import TableOptions, note, references
from exactauction.formats.summary import Reading
from exactauction.formats.tables.blocks import blocks, side_roles
from exactauction.formats.tables.draft import Draft
from exactauction.formats.tables.ledger import GIVES, Ledger
from exactauction.formats.tables.lines import find_rows
from exactauction.formats.tables.long.header import find_long_header
from exactauction.formats.tables.long.reader import read_long
from exactauction.formats.tables.sides import SideTable
from exactauction.formats.tables.wide.reader import read_wide
from exactauction.model.auction import Auction
from exactauction.words.labels import meaning
from exactauction.words.vocabulary import Level


def read_tables(pages: list[Page], options: TableOptions) -> tuple[Auction, Reading]:
    """The auction, and how it was read."""
    ledger = Ledger(options)
    draft = _draft(pages, ledger)
    pages.clear()  # the cells of a large table take more memory than its auction
    auction = draft.auction()
    if not auction.shape[0]:
        note("the table has no bidders")
    if draft.caps is not None and draft.budgets is None and draft.clicks is None:
        ledger.origins["budgets"] = ledger.origins.pop("max_prices")
    if draft.clicks is not None:
        draft.layout += ", in amounts per click"
    reading = Reading(
        draft.layout,
        auction.bidders,
        auction.items,
        draft.bid_count,
        ledger.origins,
        ledger.left_out,
    )
    return auction, reading


class _Side(NamedTuple):
    """A side table, how messages refer to it, and whether an option gave it its role."""

    page: Page
    role: str
    where: str
    way_out: str
    given: bool = False


def _draft(pages: list[Page], ledger: Ledger) -> Draft:
    options = ledger.options
    main, sides = _sheets(pages, ledger)
    sheet, beside = _blocks(_without_ignored(loaded(main), ledger))
    for side in sides + beside:
        if side.role in options.denied:
            ledger.leave_out(side.where)
    sides = [side for side in sides + beside if side.role not in options.denied]
    sides.sort(key=lambda side: side.role != "clicks")  # which may be what names the slots
    ledger.expects_clicks = options.clicks is not None or any(s.role == "clicks" for s in sides)
    header = find_long_header(sheet, options)
    draft = read_wide(sheet, ledger) if header is None else read_long(sheet, header, ledger)
    if len(pages) > 1:
        draft.layout += f", on sheet {quote(main.title)}"
    if options.clicks is not None:
        draft.give_clicks(options.clicks)
        ledger.origins["clicks"] = "--clicks"
    for side in sides:
        _add_side(side, draft, ledger)
    return draft


def _sheets(pages: list[Page], ledger: Ledger) -> tuple[Page, list[_Side]]:
    """The main sheet and the side tables. All other sheets are left out."""
    options = ledger.options
    given = {
        chosen(pages, wanted): role
        for role in options.sheets
        for wanted in references(options.sheets, role)
    }
    if len(pages) == 1:
        return chosen(pages, options.sheet), []
    roles = {page: [given[page]] if page in given else _own_roles(page) for page in pages}
    free = [page for page in pages if not roles[page] and page.visible and _head(page)]
    main = chosen(free if free and options.sheet is None else pages, options.sheet)
    sides = []
    for page in pages:
        where = f"sheet {quote(page.title)}"
        if page is main:
            continue
        if GIVES.keys() & roles[page] and (page.visible or page in given):
            way_out = f"--sheets {shlex.quote(f'ignore={page.title}')}"
            sides += [_Side(page, role, where, way_out, page in given) for role in roles[page]]
        elif page in given or roles[page] or _head(page):
            ledger.leave_out(where)
            if page not in given and _may_be_side(page, roles[page]):
                note(f"{where} was not used; to give it a role, see --sheets")
    return main, sides


def _own_roles(page: Page) -> list[str]:
    return (
        ["remark"] if meaning(page.title).means("remark") else side_roles(page.title, _head(page))
    )


def _may_be_side(page: Page, roles: list[str]) -> bool:
    """Whether an unused sheet is a hidden side table, is titled like one, or is a list."""
    head = _head(page)
    is_list = len(used_columns(head)) == 2 and any(map(is_number, head[-1].cells))
    titled = meaning(page.title).means(*GIVES, level=Level.MAYBE)
    return roles != ["remark"] and (bool(roles) or titled or is_list)


def _blocks(sheet: Sheet) -> tuple[Sheet, list[_Side]]:
    """A sheet's main table, and the side tables around it."""
    parts = blocks(sheet)
    roles = {part: side_roles("", part.head()) for part in parts if len(parts) > 1}
    main, *others = sorted(parts, key=lambda part: bool(roles.get(part)))
    for part in others:
        if not roles[part]:
            raise InputError(f"{part.title}: a second table of values begins here; keep only one")
    return main.load(), [
        _Side(part, role, f"the table at {part.title}", f"--rows {role}=")
        for part in others
        for role in roles[part]
    ]


def _head(page: Page) -> list[Row]:
    """A sheet's first rows. One that is damaged matters only if it is chosen."""
    with suppress(InputError):
        return page.head()
    return []


def _without_ignored(sheet: Sheet, ledger: Ledger) -> Sheet:
    for wanted in references(ledger.options.rows, "ignore"):
        for row in find_rows(sheet.rows, wanted, "ignore", None):
            ledger.ignored_rows.add(row.number)
            ledger.leave_out(f"row {row.number} {quote(row.cells[row.filled()[0]])}")
    if not ledger.ignored_rows:
        return sheet
    rows = [row for row in sheet.rows if row.number not in ledger.ignored_rows]
    if not rows:
        raise InputError("has no other rows than those to be ignored")
    return replace(sheet, rows=rows)


def _add_side(side: _Side, draft: Draft, ledger: Ledger) -> None:
    page, role, where, way_out, given = side
    if GIVES[role] in ledger.origins and not given:
        ledger.leave_out(where, f"gives {GIVES[role].replace('_', ' ')} once more")
        return
    had_rates = draft.has_rates
    try:
        what = GIVES[SideTable(loaded(page), page.title, draft, ledger).add(role)]
    except InputError as error:
        raise InputError(f"{where}: {error}; to do without it, say {way_out}") from None
    if what == "max_prices" and what in ledger.origins:
        earlier = ledger.origins[what]
        raise InputError(f"{where}: gives maximum prices, as {earlier} does; see {way_out}")
    ledger.origins[what] = where
    if not given:
        note(f"the {what.replace('_', ' ')} were read from {where}")
    if role == "clicks" and not given and not had_rates:
        draft.unless_per_click = InputError(
            f"{where} gives clicks, so the amounts may be per click; give them with --clicks "
            f"if they are, or say {way_out} if they are per slot"
        )
