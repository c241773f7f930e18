"""Make failing auctions as small as they will go.

This works on the auctions and not on the choices that built them. It can therefore drop any bidder,
keep ties while it lowers amounts, and shrink an input that no strategy made.
"""

from collections.abc import Callable, Sequence
from itertools import product
from typing import TypeAlias

from exactauction.model.auction import Auction
from verify.base.status import Deadline
from verify.search.counterexample import Counterexample
from verify.search.simplifying import PASSES, Edit, Pass
from verify.strategies.domain import Domain
from verify.strategies.editable import EditableAuction

#: Tries a sequence of auctions, of which the last is to fail.
Attempt: TypeAlias = Callable[[Sequence[Auction]], Counterexample | None]

_FEW_AUCTIONS = 4


class Shrinker:
    """Takes each simpler sequence that still fails, until none does or time runs out."""

    def __init__(
        self, found: Counterexample, attempt: Attempt, domain: Domain, deadline: Deadline
    ) -> None:
        self._attempt, self._domain, self._deadline = attempt, domain, deadline
        self._seen: set[str] = set()
        self._adopt(found)

    def shrink(self, passes: Sequence[Pass] = PASSES) -> Counterexample:
        """The smallest counterexample found. With no passes, only its history gets shorter."""
        self._shorten_history()
        before = None
        while self._best is not before and not self._deadline.passed:
            before = self._best
            for listed, group in product(passes, self._groups()):
                self._run(listed, group)
        return self._best

    def _adopt(self, found: Counterexample) -> None:
        self._best = found
        self._drafts = [self._domain.draft(auction) for auction in (*found.history, found.auction)]

    def _shorten_history(self) -> None:
        """The cause is mostly recent. Failing that, it is one early auction, or their number."""
        last, count = self._best.auction, 1
        while count < len(history := self._best.history):
            self._try([*history[-count:], last])
            count *= 4
        if len(history := self._best.history) > _FEW_AUCTIONS:
            related = [one for one in history if sorted(one.shape) == sorted(last.shape)]
            simplest = min(self._drafts, key=lambda draft: _size([draft]))
            if not self._try([*related, last]) and self._try(
                [simplest.auction() for _ in self._drafts]
            ):
                return
        width = len(self._best.history)
        while width := width // 2:
            start = 0
            while start < len(history := self._best.history) and not self._deadline.passed:
                if not self._try([*history[:start], *history[start + width :], last]):
                    start += width

    def _groups(self) -> list[list[int]]:
        """The auctions of the last one's shape together, since they may have to stay alike."""
        last = self._drafts[-1]
        alike = [
            index
            for index, draft in enumerate(self._drafts)
            if (draft.bidders, draft.items) == (last.bidders, last.items)
        ]
        singles = [[index] for index in range(len(self._drafts))[-_FEW_AUCTIONS:]]
        return [alike] * (len(alike) > 1) + singles

    def _run(self, listed: Pass, group: list[int]) -> None:
        """Go through a pass once. After a success, its list is made anew and goes on in place."""
        position = 0
        while max(group) < len(self._drafts) and not self._deadline.passed:
            members = [self._drafts[index] for index in group]
            if len({(draft.bidders, draft.items) for draft in members}) > 1:
                return
            edits = list(listed(members))
            while position < len(edits) and not self._try_edit(edits[position], group):
                position += 1
            if position >= len(edits):
                return

    def _try_edit(self, edit: Edit, group: list[int]) -> bool:
        if self._deadline.passed:
            return False
        drafts = self._drafts[:]
        for index in group:
            edited = edit(drafts[index].selected())
            drafts[index] = self._domain.fit(edited)
        if _size(drafts) >= _size(self._drafts) or (key := repr(drafts)) in self._seen:
            return False
        self._seen.add(key)
        return self._try([draft.auction() for draft in drafts])

    def _try(self, auctions: Sequence[Auction]) -> bool:
        if self._deadline.passed or not (found := self._attempt(auctions)):
            return False
        # It can be another auction than the last, such as a lie that gets no answer.
        if found.auction is not auctions[-1] and sum(found.auction.shape) > sum(auctions[-1].shape):
            return False
        self._adopt(found)
        return True


def _size(drafts: Sequence[EditableAuction]) -> list[int]:
    """What shrinking lowers: the shape first, then the count of features, then the amounts."""

    def size(draft: EditableAuction) -> tuple[int, ...]:
        amounts = [*draft.amounts(), *(draft.clicks or ()), *(draft.quality or ())]
        extras = draft.clicks, draft.quality, draft.bidder_names, draft.item_names
        return (
            draft.bidders + draft.items,
            draft.bidders * draft.items,
            sum(extra is not None for extra in extras),
            len(amounts),
            sum(budget is not None for budget in draft.budgets),
            sum(reserve > 0 for reserve in draft.reserves),
            sum(amount.numerator + 10 * (amount.denominator - 1) for amount in amounts),
        )

    return list(map(sum, zip(*map(size, drafts), strict=True)))
