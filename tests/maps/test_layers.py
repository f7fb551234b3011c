"""The site's layers, as cities publish them."""

import json

import pytest

from support import maps
from support.maps import ask, layer
from support.programs import run

SQUARE = [[[9.9, 53.5], [10, 53.5], [10, 53.6], [9.9, 53.6], [9.9, 53.5]]]
OLD_TOWN = "Polygon", SQUARE, {"name": "Old Town"}


def place(site, content, **keys):
    site.write("layer.geojson", content)
    result = ask(site, {"layers": "layer.geojson"} | keys, "where", 53.54, 9.96)
    assert result.returncode == 0
    return json.loads(result.stdout).get("place"), result.stderr


@pytest.mark.parametrize("kind, coordinates", [
    ("Point", []), ("Point", [None, None]), ("Point", None), ("Point", ["9,96", "53,54"]),
    ("Point", [53.5, 190]), ("LineString", [[1, 2]]), ("Polygon", []), ("Circle", [1, 2]),
    ("Polygon", [*SQUARE, [[9.95, 53.53], []]]), ("MultiPoint", [[]])])
def test_a_bad_feature_is_passed_over(site, kind, coordinates):
    content = layer(OLD_TOWN, (kind, coordinates, {"name": "Bad"}))
    words, warning = place(site, content)
    assert words == "Old Town" and "1 feature is passed over. Feature 2:" in warning

    server = run("tocsin-server", "--config", site.server_config(areas="layer.geojson"))
    assert server.returncode == 2 and "Feature 2:" in server.stderr


@pytest.mark.parametrize("feature, words", [
    (("Point", ["9.96", " 53.54 "], {"name": "Hydrant 4"}), "at Hydrant 4"),
    (("MultiPoint", [[9, 53], [9.96, 53.54, 12]], {"name": "Gates"}), "at Gates"),
    (("Polygon", SQUARE, {"name": 12}), "12"),
    (("Polygon", SQUARE, {"id": 4, "district": "Harbour"}), "Harbour"),
    (("Polygon", SQUARE, {"code": "a", "NIMI_FI": "Töölö"}), "Töölö"),
    (("Polygon", SQUARE, {"ward_name": "b", "Name": '"A"\\\n\U0001f692'}), '"A"\\ \U0001f692')])
def test_names_and_numbers_as_published(site, feature, words):
    assert place(site, layer(feature)) == (words, "")


def test_check_lists_the_properties_to_choose_from(site, mock):
    content = layer(("Polygon", SQUARE, {"BEZ": "Harbour", "SHAPE_Area": 4.5}))
    assert place(site, content) == (None, "")
    result = run("tocsin-cli", "--config",
                 site.config("desk1", mock.port, {"map": {"layers": "layer.geojson"}}), "check")
    assert result.returncode == 0
    assert "Set [map] name-property to one of: BEZ, SHAPE_Area" in result.stdout
    assert place(site, content, name_property="title; bez") == ("Harbour", "")


def test_a_moved_layer_keeps_nobody_off_duty(site, mock):
    sections = {"map": {"layers": "moved.geojson", "tiles": "moved.pmtiles"}}
    desk = site.watch("desk1", mock.port, sections=sections).ready()
    desk.said("moved.geojson: No such file")
    mock.alert()
    desk.expect("alert")
    result = run("tocsin-cli", "--config", site.config("desk2", mock.port, sections), "check")
    assert result.returncode == 1 and result.stdout.count("FAILED") == 2


CONVERT = "ogr2ogr -t_srs EPSG:4326 layer.geojson '"
METRES = ("Point", [385000, 6672000], {})


@pytest.mark.parametrize("content, words", [
    (b"\0\0\x27\x0a" + bytes(96), "shapefile. Make a GeoJSON layer of it: " + CONVERT),
    (b"SQLite format 3".ljust(68, b"\0") + b"GPKG", "GeoPackage. Make a GeoJSON layer"),
    ('<?xml version="1.0"?>\n<kml xmlns="">', "KML. Make a GeoJSON layer of it: " + CONVERT),
    (b"PK\3\4", CONVERT + "/vsizip//"), (b"\0\0\0\x0d\x0a\x09OSMHeader", "tilemaker --output"),
    (b"PMTiles\3", "[map] tiles"), (b"\x89HDF\0\0\0x", "not GeoJSON"),
    (layer(METRES, crs={"properties": {"name": "EPSG:3067"}}), "degrees. Convert it: " + CONVERT),
    (layer(METRES, METRES, ("Point", [0, 0], {})), "ogr2ogr -s_srs EPSG:CODE -t_srs EPSG:4326")])
def test_other_formats_get_their_command(site, content, words):
    found, message = place(site, content)
    assert found is None and words in message and "UTF-8" not in message


@pytest.mark.parametrize("kind, part", [
    ("MultiPoint", [0, 0]), ("MultiLineString", [[0, 0], [1, 1]]),
    ("MultiPolygon", [[[0, 0], [1, 1], [0, 1]]])])
def test_a_layer_takes_under_15_times_its_size(site, kind, part):
    count = 2**22 // len(json.dumps(part, separators=",:"))
    size = site.write("big.geojson", layer((kind, [part] * count, {"name": "A"}))).stat().st_size
    taken = maps.peak_memory(site, {"layers": "big.geojson"}) - maps.peak_memory(site, {})
    assert taken < 15 * size
