"""The window in a major incident, and on a long journal."""

import time

import pytest

from support import bodies
from support.bodies import DESK, NORTH, PSI
from support.journals import Past
from support.waiting import eventually


def burst(mock, numbers, raised=True):
    answers = [mock.send(mock.build("MESSAGE", DESK, PSI, body=bodies.join(
        bodies.info(user=bodies.uri(f"u{n}"), group=NORTH, alert=raised),
        bodies.location(60.1 + n % 17 / 170, 24.8 + n % 23 / 80))), mock.client) for n in numbers]
    return [answer().status for answer in answers]


def test_a_flood_is_counted_listed_and_then_refused(site, on_duty, mock):
    console = on_duty(sections={"desk": {"data_dir": "data/desk1", "max_alerts": 120}})
    for first in range(0, 120, 30):
        assert burst(mock, range(first, first + 30)) == [200] * 30
    console.find("120 alerts need acknowledging*")
    console.card("sip:u0@")

    def on_the_map():
        layers = [node.parent for node, _, name in console.nodes() if name.endswith("on the map")]
        names = [marker.name for layer in layers[:1] for marker in layer if marker is not None]
        return sum(int(name.split()[0]) if name[0].isdigit() else 1 for name in names if name)
    eventually(lambda: on_the_map() == 120, "clusters")

    assert burst(mock, [120]) == [503]
    console.find("New alerts are being refused. The board is full.*")
    console.screenshot("flood")

    assert burst(mock, range(30), raised=False) == [200] * 30
    console.card("sip:u0@mc.example, Ended")
    console.keys("F2")
    console.gone("sip:u0@mc.example, Ended")
    console.keys("shift+F3", "F4")
    eventually(lambda: [record["user_id"] for record in site.records("acknowledged")]
               == [bodies.uri("u0"), bodies.uri("u119")], "the last card acknowledged")


def test_each_of_a_few_new_cards_comes_into_view(on_duty, mock):
    console = on_duty()
    cards, window = console.find("Alerts", "list"), console.desktop.atspi.WINDOW_COORDS
    for n in range(6):
        burst(mock, [n])
        card = console.card(f"sip:u{n}@")

        def is_in_view():
            view, box = (node.queryComponent().getExtents(window) for node in (cards, card))
            return box.height > 0 and view.y <= box.y <= view.y + view.height - box.height + 20
        eventually(is_in_view, f"card {n} in view")


@pytest.mark.tour
def test_history_scrolls_on_and_outlives_a_damaged_index(site, on_duty):
    Past().fill(100, time.time(), 600).save(site)
    console = on_duty()
    console.keys("ctrl+f")
    console.find("100 incidents")
    console.close()

    index = site.folder / "data/desk1/history.sqlite"
    index.write_bytes(index.read_bytes().replace(b"\x15\0\0\0sip:unit8", b"\xff\xff\0\0sip:unit8"))
    console = on_duty()
    console.keys("ctrl+f")
    console.find("100 incidents")
    assert not index.exists()

    console.keys("Return")
    rows = console.find("Incidents", "list")

    def has_all():
        console.keys("End")
        rows.clear_cache()
        return rows.childCount == 100
    eventually(has_all, "older incidents")
