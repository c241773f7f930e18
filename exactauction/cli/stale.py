"""Void the verdict files of an earlier run, so that a run without a verdict leaves no old pass."""

import os
from collections.abc import Sequence
from contextlib import suppress

import click

from exactauction.formats.files import write_text

_REASON = "The last run of exactauction gave no verdict. Its output says why."
_JUNIT = f"""<?xml version='1.0' encoding='utf-8'?>
<testsuites name="exactauction gate" tests="1" failures="0" errors="1">
  <testsuite name="exactauction gate" tests="1" failures="0" errors="1" skipped="0">
    <testcase classname="gate" name="verdict"><error message="{_REASON}" /></testcase>
  </testsuite>
</testsuites>
"""
_PAGE = f"<!doctype html>\n<title>exactauction: no verdict</title>\n<p>{_REASON}</p>\n"
#: Per option, what marks an earlier result, and what takes its place.
_RESULTS = {"--junit": (b"<testsuite", _JUNIT), "--html": (b"<title>exactauction", _PAGE)}
_HEAD_BYTES = 1024


def void_earlier_results(command: click.Command, arguments: Sequence[str]) -> None:
    """Call this before the arguments are parsed, since they may be what is wrong.

    A file that is no earlier result stays as it is: it may be an input that was named by mistake.
    """
    if {"-h", "--help"}.intersection(arguments):
        return
    offered = {flag for parameter in command.params for flag in parameter.opts}
    for argument, following in zip(arguments, [*arguments[1:], ""], strict=False):
        flag, is_joined, joined = argument.partition("=")
        if flag in offered and flag in _RESULTS:
            mark, notice = _RESULTS[flag]
            if _starts_with(path := joined if is_joined else following, mark):
                write_text(path, notice)


def _starts_with(path: str, mark: bytes) -> bool:
    if os.path.isfile(path):
        with suppress(OSError), open(path, "rb") as file:
            return mark in file.read(_HEAD_BYTES)
    return False
