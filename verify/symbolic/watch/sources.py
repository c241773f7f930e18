"""The code and data that finished paths are about, each under a name and with a digest."""

import hashlib
import importlib
import os
import sys
from types import ModuleType
from typing import Final

from verify.mechanisms.loading import Mechanism, load_function
from verify.mechanisms.ownership import Ownership, home_of
from verify.symbolic.watch.state import State

CODE: Final = "code"
MODULE: Final = "the module "
FILE: Final = "the file "
VARIABLE: Final = "the environment variable "


class Sources:
    """A mechanism, loaded into a child process, and what it has been seen to depend on."""

    def __init__(self, mechanism: Mechanism) -> None:
        # Python takes a cached module to be current if its source has the same size and second.
        sys.dont_write_bytecode = True
        self.function = load_function(mechanism)
        self.ownership = Ownership(home_of(self.function))
        self.reach = State(self.ownership)
        name = getattr(self.function, "__name__", type(self.function).__name__)
        self.digests = {CODE: self.reach.add(self.function, name)}

    def note(self, source: str) -> bool:
        """Record a source. Returns whether it is as it was when it was first recorded."""
        if source in self.digests and not source.startswith((FILE, VARIABLE)):
            return True  # `reach` sees to what is loaded
        digest = self._digest(source)
        return self.digests.setdefault(source, digest) == digest

    def note_module(self, module: object) -> None:
        """Record a module that the mechanism came to while it ran, if it is the user's."""
        is_users = isinstance(module, ModuleType) and self.ownership.is_users(vars(module))
        if is_users and sys.modules.get(name := vars(module)["__name__"]) is module:
            self.note(MODULE + name)

    def _digest(self, source: str) -> str:
        if source.startswith(MODULE):
            name = source.removeprefix(MODULE)
            try:
                return self.reach.add(importlib.import_module(name), name)
            except Exception as error:
                return type(error).__name__
        if source.startswith(VARIABLE):
            setting = os.environ.get(source.removeprefix(VARIABLE))
            return hashlib.sha256(ascii(setting).encode()).hexdigest()
        try:
            with open(source.removeprefix(FILE), "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except OSError as error:
            return type(error).__name__
