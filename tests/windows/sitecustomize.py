"""With this folder on PYTHONPATH, our two packages see the standard library of Windows.

Other libraries keep the real one, since their compiled parts are those of Linux.
"""

import builtins
import glob
import multiprocessing
import os
import select
import sys
import types
import warnings

ABSENT_MODULES = {"fcntl", "grp", "pty", "pwd", "resource", "termios", "tty"}
ABSENT_NAMES = {
    "os": """fork forkpty getpgid getpgrp geteuid getuid killpg nice pidfd_open pipe2 sysconf wait
        register_at_fork sched_getaffinity set_blocking setpgid setsid waitid WNOHANG O_NONBLOCK""",
    "select": "poll epoll PIPE_BUF POLLIN",
    "selectors": "PollSelector EpollSelector",
    "signal": """SIGALRM SIGCHLD SIGHUP SIGKILL SIGPIPE SIGUSR1 SIG_BLOCK alarm setitimer
        pthread_kill pthread_sigmask""",
}


def only_if_closed(function):
    def guarded(*paths):
        held = set(map(os.path.realpath, glob.glob("/proc/self/fd/*")))
        if held.intersection(map(os.path.realpath, paths)):
            raise PermissionError(13, "The file is being used by another process")
        return function(*paths)

    return guarded


def get_context(method=None):
    if method not in (None, "spawn"):
        raise ValueError(f"cannot find context for {method!r}")
    return multiprocessing.get_context("spawn")


def select_on_sockets(*arguments):
    for source in (source for sources in arguments[:3] for source in sources):
        if not hasattr(source, "recv"):
            raise OSError(10038, "An operation was attempted on something that is not a socket")
    return select.select(*arguments)


REPLACED = {
    "multiprocessing": {"get_context": get_context, "get_all_start_methods": lambda: ["spawn"]},
    "os": {
        "name": "nt",
        **{name: only_if_closed(getattr(os, name)) for name in ("replace", "remove", "unlink")},
    },
    "select": {"select": select_on_sockets},
    "sys": {"platform": "win32"},
}


class OnWindows(types.ModuleType):
    def __getattr__(self, name):
        if name in ABSENT_NAMES.get(self.__name__, "").split():
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        if name in REPLACED.get(self.__name__, {}):
            return REPLACED[self.__name__][name]
        return getattr(sys.modules[self.__name__], name)

    def __setattr__(self, name, value):
        setattr(sys.modules[self.__name__], name, value)


def windows_import(name, globals=None, locals=None, fromlist=(), level=0, real=builtins.__import__):
    importer = (globals or {}).get("__name__", "")
    is_ours = importer.partition(".")[0] in ("exactauction", "verify")
    if is_ours and name in ABSENT_MODULES:
        raise ModuleNotFoundError(f"No module named {name!r}", name=name)
    module = real(name, globals, locals, fromlist, level)
    return OnWindows(name) if is_ours and name in ABSENT_NAMES | REPLACED else module


builtins.__import__ = windows_import
# Under PYTHONWARNDEFAULTENCODING: a file that is opened with no encoding would be cp1252 there.
warnings.filterwarnings("error", category=EncodingWarning, module=r"(exactauction|verify)\.")
