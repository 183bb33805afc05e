"""Any result that lies on the map, as GeoJSON or as a GeoDataFrame."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, TypeAlias

import pandas as pd

from . import _geometry
from . import _values as values
from ._itinerary import Route
from ._match import Matched
from ._place import Place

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


def _point(lat: float, lon: float) -> GeoJson | None:
    return None if pd.isna(lat) or pd.isna(lon) else {"type": "Point", "coordinates": [lon, lat]}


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
        if (column := _geometry.active(result)) is not None:
            shapes = [shape and shape.__geo_interface__ for shape in _geometry.in_degrees(column)]
            return pd.DataFrame(result.drop(columns=[column.name])), [shape or None for shape in shapes]
        if {"lat", "lon"} <= set(result.columns):
            return result, list(map(_point, result["lat"].tolist(), result["lon"].tolist()))
    raise values.wrong_type("the result", result, WANTED)


def _as_texts(times: Any) -> Any:
    return [None if pd.isna(time) else time.isoformat() for time in times]


def to_geojson(result: Drawable) -> GeoJson:
    """A FeatureCollection that `json.dump` takes.

    A route gives a feature for each leg of each choice, a match one for each way, and a table one for each row.
    """
    frame, geometries = _rows(result)
    # `to_json` would move them to UTC.
    times = frame.select_dtypes(["datetime", "datetimetz"])
    frame = frame.assign(**{str(name): _as_texts(column) for name, column in times.items()})
    properties = json.loads(frame.to_json(orient="records", double_precision=12)) or [{} for _ in geometries]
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
