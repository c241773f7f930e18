"""The gate's time-out for one answer, in processor time so that a busy machine fails nothing."""

import signal
from contextlib import contextmanager

from verify.mechanisms.subject import TIMEOUT


@contextmanager
def in_time(auction):
    def stop(*_):
        raise TimeoutError

    signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, TIMEOUT * min(max(sum(auction.shape) / 15, 1), 20))
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
