"""Where the caller is: tiles, locating, following and copying."""

import sqlite3
import subprocess
from contextlib import closing
from datetime import datetime, timedelta, timezone

import pytest

from support import bodies
from support.bodies import UNIT7, UNIT8
from support.namespaces import Scene
from support.programs import run
from support.site import ALL_RIGHTS, LOCATE
from support.waiting import eventually

HELSINKI = 60.1699, 24.9384


def png(colour):
    return subprocess.run(["convert", "-size", "256x256", f"xc:{colour}", "png:-"],
                          capture_output=True, check=True).stdout


def mbtiles(site, tiles):
    with closing(sqlite3.connect(site.folder / "map.mbtiles")) as db, db:
        db.executescript("CREATE TABLE metadata (name, value);"
                         "CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data);"
                         "INSERT INTO metadata VALUES ('attribution', '<a>&copy; Survey</a>')")
        db.executemany("INSERT INTO tiles VALUES (?, ?, ?, ?)",
                       [(z, x, 2**z - 1 - y, data) for (z, x, y), data in tiles.items()])
    return {"map": {"tiles": "map.mbtiles"}}


def centre(console, node):
    box = node.queryComponent().getExtents(console.desktop.atspi.WINDOW_COORDS)
    return box.x + box.width // 2


def test_mbtiles_fall_back_to_a_coarser_zoom(site, on_duty, mock):
    console = on_duty(sections=mbtiles(site, {
        (15, 18653, 9484): png("#00ff00"), (15, 18652, 9484): b"\x89PNG, but damaged",
        (12, 2331, 1185): png("#ff00ff")}))
    mock.alert(bodies.location(*HELSINKI))
    console.find("© Survey · Made with Natural Earth")
    console.find("Some map tiles are damaged*")
    eventually(lambda: (seen := console.colours())["#00FF00"] > 50000 and seen["#FF00FF"] > 100000,
               "both zoom levels")
    console.screenshot("mbtiles")


@pytest.mark.parametrize("content, words", [
    (b"\x1f\x8b\x08", "it has vector tiles"), (None, "not a database")])
def test_unusable_mbtiles_say_what_to_use(site, on_duty, mock, content, words):
    sections = mbtiles(site, {(0, 0, 0): content})
    if content is None:
        site.write("map.mbtiles", "not SQLite " * 100)
    result = run("tocsin-cli", "--config", site.config("desk2", mock.port, sections), "check")
    assert result.returncode == 1 and words in result.stderr and "PNG or JPEG" in result.stderr
    assert words in on_duty(sections=sections).find("The map /*").name


def test_openstreetmap_is_a_choice(site, start):
    """In a namespace with no way out."""
    scene = Scene(site)
    console = start("--config", scene.config("desk1"), prefix=scene.air.add_host().desktop_prefix)
    console.find("Made with Natural Earth")
    console.press("Map")
    console.find("Its servers then see which places you look at*")
    console.screenshot("map-options", whole=True)
    console.keys("space")
    console.find("© OpenStreetMap contributors*")
    console.find("The tile server cannot be reached.")


@pytest.mark.tour
def test_track_follow_and_copy(site, on_duty, mock, desktop):
    site.profile("desk1", [*ALL_RIGHTS, LOCATE])
    console = on_duty(sections={"map": {"track_interval": 1}})
    mock.alert(bodies.location(60, 25))
    console.button("Unit 7 on the map")
    console.keys("F3", "ctrl+g")
    console.press("More")
    console.screenshot("more", whole=True)
    console.press("Keep Tracking")
    for lon in 25.2, 25.3, -70.5:
        mock.reply(asked := mock.expect("MESSAGE"), 200)
        mock.message(bodies.answer(asked, UNIT7, 60.1, lon))
    mock.reply(mock.expect("MESSAGE"), 403, {"Warning": '399 x "193 no"'})
    console.find("Not located. You may not ask*")
    marker, middle = console.button("Unit 7 on the map, selected"), console.find("Map", "filler")
    eventually(lambda: abs(centre(console, marker) - centre(console, middle)) < 5, "centred marker")

    console.keys("alt+Right")
    eventually(lambda: centre(console, middle) - centre(console, marker) > 100, "move")

    console.press("More")
    for text in "60.10000, -70.50002", "geo:60.10000,-70.50002":
        console.button(text)
    console.press("60°06.000′N 070°30.001′W")
    eventually(lambda: desktop.run("xclip", "-o", "-selection", "clipboard", check=False)
               == "60°06.000′N 070°30.001′W", "position on the clipboard")


def test_old_fix_and_callers_on_one_spot(on_duty, mock):
    console = on_duty()
    then = (datetime.now(timezone.utc) - timedelta(minutes=5)).isoformat()
    stamp = f"<anyExt><locTimestamp>{then}</locTimestamp></anyExt>"
    mock.alert(bodies.location(60, 25, after=stamp))
    console.find("OLD POSITION:*")
    console.button("Unit 7 (old) on the map")
    mock.alert(bodies.location(60, 25), user=UNIT8)
    console.press("2 alerts on the map")
    console.button("Unit 7 (old) on the map, selected")
    console.screenshot("one-spot")
    console.press("Unit 8 on the map")
    console.button("Unit 8 on the map, selected")


def test_map_in_its_own_window(on_duty, mock):
    console = on_duty()
    for _ in range(2):
        console.keys("ctrl+m")
        window = console.find("Map · Tocsin · Desk 1", "frame")
        mock.alert(bodies.location(*HELSINKI))
        console.button("Unit 7 on the map", window)
        console.screenshot("detached", whole=True)
        console.keys("F2", title="^Map")
        console.card("Unit 7, Acknowledged")
        console.keys("ctrl+m", title="^Map")
        console.gone("Map · Tocsin", "frame")
        console.button("Unit 7 on the map")
    console.keys("ctrl+m")
    console.find("Map · Tocsin · Desk 1", "frame")
