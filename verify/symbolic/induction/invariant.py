"""What holds of the kernel at every cut, as formulas.

Each function takes the indices of a state as they are, and yields what must hold of its amounts.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exactauction.method.state import (
    BLOCK_BITS,
    EPOCH,
    FULL_ROWS,
    HELD,
    IN_TREE,
    JOINS,
    LENGTH,
    MEMBERS,
    NOBODY,
    STRANDED,
    STRANDS,
    UNSOLD,
    State,
)
from verify.solvers.smt import all_of, any_of
from verify.symbolic.induction.unknowns import unread_list
from verify.symbolic.kernel.inputs import KernelInputs
from verify.symbolic.kernel.terms import Term, finite, less, same, text_of


class Fact(NamedTuple):
    """What a formula says, and the formula."""

    words: str
    formula: str


def truth(holds: bool) -> str:
    """A fact about indices alone, as a formula."""
    return "true" if holds else "false"


def rank(kind: int, item: int) -> int:
    """How the agenda notes the item that goes first."""
    return kind << 32 | item


class Invariant:
    """The facts about one cut, at which some of the bidders are `waiting`."""

    def __init__(self, inputs: KernelInputs, state: State[Term], waiting: Sequence[int]) -> None:
        self._inputs, self._state, self._waiting = inputs, state, waiting
        self._affords = inputs.definitions.affords
        #: The bidders of the tree, from its root on.
        self.members = list(state.members[: state.counts[MEMBERS]])
        # The clock stands where the last item joined. It has not started while the root is alone.
        last = state.item_of[self.members[-1]] if len(self.members) > 1 else NOBODY
        self._clock = clock = 0 if last == NOBODY else state.joined[last]
        #: The prices of the moment, with the raises that are yet to be written back.
        self.prices = [
            f"(+ {text_of(price)} (- {text_of(clock)} {text_of(state.joined[item])}))"
            if state.kind[item] == IN_TREE
            else text_of(price)
            for item, price in enumerate(state.price)
        ]

    def facts(self) -> Iterator[Fact]:
        """All but the facts about short lists."""
        yield Fact("the books agree", truth(agree := self._books_agree()))
        if not agree:
            return
        for item in self._inputs.items:
            yield from self._of_an_item(item)
        for bidder in self._inputs.bidders:
            if bidder in self.members:
                yield from self._of_a_member(bidder)
            elif bidder not in self._waiting:
                yield from self._of_a_placed_bidder(bidder)
        if not self._state.counts[FULL_ROWS]:
            for block in range(len(self._state.soonest)):
                yield from self._of_a_block(block)

    def of_a_list(self, bidder: int) -> Iterator[Fact]:
        """A list holds the bidder's own bids, and no other acceptable one is above its bound."""
        state, length = self._state, self._state.counts[LENGTH]
        places = range(bidder * length, (bidder + 1) * length)
        vectors = state.listed_item, state.listed_value, state.listed_limit
        if not length:
            return
        entries = [state.filled[bidder], state.size[bidder], state.bound[bidder]]
        entries += [vector[place] for vector in vectors for place in places]
        if all(entry is unread_list(bidder) for entry in entries):
            return  # it is as it was, and prices only rise
        yield Fact("a list is of the past", truth(0 <= state.filled[bidder] <= state.counts[EPOCH]))
        if not state.filled[bidder]:
            return
        size, bound = state.size[bidder], state.bound[bidder]
        listed = {state.listed_item[place]: place for place in places[:size]}
        fits = len(listed) == size and set(listed) <= set(self._inputs.items)
        yield Fact("a list fits its room", all_of([truth(fits), finite(bound)]))
        for item in self._inputs.items:
            if item in listed:
                value = same(state.listed_value[listed[item]], self._inputs.value(bidder, item))
                limit = same(state.listed_limit[listed[item]], self._inputs.max_price(bidder, item))
                yield Fact("a listed bid is the bidder's own", all_of([value, limit]))
            else:
                takes, gain = self._offer(bidder, item, text_of(state.price[item]))
                formula = f"(=> {takes} (<= {gain} {text_of(bound)}))"
                yield Fact("no bid off a list is above its bound", formula)

    def _books_agree(self) -> bool:
        state, members, waiting = self._state, self.members, self._waiting
        held = {(who, item) for item, who in enumerate(state.holder) if who != NOBODY}
        kinds = [
            (UNSOLD, STRANDED) if who == NOBODY else (IN_TREE,) if who in members else (HELD,)
            for who in state.holder
        ]
        seniority = [0, *(state.seniority[member] for member in members), state.counts[JOINS] + 1]
        return (
            held == {(who, item) for who, item in enumerate(state.item_of) if item != NOBODY}
            and all(kind in allowed for kind, allowed in zip(state.kind, kinds, strict=True))
            and state.counts[STRANDS] == list(state.kind).count(STRANDED)
            and len({*waiting, *members}) == len(waiting) + len(members)
            and all(state.item_of[bidder] == NOBODY for bidder in (*waiting, *members[:1]))
            and state.counts[EPOCH] >= bool(members)
            and seniority == sorted(set(seniority))
            and sum(map(bool, state.seniority)) == len(members)
            and all(
                state.item_of[member] != NOBODY
                and state.parent[state.item_of[member]] in members[:index]
                for index, member in enumerate(members[1:], 1)
            )
        )

    def _of_an_item(self, item: int) -> Iterator[Fact]:
        state = self._state
        price, kind = state.price[item], state.kind[item]
        relation = {UNSOLD: "=", STRANDED: ">"}.get(kind, ">=")
        formula = all_of([finite(price), f"({relation} {text_of(price)} r{item})"])
        yield Fact("a price fits its reserve and its item's kind", formula)
        if kind == IN_TREE:
            yield from self._of_an_item_in_the_tree(item)
            return
        yield Fact("an item outside the tree asks its price", same(price, state.asking[item]))
        if self.members:
            yield from self._of_an_item_beside_the_tree(item)

    def _of_an_item_in_the_tree(self, item: int) -> Iterator[Fact]:
        state, price, clock = self._state, self.prices[item], text_of(self._clock)
        due, joined = state.due[item], state.joined[item]
        formulas = [finite(joined), f"(not {less(self._clock, joined)})"]
        formulas += [f"(not {finite(state.asking[item])})", less(self._clock, due)]
        yield Fact("an item of the tree has joined, and is not yet due", all_of(formulas))
        reasons = [f"(not {finite(due)})"]
        for bidder in (state.parent[item], state.holder[item]):
            takes, gain = self._offer(bidder, item, price)
            tight = f"(= {gain} (- {text_of(state.zero_at[bidder])} {clock}))"
            yield Fact("an edge of the tree is a first choice", all_of([takes, tight]))
            for limit in (self._inputs.max_price(bidder, item), self._inputs.budget(bidder)):
                moment = f"(+ {clock} (- {text_of(limit)} {price}))"
                binds = f"(and {finite(limit)} (<= {text_of(limit)} v{bidder}_{item}))"
                formula = f"(=> {binds} (and {finite(due)} (<= {text_of(due)} {moment})))"
                yield Fact("an item falls due before an edge is priced out", formula)
                reasons.append(f"(and {finite(limit)} (= {text_of(due)} {moment}))")
        yield Fact("an item of the tree falls due for a reason", any_of(reasons))

    def _of_an_item_beside_the_tree(self, item: int) -> Iterator[Fact]:
        state, price, due = self._state, self.prices[item], self._state.due[item]
        reasons = [f"(not {finite(due)})"]
        for member in self.members:
            takes, gain = self._offer(member, item, price)
            moment = f"(- {text_of(state.zero_at[member])} {gain})"
            events = [due, state.alarm[member]] if state.counts[LENGTH] else [due]
            in_time = any_of(f"(and {finite(x)} (<= {text_of(x)} {moment}))" for x in events)
            yield Fact("an event comes before a member envies", f"(=> {takes} {in_time})")
            if state.parent[item] is member:
                affords = self._affords(member, item, price)
                reasons.append(f"(and {affords} (= {text_of(due)} {moment}))")
        yield Fact("an item falls due when its parent wants it", any_of(reasons))

    def _of_a_member(self, member: int) -> Iterator[Fact]:
        zero_at = self._state.zero_at[member]
        yield Fact("a member's utility is finite", finite(zero_at))
        if len(self.members) > 1:
            yield from self._no_envy(member, f"(- {text_of(zero_at)} {text_of(self._clock)})")

    def _of_a_placed_bidder(self, bidder: int) -> Iterator[Fact]:
        utility = "0.0"
        if (own := self._state.item_of[bidder]) != NOBODY:
            takes, utility = self._offer(bidder, own, self.prices[own])
            yield Fact("a holder can afford the item, and likes it as well as nothing", takes)
        yield from self._no_envy(bidder, utility)

    def _no_envy(self, bidder: int, utility: str) -> Iterator[Fact]:
        for item, price in enumerate(self.prices):
            takes, gain = self._offer(bidder, item, price)
            yield Fact("only a waiting bidder envies", f"(=> {takes} (<= {gain} {utility}))")

    def _of_a_block(self, block: int) -> Iterator[Fact]:
        state, soonest = self._state, self._state.soonest[block]
        items = [item for item in self._inputs.items if item >> state.counts[BLOCK_BITS] == block]
        for item in items:
            formula = f"(not {less(state.due[item], soonest)})"
            yield Fact("no event comes before the soonest of its block", formula)
        if not self.members:
            return
        items.sort(key=lambda item: rank(state.kind[item], item))
        ties = [same(state.due[item], soonest) for item in items]
        yield Fact("the soonest event of a block is one of its own", any_of(ties))
        if (first := state.first[block]) is not NOBODY:
            idle = IN_TREE not in (state.kind[item] for item in items)
            reasons = [all_of([truth(idle), f"(not {finite(soonest)})"])]
            for index, item in enumerate(items):
                if type(first) is int and first == rank(state.kind[item], item):
                    reasons.append(f"(and {ties[index]} (not {any_of(ties[:index])}))")
            yield Fact("a block knows which item goes first", any_of(reasons))

    def _offer(self, bidder: int, item: int, price: str) -> tuple[str, str]:
        """Whether a bidder can afford an item and likes it as well as nothing, and its gain."""
        gain = f"(- v{bidder}_{item} {price})"
        return f"(and {self._affords(bidder, item, price)} (>= {gain} 0.0))", gain
