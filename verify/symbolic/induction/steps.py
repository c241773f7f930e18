"""The paths of the induction: the start of a run, and each stretch from one cut to the next."""

from collections.abc import Iterator, Sequence
from itertools import chain, permutations
from typing import Final

from exactauction.formats.documents import Document
from exactauction.method.runner import Tuning
from exactauction.method.state import (
    EPOCH,
    FULL_ROWS,
    JOINS,
    LENGTH,
    MEMBERS,
    MISSES,
    NOBODY,
    STRANDS,
    WAITING,
    State,
)
from verify.mechanisms.host import raised
from verify.solvers.smt import all_of, any_of
from verify.symbolic.following import Candidate
from verify.symbolic.induction.cuts import Cut, identities, next_cut
from verify.symbolic.induction.invariant import Fact, Invariant, truth
from verify.symbolic.induction.states import any_cut, any_list, decoy, fill_tables, first_state
from verify.symbolic.induction.unknowns import LEFT_OVER, ListIsRead, unread_list
from verify.symbolic.kernel.inputs import LAYOUTS, KernelInputs, Layout
from verify.symbolic.kernel.terms import Term, finite, text_of

CLAIMS: Final = ("feasible", "envy-free", "minimum-prices", "termination")


class Steps:
    """Follows the base case and the steps, for k items and in each layout."""

    def __init__(self, items: int) -> None:
        self._inputs = KernelInputs((items + 1, items))
        self.explorer = self._inputs.explorer
        one_block = items.bit_length()  # as in `solve`, at any size that can be proved
        self._layouts = [
            *(layout for layout in LAYOUTS if layout.tuning is None),
            *(
                Layout(f"short lists of {length}", Tuning(length, one_block))
                for length in range(1, max(items, 2))
            ),
            Layout("budgets alone", own_limits=False),
        ]
        self._cases = ("start", "placement", "event") if items else ("start", "placement")
        self._met = 0
        #: The prices that the current path starts from.
        self._prices: list[str] = []

    def follow(self) -> Candidate | None:
        """Ask whether anything that the induction needs can fail on the current path."""
        inputs, explorer = self._inputs, self.explorer
        with inputs.running(explorer.choose("layout", self._layouts)):
            if not inputs.layout.own_limits:
                cells = (f"unlimited{i}_{j}" for i in inputs.bidders for j in inputs.items)
                explorer.assume(all_of(cells))
            facts = self._facts(explorer.choose("from", self._cases))
        self._met += bool(facts)
        failures = {f"(not {fact.formula})": fact for fact in facts}
        formula = explorer.first_possible(failures)
        return None if formula is None else self._candidate(failures[formula], formula)

    def tally(self) -> Document:
        """How many paths started from a state that meets the invariant."""
        return {"met_premise": self._met}

    def _facts(self, case: str) -> list[Fact]:
        """What has to hold at the end of the path. A list is chosen once it has been read."""
        self._prices, read = [f"r{item}" for item in self._inputs.items], list[int]()
        while True:
            try:
                return list(self._base() if case == "start" else self._step(case == "event", read))
            except ListIsRead as error:
                read.append(error.args[0])
            except Exception as error:
                return [Fact(f"the kernel goes on, since {raised(error)}", "false")]

    def _base(self) -> Iterator[Fact]:
        """A new run meets the invariant at the reserves, with all waiting, in any order."""
        inputs, tables = self._inputs, decoy(self._inputs).tables
        fill_tables(inputs, tables)
        for order in (None, *permutations(inputs.bidders)):
            state = first_state(tables, order)
            waiting = list(state.waiting[: state.counts[WAITING]])
            yield Fact("all wait at first", truth(sorted(waiting) == list(inputs.bidders)))
            start = Invariant(inputs, state, waiting)
            yield from chain(start.facts(), *map(start.of_a_list, inputs.bidders))
            for price, reserve in zip(start.prices, self._prices, strict=True):
                yield Fact("prices start at the reserves", f"(= {price} {reserve})")

    def _step(self, in_a_tree: bool, read: Sequence[int]) -> Iterator[Fact]:
        """A stretch keeps the invariant, raises no price too far, and brings the end nearer."""
        inputs, root = self._inputs, self._inputs.bidders[-1]
        start = any_cut(inputs, in_a_tree=in_a_tree)
        # A bidder who holds nothing takes no part. To be waiting is to have nothing assumed.
        absent = [i for i in inputs.bidders[:-1] if start.state.item_of[i] == NOBODY]
        before = Invariant(inputs, start.state, absent if in_a_tree else [root, *absent])
        self._prices = before.prices
        if not self.explorer.assume(all_of(fact.formula for fact in before.facts())):
            return
        fill_tables(inputs, start.tables, absent)
        for bidder in read:
            any_list(inputs, start.state, bidder)
            if not self.explorer.assume(all_of(f.formula for f in before.of_a_list(bidder))):
                return
        old: State[Term] = State._make(vector.copy() for vector in start.state)
        bids = _bids(start)
        end = next_cut(start, decoy(inputs))
        below, *sent_back = list(end.state.waiting[: end.state.counts[WAITING]]) or [NOBODY]
        untouched = below is LEFT_OVER and bids == _bids(end)
        yield Fact("the bids and the other bidders are left alone", truth(untouched))
        yield Fact("the layout stays", truth(_layout_stays(old, end.state)))
        after = Invariant(inputs, end.state, [*sent_back, *absent])
        yield from chain(after.facts(), *map(after.of_a_list, inputs.bidders))
        yield from self._no_price_too_high(old, end.state, after.prices, absent)
        yield from self._nobody_is_dropped(old, end.state, after.prices, sent_back)
        grew = len(after.members) > len(before.members)
        nearer = truth(grew or not after.members)
        if after.members and after.members == before.members:
            nearer = _lists_advance(old, end.state, after.members)
        lost = self._pair_is_lost(after.prices, absent)
        yield Fact("the end comes nearer", lost if sent_back else any_of([nearer, lost]))

    def _no_price_too_high(
        self, old: State[Term], new: State[Term], prices: list[str], absent: list[int]
    ) -> Iterator[Fact]:
        envy_free = self._inputs.definitions.other(without=absent)
        above = all_of(f"(>= q{j} {price})" for j, price in enumerate(self._prices))
        for j, price in enumerate(prices):
            written = f"(>= {text_of(new.price[j])} {text_of(old.price[j])})"
            yield Fact("no price falls", f"(and {written} (>= {price} {self._prices[j]}))")
            formula = f"(=> (and {envy_free} {above}) (>= q{j} {price}))"
            if price != self._prices[j]:
                yield Fact("no price rises above envy-free ones", formula)

    def _nobody_is_dropped(
        self, old: State[Term], new: State[Term], prices: list[str], sent_back: list[int]
    ) -> Iterator[Fact]:
        """Line 12, even where the holder would want nothing else."""
        for item, holder in enumerate(old.holder):
            if holder != NOBODY and new.item_of[holder] == NOBODY and holder not in sent_back:
                formula = f"(= v{holder}_{item} {prices[item]})"
                yield Fact("a holder who had something to lose waits again", formula)

    def _pair_is_lost(self, prices: list[str], absent: list[int]) -> str:
        affords = self._inputs.definitions.affords
        return any_of(
            f"(and {affords(i, j, self._prices[j])} (not {affords(i, j, prices[j])}))"
            for i in self._inputs.bidders
            for j in self._inputs.items
            if i not in absent
        )

    def _candidate(self, fact: Fact, formula: str) -> Candidate:
        """The state may be out of reach. The likeliest way to it is to start at its prices."""
        inputs = self._inputs
        found = inputs.concrete(self.explorer.model(formula, inputs.whole), reserves=self._prices)
        doubt = (
            f"with {inputs.layout.words}, it could not be shown that {fact.words}. "
            "The state that fails may be out of any run's reach, and no auction was found for it"
        )
        return Candidate(CLAIMS[:-1], doubt, found, None, found)


