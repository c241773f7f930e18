"""Tell the user's code, which is watched step by step, from libraries, which are not."""

import sys
import sysconfig
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import exactauction
import verify

_OURS = [Path(package.__file__ or "").parent for package in (exactauction, verify)]
_STANDARD = Path(sysconfig.get_path("stdlib"))
_INSTALLED = {"site-packages", "dist-packages"}


class Ownership:
    """The user owns whatever is not installed, and the mechanism's package even if it is."""

    def __init__(self, mechanism: object) -> None:
        home = getattr(getattr(mechanism, "func", mechanism), "__module__", None)
        self._package = str(home).partition(".")[0]

    def is_users(self, namespace: Mapping[str, Any]) -> bool:
        """Whether these are the globals of one of her modules."""
        return _is_users(namespace.get("__name__"), namespace.get("__file__"), self._package)

    def owns(self, kind: type) -> bool:
        """Whether a class is hers."""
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
