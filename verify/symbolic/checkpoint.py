"""The state of a proof, and the file that lets it be resumed."""

import hashlib
import inspect
import json
import os
import sys
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from pathlib import Path

import exactauction
from exactauction.base.errors import InputError
from exactauction.formats.documents import Document
from exactauction.formats.files import PathLike
from exactauction.model.auction import Auction
from verify.base.resuming import ResumeFile
from verify.mechanisms.host import load_function
from verify.symbolic.explorer import Prefix


@dataclass
class Progress:
    """How far one exploration has come. It is complete when no prefix is left."""

    paths: int = 0
    met_premise: int = 0
    frontier: list[Prefix] = field(default_factory=lambda: [[]])
    #: Whether its paths count only once the mechanism is proved envy-free as well.
    assumes_envy_free: bool = False


class Checkpoint:
    """Loads and saves the progress of each exploration of one proof."""

    def __init__(
        self,
        path: PathLike,
        mechanism: Callable[[Auction], object] | str | None,
        question: Document,
    ) -> None:
        self._file = ResumeFile(path, "exactauction-proof", {**question, "code": _code(mechanism)})

    def load(self) -> list[Progress] | None:
        """The saved progress, or `None` if the file does not exist yet."""
        state = self._file.load()
        return state and [Progress(**entry) for entry in state]

    def save(self, progress: list[Progress]) -> None:
        """Replace the file."""
        self._file.save(list(map(asdict, progress)))


def _code(mechanism: Callable[[Auction], object] | str | None) -> str:
    """A digest of the code that the finished paths are about, and of the prover."""
    files = {
        *Path(exactauction.__file__).parent.rglob("*.py"),
        *Path(__file__).parents[1].rglob("*.py"),
    }
    name = ""
    if mechanism is not None:
        function = load_function(mechanism)
        home = getattr(inspect.getmodule(function), "__file__", None)
        if home is None or "<" in getattr(function, "__qualname__", "<"):
            raise InputError("resume: needs a mechanism that is a function at the top of a module")
        name = function.__qualname__
        files |= {Path(home), *_modules_under(os.getcwd(), os.path.dirname(home))}
    digests = sorted(hashlib.sha256(file.read_bytes()).hexdigest() for file in files)
    return hashlib.sha256(json.dumps([name, digests]).encode()).hexdigest()


def _modules_under(*folders: str) -> list[Path]:
    """The user's own modules that are loaded by now, as opposed to installed ones."""
    names = (getattr(module, "__file__", None) for module in list(sys.modules.values()))
    return [
        file
        for file in (Path(name) for name in names if isinstance(name, str) and os.path.isfile(name))
        if any(map(file.is_relative_to, folders))
        and not any(map(file.is_relative_to, (sys.prefix, sys.base_prefix)))
    ]
