#!/usr/bin/python3
"""Turn world-atlas's countries-10m.json (TopoJSON) into data/map/outline.bin.

Usage: make_outline.py countries-10m.json data/map/outline.bin

The output is a series of rings, little-endian: a uint32 count, the first point
as two int32, then each step to the next point as two int16. A point is
(longitude, latitude) in thousandths of a degree. A ring that crosses the 180th
meridian runs on past it. Fill the rings even-odd.
"""

import json
import struct
import sys
from itertools import accumulate
from pathlib import Path
from typing import Any, Iterator

Point = tuple[int, int]

UNITS = 1000
TURN = 360 * UNITS
LONGEST_STEP = 30000


def decode_arcs(topology: dict[str, Any]) -> list[list[Point]]:
    scale_x, scale_y = topology["transform"]["scale"]
    left, bottom = topology["transform"]["translate"]
    return [
        [
            (round((x * scale_x + left) * UNITS), round((y * scale_y + bottom) * UNITS))
            for x, y in zip(accumulate(p[0] for p in arc), accumulate(p[1] for p in arc))
        ]
        for arc in topology["arcs"]
    ]


def rings(topology: dict[str, Any]) -> Iterator[list[Point]]:
    arcs = decode_arcs(topology)
    for country in topology["objects"]["countries"]["geometries"]:
        polygons = country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]
        for indices in (ring for polygon in polygons for ring in polygon):
            yield [p for i in indices for p in (arcs[i] if i >= 0 else arcs[~i][::-1])]


def unwrap(ring: list[Point]) -> list[Point]:
    points = ring[:1]
    for x, y in ring[1:]:
        point = (x - round((x - points[-1][0]) / TURN) * TURN, y)
        if point != points[-1]:
            points.append(point)
    # Antarctica goes right round the pole.
    if points[0][0] != points[-1][0]:
        points += [(points[-1][0], -90 * UNITS), (points[0][0], -90 * UNITS)]
    return points


def encode(ring: list[Point]) -> bytes:
    steps = []
    for (x0, y0), (x1, y1) in zip(ring, ring[1:]):
        pieces = max(abs(x1 - x0), abs(y1 - y0)) // LONGEST_STEP + 1
        for i in range(pieces):
            dx, dy = (d * (i + 1) // pieces - d * i // pieces for d in (x1 - x0, y1 - y0))
            steps.append(struct.pack("<hh", dx, dy))
    return struct.pack("<Iii", len(steps) + 1, *ring[0]) + b"".join(steps)


def main(source: str, target: str) -> None:
    unwrapped = map(unwrap, rings(json.loads(Path(source).read_text(encoding="utf-8"))))
    Path(target).write_bytes(b"".join(encode(ring) for ring in unwrapped if len(ring) > 3))


if __name__ == "__main__":
    main(*sys.argv[1:])
