"""What the painter makes of a map: its labels, its seams and its bounds."""

import json
import math
import random
import subprocess
from itertools import combinations

import pytest

from support import maps
from support.maps import at
from support.programs import TESTS
from support.site import key_file

WATER, LAND = "BFD9EA", "F1EFE8"


def paint(site, keys, position, zoom, way="tiled", across=3):
    """The picture's path, and the labels on it."""
    path = site.folder / f"{way}.png"
    lines = maps.inspect("paint", site.write("map.conf", key_file({"map": keys})), *position, zoom,
                         across, "light", way, path)
    return path, [json.loads(line) for line in lines.splitlines()]


def colours(path):
    return subprocess.run(["convert", path, "-format", "%c", "histogram:info:-"], text=True,
                          capture_output=True, check=True).stdout


def are_apart(a, b):
    def project(label, axis):
        middle = label["x"] * math.cos(axis) + label["y"] * math.sin(axis)
        reach = (label["width"] * abs(math.cos(axis - label["angle"]))
                 + label["height"] * abs(math.sin(axis - label["angle"]))) / 2
        return middle - reach, middle + reach

    spans = [sorted([project(a, label["angle"] + turn), project(b, label["angle"] + turn)])
             for label in (a, b) for turn in (0, math.pi / 2)]
    return any(first[1] <= second[0] for first, second in spans)


def check_labels(site, keys, position, zoom):
    """None overlap, and tiles that know nothing of each other make the same picture as one."""
    whole, labels = paint(site, keys, position, zoom, "whole")
    apart, _ = paint(site, keys, position, zoom, "apart")
    assert all(are_apart(a, b) for a, b in combinations(labels, 2))
    differing = subprocess.run(["compare", "-metric", "AE", "-fuzz", "35%", whole, apart, "null:"],
                               capture_output=True, text=True).stderr
    assert int(differing) < 10
    return [label["text"] for label in labels]


@pytest.mark.parametrize("zoom, name", [(15, "Mannerheimintie"), (17, "Kaivokatu")])
def test_labels_neither_overlap_nor_break(site, zoom, name):
    exercise = TESTS.parent / "data/exercise"
    keys = {"tiles": exercise / "helsinki.mbtiles", "layers": exercise / "site.geojson"}
    texts = check_labels(site, keys, (60.1710, 24.9427), zoom)
    assert {name, "Command Post"} <= set(texts) and len(texts) > 25
    assert any(text.isdigit() for text in texts) == (zoom == 17)


@pytest.mark.parametrize("name, latitude, longitude, street", maps.SAMPLES)
def test_real_maps_name_the_street(site, name, latitude, longitude, street):
    keys = {"tiles": maps.street_sample(site.folder, name)}
    _, labels = paint(site, keys, (latitude, longitude), 17)
    assert street in [label["text"] for label in labels]
    assert all(are_apart(a, b) for a, b in combinations(labels, 2))


def test_a_layer_of_50000_leaves_the_streets_legible(site):
    chance = random.Random(1)
    site.write("crowd.geojson", maps.layer(*(
        ("Point", at(chance.uniform(-900, 900), chance.uniform(-900, 900))[::-1],
         {"name": f"Hydrant {number}"}) for number in range(50000))))
    keys = {"tiles": maps.write_town(site.folder), "layers": "crowd.geojson"}
    texts = check_labels(site, keys, at(0, 200), 16)
    assert {"Quay Road", "Große Mühlenstraße", "Old Town"} <= set(texts)
    assert 10 < sum(text.startswith("Hydrant") for text in texts) < 150


def test_the_map_shows_through_a_heap_of_lines(site):
    site.write("pipes.geojson", maps.layer(*(
        ("LineString", [at(-500, north)[::-1], at(500, north)[::-1]], {})
        for north in range(-700, 300))))
    keys = {"tiles": maps.write_town(site.folder), "layers": "pipes.geojson"}
    path, _ = paint(site, keys, at(0, -200), 17, across=2)
    counts = [int(line.split(":")[0]) for line in colours(path).splitlines()]
    assert sum(count > 30000 for count in counts) >= 2, "both land and water"


@pytest.mark.parametrize("schema", maps.SCHEMAS)
def test_water_ends_where_the_map_does(site, schema):
    keys = {"tiles": maps.write_town(site.folder, schema)}
    path, labels = paint(site, keys, at(0, -600), 19, across=2)
    assert len(colours(path).splitlines()) == 1 and WATER in colours(path) and not labels

    # In a tile that the file has, but beyond its bounds.
    path, labels = paint(site, keys, at(0, -1380), 19, across=4)
    assert WATER not in colours(path) and LAND in colours(path)
    assert labels and all(label["text"].startswith("No map") for label in labels)
