"""Lets a short piece of work end before the process does."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_ENDING = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")


@contextmanager
def signals_held() -> Iterator[None]:
    """A signal to stop takes its usual effect after the block. Only the main thread can hold one."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in _ENDING if is_main and hasattr(signal, name)]
    received: list[int] = []
    # A handler that Python did not install could not be put back.
    handlers = {
        number: signal.signal(number, lambda number, _frame: received.append(number))
        for number in numbers
        if signal.getsignal(number) is not None
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for number in received:
            signal.raise_signal(number)
