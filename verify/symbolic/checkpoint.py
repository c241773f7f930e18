"""The state of a proof, and the file that lets it be resumed."""

from dataclasses import asdict, dataclass, field

from exactauction.base.errors import InputError, quote
from exactauction.formats.documents import Document
from exactauction.formats.files import PathLike, naming
from verify.base.release import LOADED
from verify.base.resuming import ResumeFile, stale
from verify.mechanisms.loading import Mechanism
from verify.symbolic.digests import SourceDigests
from verify.symbolic.explorer import Prefix


@dataclass
class Progress:
    """How far one exploration has come. It is complete when no prefix is left."""

    paths: int = 0
    met_premise: int = 0
    frontier: list[Prefix] = field(default_factory=lambda: [[]])
    #: Whether its paths count only once the mechanism is proved envy-free as well.
    assumes_envy_free: bool = False
    #: The paths on which `math.isinf` overflows.
    set_aside: int = 0
    #: The digests of the user's code and data that the finished paths are about.
    sources: dict[str, str] = field(default_factory=dict)


class Checkpoint:
    """Loads and saves the progress of each exploration of one proof."""

    def __init__(self, path: PathLike, mechanism: Mechanism | None, question: Document) -> None:
        if not (isinstance(path, str) or hasattr(path, "__fspath__")) or "\0" in str(path):
            raise InputError(f"resume: expected the name of a file, got {quote(path)}")
        self._file = ResumeFile(path, "exactauction-proof", {**question, "code": _code(mechanism)})

    def load(self, digests: SourceDigests) -> list[Progress] | None:
        """The saved progress, or `None` if the file does not exist yet."""
        if (saved := self._file.load()) is None:
            return None
        states = [Progress(**entry) for entry in saved]
        for state in states:
            if changed := digests.differing(state.sources):
                with naming(self._file.path):
                    raise stale(changed)
        return states

    def save(self, progress: list[Progress]) -> None:
        """Replace the file."""
        self._file.save(list(map(asdict, progress)))


def _code(mechanism: Mechanism | None) -> str:
    """What identifies our own code, and whether it is the subject."""
    return LOADED if mechanism is None else f"{LOADED}, and a mechanism"
