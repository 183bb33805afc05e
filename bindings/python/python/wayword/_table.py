"""Reads a DataFrame's columns as the command reads a file's. A bad cell is a fault of its row alone."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _geometry
from . import _values as values
from ._errors import QueryError
from ._geometry import Floats

Column: TypeAlias = "pd.Series[Any]"
Texts: TypeAlias = NDArray[np.object_]

ALIASES = {"latitude": "lat", "longitude": "lon", "lng": "lon"}


def _usual(label: object) -> str:
    name = str(label).strip().lower().replace(" ", "_").replace("-", "_")
    return ALIASES.get(name, name)


def _is_blank(cell: Any) -> bool:
    return not cell.strip() if isinstance(cell, str) else pd.isna(cell) is True


def _distinct(column: Column) -> tuple[NDArray[np.intp], Any]:
    """Each row's place among the values, so that each value is converted once."""
    # Objects may be unhashable, or equal and yet mean two moments. Arrow cannot compare its lists.
    if column.dtype != object:
        with suppress(NotImplementedError):
            return column.factorize()
    return np.arange(len(column)), column


class Table:
    """`faults` has the first fault of each row, or `None`."""

    def __init__(self, frame: pd.DataFrame, title: str) -> None:
        self.frame = frame
        self.title = title
        self.faults: Texts = np.full(len(frame), None, dtype=object)

    def column(self, name: str) -> "Column | None":
        found = [at for at, label in enumerate(self.frame.columns) if _usual(label) == name]
        if len(found) > 1:
            raise QueryError(f"the {self.title} have {len(found)} columns named `{name}`; keep one")
        return self.frame.iloc[:, found[0]] if found else None

    def ids(self) -> "Column | None":
        """The column `id`, or an index of that name."""
        column = self.column("id")
        return self.frame.index.to_series() if column is None and _usual(self.frame.index.name) == "id" else column

    def _refuse(self, row: int, message: str) -> None:
        self.faults[row] = self.faults[row] or message

    def texts(self, name: str, convert: Callable[[str, object], str]) -> Texts:
        """`None` where a cell is blank or bad, or there is no such column."""
        column = self.column(name)
        if column is None:
            return np.full(len(self.frame), None, dtype=object)
        codes, cells = _distinct(column)
        # The extra place is for the code of a missing value, -1.
        texts, faults = np.full((2, len(cells) + 1), None, dtype=object)
        for at, cell in enumerate(cells):
            try:
                texts[at] = None if _is_blank(cell) else convert(name, cell).strip()
            except (TypeError, ValueError, OverflowError) as fault:
                faults[at] = str(fault)
        self.faults = np.where(pd.isna(self.faults), faults[codes], self.faults)
        return np.asarray(texts[codes])

    def _degrees(self, name: str, column: Column, is_needed: NDArray[np.bool_]) -> Floats:
        if pd.api.types.is_any_real_numeric_dtype(column.dtype):
            degrees = column.to_numpy(dtype=np.float64, na_value=np.nan)
        else:
            degrees = np.fromiter(map(_to_float, column), np.float64, len(column))
        rows = np.flatnonzero(is_needed & ~np.isfinite(degrees))
        for row, cell in zip(rows.tolist(), column.iloc[rows], strict=True):
            cause = f"`{name}` is blank, and so" if _is_blank(cell) else f"{name} {cell!r:.60} is"
            self._refuse(row, f"{cause} not a number of degrees; write one such as 45.4642")
        return degrees

    def _of_geometry(self, column: Column, end: int | None) -> tuple[Floats, Floats]:
        lats, lons = _geometry.points(column, end)
        wanted = "point; give one, such as its representative_point()" if end is None else "line from start to target"
        for row in np.flatnonzero(~np.isfinite(lats + lons)).tolist():
            self._refuse(row, f"`{column.name}` is no {wanted}")
        return lats, lons

    def _lacking(self, wanted: str) -> QueryError:
        found = ", ".join(map(str, self.frame.columns)) or "none"
        return QueryError(f"the {self.title} need the {wanted}; they have {found}")

    def points(self, lat: str, lon: str) -> tuple[Floats, Floats]:
        """From the latitude and longitude, or else from the frame's geometry."""
        lats = self.column(lat)
        lons = self.column(lon)
        if lats is not None and lons is not None:
            everywhere = np.ones(len(self.frame), dtype=np.bool_)
            return self._degrees(lat, lats, everywhere), self._degrees(lon, lons, everywhere)
        if (geometry := _geometry.active(self.frame)) is None:
            raise self._lacking(f"columns `{lat}` and `{lon}`, or a geometry")
        return self._of_geometry(geometry, None)

    def locations(self, name: str, lat: str, lon: str, end: int | None = None) -> tuple[Texts, Floats, Floats]:
        """From the first column or, where that is blank, from the latitude and longitude.

        Without those columns they are from the frame's geometry: its points, or that `end` of its lines.
        """
        named = self.column(name)
        no_texts = np.full(len(self.frame), None, dtype=object)
        if named is not None and _geometry.is_geometry(named):
            return no_texts, *self._of_geometry(named, None)
        texts = self.texts(name, values.location)
        lats = self.column(lat)
        lons = self.column(lon)
        is_blank = pd.isna(texts)
        if lats is not None and lons is not None:
            return texts, self._degrees(lat, lats, is_blank), self._degrees(lon, lons, is_blank)
        if named is None:
            if (geometry := _geometry.active(self.frame)) is None:
                raise self._lacking(f"column `{name}`, or `{lat}` and `{lon}`")
            return no_texts, *self._of_geometry(geometry, end)
        for row in np.flatnonzero(is_blank).tolist():
            self._refuse(row, f"`{name}` is blank; fill it in or remove the row")
        nowhere = np.full(len(texts), np.nan)
        return texts, nowhere, nowhere


def _to_float(cell: Any) -> float:
    """Text may have a decimal comma, since degrees never reach the thousands."""
    try:
        if isinstance(cell, str):
            return float(cell.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
        return np.nan if isinstance(cell, bool) else float(cell)
    except (TypeError, ValueError, OverflowError):
        return np.nan
