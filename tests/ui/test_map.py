"""Where the caller is: tiles, locating, following and copying."""

import http.server
import random
import re
import shutil
import threading
import time
from datetime import datetime, timedelta, timezone
from itertools import combinations

import pytest

from support import bodies, maps
from support.bodies import UNIT7, UNIT8
from support.desktop import SCREENSHOTS, WITH_CHOOSER
from support.journals import Past
from support.maps import png
from support.namespaces import Scene
from support.programs import TESTS
from support.site import ALL_RIGHTS, LOCATE
from support.waiting import eventually

HELSINKI = 60.1699, 24.9384


def mbtiles(site, tiles, **options):
    maps.write_mbtiles(site.folder / "map.mbtiles", tiles, attribution="<a>&copy; Survey</a>",
                       **options)
    return {"map": {"tiles": "map.mbtiles"}}


def extents(console, node):
    return node.queryComponent().getExtents(console.desktop.atspi.WINDOW_COORDS)


def overlap(a, b):
    return (a.x < b.x + b.width and b.x < a.x + a.width
            and a.y < b.y + b.height and b.y < a.y + a.height)


def centre(console, node):
    box = extents(console, node)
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


def test_unusable_files_are_named_on_the_map(site, on_duty, mock):
    site.write("map.mbtiles", "not SQLite " * 100)
    site.write("<b>.geojson", maps.layer(("Point", [], {}), ("Point", [25, 60], {"name": "Gate"})))
    console = on_duty(sections={"map": {"tiles": "map.mbtiles",
                                        "layers": "moved.geojson; <b>.geojson"}})
    problems = console.find("The map /*").name
    for words in "not a database", "moved.geojson: No such", "<b>.geojson: 1 feature is passed":
        assert words in problems
    mock.alert(bodies.location(60, 25))
    console.button("Unit 7 on the map")
    console.screenshot("map-problems")


def test_one_zoom_level_in_xyz_rows(site, on_duty):
    tiles = {(16, x, y): png("#00ff00") for x in (37307, 37308) for y in (18968, 18969)}
    console = on_duty(sections=mbtiles(site, tiles, from_north=True,
                                       bounds="24.934,60.169,24.944,60.174"))
    eventually(lambda: console.colours()["#00FF00"] > 100000, "tiles")
    console.press("Zoom Out")
    console.find("Zoom in to see the map*")
    console.press("Zoom In")
    console.gone("Zoom in to see the map*")


@pytest.mark.parametrize("status, words", [
    (403, "The tile server refuses this desk (HTTP 403)*"),
    (500, "The tile server has a fault (HTTP 500)*"), (404, "The tile server has no tiles here*"),
    (200, "What the tile server sends is not PNG*")])
