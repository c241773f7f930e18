"""Start runs of the kernel: plain on lists, compiled on arrays."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, cached_property
from typing import Concatenate, Final, NamedTuple, ParamSpec, Self, TypeVar

from exactauction.base.amounts import Exact
from exactauction.method import kernel, sources
from exactauction.method.state import WAITING, State, begin, carve, room_for
from exactauction.model.market import (
    Market,
    as_numbers,
    as_packed,
    filled,
    is_packed,
    limbs_of,
    plain_tables,
    vector_like,
    zeros_like,
)
from exactauction.model.tables import Tables, Vector, is_sparse

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_Function = TypeVar("_Function", bound=Callable[..., object])

#: From this many items on, dense rows get short lists of `LIST_LENGTH` bids.
PLAIN_LIST_ITEMS: Final = 64
PACKED_LIST_ITEMS: Final = 384  # since vector instructions scan a full row so fast
LIST_LENGTH: Final = 12

# Numba pays from this many steps of plain Python on:
STEPS_TO_LOAD: Final = 8_000_000  # if it has yet to be imported, which takes about half a second
_STEPS_TO_CALL = 12  # if it is ready
# So does a loop over small arrays, once it has solved this many:
_ARRAYS_TO_LOAD = 500  # if the compiled code is cached
_ARRAYS_TO_COMPILE = 50_000  # if not
_FLOATS_TO_COMPILE = 2_000  # if not, and they are too wide for int64, which makes them slower


class Tuning(NamedTuple):
    """How the kernel finds its events. That changes the cost of a run, and never its result."""

    #: The most bids on a dense row's short list. With 0, rows are scanned in full.
    list_length: int
    #: A block of the agenda has 2 ** block_bits items.
    block_bits: int


_SMALL = Tuning(0, 4)
_forced: ContextVar[Tuning | None] = ContextVar("tuning", default=None)
_shortcuts = ContextVar("shortcuts", default=False)
#: The numbers of limbs for which compiled code is in use.
_loaded: set[int] = set()
#: By the limbs that they need, how many arrays have been solved in plain Python.
_plain_arrays: Counter[int] = Counter()


@contextmanager
def tuned(tuning: Tuning | None) -> Iterator[None]:
    """Force a tuning on all runs, so that tiny auctions cover what only large ones would."""
    token = _forced.set(tuning)
    try:
        yield
    finally:
        _forced.reset(token)


@contextmanager
def forced_shortcuts() -> Iterator[None]:
    """Let tiny auctions take every path that is meant for large ones, compiled runs included."""
    token = _shortcuts.set(True)
    try:
        yield
    finally:
        _shortcuts.reset(token)


def is_large(size: int, least: int) -> bool:
    """Whether a size calls for the path that begins at `least`."""
    return size >= least or _shortcuts.get()


def tuning_for(tables: Tables[Exact]) -> Tuning:
    """The tuning that a run on these tables gets."""
    items = tables.width
    if (forced := _forced.get()) is None and items < PLAIN_LIST_ITEMS:
        return _SMALL
    least = PACKED_LIST_ITEMS if is_packed(tables) else PLAIN_LIST_ITEMS
    # Blocks hold about the square root of the items. With sparse rows, smaller is faster.
    bits = max((items.bit_length() - is_sparse(tables)) // 2, 4)
    length, bits = forced or (LIST_LENGTH if items >= least else 0, bits)
    return Tuning(0 if is_sparse(tables) else length, bits)


def fastest(market: Market) -> Tables[Exact]:
    """The market's tables: packed if compiled code can and should run them, else plain."""
    tables = market.tables
    packed = is_packed(tables)
    if packed and 1 in _loaded:
        return tables
    if pays_to_compile(steps_for(tables), arrays=packed):
        return as_packed(tables) or tables
    return market.plain


def pays_to_compile(steps: int, *, arrays: bool, limbs: int = 1) -> bool:
    """Whether a run of this many steps should be compiled. Those on `arrays` are counted."""
    if is_large(steps, STEPS_TO_LOAD):
        return True
    if steps < _STEPS_TO_CALL:
        return False
    if limbs in _loaded or not arrays:
        return limbs in _loaded
    _plain_arrays[limbs] += 1
    if _plain_arrays[limbs] == _ARRAYS_TO_LOAD and sources.is_cached(limbs):
        return True
    return _plain_arrays[limbs] >= (_ARRAYS_TO_COMPILE if limbs == 1 else _FLOATS_TO_COMPILE)


