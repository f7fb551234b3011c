"""The tone, the shift and the keyboard."""

import json

import pytest

from support import bodies
from support.bodies import MEDIC, NORTH, UNIT7, UNIT8
from support.desktop import WITH_CHOOSER
from support.site import ALL_RIGHTS, LOCATE
from support.units import answer_locating
from support.waiting import eventually


def test_pause_counts_down_and_a_new_alert_ends_it(site, on_duty, mock, desktop):
    console = on_duty(sections={"alarm": {"pause": 60, "escalate_after": 0}})
    mock.alert()
    console.press("Pause Tone")
    console.find("Tone Returns in 5*")
    eventually(lambda: desktop.loudness(2.1) == 0, "silence")
    console.find("1 alert needs acknowledging")
    console.screenshot("paused")
    mock.alert(user=UNIT8)
    console.button("Pause Tone")
    eventually(lambda: desktop.loudness(2.1) > 0.3, "tone")
    assert len(site.records("tone-paused")) == 1


def test_pause_runs_out(on_duty, mock):
    console = on_duty(sections={"alarm": {"pause": 3}})
    mock.alert()
    console.press("Pause Tone")
    console.find("Desk 1 paused the tone")
    console.button("Pause Tone")


def test_volume_and_escalation(site, on_duty, mock, desktop):
    console = on_duty(sections={"alarm": {"escalate_after": 1}})
    console.keys("F10", "v")
    console.find("Alarm Volume", "slider").queryValue().currentValue = 0
    console.screenshot("volume", whole=True)
    console.press("Test the Tone")
    assert eventually(lambda: desktop.loudness(0.5), "tone") < 0.25
    assert (site.folder / "data/desk1/volume").read_text() == "25\n"
    console.press("Done")

    mock.alert()
    console.card("Unit 7, ALERT · OVERDUE")
    desktop.notifications.take(lambda n: "Still not acknowledged: Unit 7" in n, "notification")
    eventually(lambda: desktop.loudness(0.5) > 0.6, "full volume")
    console.screenshot("overdue")
    console.keys("F2")
    console.find("1 alert is active")
    assert len(site.records("escalated")) == 1


@pytest.mark.tour
def test_flood_gives_one_summary(on_duty, mock, desktop):
    on_duty()
    before = len(desktop.notifications.seen)
    for number in range(40):
        mock.alert(user=bodies.uri(f"unit{number}"))
    desktop.notifications.take(lambda n: "40 alerts need acknowledging" in n, "summary")
    shown = [json.loads(n) for n in desktop.notifications.seen[before:] if "urgency" in n]
    assert [n["replaces"] for n in shown].count(0) == 1


def test_screen_stays_awake(on_duty, desktop):
    on_duty()
    desktop.notifications.take(lambda line: "On duty for emergency alerts" in line, "inhibitor")


def test_from_arrival_to_report_by_keyboard(site, on_duty, mock, desktop):
    site.profile("desk1", [*ALL_RIGHTS, LOCATE])
    console = on_duty(WITH_CHOOSER)
    console.keys("ctrl+d")
    console.type("Aino", "Change Shift")
    console.keys("Return", title="Change Shift")
    console.find("Aino took over the desk")
    mock.alert(bodies.location(60, 25))
    console.card("Unit 7")
    console.keys("F3", "F4")
    console.card("Unit 7, Acknowledged")
    console.keys("F6", "space")
    console.find("Aino ticked: Hail the caller")

    console.keys("ctrl+r")
    answer_locating(mock, {UNIT8: (60.01, 25), MEDIC: (60, 25.002)}, 4)
    console.find("110 m E · reported*")
    console.find("1.1 km N · reported*")
    console.keys("F7", "space")
    console.find("Medic 3 was sent at*")
    console.keys("ctrl+n")
    console.type("Stairwell B", "^Tocsin")
    console.keys("Return")
    console.find("Aino noted: Stairwell B")
    console.keys("ctrl+i")
    console.window_id("^Incident")

    # Others arrive and take the top of the list, before the key and while the dialog is open.
    mock.alert(user=UNIT8)
    console.card("Unit 8")
    console.keys("F8", title="^Tocsin · Aino")
    console.find("Cancel the Alert of Unit 7?")
    mock.alert(user=MEDIC)
    console.card("Medic 3")
    console.keys("alt+g", title="Cancel the Alert")
    console.enabled("Cancel Alert")
    console.keys("alt+c", title="Cancel the Alert")

    request = mock.expect("MESSAGE")
    assert request.info["originated_by"] == UNIT7
    mock.reply(request, 200)
    mock.tell(user=bodies.DESK, group=NORTH, alert=False, originated_by=UNIT7)
    console.find("Desk 1 cancelled Unit 7’s alert on North")

    report = site.folder / "report.pdf"
    console.keys("ctrl+s", title="^Incident")
    console.save_as("Save Report", report)
    eventually(report.exists, "report")
    text = " ".join(desktop.run("pdftotext", "-layout", report, "-").split())
    for words in ("Aino acknowledged Unit 7", "Aino asked to cancel Unit 7", "Outcome Genuine",
                  "Checklist Hail the caller · Aino", "Units sent Medic 3 · Aino", "Stairwell B"):
        assert words in text


