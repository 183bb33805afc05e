"""A progress bar on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

from tqdm import tqdm

from . import _values as values

# Unless a bar is asked for, work that ends sooner shows none.
QUIET_SECONDS = 1.0
COUNTED = "{desc} {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
UNCOUNTED = "{desc} {elapsed}"


class Bar:
    """The native half calls `show` as it works. `before` is what earlier calls have done of the same total."""

    def __init__(self, stage: str, total: int, is_asked_for: bool) -> None:
        self.before = 0
        self._stage = (stage, total)
        self._is_asked_for = is_asked_for
        self._start = monotonic()
        self._shown: tqdm[Any] | None = None

    def show(self, stage: tuple[str, int] | None, done: int) -> None:
        if stage is not None and stage != self._stage:
            self._stage = stage
            self.close(leave=False)
        if not self._is_asked_for and monotonic() - self._start < QUIET_SECONDS:
            return
        if self._shown is None:
            name, total = self._stage
            layout = COUNTED if total else UNCOUNTED
            # The mean pace, since work is reported in bursts.
            self._shown = tqdm(desc=name, total=total, initial=self.before + done, bar_format=layout, smoothing=0)
        self._shown.update(self.before + done - self._shown.n)

    def close(self, leave: bool) -> None:
        if self._shown is not None:
            self._shown.leave = leave
            self._shown.close()
            self._shown = None


def _is_watched() -> bool:
    """A notebook's standard error is no terminal, but it shows a bar as one does."""
    return sys.stderr is not None and (sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel"))


@contextmanager
def bar(progress: object, stage: str, total: int = 0) -> Iterator[Bar | None]:
    """`progress` is the keyword: `True`, `False`, or `None` for a bar if someone is there to see it."""
    wanted = values.optional(values.flag, "progress", progress)
    if wanted is False or (wanted is None and not _is_watched()):
        yield None
        return
    shown = Bar(stage, total, is_asked_for=bool(wanted))
    try:
        yield shown
    finally:
        shown.close(leave=bool(wanted))
