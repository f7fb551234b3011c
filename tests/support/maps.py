"""Map files of the tests' own making, and the real ones where TOCSIN_MAPS names their folder."""

import gzip
import json
import math
import os
import sqlite3
import struct
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from support.programs import BIN, BUILD, ENVIRONMENT, run

POINT, LINE, POLYGON = 1, 2, 3
SCHEMAS = ["protomaps", "openmaptiles", "shortbread"]
# The town's middle is the corner of four tiles.
MIDDLE = 8645 / 2**14, 5296 / 2**14


def sample(name):
    if "TOCSIN_MAPS" not in os.environ:
        pytest.skip("TOCSIN_MAPS names no folder of sample maps.")
    return Path(os.environ["TOCSIN_MAPS"]) / name


def png(colour):
    return subprocess.run(["convert", "-size", "256x256", f"xc:{colour}", "png:-"],
                          capture_output=True, check=True).stdout


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def field(number, value):
    if isinstance(value, int):
        return varint(number << 3) + varint(value)
    data = value.encode() if isinstance(value, str) else value
    return varint(number << 3 | 2) + varint(len(data)) + data


def commands(kind, points):
    steps = [to - start for before, point in zip([(0, 0), *points], points)
             for start, to in zip(before, point)]
    words = [2 * step if step >= 0 else -2 * step - 1 for step in steps]
    return [9, *words[:2], *([(len(points) - 1) << 3 | 2, *words[2:]] if kind != POINT else []),
            *([15] if kind == POLYGON else [])]


def mvt(layers):
    """Each layer has a list of features: a kind, its geometry's commands and its tags."""
    tile = b""
    for name, features in layers.items():
        keys, values, body = {}, {}, field(15, 2) + field(1, name)
        for kind, geometry, tags in features:
            indices = [table.setdefault(item, len(table)) for pair in tags.items()
                       for table, item in zip([keys, values], pair)]
            body += field(2, field(2, b"".join(map(varint, indices))) + field(3, kind)
                          + field(4, b"".join(map(varint, geometry))))
        body += b"".join(field(3, key) for key in keys)
        body += b"".join(field(4, field({str: 1, int: 5, bool: 7}[type(v)], v)) for v in values)
        tile += field(3, body)
    return tile


def write_mbtiles(path, tiles, from_north=False, **metadata):
    with closing(sqlite3.connect(path)) as db, db:
        db.executescript("CREATE TABLE metadata (name, value);"
                         "CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data);"
                         "CREATE INDEX place ON tiles (zoom_level, tile_column, tile_row)")
        db.executemany("INSERT INTO metadata VALUES (?, ?)", metadata.items())
        db.executemany("INSERT INTO tiles VALUES (?, ?, ?, ?)", [
            (z, x, y if from_north else 2**z - 1 - y, data) for (z, x, y), data in tiles.items()])
    return path


def tile_number(z, x, y):
    number = (4**z - 1) // 3
    for level in reversed(range(z)):
        east, south = x >> level & 1, y >> level & 1
        number += (3 * east ^ south) << 2 * level
        if not south:
            x, y = (~y, ~x) if east else (y, x)
    return number


def directory(entries):
    """Of tile numbers, run lengths, lengths and offsets."""
    numbers, runs, lengths, offsets = zip(*entries)
    steps = [number - before for before, number in zip([0, *numbers], numbers)]
    return b"".join(map(varint, [len(entries), *steps, *runs, *lengths,
                                 *(offset + 1 for offset in offsets)]))


def pmtiles(tiles, bounds=(-180, -85, 180, 85), per_leaf=0, compress=True, **metadata):
    pack = (lambda data: gzip.compress(data, mtime=0)) if compress else bytes
    entries, offsets, data, leaves = [], {}, b"", b""
    for number, tile in sorted((tile_number(*place), tile) for place, tile in tiles.items()):
        if tile not in offsets:
            offsets[tile], data = len(data), data + tile
        entries.append((number, 1, len(tile), offsets[tile]))
    if per_leaf:
        parts, entries = [entries[i:i + per_leaf] for i in range(0, len(entries), per_leaf)], []
        for part in parts:
            entries.append((part[0][0], 0, len(leaf := pack(directory(part))), len(leaves)))
            leaves += leaf

    sections = [pack(directory(entries)), pack(json.dumps(metadata).encode()), leaves, data]
    spans = [number for i, section in enumerate(sections)
             for number in (127 + sum(map(len, sections[:i])), len(section))]
    zooms = [z for z, _, _ in tiles]
    return struct.pack("<7sB8Q24x6B4i9x", b"PMTiles", 3, *spans, 1, 1 + compress, 1, 1, min(zooms),
                       max(zooms), *(round(edge * 1e7) for edge in bounds)) + b"".join(sections)


def to_world(east, north):
    metre = math.cosh((0.5 - MIDDLE[1]) * 2 * math.pi) / 40075017
    return MIDDLE[0] + east * metre, MIDDLE[1] - north * metre


def at(east, north):
    """The latitude and longitude of a point so many metres from the town's middle."""
    x, y = to_world(east, north)
    return math.degrees(math.atan(math.sinh((0.5 - y) * 2 * math.pi))), (x - 0.5) * 360


