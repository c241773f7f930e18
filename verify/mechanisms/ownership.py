"""Tell the user's code, which is watched step by step, from libraries, which are not."""

import sys
import sysconfig
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import exactauction

_OURS = Path(exactauction.__file__).parent, Path(__file__).parents[1]
_STANDARD = Path(sysconfig.get_path("stdlib"))
_INSTALLED = {"site-packages", "dist-packages"}


def home_of(mechanism: object) -> str:
    """The name of the module that defines a mechanism."""
    return str(getattr(getattr(mechanism, "func", mechanism), "__module__", None))


class Ownership:
    """The user owns whatever is not installed, and the mechanism's package even if it is."""

    def __init__(self, home: str) -> None:
        self._package = home.partition(".")[0]

    def is_users(self, namespace: Mapping[str, object]) -> bool:
        """Whether these are the globals of one of the user's modules."""
        return _is_users(namespace.get("__name__"), namespace.get("__file__"), self._package)

    def owns(self, kind: type) -> bool:
        """Whether a class is the user's."""
        module = sys.modules.get(kind.__module__)
        return self.is_users(vars(module) if module else {"__name__": kind.__module__})


@cache
def _is_users(name: str | None, file: str | None, own_package: str) -> bool:
    package = str(name).partition(".")[0]
    if file is None:
        return not (package in sys.stdlib_module_names or package.startswith("namedtuple_"))
    path = Path(file)
    if any(map(path.is_relative_to, _OURS)):
        return False
    if _INSTALLED.intersection(path.parts):
        return package == own_package
    return not path.is_relative_to(_STANDARD)
