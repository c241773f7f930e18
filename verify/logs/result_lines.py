"""A finding as a result line."""

from fractions import Fraction
from functools import lru_cache

from exactauction.base.amounts import Exact, format_amount
from exactauction.formats.documents import Document
from verify.logs.terms import Finding, Sale, Terms

#: The details that a result has, in their order.
_BEFORE = ("note", "misstated", "regret")
_AFTER = ("outcome", "checks")


def result_of(head: Document, found: Finding, scale: int, terms: Terms, is_table: bool) -> Document:
    """The keys of docs/audit.md, of which `head` has the first."""
    details, sold, result = found.details, found.sold, head | {"verdict": found.verdict}
    if is_table:
        result["winner"] = ", ".join(str(sale.bidder) for sale in sold) or None
        result["paid"] = amount_text(sum(sale.paid for sale in sold), scale)
        result["due"] = amount_text(sum(sale.due for sale in sold), scale)
    result |= {key: details[key] for key in _BEFORE if key in details}
    if found.fault:
        gaps = [sale.paid - sale.due for sale in sold]
        result["overcharge"] = amount_text(sum(gap for gap in gaps if gap > 0), scale)
        result["reason"] = details.get("reason") or _reason(found, scale, terms)
        result["undercharge"] = amount_text(sum(-gap for gap in gaps if gap < 0), scale)
        result["fault"] = found.fault
    elif gaps := [sale.gap for sale in sold if sale.paid != sale.due]:
        result["gap"] = format_amount(max(gaps))
        result["verdict"] = "within" if found.verdict == "certified" else found.verdict
    return result | {key: details[key] for key in _AFTER if key in details}


@lru_cache(2**16)
def amount_text(units: Exact, scale: Exact) -> str:
    """An amount of which `scale` units make 1."""
    return format_amount(Fraction(units, scale))


def _reason(found: Finding, scale: int, terms: Terms) -> str:
    """Why an auction that the fast way has refuted is wrong."""

    def price(units: Exact, sale: Sale) -> str:
        return amount_text(units, sale.per) + " per click" * (sale.per != scale)

    sales = found.sales
    if [sale.item for sale in sales] == ["item 1"]:
        sales = [sales[0]._replace(item="the item")]
    for sale in sales:
        if sale.bidder is not None and sale.bid < 0:
            return f"{sale.bidder} wins {sale.item}, but made no bid for it."
        if sale.bidder != sale.rightful:
            fate = "it is unsold"
            if sale.bidder is not None:
                fate = f"{sale.bidder} has it at {price(sale.paid, sale)}"
            return f"{sale.rightful or 'Nobody'} should have had {sale.item}, but {fate}."
    sale = max(sales, key=lambda sale: (sale.gap, sale.paid >= sale.bid))
    pays = f"{sale.bidder} pays {price(sale.paid, sale)} for {sale.item}"
    if terms.require == "rule":
        return f"{pays}, but {amount_text(sale.due, sale.per)} is due."
    if found.fault == "below-floor" and sale.paid < sale.due:
        return f"{pays}, below the floor of {amount_text(sale.due, sale.per)}."
    bid = amount_text(sale.bid, sale.per)
    if sale.paid > sale.bid:
        return f"{pays}, above the bid of {bid}."
    return f"{pays}, which a bid or a limit of {bid} does not allow."
