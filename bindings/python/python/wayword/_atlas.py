"""An open blob."""

import hashlib
import os
from collections.abc import Callable
from datetime import date, datetime, timezone, tzinfo
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from . import _live, _native
from . import _values as values
from ._errors import BlobError, missing
from ._live import LiveSummary
from ._values import PathLike


def _zone(name: str) -> tzinfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError):
        # The blob has its own offsets, so the moments are still right.
        return timezone.utc


def _stamp(file: Path | int) -> tuple[int, ...]:
    found = os.stat(file)
    return found.st_dev, found.st_ino, found.st_size, found.st_mtime_ns


class Atlas:
    """An open blob, as `wayword.open` returns it. Threads may share it, and it pickles as its path and live data."""

    def __init__(self, path: PathLike) -> None:
        self._path = Path(values.path("the blob", path)).absolute()
        try:
            self._stamp = _stamp(self._path)
            self._blob = _native.Blob(self._path)
            self._facts = self._blob.facts()
        except FileNotFoundError:
            raise missing(str(self._path), "no such blob; check the path, or make it with wayword.build") from None
        except BlobError as fault:
            raise BlobError(f"{self._path}: {fault}") from None
        self._zone = _zone(self._facts["time_zone"]) if self._facts["time_zone"] else None
        self._is_checked = False
        self._known_digest: str | None = None
        self._snapshots: tuple[_live.Loaded, ...] = ()

    @property
    def path(self) -> Path:
        """The absolute path that it was opened from."""
        return self._path

    @property
    def patterns(self) -> dict[str, str]:
        """The declared patterns' names and expressions. The first is the default."""
        return dict(self._facts["patterns"])

    @property
    def time_zone(self) -> tzinfo | None:
        """The timetable's zone, or `None` without a timetable."""
        return self._zone

    @property
    def service(self) -> tuple[date, date] | None:
        """The timetable's first and last day, or `None` without one."""
        days = self._facts["service"]
        return None if days is None else (date.fromisoformat(days[0]), date.fromisoformat(days[1]))

    @property
    def live(self) -> LiveSummary | None:
        """What came of its live data, or `None` without any."""
        fields = self._blob.live()
        if fields is None:
            return None
        millis = fields.pop("time")
        time = None if millis is None else datetime.fromtimestamp(millis / 1000, self._zone or timezone.utc)
        return LiveSummary(**fields, time=time)

    def with_live(self, *sources: _live.Source) -> "Atlas":
        """The same blob with live data, in place of any that this atlas has. This atlas does not change.

        A source is GTFS-Realtime trip updates or alerts, or GBFS's `station_status.json`, as bytes or a path. Where the
        blob has several feeds, give `(feed, source)`. Raises `SnapshotError` for anything else.
        """
        return self._with_loaded(tuple(_live.load(number, source) for number, source in enumerate(sources, 1)))

    def _with_loaded(self, snapshots: tuple[_live.Loaded, ...]) -> "Atlas":
        other = object.__new__(Atlas)
        vars(other).update(vars(self), _blob=self._blob.with_live(list(snapshots)), _snapshots=snapshots)
        return other

    def verify(self) -> None:
        """Check every checksum and invariant, and raise `BlobError` at the first fault."""
        self._check(self._blob.verify)

    def __repr__(self) -> str:
        return f"wayword.open({str(self._path)!r})" + (".with_live(...)" if self._snapshots else "")

    def __reduce__(self) -> tuple[Callable[..., "Atlas"], tuple[object, ...]]:
        if self._snapshots:
            return Atlas._with_loaded, (Atlas(self._path), self._snapshots)
        return Atlas, (str(self._path),)

    def _check(self, check: Callable[[], None]) -> None:
        try:
            check()
        except BlobError as fault:
            raise BlobError(f"{self._path}: {fault}") from None
        self._is_checked = True

    def _check_sums(self) -> None:
        """For long runs, which can afford to read the whole file once."""
        if not self._is_checked:
            self._check(self._blob.check_sums)

    def _digest(self) -> str:
        """Tells the mapped blob from any other, on any machine."""
        if self._known_digest is None:
            digest = hashlib.sha256()
            with self._path.open("rb") as file:
                if _stamp(file.fileno()) != self._stamp:
                    raise BlobError(f"{self._path} was replaced after it was opened; open it again")
                while block := file.read(1 << 20):
                    digest.update(block)
            self._known_digest = digest.hexdigest()
        return self._known_digest


def open(path: PathLike) -> Atlas:
    """Map a blob into memory. It stays valid when a build replaces the file, and is unmapped with its last reference.

    Raises `FileNotFoundError`, or `BlobError` if the file is no whole blob.
    """
    return Atlas(path)


def opened(blob: Atlas | PathLike) -> Atlas:
    return blob if isinstance(blob, Atlas) else Atlas(blob)
