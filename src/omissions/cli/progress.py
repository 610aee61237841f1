"""Progress on a terminal."""

import sys
import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import TypeVar

from omissions._extras import MissingExtraError, require
from omissions._files.limits import MEGABYTE
from omissions._files.source import Source
from omissions._progress import watching
from omissions._reports.wording import printable, shortened

_T = TypeVar("_T")

# A smaller file takes a moment, so a missing bar is not worth a word.
_SLOW_FROM_BYTES = 10 * MEGABYTE
# A longer path would push the bar off the line.
_LONGEST_NAME = 40
# In seconds: quicker work shows nothing, and the line is redrawn no oftener than the eye can follow.
_QUIET_FOR, _REDRAW_EVERY = 1.0, 0.1


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show what long fits announce, on one line that is wiped afterwards, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    due, width = time.monotonic() + _QUIET_FOR, 0

    def draw(task: str, share_done: float) -> None:
        nonlocal due, width
        if (now := time.monotonic()) >= due:
            line = f"{printable(task)}: {share_done:.0%}".ljust(width)
            due, width = now + _REDRAW_EVERY, len(line)
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        with watching(draw):
            yield
    finally:
        if width:
            print(f"\r{' ' * width}\r", end="", file=sys.stderr, flush=True)


def with_progress(batches: Iterator[_T], source: Source, wanted: bool) -> Generator[_T, None, None]:
    """Pass `batches` on, showing how much of `source` has been read if standard error is a terminal."""
    if not (wanted and sys.stderr.isatty()):
        yield from batches
        return
    try:
        tqdm = require("tqdm", "A progress bar").tqdm
    except MissingExtraError as error:
        if source.size >= _SLOW_FROM_BYTES:
            print(f"omissions: {error}", file=sys.stderr)
        yield from batches
        return
    name = shortened(printable(source.name), _LONGEST_NAME)
    with tqdm(total=1.0, desc=name, leave=False, bar_format="{l_bar}{bar}| {elapsed}<{remaining}") as bar:
        for batch in batches:
            yield batch
            bar.update(source.progress - bar.n)