def test_a_tile_server_that_gives_nothing(on_duty, cleanup, status, words):
    asked = []

    class Tiles(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append((self.path, self.headers["User-Agent"]))
            self.send_error(status)

    server = cleanup.enter_context(http.server.ThreadingHTTPServer(("127.0.0.1", 0), Tiles))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    cleanup.callback(server.shutdown)

    url = f"http://127.0.0.1:{server.server_port}/{status}/{{z}}/{{x}}/{{y}}.png"
    on_duty(sections={"map": {"tiles": url}}, position="60.17, 24.94").find(words)
    assert {agent.split("/")[0] for _, agent in asked} == {"Tocsin"}
    if status == 404:
        assert len(set(asked)) == len(asked)
    else:
        assert not [path for path, _ in asked if int(path.split("/")[2]) in range(6, 14)]


@pytest.mark.tour
@pytest.mark.parametrize("scheme, water", [("light", "#BFD9EA"), ("dark", "#142433")])
def test_streets_and_search(site, on_duty, mock, scheme, water):
    console = on_duty(env={"ADW_DEBUG_COLOR_SCHEME": f"prefer-{scheme}"},
                      sections={"map": {"tiles": maps.write_town(site.folder).name}})
    mock.alert(bodies.location(*maps.at(50, 15)))
    console.find("© Town Survey*")
    marker = console.button("Unit 7 on the map")
    eventually(lambda: console.colours()[water] > 20000, "water")
    before = centre(console, marker)

    console.keys("ctrl+k")
    console.type("ALLE", "^Tocsin")
    console.find("Søndre <b>Allé", "label")
    console.screenshot(f"search-{scheme}")
    console.keys("Return")
    console.gone("Søndre <b>Allé")
    eventually(lambda: centre(console, marker) - before > 200, "move to the street")

    console.keys("Escape")
    console.type("nowhere", "^Tocsin")
    console.find("Nothing found")


def test_a_report_has_its_streets(site, on_duty, desktop):
    past = Past()
    incident = past.add(time.time() - 900, "alert", user=UNIT8, fix="known", lat=60.1712,
                        lon=24.947, accuracy_m=20)
    past.handle(incident, time.time() - 800, user=UNIT8, text="Found")
    past.save(site)
    console = on_duty(WITH_CHOOSER,
                      sections={"map": {"tiles": TESTS.parent / "data/exercise/helsinki.mbtiles"}})
    console.keys("ctrl+f")
    console.find("1 incident")
    console.type("Found", "^Tocsin")
    console.keys("Return")
    console.keys("ctrl+s", title=f"Incident {incident} ")
    console.save_as("Save Report", report := site.folder / "streets.pdf")
    eventually(report.exists, "report")

    assert "© OpenStreetMap contributors" in desktop.run("pdftotext", report, "-")
    desktop.run("pdftoppm", "-png", "-singlefile", report, site.folder / "page")
    histogram = desktop.run("convert", site.folder / "page.png", "-format", "%c", "histogram:info:")
    assert int(re.search(r"(\d+):.*#DFDBD3", histogram)[1]) > 50000, "buildings"
    if SCREENSHOTS:
        shutil.copy(report, SCREENSHOTS)


def test_a_callers_label_keeps_clear_of_the_buttons(on_duty, mock):
    console = on_duty()
    mock.alert(bodies.location(60, 25))
    marker, button = console.button("Unit 7 on the map"), console.button("Show All")
    view, target = extents(console, console.find("Map", "filler")), extents(console, button)
    eventually(lambda: abs(centre(console, marker) - view.x - view.width // 2) < 5, "centring")

    # Drags the caller to just under the button, above which the label would be.
    x, y = view.x + view.width // 2 - 100, view.y + view.height // 2 - 100
    to = target.x + target.width // 2 - 100, target.y + target.height + 8 - 100
    xdotool = ["xdotool", "mousemove", "--window", console.window_id()]
    console.desktop.run(*xdotool, x, y, "mousedown", 1)
    try:
        console.desktop.run(*xdotool, x + 30, y + 30)
        console.desktop.run(*xdotool, *to)
        eventually(lambda: abs(centre(console, marker) - to[0] - 100) < 120, "drag")
        console.screenshot("label-by-buttons")
        for name in "Map", "Follow", "Show All", "Zoom In", "Zoom Out":
            assert not overlap(extents(console, marker), extents(console, console.button(name)))
    finally:
        console.desktop.run("xdotool", "mouseup", 1)


def test_ringing_callers_stay_out_of_clusters(on_duty, mock):
    console = on_duty()
    for number in range(6):
        mock.alert(bodies.location(60, 25), user=bodies.uri(f"u{number}"))
    names = [f"u{number}@mc.example on the map" for number in range(6)]
    markers = [console.button(name) for name in names]
    eventually(lambda: not any(overlap(extents(console, a), extents(console, b))
                               for a, b in combinations(markers, 2)), "labels apart")
    console.screenshot("ringing-on-one-spot")

    for left in 5, 4, 3:
        console.keys("F2")
        console.find(f"{left} alerts need acknowledging*")
    eventually(lambda: console.matches("3 alerts on the map")
               or console.matches("2 alerts on the map"), "cluster of the acknowledged")
    for name in names[3:]:
        console.find(name + "*")


def count_apart(console):
    """The callers that the markers stand for, or None if any two markers overlap."""
    markers = [(node.name, extents(console, node)) for node in console.find("TcMarkerLayer")]
    if any(overlap(a, b) for (_, a), (_, b) in combinations(markers, 2)):
        return None
    return sum(int(name.split()[0]) if name[0].isdigit() else 1 for name, _ in markers)


@pytest.mark.parametrize("count, size", [(16, (1920, 1080)), (24, (1280, 720))])
def test_a_crowd_of_long_names_is_placed_apart_or_grouped(site, on_duty, mock, count, size):
    names = {f"u{n}": f"Kallio Rescue Station, paramedic unit HE {1200 + n}" for n in range(count)}
    site.group("north", names | {"desk1": "Desk 1"})
    console = on_duty(sections={"map": {"tiles": TESTS.parent / "data/exercise/helsinki.mbtiles"}})
    console.resize(*size)
    for n, user in enumerate(names):
        mock.alert(bodies.location(60.165 + n * 7 % 24 / 2000, 24.937 + n / 1700),
                   user=bodies.uri(user))
    console.find(f"{count} alerts need acknowledging*")
    eventually(lambda: count_apart(console) == count
               and (count > 16 or len(console.find("TcMarkerLayer")) == count), "labels apart")
    console.screenshot(f"crowd-{count}")


def test_clusters_grow_until_their_labels_fit(site, on_duty, mock):
    names = {f"r{n}": f"RHE 1{n:02} Matti-Pekka Korhonen {n % 10}" for n in range(25)}
    site.group("north", names | {"desk1": "Desk 1"})
    console, chance = on_duty(), random.Random(1)
    for user in names:
        mock.alert(bodies.location(chance.gauss(60.171, 0.002), chance.gauss(24.944, 0.004)),
                   user=bodies.uri(user))
    console.find("25 alerts need acknowledging*")
    eventually(lambda: count_apart(console) == 25, "labels apart")
    console.screenshot("grown-clusters")


def test_a_callers_marker_ends_with_the_groups_emergency(on_duty, mock):
    console = on_duty()
    mock.tell(bodies.location(*HELSINKI), user=UNIT7, group=bodies.NORTH, emergency=True)
    console.find("Unit 7 on the map*")
    console.keys("F2")
    console.find("1 user is in an emergency")
    mock.tell(user=UNIT8, group=bodies.NORTH, emergency=False)
    console.card("Unit 7, Ended by Unit 8")
    console.press("Test")
    console.gone("Unit 7 on the map")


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
    console.button("Unit 8 on the map")
    mock.alert(user=bodies.MEDIC)
    for left in "2 alerts need acknowledging", "1 alert needs acknowledging", "2 alerts on the map":
        console.keys("F2")
        console.find(left)
    console.press("2 alerts on the map")
    console.button("Unit 7 (old) on the map, selected")
    console.screenshot("one-spot")
    console.press("Unit 8 on the map")
    console.button("Unit 8 on the map, selected")


def test_one_end_does_not_make_a_cluster_look_ended(on_duty, mock):
    console = on_duty()
    for user in UNIT7, UNIT8, bodies.MEDIC:
        mock.alert(bodies.location(60, 25), user=user)
    for left in "2 alerts need acknowledging", "1 alert needs acknowledging", "2 alerts on the map":
        console.card("Medic 3")
        console.keys("F2")
        console.find(left)
    mock.tell(user=UNIT7, group=bodies.NORTH, alert=False)
    console.button("1 alert · 1 ended on the map")
    console.screenshot("partly-ended")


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
