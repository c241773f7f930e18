"""An auction from the tables of a file: a main one, and perhaps others beside it."""

import shlex
from contextlib import suppress
from dataclasses import replace

from exactauction.base.errors import InputError, quote
from exactauction.formats.cells import Page, Row, Sheet
from exactauction.formats.content import chosen, loaded
from exactauction.formats.options import TableOptions, note, references
from exactauction.formats.summary import Reading
from exactauction.formats.tables.blocks import blocks, side_roles
from exactauction.formats.tables.draft import Draft
from exactauction.formats.tables.ledger import GIVES, Ledger
from exactauction.formats.tables.lines import find_rows
from exactauction.formats.tables.long import read_long
from exactauction.formats.tables.long_header import find_long_header
from exactauction.formats.tables.sides import SideTable
from exactauction.formats.tables.wide import read_wide
from exactauction.model.auction import Auction
from exactauction.words.labels import meaning
from exactauction.words.vocabulary import Level


def read_tables(pages: list[Page], options: TableOptions) -> tuple[Auction, Reading]:
    """The auction, and how it was read."""
    ledger = Ledger(options)
    draft = _draft(pages, ledger)
    pages.clear()  # the cells of a large table take more memory than its auction
    if options.clicks is not None:
        draft.give_clicks(options.clicks)
        ledger.origins["clicks"] = "--clicks"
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


def _draft(pages: list[Page], ledger: Ledger) -> Draft:
    options = ledger.options
    given = {
        chosen(pages, wanted): role
        for role in options.sheets
        for wanted in references(options.sheets, role)
    }
    main, sides = _sorted(pages, given, ledger)
    parts = blocks(_without_ignored(loaded(main), ledger))
    roles = {part: side_roles("", part.head()) for part in parts} if len(parts) > 1 else {}
    first = next((part for part in parts if not roles.get(part)), parts[0])
    for part in parts:
        if part is not first and not roles[part]:
            raise InputError(f"{part.title}: a second table of values begins here; keep only one")
    sides |= {part: roles[part] for part in parts if part is not first}
    denied = options.denied
    ledger.expects_clicks = options.clicks is not None or (
        "clicks" not in denied and any("clicks" in found for found in sides.values())
    )
    sheet = first.load()
    header = find_long_header(sheet, options)
    draft = read_wide(sheet, ledger) if header is None else read_long(sheet, header, ledger)
    if len(pages) > 1:
        draft.layout += f", on sheet {quote(main.title)}"
    # Clicks come first, since they may be what names the slots.
    for role in sorted(GIVES, key=lambda role: role != "clicks"):
        for page in (page for page, found in sides.items() if role in found):
            where = f"the table at {page.title}" if page in parts else f"sheet {quote(page.title)}"
            if role in denied or (GIVES[role] in ledger.origins and page not in given):
                why = "" if role in denied else f"gives {GIVES[role].replace('_', ' ')} once more"
                ledger.leave_out(where, why)
            else:
                way_out = f"--sheets {shlex.quote(f'ignore={page.title}')}"
                way_out = f"--rows {role}=" if page in parts else way_out
                _add_side(page, role, where, way_out, draft, ledger, given=page in given)
    return draft


def _sorted(
    pages: list[Page], given: dict[Page, str], ledger: Ledger
) -> tuple[Page, dict[Page, list[str]]]:
    """The main sheet, and the roles of the sheets beside it. All others are left out."""
    wanted = ledger.options.sheet
    if len(pages) == 1:
        return chosen(pages, wanted), {}
    roles = {page: [given[page]] if page in given else _own_roles(page) for page in pages}
    candidates = [page for page in pages if not roles[page]]
    if wanted is None and not any(page.visible and page.head() for page in candidates):
        candidates = pages
    main = chosen(pages if wanted is not None else candidates, wanted)
    sides = {}
    for page in pages:
        if page is main or not (page.visible or page in given):
            continue
        if GIVES.keys() & roles[page]:
            sides[page] = roles[page]
        elif page in given or roles[page] or _head(page):
            where = f"sheet {quote(page.title)}"
            if not roles[page] and meaning(page.title).means(*GIVES, level=Level.MAYBE):
                role = meaning(page.title).role
                note(f"{where} was not used; see --sheets {shlex.quote(f'{role}={page.title}')}")
            ledger.leave_out(where, "holds remarks" if roles[page] == ["remark"] else "")
    return main, sides


def _own_roles(page: Page) -> list[str]:
    if not page.visible:
        return []
    return (
        ["remark"] if meaning(page.title).means("remark") else side_roles(page.title, _head(page))
    )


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


def _add_side(
    page: Page, role: str, where: str, way_out: str, draft: Draft, ledger: Ledger, *, given: bool
) -> None:
    had_rates = draft.has_rates
    try:
        what = GIVES[SideTable(loaded(page), page.title, draft, ledger).add(role)]
    except InputError as error:
        raise InputError(f"{where}: {error}; to do without it, say {way_out}") from None
    ledger.origins[what] = where
    if not given:
        note(f"the {what.replace('_', ' ')} were read from {where}")
    if role == "clicks" and not given and not had_rates:
        draft.unless_per_click = InputError(
            f"{where} gives clicks, so the amounts may be per click; give them with --clicks "
            f"if they are, or say {way_out} if they are per slot"
        )
