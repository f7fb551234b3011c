"""tocsin-cli where and find."""

import json

import pytest

from support import maps
from support.maps import ask, at
from support.programs import TESTS

EXERCISE = TESTS.parent / "data/exercise/helsinki.mbtiles"


def answers(site, tiles, *command, **keys):
    result = ask(site, {"tiles": tiles} | keys, *command)
    assert (result.returncode, result.stderr) == (0, "")
    return [json.loads(line) for line in result.stdout.splitlines()]


@pytest.mark.parametrize("container", ["pmtiles", "mbtiles"])
@pytest.mark.parametrize("schema", maps.SCHEMAS)
def test_each_schema_and_container(site, schema, container):
    town = maps.write_town(site.folder, schema, container)
    assert answers(site, town, "where", *at(50, 15)) == [{
        "street": "Quay Road", "street_m": 5, "number": "12", "place": "Old Town",
        "text": "Quay Road, near no. 12"}]
    assert [(match["name"], match["kind"]) for match in answers(site, town, "find", "quay")] == [
        ("Quay Road", "street"), ("Quayside Hospital", "poi")]


@pytest.mark.parametrize("east, north, text", [
    (50, -70, "80 m from Quay Road"),  # which lies in the next tile
    (-200, 10, "Quay Road"),
    (185, 10, "Quay Road"),  # no. 30 is on the corner, and no. 2 in the side street
    (200, 40, "Große Mühlenstraße, near no. 2"),
    (-800, 25, "Quay Road"),  # rather than the path beside it
    (-100, 300, "290 m from Quay Road"),  # on the railway
    (1250, 10, None)])  # beyond the file's bounds
def test_the_street_in_words(site, east, north, text):
    answer, = answers(site, maps.write_town(site.folder), "where", *at(east, north))
    assert answer.get("text") == text


def test_the_sites_own_roads_and_districts(site):
    site.write("site.geojson", maps.layer(
        ("LineString", [[179.999, -17], [-179.999, -17]], {"name": "Date Line"}),
        ("Polygon", [[[179, -18], [-179, -18], [-179, -16], [179, -16]]], {"name": "Île"})))
    assert answers(site, None, "where", "-17.0001", "-179.9995", layers="site.geojson") == [
        {"street": "Date Line", "street_m": 11, "place": "Île", "text": "Date Line"}]
    match, = answers(site, None, "find", "ILE", layers="site.geojson")
    assert (match["name"], match["kind"], abs(match["lon"])) == ("Île", "site", 180)


@pytest.mark.parametrize("text, name", [
    ("GROSSE MUHLENSTRASSE", "Große Mühlenstraße"), ("mühlenstr", "Große Mühlenstraße"),
    ("Mu\u0308hlen", "Große Mühlenstraße"), ("muehlen", "Große Mühlenstraße"),
    ("sondre", "Søndre <b>Allé"),
    ("lovers' walk", "Lovers’ Walk"), ("road quay", "Quay Road"), ("Quay Road 12", "Quay Road"),
    ("old-town", "Old Town"), ("Harbour Line", None), ("%", None), ("12", None)])
def test_find_whatever_the_case_and_accents(site, text, name):
    matches = answers(site, maps.write_town(site.folder), "find", *text.split())
    assert [match["name"] for match in matches] == ([name] if name else [])


@pytest.mark.parametrize("text", ["-33.5, -70.25", "-33.5 -70.25", "geo:-33.5,-70.25;u=16",
                                  "33°30.000′S 070°15.000′W", "33.5 S 70.25 W ±16 m",
                                  "33°30'0\"s, 70°15'0\"w"])
def test_find_typed_coordinates(site, text):
    match, = answers(site, None, "find", *text.split())
    assert (match["kind"], match["lat"], match["lon"]) == ("coordinates", -33.5, -70.25)


@pytest.mark.parametrize("command, words", [
    (["where"], "Write latitude and longitude"), (["where", "91", "0"], "latitude comes first"),
    (["where", "60,1", "24,9"], "decimal comma"), (["find"], "Say what to find")])
def test_bad_usage(site, command, words):
    result = ask(site, {}, *command)
    assert result.returncode == 2 and words in result.stderr


def test_the_exercise_has_real_streets(site):
    assert answers(site, EXERCISE, "where", 60.17612, 24.9456)[0]["street"] == "Kaisaniemenranta"
    assert answers(site, EXERCISE, "find", "etelaesplanadi")[0]["name"] == "Eteläesplanadi"


@pytest.mark.parametrize("name, latitude, longitude, street", maps.SAMPLES)
def test_real_maps(site, name, latitude, longitude, street):
    tiles = maps.street_sample(site.folder, name)
    answer, = answers(site, tiles, "where", latitude, longitude)
    assert answer["street"] == street and answer["street_m"] <= 3

    match = next(m for m in answers(site, tiles, "find", street.upper()) if m["kind"] == "street")
    assert match["name"] == street
    assert abs(match["lat"] - latitude) < 0.01 and abs(match["lon"] - longitude) < 0.02


@pytest.mark.parametrize("text", ["Quay Road, near no. 12", "Quay Road 12, Old Town",
                                  "quay road / Große Mühlenstraße"])
def test_an_address_or_a_corner_leads_to_its_street(site, text):
    assert answers(site, maps.write_town(site.folder), "find", text)[0]["name"] == "Quay Road"
