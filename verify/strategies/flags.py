"""Read the flags that state a domain, with those of a preset beneath them."""

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from typing import Any, Final, NamedTuple, TypedDict

from exactauction.base.amounts import AmountLike, Exact, parse_amount
from exactauction.base.errors import InputError, quote
from exactauction.rules.solving import RULES
from verify.base.status import read_count
from verify.strategies.domain import LIMITS, Domain
from verify.strategies.presets import PRESETS

#: The highest bound on the bidders or the items.
MAX_SIDE: Final = 2_000


class DomainFlags(TypedDict, total=False):
    """The fields of `Domain` as a user gives them. `None` sets nothing."""

    tick: AmountLike | None
    max_amount: AmountLike | None
    limits: str | None
    no_reserves: bool | None
    one_reserve: bool | None
    no_blanks: bool | None
    min_bidders: int | None
    max_bidders: int | None
    min_items: int | None
    max_items: int | None
    square: bool | None
    sponsored: bool | None
    quality: bool | None
    inclusive_budgets: AmountLike | None
    rule: str | None
    increment: AmountLike | None


def read_domain(preset: str | None = None, **raw: object) -> Domain:
    """The domain of `read_flags`."""
    return domain_from(read_flags(preset, **raw))


def read_flags(preset: str | None = None, **raw: object) -> dict[str, object]:
    """The flags that are set, parsed. The user's win, and a preset's that contradicts one is left.

    Raises:
        InputError: A flag is malformed, or two contradict each other.
    """
    given = _parsed(raw)
    usual = {} if preset is None else _parsed(PRESETS[_choice(PRESETS, preset, "preset")])
    return merged(given, usual)


def merged(given: Mapping[str, object], suggested: Mapping[str, object]) -> dict[str, object]:
    """Both sets of parsed flags, less each suggested one that stands in a given one's way.

    Raises:
        InputError: Given flags contradict each other.
    """
    flags = {**suggested, **given}
    while clash := next(_clashes(domain_from(flags)), None):
        weak = [name for name in clash.flags if name in flags and name not in given]
        if not weak or not clash.yields:
            one, other = (domain_from(flags).flag(name) for name in clash.flags)
            raise InputError(f"{one} contradicts {other}{clash.reason}")
        del flags[weak[0]]
    return flags


def domain_from(flags: Mapping[str, object]) -> Domain:
    """The domain of parsed flags."""
    settings: Mapping[str, Any] = flags
    return Domain(**settings)


class _Clash(NamedTuple):
    flags: tuple[str, str]
    reason: str = ""
    #: Whether a suggested flag may be dropped to settle it.
    yields: bool = True


def _clashes(domain: Domain) -> Iterator[_Clash]:
    tick, inclusive, top = domain.tick, domain.inclusive_budgets, domain.max_amount
    if tick and inclusive and tick % inclusive:
        yield _Clash(("tick", "inclusive_budgets"), ", of which every amount must be a multiple")
    if top and domain.grid and top < domain.grid:
        grid = "tick" if tick else "inclusive_budgets"
        yield _Clash(("max_amount", grid), ": it leaves no amount but 0")
    if inclusive and domain.rule != "optimal":
        yield _Clash(("inclusive_budgets", "rule"), ", which has its own reading of a limit")
    slotted = {"sponsored": domain.sponsored, "quality": domain.quality, "rule": domain.is_gsp}
    least = {
        "bidders": {"min_bidders": domain.min_bidders},
        "items": {"min_items": domain.min_items, **slotted},
    }
    for side, most in zip(least, domain.bounds, strict=True):
        lows = least["bidders"] | least["items"] if domain.square else least[side]
        for name, low in lows.items():
            if most is not None and most < low:
                yield _Clash((f"max_{side}", name), "" if name in least[side] else " with --square")
    if domain.is_gsp and domain.in_clicks and domain.limits == "budgets":
        yield _Clash(("limits", "rule"), ", which takes no budgets beside clicks", yields=False)


def _parsed(raw: Mapping[str, object]) -> dict[str, object]:
    for name in raw.keys() - _READERS.keys():
        raise InputError(f"there is no option {quote(name)}")
    return {name: _READERS[name](one, name) for name, one in raw.items() if one is not None}


def _positive(raw: object, place: str) -> Exact:
    if (amount := parse_amount(raw, place)) == 0:
        raise InputError(f"{place}: must be above 0")
    return amount


def _side(raw: object, place: str) -> int:
    if (count := read_count(raw, place, 0)) > MAX_SIDE:
        raise InputError(f"{place}: the search covers up to {MAX_SIDE:,} {place[4:]}")
    return count


def _choice(options: Collection[str], raw: object, place: str) -> str:
    if not isinstance(raw, str) or raw not in options:
        raise InputError(f"{place}: expected one of {', '.join(options)}, got {quote(raw)}")
    return raw


def _switch(raw: object, place: str) -> bool:
    if not isinstance(raw, bool):
        raise InputError(f"{place}: expected True or False, got {quote(raw)}")
    return raw


_SWITCHES = "no_reserves", "one_reserve", "no_blanks", "square", "sponsored", "quality"
_READERS: Final[Mapping[str, Callable[[object, str], object]]] = {
    **dict.fromkeys(("tick", "max_amount", "inclusive_budgets"), _positive),
    **dict.fromkeys(_SWITCHES, _switch),
    **dict.fromkeys(("min_bidders", "max_bidders", "min_items", "max_items"), _side),
    "limits": partial(_choice, LIMITS),
    "rule": partial(_choice, RULES),
    "increment": parse_amount,
}
