"""Turn the options of `gate` and `hunt` into a plan."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from exactauction.base.errors import InputError, quote
from verify.base.status import read_count
from verify.claims.claim import Claim
from verify.rules.choosing import read_rule
from verify.search.infer_domain import READING, Inferred, Like, infer_domain
from verify.search.plan import Plan
from verify.strategies.flags import DomainFlags, domain_from, merged, read_flags

_NAMES = "preset", "tolerance", *DomainFlags.__annotations__


@dataclass(frozen=True)
class Options:
    """What the user asked for. A flag wins over the preset, and both over `like`."""

    seed: int
    #: The preset, the tolerance and the domain's flags, as the user gave them.
    given: Mapping[str, object]
    inferred: Inferred | None = None
    #: How to read the file from which that is inferred.
    reading: Mapping[str, object] = field(default_factory=dict)

    @classmethod
    def of(cls, arguments: Mapping[str, object]) -> Self:
        """Pick them from a function's arguments, where `None` sets nothing."""
        given, reading = (
            {name: arguments[name] for name in names if arguments.get(name) is not None}
            for names in (_NAMES, READING)
        )
        if reading and arguments.get("like") is None:
            raise InputError(f"--{next(iter(reading))} says how to read the file of --like")
        return cls(read_count(arguments.get("seed", 0), "seed", 0), given, reading=reading)

    def like(self, like: Like | None, claims: Iterable[Claim]) -> Self:
        """The same with what the user's auctions suggest, within the sizes that the claims take."""
        if like is None:
            return self
        most_items = min(claim.max_items for claim in claims)
        return replace(self, inferred=infer_domain(like, most_items, **self.reading))

    def plus(self, flags: Mapping[str, object]) -> Self:
        """As if the user had added these."""
        return replace(self, given={**self.given, **flags})

    def plan(self) -> Plan:
        """Raises `InputError` if an option is malformed, or two contradict each other."""
        raw: dict[str, Any] = dict(self.given)
        tolerance, flags = raw.pop("tolerance", None), read_flags(**raw)
        domain = domain_from(flags)
        rule = read_rule(domain.rule, raw.get("increment"), tolerance)
        plan = Plan(self.seed, domain, rule)
        if self.inferred is None:
            return plan
        domain = domain_from(merged(flags, self.inferred.flags_beside(plan.domain)))
        return replace(plan, domain=domain, samples=self.inferred.parts(*domain.bounds))


def read_progress(progress: object) -> Callable[[int], None]:
    """The function to call with the number of inputs tried."""
    if progress is not None and not callable(progress):
        raise InputError(f"progress: expected a function, got {quote(progress)}")
    return progress or (lambda _: None)
