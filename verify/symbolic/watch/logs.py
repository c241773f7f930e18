"""Whether the text that a line is making goes straight to a log, where it decides nothing."""

import ast
import builtins
import inspect
import io
import linecache
import logging
import sys
from collections.abc import Iterator
from functools import cache
from itertools import islice
from types import CodeType, FrameType
from typing import Final

#: The functions and methods of `logging` that write a record.
LOG_CALLS: Final = {"debug", "info", "warning", "error", "exception", "critical", "log"}


def only_logs(frame: FrameType) -> bool:
    """Whether the frame is putting together the arguments of a statement that prints or logs."""
    call = _statement(frame.f_code, frame.f_lasti)
    if call is None:
        return False
    while frame.f_back and frame.f_code.co_name in ("<listcomp>", "<genexpr>"):
        frame = frame.f_back
    function = _named(call.func, frame)
    if function is builtins.print:
        files = [_named(word.value, frame) for word in call.keywords if word.arg == "file"]
        return _is_write_only(files[0] if files else sys.stdout)
    name, owner = getattr(function, "__name__", ""), getattr(function, "__self__", None)
    if name == "write":
        return _is_write_only(owner)
    return name in LOG_CALLS and inspect.getmodule(function) is logging


def _is_write_only(stream: object) -> bool:
    return isinstance(stream, io.TextIOWrapper) and not stream.readable()


def _named(node: ast.expr, frame: FrameType) -> object:
    """The object that a dotted name stands for, and `None` for any other expression."""
    if isinstance(node, ast.Attribute):
        return getattr(_named(node.value, frame), node.attr, None)
    if isinstance(node, ast.Name):
        return {**frame.f_builtins, **frame.f_globals, **frame.f_locals}.get(node.id)
    return None


@cache
def _statement(code: CodeType, offset: int) -> ast.Call | None:
    """The call that stands alone as a statement, and whose text the instruction helps to make."""
    place = next(islice(code.co_positions(), offset // 2, None))
    try:
        tree = ast.parse("".join(linecache.getlines(code.co_filename)))
    except SyntaxError:
        return None
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(call := node.value, ast.Call):
            pieces = [call, *(piece for argument in call.args for piece in _pieces(argument))]
            if place in [(p.lineno, p.end_lineno, p.col_offset, p.end_col_offset) for p in pieces]:
                return call
    return None


def _pieces(node: ast.expr) -> Iterator[ast.expr]:
    """The expressions within one that do nothing with text but join it."""
    match node:
        case ast.JoinedStr(values=parts) | ast.Tuple(elts=parts) | ast.List(elts=parts):
            pass
        case (
            ast.FormattedValue(value=value) | ast.ListComp(elt=value) | ast.GeneratorExp(elt=value)
        ):
            parts = [value]
        case ast.BinOp(left=left, op=ast.Add() | ast.Mod(), right=right):
            parts = [left, right]
        case ast.Call(func=ast.Name(id="str" | "repr" | "format"), args=parts):
            pass
        case ast.Call(func=ast.Attribute(value=ast.Constant(), attr="format" | "join"), args=parts):
            pass
        case _:
            return
    yield node
    for part in parts:
        yield from _pieces(part)
