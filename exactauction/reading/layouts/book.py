"""An auction from the tables of a file: a main one, and perhaps others beside it."""

import shlex
from contextlib import suppress
from typing import NamedTuple

from exactauction.base.errors import InputError, quote
from exactauction.model.auction import Auction
from exactauction.reading.layouts.draft import AuctionDraft
from exactauction.reading.layouts.long.columns import find_bids
from exactauction.reading.layouts.long.rows import read_long
from exactauction.reading.layouts.sides import add_side, blocks, side_roles
from exactauction.reading.layouts.wide.reader import read_wide
from exactauction.reading.ledger import Ledger
from exactauction.reading.options import GIVES, TableOptions, note, references
from exactauction.reading.roles import find_rows
from exactauction.reading.sheet import Page, Row, Sheet, used_columns
from exactauction.reading.sources.opening import chosen, loaded
from exactauction.reading.summary import Reading
from exactauction.words.labels import concepts, meaning


class _Beside(NamedTuple):
    """A side table, how messages refer to it, and whether an option gave it its role."""

    page: Page
    role: str
    where: str
    way_out: str
    given: bool = False


def read_tables(pages: list[Page], options: TableOptions) -> tuple[Auction, Reading]:
    """The auction, and how it was read."""
    ledger = Ledger(options)
    draft = _draft(pages, ledger)
    pages.clear()  # the cells of a large table take more memory than its auction
    auction = draft.auction()
    ledger.warn()
    if not auction.shape[0]:
        note("the table has no bidders")
    if "max_price" in draft.parts and not draft.parts.keys() & {"budget", "clicks"}:
        ledger.origins["budgets"] = ledger.origins.pop("max_prices")
    layout = draft.layout + ", in amounts per click" * ("clicks" in draft.parts)
    bids = len(draft.values.units) - draft.values.units.count(None)
    return auction, Reading(
        layout, auction.bidders, auction.items, bids, ledger.origins, ledger.left_out
    )


def _draft(pages: list[Page], ledger: Ledger) -> AuctionDraft:
    options = ledger.options
    main, sides = _sheets(pages, ledger)
    sheet, beside = _blocks(_without_ignored(loaded(main), ledger))
    for side in sides + beside:
        if side.role in options.denied:
            ledger.leave_out(side.where)
    sides = [side for side in sides + beside if side.role not in options.denied]
    sides.sort(key=lambda side: side.role != "clicks")  # which may be what names the slots
    ledger.expects_clicks = options.clicks is not None or any(s.role == "clicks" for s in sides)
    records = find_bids(sheet, ledger)
    draft = read_wide(sheet, ledger) if records is None else read_long(records, ledger)
    if len(pages) > 1:
        draft.layout += f", on sheet {quote(main.title)}"
    if options.clicks is not None:
        draft.give_clicks(options.clicks)
        ledger.take("clicks", "--clicks", evident=True)
    for side in sides:
        _add_side(side, draft, ledger)
    heading = records.lines["bidder"].label if records else sheet.columns[0][0]
    if "supplier" in concepts(heading):
        note(
            f"{quote(heading)} suggests a procurement, but here the highest bid wins; for the "
            "lowest cost, give each value as the most that you would pay less that cost"
        )
    return draft


def _sheets(pages: list[Page], ledger: Ledger) -> tuple[Page, list[_Beside]]:
    """The main sheet and the side tables. All other sheets are left out."""
    options = ledger.options
    given = {
        chosen(pages, one): role
        for role in options.sheets
        for one in references(options.sheets, role)
    }
    if len(pages) == 1:
        return chosen(pages, options.sheet), []
    roles = {
        page: [given[page]] if page in given else side_roles(page.title, _head(page))
        for page in pages
    }
    roles |= {x: ["remark"] for x in pages if x not in given and meaning(x.title).means("remark")}
    free = [page for page in pages if not roles[page] and page.visible and _head(page)]
    main = chosen(free if free and options.sheet is None else pages, options.sheet)
    sides = []
    for page in (page for page in pages if page is not main):
        where = f"sheet {quote(page.title)}"
        if GIVES.keys() & roles[page] and (page.visible or page in given):
            way_out = f"--sheets {shlex.quote(f'ignore={page.title}')}"
            sides += [_Beside(page, role, where, way_out, page in given) for role in roles[page]]
        elif page in given or roles[page] or _head(page):
            ledger.leave_out(where)
            is_list = len(used_columns(_head(page))) == 2 and roles[page] != ["remark"]
            if page not in given and (
                is_list or GIVES.keys() & {*roles[page], meaning(page.title).role}
            ):
                note(f"{where} was not used; to give it a role, see --sheets")
    return main, sides


def _blocks(sheet: Sheet) -> tuple[Sheet, list[_Beside]]:
    """A sheet's main table, and the side tables around it."""
    parts = blocks(sheet)
    roles = {part: side_roles("", part.head()) for part in parts if len(parts) > 1}
    main, *others = sorted(parts, key=lambda part: bool(roles.get(part)))
    for part in others:
        if not roles[part]:
            raise InputError(f"{part.title}: a second table of values begins here; keep only one")
    return main.load(), [
        _Beside(part, role, f"the table at {part.title}", f"--rows {role}=")
        for part in others
        for role in roles[part]
    ]


def _head(page: Page) -> list[Row]:
    """A sheet's first rows. One that is damaged matters only if it is chosen."""
    with suppress(InputError):
        return page.head()
    return []


def _without_ignored(sheet: Sheet, ledger: Ledger) -> Sheet:
    wanted = references(ledger.options.rows, "ignore")
    rows = [at for one in wanted for at in find_rows(sheet, one, "ignore", None)]
    for row in map(sheet.row, rows):
        ledger.ignored_rows.add(row.number)
        ledger.leave_out(f"row {row.number} {quote(row.cells[row.filled()[0]])}")
    if not (sheet := sheet.without(rows)):
        raise InputError("has no other rows than those to be ignored")
    return sheet


def _add_side(side: _Beside, draft: AuctionDraft, ledger: Ledger) -> None:
    page, role, where, way_out, given = side
    if GIVES[role].name in ledger.origins and not given:
        ledger.leave_out(where, f"gives {GIVES[role].name.replace('_', ' ')} once more")
        return
    had_rates = draft.has_rates
    try:
        role = add_side(loaded(page), page.title, role, draft, ledger)
    except InputError as error:
        raise InputError(f"{where}: {error}; to do without it, say {way_out}") from None
    if role == "max_price" and (earlier := ledger.origins.get("max_prices")):
        raise InputError(f"{where}: gives maximum prices, as {earlier} does; see {way_out}")
    ledger.take(role, where, evident=given)
    if role == "clicks" and not given and not had_rates:
        draft.unless_per_click = InputError(
            f"{where} gives clicks, so the amounts may be per click; give them with --clicks "
            f"if they are, or say {way_out} if they are per slot"
        )
