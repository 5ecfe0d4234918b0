"""Municipal outlines, and which municipalities touch."""

import json

import numpy as np
import pandas as pd

from municipop.data import bundled
from municipop.data.cache import cached
from municipop.data.sources import locate
from municipop.methods.arrays import Floats, Integers


def outlines(state: str) -> dict[str, list[Floats]]:
    """Each municipality's rings (holes included) as (longitude, latitude) arrays."""
    points = _points(state)
    starts = np.flatnonzero(points["ring"].diff() != 0)
    rings = np.split(points[["longitude", "latitude"]].to_numpy(), starts[1:])
    shapes: dict[str, list[Floats]] = {}
    for area, ring in zip(points["area"].iloc[starts], rings, strict=True):
        shapes.setdefault(area, []).append(ring)
    return shapes


def neighbours(state: str, areas: pd.Index) -> Integers:
    """Pairs of positions in ``areas`` whose outlines share a point, in both directions."""
    (state,) = bundled.parse_states(state)

    def touching() -> pd.DataFrame:
        points = _points(state).drop(columns="ring").drop_duplicates()
        pairs = points.merge(points, on=["longitude", "latitude"])[["area_x", "area_y"]]
        pairs = pairs[pairs["area_x"] != pairs["area_y"]].drop_duplicates()
        return pairs.sort_values(["area_x", "area_y"], ignore_index=True)

    pairs = cached(f"neighbours-{state}", [outline_file(state)], touching)
    positions = np.column_stack([areas.get_indexer(pairs[side]) for side in pairs])
    return positions[(positions >= 0).all(axis=1)]


def outline_file(state: str) -> str:
    return f"boundaries_{state.lower()}.json"


def _points(state: str) -> pd.DataFrame:
    def parse() -> pd.DataFrame:
        rings = []
        for feature in json.loads(locate(outline_file(state)).read_bytes())["features"]:
            shape = feature["geometry"]
            polygons = (
                [shape["coordinates"]] if shape["type"] == "Polygon" else shape["coordinates"]
            )
            rings += [(feature["properties"]["codarea"], x) for part in polygons for x in part]
        points = [
            (area, number, *point) for number, (area, ring) in enumerate(rings) for point in ring
        ]
        return pd.DataFrame(points, columns=["area", "ring", "longitude", "latitude"])

    return cached(f"outlines-{state}", [outline_file(state)], parse)
