"""An audit as a report, and as JSON."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate

from exactauction.base.amounts import format_amount as show
from exactauction.base.errors import counted
from exactauction.formats.documents import Document
from exactauction.report.blocks import Block, Caution, Headline, Lines, Table
from verify.logs.findings import EDGES, KEPT, VERDICTS, Findings, most_affected
from verify.logs.terms import FAULTS
from verify.rules.hints import brief

#: What the report says of the auctions of each count.
_FACTS = {
    "solved": "had no outcome, so ours was computed and judged",
    "misstated": "stated a figure that the prices contradict",
    "noted": "came with a note on what was assumed",
    "cross_checked": "went to the solvers; on {cross_checks_unfinished:,} they did not all finish",
}
#: The lists of results: the title, and the keys that are shown.
_LISTS = {
    "worst_overcharge": ("Worst by overcharge", ("reason", "overcharge")),
    "worst_undercharge": ("Worst by undercharge", ("reason", "undercharge")),
    "first_misassigned": ("First of the other refuted auctions", ("reason",)),
    "worst_regret": ("Worst by regret, the most that a bidder gains by lying", ("regret",)),
    "first_solved": ("First that were solved", ("winner", "paid")),
    "first_invalid": ("First that are invalid", ("reason",)),
    "first_misstated": ("First with a wrong figure", ("misstated",)),
    "first_noted": ("First with a note", ("note",)),
}
_FOR_HINTS = ("first_price", "small_gaps", "explained")
_TEXTS = ("reason", "winner", "misstated", "note")
_LESS = {
    "feasible": "Only feasibility was checked: no price is below the floor or above the bid. "
    "Whether the right bidders won at the right prices was not.",
    "envy-free": "Only the absence of envy was checked, so a price may be higher than it need be.",
}


def audit_document(audit: Findings) -> Document:
    """The output of `audit --json`."""
    share = audit.gameable_share
    return {
        "verdict": audit.status,
        "lines": audit.lines,
        **{key: count for key, count in audit.counts.items() if key not in _FOR_HINTS},
        "gameable_share": None if share is None else show(share),
        **{key: audit.terms.get(key) for key in ("rule", "increment", "tolerance", "require")},
        **{name: show(amount) for name, amount in audit.totals.items()},
        "largest_gap": show(audit.largest_gap),
        "faults": {fault: audit.faults[fault] for fault in FAULTS if fault in audit.faults},
        "hints": list(_hints(audit)),
        "bidders": [
            {"bidder": name, "prices": count, "overcharge": show(over), "undercharge": show(under)}
            for name, (count, over, under) in most_affected(audit, KEPT)
        ],
        **{name: getattr(audit, name) for name in _LISTS},
        "rows_left_out": audit.rows_left_out,
        "reading": audit.reading,
        "notes": audit.notes,
    }


def audit_blocks(audit: Findings) -> list[Block]:
    """The report of `audit`."""
    return [*overview(audit), *particulars(audit)]


def overview(audit: Findings) -> list[Block]:
    """The verdict, the totals, and what would explain the refutations."""
    counts, less = audit.counts, _LESS.get(audit.terms["require"])
    rows = [(verdict, f"{counts[verdict]:,}") for verdict in VERDICTS]
    faults = [(FAULTS[x], f"{audit.faults[x]:,}") for x in FAULTS if x in audit.faults]
    if 0 < counts["solved"] == audit.lines - counts["invalid"]:
        less = "No winner or price is logged, so these are outcomes that exactauction computed."
    return [
        Headline(audit.status, _headline(audit)),
        Caution([less] if less else []),
        Table("", ("Verdict", "Auctions"), rows),
        Lines([*_money(audit), *_hints(audit)]),
        *([Table("", ("Fault", "Auctions"), faults)] if faults else []),
    ]


def particulars(audit: Findings) -> list[Block]:
    """The worst auctions and bidders, and what the verdict rests on."""
    blocks: list[Block] = []
    for name, (title, keys) in _LISTS.items():
        results = [result for result in getattr(audit, name) if keys[0] in result]
        if name == "first_noted":
            results = list({result["note"]: result for result in reversed(results)}.values())[::-1]
        if name == "first_misassigned":  # without those that are shown above
            shown = [*audit.worst_overcharge, *audit.worst_undercharge]
            results = [result for result in results if result not in shown]
        rows = [
            (
                f"{r['file']}:{r['line']}",
                "" if r["id"] is None else str(r["id"]),
                *(r[key] or "" for key in keys),
            )
            for r in results
        ]
        if rows:
            texts = 2 + sum(key in _TEXTS for key in keys)
            blocks.append(Table(title, ("Place", "Id", *map(str.title, keys)), rows, texts))
    if affected := most_affected(audit, KEPT):
        rows = [(name, f"{n:,}", show(over), show(under)) for name, (n, over, under) in affected]
        note = "There are too many bidders to follow all, so these are lower bounds."
        headers = ("Bidder", "Wrong prices", "Overcharge", "Undercharge")
        blocks.append(
            Table("Most affected bidders", headers, rows, 1, note * audit.bidders_left_out)
        )
    return [
        *blocks,
        Lines(list(_facts(audit))),
        Lines([*audit.reading, *audit.notes], "What was read"),
    ]


def _headline(audit: Findings) -> str:
    terms, counts = audit.terms, audit.counts
    sentence = f"{counts['certified']:,} of {counted(audit.lines, 'auction')} certified"
    if terms["require"] != "rule":
        sentence += f" as {terms['require']}"
    if terms["rule"] != "optimal":
        sentence += f" under the rule {terms['rule']}"
    if "increment" in terms:
        sentence += f" with an increment of {terms['increment']}"
    return sentence + (f", within {terms['tolerance']}." if "tolerance" in terms else ".")


def _money(audit: Findings) -> Iterator[str]:
    counts, totals = audit.counts, audit.totals
    if audit.terms["require"] == "rule" and audit.lines > counts["invalid"]:
        paid, due = show(totals["paid"]), show(totals["due"])
        yield f"Winners pay {paid} in all" + ("." if paid == due else f", and {due} is due.")
    for name in ("overcharge", "undercharge"):
        if count := counts[f"{name}d"]:
            yield f"The {name} is {show(totals[name])}, in {counted(count, 'auction')}."
    if earlier := counts["refuted"] - sum(audit.faults.values()):
        yield f"The totals leave out what an earlier release judged, with {earlier:,} refuted."


def _hints(audit: Findings) -> Iterator[str]:
    """What would explain most of the refutations."""
    counts = audit.counts
    refuted, tried = counts["refuted"], counts["explained"]
    most = f"of the {refuted:,} refuted auctions"

    def some(count: int) -> str:
        return "the refuted auction" if refuted == 1 else f"{count:,} {most}"

    plainest = sorted(audit.other_rules.items(), key=lambda pair: len(pair[0]))
    flags, passing = max(plainest, key=lambda pair: pair[1], default=("", 0))
    if 2 * passing > refuted:
        if tried == refuted:
            yield f"With {flags}, {some(passing)} would pass."
        else:
            share = f"about {round(100 * Fraction(passing, refuted))}%"
            yield f"With {flags}, {share} {most} would pass, to judge by {tried:,} of them."
    if 2 * counts["small_gaps"] > refuted and not (2 * passing > refuted and "--tol" in flags):
        places = sorted(place for place in map(int, audit.spans) if 0 < place <= len(EDGES))
        covered = list(accumulate(audit.spans[str(place)] for place in places))
        for place, count in zip(places, covered, strict=True):
            if 2 * count > refuted and 4 * count >= 3 * covered[-1]:
                yield f"With --tolerance {show(EDGES[place - 1])}, {some(count)} would pass."
                break
    if 2 * counts["first_price"] > refuted:
        yield f"In {some(counts['first_price'])}, winners pay their own bids, as at first price."


def _facts(audit: Findings) -> Iterator[str]:
    counts = audit.counts
    if audit.rows_left_out:
        yield f"--keep left out {counted(audit.rows_left_out, 'row')}."
    if counts["within"]:
        within = counted(counts["within"], "auction")
        yield f"{within} passed by the tolerance, off by at most {brief(audit.largest_gap)}."
    if (share := audit.gameable_share) is not None:
        gameable, percent = counted(counts["gameable"], "auction"), show(round(100 * share, 2))
        where = f"{gameable}: {percent}% of the valid ones" if share else "any of these auctions"
        yield f"Under this rule, {'a' if share else 'no'} bidder could gain by lying in {where}."
        if rest := audit.lines - counts["invalid"] - counts["regrets_checked"]:
            unchecked = counted(rest, "auction")
            yield f"The regrets of {unchecked} are the engine's; --check-regrets proves them."
    for key, fact in _FACTS.items():
        if counts[key]:
            yield f"{counted(counts[key], 'auction')} {fact.format(**counts)}."
