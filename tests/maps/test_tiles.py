"""Tile files: the formats' own test files, ours, and those that are of no use."""

import gzip
import json
import os
import sqlite3
import struct
import subprocess
from contextlib import closing

import pytest

from support import maps
from support.maps import ask, inspect


def trace(words, extent):
    """The coordinates of a geometry, and how many points there are before each move."""
    coordinates, moves, cursor, words = [], [], [0, 0], list(words)
    while words:
        count, command = divmod(words.pop(0), 8)
        for _ in range(count if command != 7 else 0):
            moves += [len(coordinates) // 2] if command == 1 else []
            cursor = [at + (word >> 1 ^ -(word & 1)) for at, word in zip(cursor, words)]
            coordinates += [at / extent for at in cursor]
            del words[:2]
    return coordinates, moves


def test_the_valid_mvt_fixtures():
    folders = sorted(maps.sample("mvt-fixtures").glob("[0-9]*"))
    assert len(folders) >= 43
    for folder in folders:
        layers = json.loads((folder / "tile.json").read_text()).get("layers", [])
        wanted = [(layer, feature) for layer in layers for feature in layer["features"]
                  if feature.get("type") in (1, 2, 3)]
        keys = {key for layer in layers for key in layer["keys"]}
        read = [json.loads(line) for line in
                inspect("features", folder / "tile.mvt", *keys).splitlines()]
        assert len(read) == len(wanted), folder

        for got, (layer, feature) in zip(read, wanted):
            coordinates, moves = trace(feature["geometry"], layer.get("extent", 4096))
            assert (got["layer"], got["type"]) == (layer["name"], feature["type"]), folder
            assert got["coordinates"] == pytest.approx(coordinates), folder
            assert got["ends"] == [*(moves[1:] if got["type"] != 1 else []), len(coordinates) // 2]

            tags = feature.get("tags", [])
            assert len(got["tags"]) == len(tags) // 2, folder
            for key, index in zip(tags[::2], tags[1::2]):
                (kind, value), = layer["values"][index].items()
                text = got["tags"][layer["keys"][key]]
                assert (text == str(value) if kind == "string_value"
                        else json.loads(text) == pytest.approx(value)), folder


def test_broken_features_are_passed_over(site):
    geometries = [[9, 2], [17, 2, 2], [10, 2, 2], [2**32 - 7, 2, 2], [11, 2, 2], [], [9, 2, 4]]
    tile = site.write("t.mvt", maps.mvt({"a": [(maps.LINE, words, {}) for words in geometries]}))
    assert [json.loads(line)["coordinates"] for line in inspect("features", tile).splitlines()] == [
        [], [], [], [], [], [], [1 / 4096, 2 / 4096]]


def test_the_pmtiles_fixtures(site):
    folder = maps.sample("pmtiles-fixtures")
    places = [(0, 0, 0), (1, 0, 0), (1, 0, 1), (1, 1, 1), (1, 1, 0), (2, 0, 0)]
    assert [inspect("tile", folder / "leaf.pmtiles", *place) for place in places] == [
        b"0", b"1", b"2", b"3", b"4", b""]

    for name in "test_fixture_1.pmtiles", "test_fixture_2.pmtiles":
        tile = site.write("t.mvt", gzip.decompress(inspect("tile", folder / name, 0, 0, 0)))
        assert json.loads(inspect("features", tile))["type"] == maps.POLYGON

    raster = folder / "stamen-toner-z3.pmtiles"
    tiles = [inspect("tile", raster, 3, x, y) for x in (0, 4, 5) for y in (0, 3, 7)]
    assert all(tile.startswith(b"\x89PNG") for tile in tiles) and len(set(tiles)) > 5
    assert ask(site, {"tiles": raster}, "where", 0, 0).stderr == ""
    assert "MapLibre Tiles" in ask(site, {"tiles": folder / "test_fixture_mlt.pmtiles"},
                                   "where", 0, 0).stderr


@pytest.mark.parametrize("per_leaf", [0, 2])
def test_pmtiles_finds_each_tile(site, per_leaf):
    assert maps.tile_number(12, 3423, 1763) == 19078479
    tiles = {(0, 0, 0): b"same", (2, 1, 3): b"a", (12, 3423, 1763): b"b", (12, 3424, 1763): b"same",
             (24, 2**24 - 1, 5): b"c"}
    path = site.write("t.pmtiles", maps.pmtiles(tiles, per_leaf=per_leaf))
    for place, tile in (tiles | {(2, 3, 1): b"", (12, 3423, 1764): b""}).items():
        assert inspect("tile", path, *place) == tile


def patched(offset, data):
    whole = maps.pmtiles(maps.town_tiles(), compress=False)
    return whole[:offset] + data + whole[offset + len(data):]


def endless_leaf():
    leaf = maps.directory([(0, 0, 5, 0)])
    return patched(8, struct.pack("<6Q", 127, 5, 0, 0, 127, 5))[:127] + leaf + bytes(5000)


@pytest.mark.parametrize("make, words", [
    (lambda: patched(0, b"")[:-10], "cut short"), (lambda: b"PMTiles\3", "cut short"),
    (lambda: patched(7, b"\2"), "version 3"), (lambda: patched(98, b"\4"), "Zstandard"),
    (lambda: patched(99, b"\6"), "MapLibre"), (lambda: patched(127, b"\xff\x7f"), "damaged"),
    (endless_leaf, "nested too deeply"),
    (lambda: maps.pmtiles({(0, 0, 0): b"RIFF....WEBP"}), "another format"),
    (lambda: maps.pmtiles({(0, 0, 0): gzip.compress(bytes(9 << 20))}), "limit of 8 MiB"),
    (lambda: maps.pmtiles({(0, 0, 0): b"\x1a\0"}, vector_layers=[{"id": "wards"}]),
     "another schema"),
    (lambda: b"not SQLite " * 100, "not a database"), (lambda: b"", "no such table"),
    (lambda: maps.layer().encode(), "[map] layers"),
    (lambda: b"\0\0\0\x0d\x0a\x09OSMHeader", "tilemaker --output map.mbtiles"),
])
def test_unusable_tiles_say_why(site, make, words):
    site.write("map", make())
    result = ask(site, {"tiles": "map"}, "where", 0, 0)
    assert result.returncode == 0 and words in result.stderr


def test_a_file_that_never_ends(site):
    with closing(sqlite3.connect(site.folder / "map")) as db:
        db.execute("""CREATE VIEW tiles (zoom_level, tile_column, tile_row, tile_data) AS
            WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)
            SELECT i, i, i, x'1a00' FROM n WHERE i < 0""")
    os.mkfifo(site.folder / "pipe")
    result = ask(site, {"tiles": "map", "layers": "pipe"}, "where", 0, 0)
    assert "takes too long" in result.stderr and "pipe: This is a device" in result.stderr


@pytest.mark.parametrize("tile, words", [
    (b"\x1a\x7f", "a vector tile is damaged"), (b"\x1f\x8b\x08", "compressed data is damaged"),
    (maps.field(3, b"\x12\0" * 2_000_000), "limit of 64 MiB")], ids=["mvt", "gzip", "crowd"])
def test_a_damaged_tile_gives_no_street(site, tile, words):
    tiles = maps.town_tiles() | {(14, 8645, 5296): tile}
    maps.write_mbtiles(site.folder / "map", tiles)
    result = ask(site, {"tiles": "map"}, "where", *maps.at(0, 0))
    assert (result.returncode, result.stdout) == (1, "") and words in result.stderr


@pytest.mark.parametrize("from_north, metadata", [
    (True, {"bounds": ",".join(map(str, maps.BOUNDS))}), (True, {"scheme": "xyz"}),
    (False, {"bounds": ",".join(map(str, maps.BOUNDS)), "scheme": "xyz"}),
    (False, {"bounds": "0,0,0,0"}), (False, {"bounds": "-75,40,-74,41"})])
def test_rows_are_found_either_way_up(site, from_north, metadata):
    maps.write_mbtiles(site.folder / "map", maps.town_tiles(), from_north, **metadata)
    assert "Quay Road" in ask(site, {"tiles": "map"}, "where", *maps.at(0, 0)).stdout


@pytest.mark.parametrize("url, words", [
    ("https://{s}.tiles.example/{z}/{x}/{y}.png?key=SECRET", "has “{s}”"),
    ("https://tiles.example/{z}/{x}.png?key=SECRET", "cannot be filled in"),
    ("tiles.example/{z}/{x}/{y}.png", "cannot be filled in"),
    ("https://tiles.example/{z}/{x}/{y}.pbf", "download a PMTiles"),
    ("https://tiles.example/town.pmtiles", "download a PMTiles")])
def test_a_url_that_cannot_be_filled_in(site, url, words):
    result = ask(site, {"tiles": url}, "where", 0, 0)
    assert result.returncode == 0 and words in result.stderr and "SECRET" not in result.stderr


def test_memory_does_not_follow_the_files_size(site):
    """Sparse, so that it takes no room."""
    path = maps.write_town(site.folder)
    small = maps.peak_memory(site, {"tiles": path.name})
    subprocess.run(["truncate", "--size=100G", path], check=True)
    assert maps.peak_memory(site, {"tiles": path.name}) < small + 2**21
