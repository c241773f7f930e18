"""How data shows itself without knowing of the reports, which register here."""

from functools import singledispatch


@singledispatch
def as_html(thing: object) -> str:
    """An HTML fragment, for a notebook."""
    raise NotImplementedError(type(thing).__name__)


@singledispatch
def as_text(thing: object) -> str:
    """A report, for `print`."""
    raise NotImplementedError(type(thing).__name__)
