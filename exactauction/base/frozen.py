"""A base for immutable objects whose costly attributes are computed on first use."""


class Frozen:
    """Refuses assignment. Constructors and `cached_property` write to `__dict__` instead."""

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable; cannot set {name!r}")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable; cannot delete {name!r}")
