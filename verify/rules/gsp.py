"""The rule "gsp", judged by its definition. Unlike the engine, the judge ranks no bidders."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from exactauction.base.amounts import format_amount as show
from exactauction.base.errors import InputError, InternalError
from exactauction.model.auction import Auction
from exactauction.model.outcome import Outcome, under_rule
from exactauction.rules import gsp, gsp_lies
from exactauction.rules.gsp import SearchPage, page_of
from exactauction.rules.solving import solve
from verify.base.status import Check, Deadline, Status
from verify.oracles.definitions import Violation
from verify.rules.rule import Judgement, Regrets, Rule, mispriced


class Gsp(Rule):
    """Slots go by bid times quality, and each winner pays what it takes to keep the slot."""

    name = "gsp"
    right = "that of GSP"
    due_title = "The outcome of GSP"
    certifies = False

    def admit(self, auction: Auction) -> None:
        page_of(auction, self.floors)

    def solve(self, auction: Auction) -> Outcome:
        return gsp.solve(page_of(auction, self.floors), self.increment or Fraction(0))

    def _judge(self, auction: Auction, outcome: Outcome | None, source: object) -> Judgement:
        page, increment = page_of(auction, self.floors), self.increment or Fraction(0)
        if outcome is None:
            own = gsp.solve(page, increment)
            if wrong := _judged(page, increment, own).violations:
                raise InternalError(f"the engine's GSP breaks the definition: {wrong[0].message}")
            return Judgement(own, own)
        judgement = _judged(page, increment, outcome)
        if judgement.violations and judgement.due is outcome:
            return replace(judgement, due=self._judge(auction, None, None).due)
        return judgement

    def _misplacements(self, exact: Judgement) -> list[Violation]:
        return list(exact.violations)

    def infeasibilities(self, outcome: Outcome) -> list[Violation]:
        """Each winner takes part, and pays per click from the floor up to the bid."""
        page = page_of(outcome.auction, self.floors)
        slack = self._slack(outcome) or [Fraction(0)] * len(page.clicks)
        violations = list(_intruders(page, outcome))
        for bidder, slot in () if violations else _winners(outcome):
            paid, clicks = outcome.prices[slot], page.clicks[slot] * page.quality[bidder]
            for bound, sign, kind, words in (
                (page.floors[bidder], -1, "below-reserve", "below the floor"),
                (page.bids[bidder] or 0, 1, "above-value", "above the bid"),
            ):
                if (excess := sign * (paid - bound * clicks)) > slack[slot]:
                    message = (
                        f"{_name(page, bidder)} pays {show(paid / (clicks or 1))}{_unit(page)} for "
                        f"{page.auction.items[slot]}, {words} of {show(bound)}."
                    )
                    violations.append(
                        Violation(message, kind, bidder, slot, excess / (clicks or 1))
                    )
        return violations

    def envy_violations(self, outcome: Outcome) -> list[Violation]:
        """Nobody who takes part bids more for a better slot than it went for."""
        page = page_of(outcome.auction, self.floors)
        slack = self._slack(outcome) or [Fraction(0)] * len(page.clicks)
        violations = self.infeasibilities(outcome)
        for slot, holder, rival in () if violations else _contests(page, outcome):
            offer = _score(page, rival) * page.clicks[slot]
            price = 0 if holder is None else outcome.prices[slot]
            if rival is not None and offer > price + slack[slot]:
                fate = "is unsold" if holder is None else f"went for {show(price)}"
                thing = page.auction.items[slot]
                message = f"{_name(page, rival)} would pay {show(offer)} for {thing}, which {fate}."
                violations.append(Violation(message, "envy", rival, slot, offer - price))
        return violations

    def regrets(
        self,
        judgement: Judgement,
        seconds: float | None,
        *,
        insist: bool = False,
        prove: bool = True,
    ) -> Regrets:
        due, increment = judgement.due, self.increment or Fraction(0)
        page = page_of(due.auction, self.floors)
        regret = gsp_lies.regret(page, increment, due)
        if not prove:
            return Regrets(regret, Check(Status.SKIPPED, "the best bids were not replayed"))
        check = Check(Status.CONFIRMED, "each bidder's cheapest bid for each slot was tried")
        deadline = Deadline(None if insist else seconds)
        for lie in regret.lies:
            if deadline.passed:
                check = Check(Status.UNDECIDED, "time ran out before each best bid was replayed")
                break
            if not isinstance(lie, gsp_lies.FalseBid) or not _replays(lie, increment, due):
                raise InternalError(f"the best bid of {_name(page, lie.bidder)} does not replay")
        return Regrets(regret, check, remarks=(_revenues(due),))


def _judged(page: SearchPage, increment: Fraction, outcome: Outcome) -> Judgement:
    """The definition. If the assignment is wrong, `due` is left to the caller."""
    if intruders := tuple(_intruders(page, outcome)):
        return Judgement(outcome, outcome, intruders)
    prices, faults = list(page.auction.reserves), []
    spare = len(_winners(outcome)) < len(prices)  # then any losing bid of 0 was left out
    for slot, holder, rival in _contests(page, outcome):
        score = _score(page, rival)
        optional = rival is None or (score == 0 and outcome.assignment[rival] is None)
        if rival is not None and (not optional if holder is None else _score(page, holder) < score):
            faults.append(_passed_over(page, slot, holder, rival))
        elif holder is not None:
            bid, floor, quality = page.bids[holder] or 0, page.floors[holder], page.quality[holder]
            alone = rival is None or (optional and spare)
            rates = [] if alone else [min(bid, max(floor, score / quality + increment))]
            rates += [floor] if optional else []  # nobody follows, if a bid of 0 is left out
            dues = [rate * quality * page.clicks[slot] for rate in rates]
            prices[slot] = min(dues, key=lambda due: abs(due - outcome.prices[slot]))
    if faults:  # below the best slot that is wrong, who should have what is no longer plain
        return Judgement(outcome, outcome, (faults[-1],))
    judgement = Judgement(
        outcome, under_rule(Outcome(page.auction, outcome.assignment, prices), "gsp")
    )
    wrong = [mispriced(judgement, *gap) for gap in judgement.gaps() if gap[2]]
    return replace(judgement, violations=tuple(wrong))


def _contests(page: SearchPage, outcome: Outcome) -> Iterator[tuple[int, int | None, int | None]]:
    """From the worst slot up: its holder, and the best scorer with a worse slot or with none."""
    holders = {slot: bidder for bidder, slot in _winners(outcome)}
    losers = (
        i for i, slot in enumerate(outcome.assignment) if slot is None and _takes_part(page, i)
    )
    rival = max(losers, key=lambda bidder: _score(page, bidder), default=None)
    for _, slot in sorted((count, -slot) for slot, count in enumerate(page.clicks)):
        holder = holders.get(-slot)
        yield -slot, holder, rival
        if holder is not None and _score(page, holder) >= _score(page, rival):
            rival = holder


def _intruders(page: SearchPage, outcome: Outcome) -> Iterator[Violation]:
    """The winners who take no part, or who share a slot."""
    holders: dict[int, int] = {}
    for bidder, slot in _winners(outcome):
        name, thing, bid = _name(page, bidder), page.auction.items[slot], page.bids[bidder]
        if (first := holders.setdefault(slot, bidder)) != bidder:
            message = f"{thing} goes to both {_name(page, first)} and {name}."
            yield Violation(message, "sold-twice", bidder, slot)
        elif bid is None:
            yield Violation(f"{name} wins {thing}, but made no bid.", "unaffordable", bidder, slot)
        elif bid < (floor := page.floors[bidder]):
            message = (
                f"{name} wins {thing} with a bid of {show(bid)}{_unit(page)}, "
                f"below the floor of {show(floor)}."
            )
            yield Violation(message, "below-reserve", bidder, slot, floor - bid)


def _passed_over(page: SearchPage, slot: int, holder: int | None, rival: int) -> Violation:
    def standing(bidder: int) -> str:
        bid = f"{_name(page, bidder)} bids {show(page.bids[bidder] or 0)}{_unit(page)}"
        if page.auction.quality is None:
            return bid
        return f"{bid} at quality {show(page.quality[bidder])} (score {show(_score(page, bidder))})"

    other = "it is unsold" if holder is None else f"its winner {standing(holder)}"
    thing = page.auction.items[slot]
    message = f"{_name(page, rival)} should have had {thing}: {standing(rival)}, and {other}."
    return Violation(message, "wrong-assignment", rival, slot)


def _replays(lie: gsp_lies.FalseBid, increment: Fraction, truthful: Outcome) -> bool:
    gain = lie.outcome.utilities[lie.bidder] - truthful.utilities[lie.bidder]
    judgement = _judged(gsp_lies.reported_page(lie), increment, lie.outcome)
    return gain == lie.gain and not judgement.violations


def _revenues(outcome: Outcome) -> str:
    revenue = f"GSP's revenue is {show(outcome.revenue)}"
    try:
        optimal = solve(outcome.auction)
    except InputError:
        return f"{revenue}. A floor beside quality leaves no bidder-optimal outcome to compare."
    return f"{revenue}, and that of the bidder-optimal outcome is {show(optimal.revenue)}."


def _winners(outcome: Outcome) -> list[tuple[int, int]]:
    return [(bidder, slot) for bidder, slot in enumerate(outcome.assignment) if slot is not None]


def _takes_part(page: SearchPage, bidder: int) -> bool:
    return (bid := page.bids[bidder]) is not None and bid >= page.floors[bidder]


def _score(page: SearchPage, bidder: int | None) -> Fraction:
    return Fraction(0) if bidder is None else (page.bids[bidder] or 0) * page.quality[bidder]


def _name(page: SearchPage, bidder: int) -> str:
    return page.auction.bidders[bidder]


def _unit(page: SearchPage) -> str:
    return "" if page.auction.clicks is None else " per click"
