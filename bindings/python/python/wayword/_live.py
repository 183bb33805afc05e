"""Live data: what it is given as, and what came of it."""

import gzip
import io
import os
import zlib
from dataclasses import dataclass
from datetime import datetime

from ._errors import SnapshotError, missing
from ._values import PathLike

Content = bytes | bytearray | memoryview | PathLike
Source = Content | tuple[str, Content]
# A name for messages, any feed, and the bytes.
Loaded = tuple[str, str | None, bytes]

# One more than the library takes, so that it can refuse them.
MAX_BYTES = (128 << 20) + 1


@dataclass(frozen=True, kw_only=True)
class LiveSummary:
    """What came of an atlas's live data. `time` is that of its oldest snapshot.

    `trips`, `alerts` and `stations` count what is followed, and `unmatched` and `unreadable` what is not.
    """

    time: datetime | None
    trips: int
    alerts: int
    stations: int
    unmatched: int
    unreadable: int
    lost_seats: int


def _read(path: str) -> bytes:
    if "://" in path:
        raise SnapshotError("a source is a URL, which is not fetched here; fetch it yourself and give its bytes")
    try:
        with open(path, "rb") as file:
            return file.read(MAX_BYTES)
    except FileNotFoundError:
        raise missing(path, "no such snapshot; check the path") from None


def load(number: int, source: Source) -> Loaded:
    feed, content = source if isinstance(source, tuple) else (None, source)
    if isinstance(content, bytes | bytearray | memoryview):
        name, data = f"source {number}", bytes(content)
    elif isinstance(content, str | os.PathLike):
        name = os.fspath(content)
        data = _read(name)
    else:
        raise TypeError(f"source {number} cannot be a {type(content).__name__}; give bytes, a path, or (feed, either)")
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES)
        except (OSError, EOFError, zlib.error):
            raise SnapshotError(f"{name}: its gzip is cut short or damaged; fetch it again") from None
    return name, feed, data