BOUNDS = (*at(-1200, -1200)[::-1], *at(1200, 1200)[::-1])
TOWN = [
    ("main road", [(-900, 10), (-300, 10)], "Quay Road"),
    ("main road", [(900, 10), (-300, 10)], "Quay Road"),
    ("street", [(200, 10), (200, 800)], "Große Mühlenstraße"),
    ("street", [(-400, 10), (-400, 800)], "Søndre <b>Allé"),
    ("path", [(-900, 30), (-700, 30)], "Lovers’ Walk"),
    ("railway", [(-900, 300), (900, 300)], "Harbour Line"),
    ("water", [(-1100, -200), (1100, -200), (1100, -1100), (-1100, -1100)], None),
    ("building", [(40, 20), (70, 20), (70, 45), (40, 45)], None),
    ("house", [(55, 22)], "12"),
    ("house", [(190, 20)], "30"),
    ("house", [(208, 45)], "2"),
    ("district", [(0, 400)], "Old Town"),
    ("hospital", [(500, 500)], "Quayside Hospital"),
]
# For each schema: the layer, the key of the kind and its value, and the key of the name.
WORDS = {
    "main road": ["roads kind major_road name", "transportation class primary name:latin",
                  "streets kind primary name"],
    "street": ["roads kind minor_road name", "transportation class minor name:latin",
               "streets kind residential name"],
    "path": ["roads kind path name", "transportation class path name", "streets kind footway name"],
    "railway": ["roads kind rail name", "transportation class rail name", "streets kind rail name"],
    "water": ["water kind ocean -", "water class ocean -", "ocean kind sea -"],
    "building": ["buildings kind building -", "building class yes -", "buildings kind yes -"],
    "house": ["buildings kind address addr_housenumber", "housenumber class yes housenumber",
              "addresses kind yes housenumber"],
    "district": ["places kind neighbourhood name", "place class suburb name",
                 "place_labels kind suburb name"],
    "hospital": ["pois kind hospital name", "poi class hospital name",
                 "pois amenity hospital name"],
}
NAME_LAYERS = {"transportation": "transportation_name", "streets": "street_labels"}


def town_tile(schema, x, y):
    """With only those features that begin or end in it, or cross it."""
    layers = {}
    for what, metres, name in TOWN:
        layer, key, value, name_key = WORDS[what][SCHEMAS.index(schema)].split()
        points = [(round((wx * 2**14 - x) * 4096), round((wy * 2**14 - y) * 4096))
                  for wx, wy in (to_world(*point) for point in metres)]
        if any(max(axis) < 0 or min(axis) > 4096 for axis in zip(*points)):
            continue
        kind = {1: POINT, 2: LINE}.get(len(points), POLYGON)
        geometry = commands(kind, points)
        if layer in NAME_LAYERS:
            layers.setdefault(layer, []).append((kind, geometry, {key: value}))
        layers.setdefault(NAME_LAYERS.get(layer, layer), []).append(
            (kind, geometry, {key: value} | ({name_key: name} if name else {})))
    return mvt(layers)


def town_tiles(schema="shortbread"):
    return {(14, x, y): town_tile(schema, x, y) for x in (8644, 8645) for y in (5295, 5296)}


def write_town(folder, schema="shortbread", container="pmtiles"):
    tiles = {place: gzip.compress(tile) for place, tile in town_tiles(schema).items()}
    path = folder / f"town.{container}"
    if container == "mbtiles":
        return write_mbtiles(path, tiles, bounds=",".join(map(str, BOUNDS)))
    path.write_bytes(pmtiles(tiles, BOUNDS, per_leaf=3, attribution="<a>&copy; Town Survey</a>"))
    return path


def layer(*features, **members):
    """GeoJSON, of each feature's type, coordinates and properties."""
    return json.dumps({"type": "FeatureCollection", **members, "features": [
        {"type": "Feature", "properties": properties,
         "geometry": {"type": kind, "coordinates": coordinates}}
        for kind, coordinates, properties in features]}, separators=",:")


SAMPLES = [
    ("helsinki-openmaptiles.mbtiles", 60.17101, 24.94271, "Rautatientori"),
    ("helsinki-shortbread.mbtiles", 60.17101, 24.94271, "Rautatientori"),
    ("monaco-protomaps4.pmtiles", 43.73627, 7.42190, "Route de la Piscine"),
    ("wedel-protomaps3.pmtiles", 53.59636, 9.72536, "Sandlochweg"),
    ("wedel-openmaptiles.pmtiles", 53.59636, 9.72536, "Sandlochweg"),
    ("berlin-shortbread-14-8803-5376.pbf", 52.47628, 13.43939, "Karl-Marx-Straße"),
]


def street_sample(folder, name):
    """Berlin is a single tile, and gets a file around it."""
    path = sample("streets") / name
    return path if path.suffix != ".pbf" else write_mbtiles(
        folder / "berlin.mbtiles", {(14, 8803, 5376): gzip.compress(path.read_bytes())},
        bounds="13.42529,52.46940,13.44727,52.48278")


def ask(site, keys, *command):
    """Runs tocsin-cli with these keys under [map]."""
    return run("tocsin-cli", "--config", site.config("desk1", 9, {"map": keys}), *map(str, command))


def inspect(*arguments):
    """What tests/maps/inspect.c prints."""
    result = subprocess.run([BUILD / "tests/maps/inspect", *map(str, arguments)], env=ENVIRONMENT,
                            capture_output=True, timeout=120)
    assert result.returncode == 0, result.stderr.decode()
    return result.stdout


def peak_memory(site, keys):
    """The bytes that it takes to load the map and look up a street."""
    if b"__asan_init" in (BIN / "tocsin-cli").read_bytes():
        pytest.skip("AddressSanitizer has an allocator of its own.")
    result = subprocess.run(
        ["/usr/bin/time", "-f", "%M", BIN / "tocsin-cli", "--config",
         site.config("desk1", 9, {"map": keys}), "where", *map(str, at(0, 0))],
        env=ENVIRONMENT, capture_output=True, text=True, check=True)
    return int(result.stderr) * 1024
