"""Reads and makes GeoPandas's columns. It is imported only for those who use it."""

import importlib
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

DEGREES = "EPSG:4326"
POINT = 0
LINE = 1


def library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError as cause:
        raise ImportError(f"geometries need GeoPandas ({cause}); install the extra wayword[geo]") from cause


def is_geometry(column: "pd.Series[Any]") -> bool:
    return column.dtype.name == "geometry"


def active(frame: pd.DataFrame) -> "pd.Series[Any] | None":
    """A GeoDataFrame's geometry."""
    column = getattr(frame, "geometry", None)
    return column if isinstance(column, pd.Series) and is_geometry(column) else None


def in_degrees(value: Any) -> Any:
    """What names no reference system is taken to be in degrees."""
    return value if getattr(value, "crs", None) is None else value.to_crs(DEGREES)


def points(column: "pd.Series[Any]", end: int | None = None) -> tuple[Floats, Floats]:
    """Latitudes and longitudes, with NaN for what is no point. With `end`, a line gives its point at that position."""
    shapely = library("shapely")
    shapes: Any = np.asarray(in_degrees(library("geopandas").GeoSeries(column)).array)
    nothing = np.full(len(shapes), None, dtype=object)
    if end is not None:
        shapes = np.where(shapely.get_type_id(shapes) == LINE, shapely.get_point(shapes, end), nothing)
    shapes = np.where((shapely.get_type_id(shapes) == POINT) & ~shapely.is_empty(shapes), shapes, nothing)
    return shapely.get_y(shapes), shapely.get_x(shapes)


def with_lines(frame: pd.DataFrame, shapes: list[bytes]) -> pd.DataFrame:
    """Each shape is longitudes and latitudes in turn. GeoJSON has no line of one position."""
    shapely = library("shapely")

    def geometry(shape: bytes) -> Any:
        positions = np.frombuffer(shape).reshape(-1, 2)
        if len(positions) > 1:
            return shapely.linestrings(positions)
        return shapely.points(positions[0]) if len(positions) else None

    geopandas = library("geopandas")
    column = geopandas.array.from_shapely([geometry(shape) for shape in shapes], crs=DEGREES)
    result: pd.DataFrame = geopandas.GeoDataFrame(frame, geometry=column)
    return result
