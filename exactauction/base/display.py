"""How data shows itself in a notebook without knowing of the reports, which register here."""

from functools import singledispatch


@singledispatch
def as_html(thing: object) -> str:
    """An HTML fragment."""
    raise NotImplementedError(type(thing).__name__)
