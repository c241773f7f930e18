"""Give two calls of a mechanism the same luck."""

import random
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

_NUMPY = "numpy.random"


class Coins:
    """Seeds `random` and NumPy's global generator. It is for a child process only.

    NumPy loads its generator on first use, which may be in the midst of a call. So this is an
    import hook too.
    """

    def __init__(self) -> None:
        self._seed = 0
        sys.meta_path.insert(0, self)

    def toss(self, seed: int) -> None:
        """Seed both generators, with a number below 2**32."""
        self._seed = seed
        random.seed(seed)
        if numpy := sys.modules.get(_NUMPY):
            numpy.seed(seed)

    def find_spec(
        self, name: str, path: Sequence[str] | None, _target: ModuleType | None = None, /
    ) -> ModuleSpec | None:
        """Have NumPy's generator seeded as soon as it is loaded."""
        spec = PathFinder.find_spec(name, path) if name == _NUMPY else None
        if spec and spec.loader:
            load = spec.loader.exec_module

            def load_and_seed(module: ModuleType) -> None:
                load(module)
                module.seed(self._seed)

            vars(spec.loader)["exec_module"] = load_and_seed
        return spec