def steps_for(tables: Tables[Exact]) -> int:
    """About how many steps a plain run may take."""
    return steps(len(tables.budgets), tables.width, len(tables.values))


def steps(bidders: int, items: int, places: int) -> int:
    """`steps_for` tables of this shape, with this many values."""
    side = min(bidders, items)
    return places * (side if places == bidders * items else min(side, 400))


def load_compiler() -> None:
    """Load Numba now. That pays before thousands of small auctions, though not before one."""
    tables = plain_tables(values=[0], limits=[0], budgets=[0], reserves=[0], starts=[], items=[])
    Runner(as_packed(tables) or tables).advance()


def call(
    function: Callable[Concatenate[Tables[Exact], _Arguments], _Result],
    tables: Tables[Exact],
    /,
    *args: _Arguments.args,
    **kwargs: _Arguments.kwargs,
) -> _Result:
    """Call an entry point of the kernel or of the scans, compiled if the tables are packed."""
    if is_packed(tables):
        function = compiled(function, limbs_of(tables))
    return function(tables, *args, **kwargs)


class Runner:
    """A run of Algorithm 1 among the bidders of `order`: by default all, in turn."""

    def __init__(self, tables: Tables[Exact], order: Sequence[int] | None = None) -> None:
        self.tables, self._tuning, self._fresh = tables, tuning_for(tables), True
        self._packed = is_packed(tables)
        amounts, indices = room_for(tables, *self._tuning)
        self._room = zeros_like(tables, amounts), filled(tables, indices, 0)
        if order is not None:
            self.admit(order)

    @cached_property
    def state(self) -> State[Exact]:
        """The kernel's state, which callers may read, and change between placements."""
        state = carve(self.tables, *self._room, *self._tuning)
        if self._fresh and self._packed:
            self.advance(0)
        elif self._fresh:
            begin(self.tables, state, *self._tuning)
            self._room, self._fresh = ([], []), False  # slices of a list are copies
        return state

    def admit(self, order: Sequence[int]) -> None:
        """Make these bidders the waiting ones. None of them may have been placed."""
        self.state.waiting[: len(order)] = vector_like(self.tables, order[::-1])
        self.state.counts[WAITING] = len(order)

    def advance(self, trees: int = -1, *, one_round: bool = False) -> Self:
        """`kernel.run`: by default, place every waiting bidder."""
        if self._packed:
            run = compiled(kernel.run_packed, limbs_of(self.tables))
            run(self.tables, *self._room, *self._tuning, self._fresh, trees, one_round)
            self._fresh = False
        else:
            kernel.run(self.tables, self.state, trees, one_round)
        return self

    def result(self) -> tuple[Vector[int], list[Exact]]:
        """Each bidder's item or NOBODY, and the prices, once it has advanced."""
        if not self._packed:
            return self.state.item_of, as_numbers(self.state.price)
        amounts, indices = self._room  # which begin with these, so no state need be carved
        return indices[: len(self.tables.budgets)], as_numbers(amounts[: self.tables.width])

    def copy(self) -> "Runner":
        """A run that can go on independently. It takes time linear in the bidders and items."""
        twin, tables = Runner.__new__(Runner), self.tables
        twin.tables, twin._tuning, twin._fresh = tables, self._tuning, self._fresh
        twin._packed = self._packed
        twin._room = self._room[0].copy(), self._room[1].copy()
        if not (self._fresh or self._packed):
            shared = id(tables.items), id(tables.values), id(tables.limits)
            twin.state = State._make(
                part if id(part) in shared else part.copy() for part in self.state
            )
        return twin


@cache
def compiled(function: _Function, limbs: int) -> _Function:
    """The compiled twin of an entry point, for amounts of this many limbs. It loads Numba."""
    from exactauction.method.compiled import twin

    _loaded.add(limbs)
    return twin(function, limbs)
