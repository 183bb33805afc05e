"""Places by their names."""

import json

from . import _native
from . import _values as values
from ._atlas import Atlas, opened
from ._place import Place
from ._values import Location, PathLike


def find(
    blob: Atlas | PathLike, text: Location, *, near: Location | None = None, limit: int | None = None
) -> list[Place]:
    """The addresses, streets, towns, stops and other places that a text may mean, the best first.

    Of those that fit equally well, the ones `near` a position come first. A position as the text gives what lies there.
    `limit` is 10 by default, and 100 at most.
    """
    centre = f"{near.lat},{near.lon}" if isinstance(near, Place) else values.optional(values.location, "near", near)
    most = None if limit is None else str(values.whole("limit", limit))
    found = _native.find(opened(blob)._blob, values.location("text", text), centre, most)
    return [Place(**fields) for fields in json.loads(found)["places"]]