def test_every_control_has_a_name(on_duty, mock):
    console = on_duty()
    mock.alert(bodies.location(60, 25), emergency=True)
    console.card("Unit 7")
    for keys, sign in [("F3 F8", "Cancel the Alert of*"), ("ctrl+d", "Change Shift"),
                       ("F10 v", "Alarm Volume"), ("F10 r", "Raise an Alert for*")]:
        console.keys(*keys.split())
        console.find(sign)
        assert console.nameless() == [], sign

    console.keys("ctrl+question")
    console.find("Acknowledge the selected alert")
    console.screenshot("shortcuts", whole=True)


@pytest.mark.parametrize("name, size, env", [
    ("small", (1024, 600), {}),
    ("large-text", (1920, 1080), {"settings": "gtk-font-name=DejaVu Sans 20"}),
    ("high-contrast", (1280, 720), {"ADW_DEBUG_HIGH_CONTRAST": "1"}),
    ("right-to-left", (1024, 600), {"GTK_DEBUG": "invert-text-dir"})])
def test_controls_stay_in_reach(site, on_duty, mock, name, size, env):
    site.write("config/gtk-4.0/settings.ini", "[Settings]\n" + env.get("settings", ""))
    console = on_duty(env=env | {"XDG_CONFIG_HOME": str(site.folder / "config")})
    console.resize(*size)
    mock.alert(bodies.location(60.17, 24.94), emergency=True)
    frame = console.find("Tocsin · Desk 1", "frame").queryComponent()
    eventually(lambda: abs(frame.getSize()[0] - size[0]) < 20, "new size")

    buttons = [console.button(label).queryComponent() for label in [
        "Acknowledge", "Cancel Alert…", "More", "Show All", "Map", "End Group Emergency…"]]

    def boxes():
        return [button.getExtents(console.desktop.atspi.WINDOW_COORDS) for button in buttons]
    eventually(lambda: all(0 <= box.x <= size[0] - box.width and 0 < box.y <= size[1] - box.height
                           for box in boxes()), "every control within the window")
    assert (boxes()[0].x > size[0] / 2) == (name == "right-to-left")
    assert (boxes()[1].width > 200) == (name == "large-text")
    console.screenshot(name)


def test_in_german(site, start, mock):
    console = start("--config", site.config("desk1", mock.port), env={"LANGUAGE": "de"})
    console.find("Auf Empfang in 2 von 2 Gruppen")
    console.resize(1024, 600)
    mock.alert(bodies.location(60.17, 24.94), emergency=True)
    console.button("Quittieren")
    assert console.find("Tocsin · Desk 1", "frame").queryComponent().getSize()[0] <= 1024
    button, search = (node.queryComponent().getExtents(console.desktop.atspi.WINDOW_COORDS)
                      for node in (console.find("Karte", "push button"),
                                   console.find("Eine Straße, *")))
    assert button.x >= search.x - 10, "the map's first button is not cut off"
    console.screenshot("de-live")
    console.keys("F3", "F8")
    console.button("Echtalarm")
    console.screenshot("de-cancel", whole=True)
    console.press("Alarm beibehalten")
    console.keys("ctrl+i")
    console.window_id("· Unit 7")
    console.screenshot("de-details", whole=True)
    console.keys("Escape", title="· Unit 7")
    console.keys("ctrl+f")
    eventually(lambda: console.has_state(console.find("Verlauf", "page tab"), "SELECTED"), "page")
    console.screenshot("de-history")
    console.keys("ctrl+question")
    console.find("Zur Lage wechseln")
    console.screenshot("de-shortcuts", whole=True)
