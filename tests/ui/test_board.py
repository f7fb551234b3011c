"""A busy night: the list, its filter, the panel and the units."""

import re

import pytest

from support import bodies
from support.bodies import MEDIC, NORTH, SOUTH, UNIT7, UNIT8
from support.site import ALL_RIGHTS, LOCATE, NAMES
from support.units import answer_locating
from support.waiting import eventually

LONG_NAMES = {f"r{n}": f"RHE 1{n:02} Matti-Pekka Korhonen {n % 10}" for n in range(25)}


def is_in_view(console, node, view):
    inner, outer = (part.queryComponent().getExtents(console.desktop.atspi.WINDOW_COORDS)
                    for part in (node, view))
    return inner.height > 0 and outer.y <= inner.y <= outer.y + outer.height - inner.height


def is_selected(console, title):
    eventually(lambda: console.has_state(console.card(title), "SELECTED"), f"selected {title}")


def test_busy_list_with_a_fault_bar(site, on_duty, mock):
    site.group("north", NAMES | LONG_NAMES)
    console = on_duty(env={"PULSE_SERVER": "unix:/nonexistent"},
                      sections={"alarm": {"escalate_after": 0}})
    for n, user in enumerate(LONG_NAMES):
        mock.alert(bodies.location(60 + n / 500, 25 + n % 5 / 300), user=bodies.uri(user))
    console.find("25 alerts need acknowledging")
    console.find("Alerts cannot be heard*")
    view = console.find("Alerts", "list")

    def in_view():
        return [row for rows in console.applications(view) for row in rows
                if row is not None and is_in_view(console, row, view)]

    for size, least in ((1920, 1080), 14), ((1280, 720), 8):
        console.resize(*size)
        frame = console.find("Tocsin · Desk 1", "frame").queryComponent()
        eventually(lambda: abs(frame.getSize()[0] - size[0]) < 20, "new size")
        eventually(lambda: len(in_view()) >= least, "rows")
        console.screenshot(f"long-names-{size[0]}")

    console.keys("shift+F3", "F4")
    console.find("24 alerts need acknowledging")
    eventually(lambda: [row for row in in_view() if console.has_state(row, "SELECTED")
                        and row.name.startswith(f"{LONG_NAMES['r24']}, Ack")],
               "the newest in view, selected")


@pytest.mark.tour
def test_filter_never_hides_a_new_alert(on_duty, mock):
    console = on_duty()
    mock.alert()
    mock.alert(user=UNIT8, group=SOUTH)
    is_selected(console, "Unit 7")
    console.press("Show only South")
    console.find("The filter hides 1 alert")
    console.gone("Unit 7", "list item")
    console.press("Clear Filter")
    console.card("Unit 7")

    console.keys("ctrl+e")
    console.type("ÚNIT 8", "^Tocsin")
    console.gone("Unit 7", "list item")
    mock.alert(user=MEDIC)
    console.card("Medic 3")
    console.find("2 alerts", "label")
    console.keys("Return")
    is_selected(console, "Unit 8")


@pytest.mark.tour
def test_end_by_the_caller_chimes_and_waits(site, on_duty, mock, desktop):
    console = on_duty()
    mock.alert()
    console.press("Acknowledge")
    console.find("1 alert is active")
    eventually(lambda: desktop.loudness(0.5) == 0, "silence")
    assert desktop.loudness(1.5, lambda: mock.tell(user=UNIT7, group=NORTH, alert=False)) > 0.2
    console.card("Unit 7, Ended by Unit 7")
    console.find("1 has ended, and waits for its outcome")
    console.screenshot("awaiting-outcome")
    console.keys("F8", "Tab", "space")
    console.find("Desk 1 gave the outcome: False alarm")
    console.gone("Unit 7", "list item")

    console.keys("ctrl+f")
    console.find("Unit 7, North, Cancelled by Unit 7, False alarm*")
    console.keys("Return", "Return")
    console.press("Genuine")
    console.find("Unit 7, North, Cancelled by Unit 7, Genuine*")


def test_half_written_note_stays_with_its_incident(site, on_duty, mock):
    console = on_duty()
    mock.alert()
    is_selected(console, "Unit 7")
    console.keys("ctrl+n")
    console.type("Do not", "^Tocsin")
    mock.alert(user=UNIT8)
    console.card("Unit 8")
    console.type(" cancel", "^Tocsin")
    console.keys("F3", "ctrl+n")
    console.type("Other", "^Tocsin")
    console.keys("Return", "F3", "ctrl+n", "Return")
    console.find("Desk 1 noted: Do not cancel")
    assert [record["user_id"] for record in site.records("note")] == [UNIT8, UNIT7]


def test_groups_own_checklist_and_the_reminder(site, on_duty, mock):
    site.write("steps.txt", "Hail\n[alert South]\nLaunch <b>the</b> boat\n")
    console = on_duty(sections={"desk": {"data_dir": "data/desk1", "procedures": "steps.txt"},
                                "alarm": {"remind_after": 1}})
    mock.alert(group=SOUTH)
    console.find("Launch <b>the</b> boat", "check box")
    console.keys("F4")
    console.card("Unit 7, Acknowledged, still active · LEFT ALONE")
    mock.alert(user=UNIT8)
    console.keys("F2")
    console.find("Hail", "check box")


