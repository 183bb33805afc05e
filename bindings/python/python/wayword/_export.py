"""Any result that lies on the map, as GeoJSON or as a GeoDataFrame."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import date, time, timedelta
from math import isfinite
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from . import _geometry
from . import _values as values
from ._itinerary import Route
from ._match import Matched
from ._place import Place
from ._table import Table

GeoJson: TypeAlias = dict[str, Any]
Drawable: TypeAlias = Route | Matched | Sequence[Place] | pd.DataFrame | GeoJson

LEG_FIELDS = ["mode", "cost", "wait", "meters", "ascent", "descent", "depart", "arrive"]
RIDE_FIELDS = ["vehicle", "line", "trip_id", "agency", "color"]
WANTED = "a route, places, isochrones, a match, or a DataFrame with `lat` and `lon`"


def _legs(best: Route) -> tuple[pd.DataFrame, list[GeoJson | None]]:
    rows = []
    geometries: list[GeoJson | None] = []
    for choice, route in enumerate([best, *best.choices], 1):
        for leg in route.legs:
            row = {name: getattr(leg, name) for name in LEG_FIELDS} | {"choice": choice}
            row |= {name: getattr(leg.ride, name, None) for name in RIDE_FIELDS}
            rows.append(row | {"directions": "; ".join(leg.directions)})
            geometries.append(leg.__geo_interface__ if leg._shape else None)
    return pd.DataFrame(rows, columns=[*LEG_FIELDS, "choice", *RIDE_FIELDS, "directions"]), geometries


def _of_frame(frame: pd.DataFrame) -> tuple[pd.DataFrame, list[GeoJson | None]]:
    if (column := _geometry.active(frame)) is not None:
        shapes = [shape.__geo_interface__ if shape else None for shape in _geometry.in_degrees(column)]
        return pd.DataFrame(frame.drop(columns=[column.name])), shapes
    lats, lons = Table(frame, "rows").points("lat", "lon")
    positions = zip(lons.tolist(), lats.tolist(), strict=True)
    return frame, [{"type": "Point", "coordinates": pair} if isfinite(sum(pair)) else None for pair in positions]


def _rows(result: object) -> tuple[pd.DataFrame, list[GeoJson | None]]:
    """A row of properties for each geometry."""
    if isinstance(result, Route):
        return _legs(result)
    if isinstance(result, Matched):
        result = result.ways
    if isinstance(result, dict) and result.get("type") == "FeatureCollection":
        features = result["features"]
        return pd.DataFrame([each["properties"] for each in features]), [each["geometry"] for each in features]
    if isinstance(result, list | tuple) and all(isinstance(place, Place) for place in result):
        result = pd.DataFrame([asdict(place) for place in result], columns=list(Place.__dataclass_fields__))
    if isinstance(result, pd.DataFrame):
        return _of_frame(result)
    raise values.wrong_type("the result", result, WANTED)


def _as_json(cell: Any) -> Any:
    """Times are in ISO 8601, durations in seconds, and what JSON lacks is text."""
    if isinstance(cell, list | tuple | np.ndarray):
        return [_as_json(item) for item in cell]
    if isinstance(cell, dict):
        return {str(key): _as_json(item) for key, item in cell.items()}
    if pd.isna(cell):
        return None
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    if isinstance(cell, date | time):
        return cell.isoformat()
    plain = cell.item() if isinstance(cell, np.generic) else cell
    return plain if isinstance(plain, str | int) or (isinstance(plain, float) and isfinite(plain)) else str(plain)


def to_geojson(result: Drawable) -> GeoJson:
    """A FeatureCollection that `json.dump` takes.

    A route gives a feature for each leg of each choice, a match one for each way, and a table one for each row.
    """
    frame, geometries = _rows(result)
    if frame.index.name is not None and frame.index.name not in frame.columns:
        frame = frame.reset_index()
    properties = [_as_json(row) for row in frame.to_dict("records")] or [{} for _ in geometries]
    pairs = zip(properties, geometries, strict=True)
    features = [{"type": "Feature", "properties": own, "geometry": geometry} for own, geometry in pairs]
    return {"type": "FeatureCollection", "features": features}


def to_geodataframe(result: Drawable) -> pd.DataFrame:
    """The rows of `to_geojson` as a GeoDataFrame in degrees. It needs the extra `wayword[geo]`."""
    geopandas = _geometry.library("geopandas")
    shape = _geometry.library("shapely.geometry").shape
    frame, geometries = _rows(result)
    column = geopandas.array.from_shapely([each and shape(each) for each in geometries], crs=_geometry.DEGREES)
    found: pd.DataFrame = geopandas.GeoDataFrame(frame.copy(), geometry=column)
    return found
