"""The command line: the only part of the project that prints or exits."""

import errno
import gc
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

import click

from exactauction.base.errors import InputError, InternalError, printable
from exactauction.cli import memory
from exactauction.cli.app import app
from exactauction.cli.exits import Exit
from exactauction.cli.outputs import buffer_output, discard_unwritten

_NO_ROOM = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command, and exit with its code. A crash of our own is never 0 or 1."""
    memory.economize()
    gc.set_threshold(200_000)  # a large file is millions of objects, and none of them garbage
    buffer_output()
    code = run(sys.argv[1:] if arguments is None else arguments)
    discard_unwritten()
    if code == Exit.INTERRUPTED:
        gc.freeze()  # or collecting Numba's objects would delay the exit
    sys.exit(code)


def run(arguments: Sequence[str]) -> int:
    """Run a command, and return its exit code."""
    # Click's own `main` would exit with 1, which means "refuted", on Ctrl-C or a closed pipe.
    try:
        with app.make_context("exactauction", list(arguments)) as context:
            code = app.invoke(context)
        return int(code or Exit.HOLDS)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        with suppress(OSError):
            error.show()
        return Exit.BAD_INPUT
    except click.ClickException as error:
        return _fail(f"error: {error.format_message()}", Exit.BAD_INPUT)
    except InputError as error:
        return _fail(f"error: {error}", Exit.BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted", Exit.INTERRUPTED)
    except BrokenPipeError:
        return Exit.CLOSED_PIPE
    except Exception as error:
        return _crashed(error)


def _crashed(error: Exception) -> Exit:
    # A compiled module turns a Ctrl-C during its import into an `ImportError`.
    if any(isinstance(cause, KeyboardInterrupt) for cause in (error.__cause__, error.__context__)):
        return _fail("interrupted", Exit.INTERRUPTED)
    if memory.is_lack_of_memory(error):
        traceback.clear_frames(error.__traceback__)  # which frees what the command held
        return _fail(memory.lack_of_memory(), Exit.UNDECIDED)
    if isinstance(error, OSError) and error.errno in _NO_ROOM:
        return _fail(f"error: {error.filename or 'output'}: {error.strerror}", Exit.BAD_INPUT)
    if isinstance(error, InternalError):
        return _fail(f"INTERNAL ERROR, no verdict; please report this input: {error}", Exit.CRASH)
    for line in traceback.format_exc().splitlines():
        _fail(line, Exit.CRASH)
    return _fail("INTERNAL ERROR, no verdict; please report this input", Exit.CRASH)


def _fail(message: str, code: Exit) -> Exit:
    with suppress(OSError):  # the code must get through, even if the message cannot
        click.echo(printable(" ".join(message.split("\n\t"))), err=True)
    return code