def _bids(cut: Cut) -> list[list[object]]:
    return [identities(part) for part in cut.tables if isinstance(part, list)]


def _layout_stays(old: State[Term], new: State[Term]) -> bool:
    """Only the counters move, and no epoch recurs. Between trees the lists may be given up."""
    counts = dict(enumerate(old.counts))
    if counts[LENGTH] and not (counts[MEMBERS] or new.counts[LENGTH]):
        counts |= {LENGTH: 0, FULL_ROWS: 1}
    settings = counts.keys() - {WAITING, MEMBERS, STRANDS, JOINS, MISSES, EPOCH}
    return new.counts[EPOCH] >= counts[EPOCH] and all(new.counts[x] == counts[x] for x in settings)


def _lists_advance(old: State[Term], new: State[Term], members: list[int]) -> str:
    """Within an epoch a list is stale, then new, and at last makes way for the whole row."""
    if not old.counts[LENGTH] or old.counts[EPOCH] != new.counts[EPOCH]:
        return "false"
    read = [member for member in members if new.filled[member] is not unread_list(member)]
    if any(new.alarm[member] is not old.alarm[member] for member in members if member not in read):
        return "false"

    def stages_left(state: State[Term]) -> str:
        fresh = [member for member in read if state.filled[member] == state.counts[EPOCH]]
        alarms = " ".join(f"(ite {finite(state.alarm[member])} 1 0)" for member in fresh)
        return f"(+ 0 {2 * (len(read) - len(fresh))} {alarms})"

    return f"(< {stages_left(new)} {stages_left(old)})"
