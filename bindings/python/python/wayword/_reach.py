"""What can be reached from one location."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import pandas as pd
from typing_extensions import Unpack

from . import _native, _options
from . import _values as values
from ._atlas import Atlas, opened
from ._values import Duration, Location, PathLike

Limit: TypeAlias = Duration


def _question(atlas: Atlas, within: object, options: Mapping[str, object]) -> _native.Question:
    given = {**options, "within": _options.limits(within, atlas._facts["is_table"])}
    return _native.Question(atlas._blob, _options.ask("reach", given, atlas.time_zone is not None))


def reach(
    blob: Atlas | PathLike, origin: Location, within: Limit, **options: Unpack[_options.ReachOptions]
) -> pd.DataFrame:
    """The junctions and stops within a cost of `origin`, the nearest first, as `location`, `lat`, `lon` and `cost`.

    `within` is a duration, or on a table a cost. The options are those of `matrix`. With a `window`, each cost is
    the median over its minutes. With `arrive_by`, routes lead to `origin`, and each cost runs from the latest
    departure until then. `attrs["place"]` tells what a name was taken for.
    """
    columns = _native.reach(_question(opened(blob), [within], options), values.location("origin", origin))
    place = columns.pop("place")
    frame = pd.DataFrame(columns).astype({"location": "string", "lat": float, "lon": float, "cost": float})
    frame.attrs["place"] = place
    return frame


def isochrones(
    blob: Atlas | PathLike, origin: Location, within: Limit | Iterable[Limit], **options: Unpack[_options.ReachOptions]
) -> dict[str, Any]:
    """Outlines of what `reach` finds, as a GeoJSON FeatureCollection.

    It has a multipolygon for each limit of `within`, the widest first.
    """
    text = _native.isochrones(_question(opened(blob), within, options), values.location("origin", origin))
    collection: dict[str, Any] = json.loads(text)
    return collection
