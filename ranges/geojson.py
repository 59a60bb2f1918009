"""A site's plan from GeoJSON, as metres east and north."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from boresight.core.errors import InputError, suggestion
from boresight.core.files import DataFile
from boresight.core.numeric import FloatArray
from boresight.core.text import one_line

_Point: TypeAlias = tuple[float, float]
_KINDS = ("boundary", "source", "antenna", "building", "mast", "keep-out")
_EQUATOR, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669437999  # WGS 84
_FARTHEST = 50e3  # metres from the source, beyond which the coordinates cannot be degrees
_IN_METRES = 'If its coordinates are metres, add geojson_units = "metres".'


@dataclass
class Map:
    """`obstacles` holds each one's place in the file, for messages, and its keys."""

    source: _Point | None = None
    antenna: _Point | None = None
    boundary: tuple[_Point, ...] | None = None
    obstacles: list[tuple[tuple[str, str], dict[str, Any]]] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class _Part:
    place: tuple[str, str]
    kind: str
    properties: Mapping[str, Any]
    points: FloatArray


def read_geojson(file: DataFile, in_degrees: bool) -> Map:
    """Longitudes and latitudes are measured from the feature whose kind is "source"."""
    parts = list(_parts(file))
    origin = next((part.points[0] for part in parts if part.kind == "source"), None)
    if in_degrees and origin is None:
        problem = 'mark the source tower with a Point whose kind is "source".'
        raise InputError(f"{problem} {_IN_METRES}", file.name)
    found = Map()
    for part in parts:
        metres = _projected(part, origin) if in_degrees and origin is not None else part.points
        points = tuple((float(x), float(y)) for x, y in metres)
        if part.kind in ("source", "antenna", "boundary"):
            if getattr(found, part.kind):
                raise InputError(f"this is a second {part.kind}. Keep one.", *part.place)
            if (part.kind == "boundary") == (len(points) == 1):
                wanted = "Polygon" if part.kind == "boundary" else "Point"
                raise InputError(f"draw the {part.kind} as a {wanted}.", *part.place)
            setattr(found, part.kind, points if part.kind == "boundary" else points[0])
        else:
            found.obstacles.append((part.place, _keys(part, points)))
    return found


def _parts(file: DataFile) -> Iterator[_Part]:
    try:
        document = json.loads(file.text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid JSON ({error}). Export it again.", file.name) from None
    single = isinstance(document, dict) and document.get("type") == "Feature"
    features = [document] if single else isinstance(document, dict) and document.get("features")
    if not isinstance(features, list):
        raise InputError("expected a FeatureCollection. Export it as GeoJSON.", file.name)
    for number, feature in enumerate(features, 1):
        place = file.name, f"feature {number}"
        try:
            properties = {k.lower(): v for k, v in (feature["properties"] or {}).items()}
            shapes = _rings(feature["geometry"])
        except (KeyError, TypeError, ValueError, IndexError, AttributeError):
            problem = "expected a Point, Polygon or MultiPolygon of finite numbers. Redraw it."
            raise InputError(problem, *place) from None
        # OpenStreetMap marks a building with a tag of that name.
        typed = properties.get("kind") or (properties.get("building") and "building") or ""
        kind = str(typed).strip().lower().replace("_", "-").replace(" ", "-")
        if kind not in _KINDS:
            raise InputError(f'its kind "{kind}" is not known. {suggestion(kind, _KINDS)}', *place)
        yield from (_Part(place, kind, properties, points) for points in shapes)


def _rings(geometry: Mapping[str, Any]) -> list[FloatArray]:
    """Each part's outer ring, without altitudes. A point is a ring of one."""
    coordinates = geometry["coordinates"]
    nested = {"Point": [[[coordinates]]], "Polygon": [coordinates], "MultiPolygon": coordinates}
    rings = [np.array([(p[0], p[1]) for p in part[0]], float) for part in nested[geometry["type"]]]
    if not all(ring.ndim == 2 and np.isfinite(ring).all() for ring in rings):
        raise ValueError
    return rings


def _projected(part: _Part, origin: FloatArray) -> FloatArray:
    """On the plane that touches the Earth at `origin`: good to 0.1 m within a kilometre."""
    latitude = math.radians(origin[1])
    squash = 1 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
    radii = np.array([math.cos(latitude), (1 - _ECCENTRICITY_SQUARED) / squash])
    apart = (part.points - origin + 180) % 360 - 180
    metres = np.radians(apart) * radii * _EQUATOR / math.sqrt(squash)
    if (np.abs(part.points) > (180, 90)).any() or np.abs(metres).max() > _FARTHEST:
        problem = "as longitude and latitude, this is nowhere near the source."
        raise InputError(f"{problem} {_IN_METRES}", *part.place)
    return np.asarray(metres)


def _keys(part: _Part, points: tuple[_Point, ...]) -> dict[str, Any]:
    name = one_line(str(part.properties.get("name") or ""))
    keys: dict[str, Any] = {"kind": part.kind, "name": name}
    keys |= {"at": points[0]} if len(points) == 1 else {"outline": points}
    for key in ("height", "diameter", "reflectivity"):
        if (typed := part.properties.get(key)) is not None:
            try:
                keys[key] = float(typed)  # a map's bare numbers are metres
            except (TypeError, ValueError):
                keys[key] = typed
    return keys
