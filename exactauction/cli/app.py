"""The group of commands. Each is imported only when it runs, so `solve` loads no solver."""

import importlib
import importlib.util
import io
import sys
from pathlib import Path

import click

from exactauction.cli.stale import void_earlier_results

_ENGINE_ONLY = ("solve", "explain", "regret", "randomize", "convert")
_COMMANDS = (*_ENGINE_ONLY, "certify", "check", "audit", "hunt", "gate", "prove")


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        if cmd_name not in _ENGINE_ONLY:
            load_judges()
        command: click.Command = importlib.import_module(f"exactauction.cli.{cmd_name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        if command is not None:
            void_earlier_results(command, arguments)
        return name, command, arguments


def load_judges() -> None:
    """Import our `verify` by its place, since a user's own verify.py may come first on the path."""
    source = Path(__file__).parents[2] / "verify" / "__init__.py"
    spec = importlib.util.spec_from_file_location("verify", source)
    if "verify" not in sys.modules and spec is not None and spec.loader is not None:
        sys.modules["verify"] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules["verify"])


@click.group(
    cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "show_default": True}
)
@click.version_option(package_name="exactauction")
def app() -> None:
    """Exact, certified unit-demand auctions with budgets.

    Exit codes: 0 holds, 1 refuted, 2 bad input or usage, 3 undecided, 4 a fault of our own.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name must not crash a narrow encoding
        sys.stdout.reconfigure(errors="backslashreplace")
