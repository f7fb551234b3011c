"""The window of a desk in a room, with a headless colleague."""

import pytest

from support import bodies
from support.bodies import NORTH, UNIT7, UNIT8
from support.desktop import WITH_CHOOSER
from support.waiting import eventually


@pytest.mark.tour
def test_colleagues_incident(room, start):
    colleague = room.start("desk2")
    console = start("--config", room.config("desk1"))
    console.find("Listening on 2 of 2 groups")
    mock = room.mocks["desk1"]
    for server in mock, colleague.mock:
        server.alert(bodies.location(60, 25))
        server.alert(user=UNIT8)
    colleague.command(f"shift Aino\nack {NORTH} {UNIT7}\nnote {NORTH} {UNIT7} Do NOT <b>cancel")
    console.card("Unit 7, Acknowledged, still active, Aino")
    console.find("Owner: Aino")
    console.press("2 desks")
    assert "Desk 2 · Aino\nListening on North, South" in console.find("Desk 1\n*").name
    console.screenshot("room", whole=True)
    console.keys("Escape")

    console.press("Cancel Alert…")
    console.press("False Alarm")
    console.find("Aino is dealing with this.\nAino noted: Do NOT <b>cancel")
    console.disabled("Cancel Alert")
    console.screenshot("room-cancel", whole=True)
    console.keys("alt+a", title="Cancel the Alert")
    console.enabled("Cancel Alert")
    colleague.command(f"note {NORTH} {UNIT7} I mean it")
    console.disabled("Cancel Alert")
    console.press("Keep Alert")

    console.press("Mine")
    console.gone("Unit 7", "list item")
    console.card("Unit 8")
    console.press("Take Over")
    console.card("Unit 7, Acknowledged, still active, Desk 1")
    console.keys("F6", "space")
    console.find("Desk 1 ticked: Hail the caller")
    assert console.nameless() == []
    console.press("Hand To")
    console.press("Desk 2 · Aino")
    colleague.expect("taken", owner="Aino", desk="desk1")
    timeline = colleague.record()[0]["timeline"]
    assert any(entry["text"] == "Desk 1 ticked: Hail the caller" for entry in timeline)

    room.postgres.stop()
    console.find("The room cannot be reached, so this desk rings for itself.*")
    console.find("No room")


def test_report_has_the_rooms_number_and_a_colleagues_actions(site, room, start, desktop):
    colleague = room.start("desk2")
    console = start("--config", room.config("desk1"), env=WITH_CHOOSER)
    console.find("Listening on 2 of 2 groups")
    for server in room.mocks["desk1"], colleague.mock:
        server.alert()
    number = colleague.expect("numbered")["room_incident"]
    assert number != eventually(lambda: site.records("alert"), "alert")[0]["seq"]
    colleague.command(f"shift Aino\nack {NORTH} {UNIT7}")
    console.card("Unit 7, Acknowledged, still active, Aino")

    console.keys("ctrl+f")
    console.find("1 incident")
    console.keys("Return")
    console.keys("ctrl+s", title=f"Incident {number} ")
    console.save_as("Save Report", report := site.folder / "report.pdf")
    eventually(report.exists, "report")
    text = " ".join(desktop.run("pdftotext", "-layout", report, "-").split())
    assert f"Report of Incident {number} " in text and "Aino acknowledged Unit 7" in text