@pytest.mark.tour
def test_units_page(site, on_duty, mock):
    site.profile("desk1", [*ALL_RIGHTS, LOCATE])
    console = on_duty()
    console.keys("alt+3")
    console.press("Locate All")
    answer_locating(mock, {UNIT8: (60.49995, 25.5)}, 4)
    console.find("60.4999*", within=console.card("Unit 8"))
    console.find("Not yet", within=console.card("Unit 7"))
    console.screenshot("units")
    assert console.nameless() == []
    console.type("8", "^Tocsin")
    console.gone("Unit 7", "list item")
    console.press("Show on the Map")
    console.find("No active alerts")
    console.screenshot("unit-on-map")


def test_caller_who_may_have_cancelled_under_duress_is_not_offered_as_help(site, on_duty, mock):
    site.profile("desk1", [*ALL_RIGHTS, LOCATE])
    console = on_duty()
    mock.alert(bodies.location(60, 25))
    mock.alert(bodies.location(60.001, 25), user=UNIT8)
    mock.tell(user=UNIT8, group=NORTH, alert=False)
    console.card("Unit 8, Ended")
    console.press("Ask for Positions")
    answer_locating(mock, {UNIT8: (60.001, 25), MEDIC: (60.1, 25)}, 4)
    console.button("Send Medic 3")
    assert not console.matches("Send Unit 8")


def test_nearest_units_are_no_desks_and_say_if_they_are_busy(site, on_duty, mock):
    site.profile("desk1", [*ALL_RIGHTS, LOCATE])
    north = site.folder / "groups/north.xml"
    north.write_text(re.sub(f'(<entry uri="{bodies.uri("desk2")}">)',
                            r"\1<participant-type>Dispatcher</participant-type>",
                            north.read_text()))
    console = on_duty()
    mock.alert(bodies.location(60, 25))
    console.press("Ask for Positions")
    answer_locating(mock, {bodies.uri("desk2"): (60, 25), MEDIC: (60.1, 25)}, 4)
    console.press("Send Medic 3")
    console.find("Medic 3 was sent*")
    assert not console.matches("Send Desk 2")
    mock.alert(bodies.location(60, 25), user=UNIT8)
    console.card("Unit 8")
    console.keys("F3")
    eventually(lambda: [name for _, _, name in console.nodes()
                        if name.endswith("Already sent to Unit 7")], "busy unit")
    console.screenshot("busy-unit")


def test_without_the_right_to_locate_it_says_so(on_duty, mock):
    console = on_duty()
    mock.alert(bodies.location(60, 25))
    console.disabled("Ask for Positions")
    denial = console.find("Your user profile does not allow*").name
    console.keys("alt+3")
    console.disabled("Locate All")
    console.find(denial)


def test_headline_is_never_calm_in_an_emergency(on_duty, mock):
    console = on_duty()
    mock.tell(user=UNIT7, group=NORTH, emergency=True)
    console.press("More")
    console.press("Close on This Desk…")
    console.find("Reason", "text").queryEditableText().setTextContents("Seen to")
    console.press("Close on This Desk")
    console.find("North is in an emergency")
    console.gone("No active alerts")


def test_keys_work_after_a_menu_and_in_a_popover(on_duty, mock, desktop):
    console = on_duty()
    console.keys("F10", "d")
    mock.alert()
    mock.alert(user=UNIT8)
    console.find("2 alerts need acknowledging")
    console.keys("F2")
    console.find("1 alert needs acknowledging")

    console.point_at(console.button("Map"))
    desktop.run("xdotool", "click", 1)
    detach = console.button("Map in Its Own Window")
    desktop.run("xdotool", "key", "F2")
    console.find("2 alerts are active")
    assert detach.queryAction().doAction(0)
    console.window_id("^Map")
    console.gone("Map in Its Own Window")
    console.keys("ctrl+d", title="^Map")
    console.find("Change Shift")


def test_bars_push_nothing_off_the_screen(on_duty, mock):
    console = on_duty(env={"PULSE_SERVER": "unix:/nonexistent"})
    console.resize(1024, 600)
    mock.withheld = {NORTH}
    mock.notify()
    console.keys("F10", "r")
    console.press("Raise Alert")
    mock.reply(mock.expect("MESSAGE"), 500)
    console.find("This desk’s own alert has not got through*")
    frame = console.find("Tocsin · Desk 1", "frame")
    console.screenshot("bars")
    for node in (console.button("Show All"), console.find("Groups", "list"),
                 console.find("Activity", "list"), console.button("Cancel My Alert…"),
                 console.button("Silence")):
        eventually(lambda: is_in_view(console, node, frame), node.name)
    assert frame.queryComponent().getSize()[1] <= 600


def test_taking_over_tells_of_the_last_shift(site, on_duty, mock):
    console = on_duty()
    mock.alert()
    mock.withheld = {NORTH}
    mock.notify()
    console.find("Alerts may have been missed since*")
    mock.withheld = set()
    mock.notify()
    gap = console.find("This desk could not hear from*").name
    console.press("Dismiss")
    console.gone("This desk could not hear")

    console.keys("ctrl+d")
    console.find(gap)
    console.find("1 incident\n*")
    console.screenshot("hand-over", whole=True)
    console.type("Aino", "Change Shift")
    console.keys("Return", title="Change Shift")
    console.find("Desk 1 · Aino")
