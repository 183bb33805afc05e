"""A place that has been found."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Place:
    """An address, a street, a stop or another named place. It serves as a location.

    `missing_number` is a house number that the map lacks, and the place is then its street. `location` is a text that
    means just this place. `label` tells its kind in words for a reader, such as `railway station`.
    """

    name: str
    kind: str
    area: str
    lat: float
    lon: float
    missing_number: str | None = field(repr=False)
    location: str = field(repr=False)
    label: str = field(default="", repr=False)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """Its point as a GeoJSON geometry, in `(lon, lat)`."""
        return {"type": "Point", "coordinates": (self.lon, self.lat)}
