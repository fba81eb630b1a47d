"""A progress bar on standard error, where that is a terminal and the work takes long enough to want one."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, NoReturn

from shapefit_core.common.terminal import status_line

if TYPE_CHECKING:
    from tqdm import tqdm

_SECONDS_BEFORE_SHOWING = 0.7
_SECONDS_BETWEEN_FRAMES = 0.2


class Progress:
    """Set `label` and `done` as the work proceeds, and call `draw` as often as is convenient."""

    def __init__(self, label: str, total: int | None = None) -> None:
        self.label = label
        self.done = 0
        self._total = total
        self._is_wanted = sys.stderr.isatty()
        self._start = time.monotonic()
        self._next_frame = self._start + _SECONDS_BEFORE_SHOWING
        self._bar: tqdm[NoReturn] | None = None

    def advance(self, done: int) -> None:
        self.done += done

    def draw(self) -> None:
        if not self._is_wanted or time.monotonic() < self._next_frame:
            return
        self._next_frame = time.monotonic() + _SECONDS_BETWEEN_FRAMES
        if self._bar is None:
            from tqdm import tqdm

            tqdm.monitor_interval = 0  # No thread may be running when a worker is forked.
            layout = "{desc} |{bar}| {n}/{total}" if self._total else "{desc}"
            self._bar = tqdm(
                total=self._total, bar_format=layout, leave=False, file=status_line(), dynamic_ncols=True
            )
        self._bar.n = self.done
        self._bar.set_description_str(f"{self.label} ({time.monotonic() - self._start:.0f} s)")

    def clear(self) -> None:
        """Make room for output. The next frame brings the bar back."""
        if self._bar is not None:
            self._bar.clear()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


@contextmanager
def waiting(label: str, total: int | None = None) -> Iterator[Progress]:
    """Show the time that a block has taken so far, and its share of `total`. It must print nothing."""
    is_over, progress = threading.Event(), Progress(label, total)

    def show() -> None:
        with closing(progress):
            while not is_over.wait(_SECONDS_BETWEEN_FRAMES):
                progress.draw()

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield progress
    finally:
        is_over.set()
        thread.join()
