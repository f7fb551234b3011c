"""The real window under Xvfb, with GLib's warnings fatal. Each test ends in a clean exit."""

import http.server
import json
import os
import signal
import threading
from pathlib import Path

import pytest

from support import bodies
from support.bodies import DESK, MEDIC, NORTH, PSI, SOUTH, UNIT7, UNIT8
from support.call import Call
from support.namespaces import Scene
from support.programs import Watch
from support.site import NAMES, RAISE
from support.waiting import Inbox, eventually


def children(console):
    tasks = Path(f"/proc/{console.popen.pid}/task").glob("*/children")
    return [Path("/proc", pid) for task in tasks for pid in task.read_text().split()]


def is_running(process):
    try:
        return "State:\tZ" not in (process / "status").read_text()
    except OSError:
        return False


@pytest.mark.tour
def test_exercise_from_alert_to_confirmed_cancel(site, start):
    console = start("--demo", env={"TMPDIR": str(site.folder)})
    console.find("EXERCISE")
    console.card("Unit 7")

    # The script's later alerts would move the cards, and its repeat undo the acknowledgement.
    for child in children(console):
        if not any(name in (child / "cmdline").read_text() for name in ["server.conf", "boat2"]):
            os.kill(int(child.name), signal.SIGSTOP)

    console.press("Acknowledge", console.card("Unit 7"))
    console.card("Unit 7 · Diver 1, Acknowledged")
    console.press("Cancel Alert…")
    console.find("Cancel the Alert of Unit 7?")
    console.disabled("Cancel Alert")
    console.press("False Alarm")
    console.screenshot("cancel-dialog", whole=True)
    console.press("Cancel Alert")
    console.find("Desk 1 cancelled Unit 7’s alert on Harbour")
    console.said("sip:desk1@exercise.invalid cancelled the alert of sip:unit7")

    console.press("Simulate an Alert")
    console.find("Boat 2 raised an alert on Harbour")
    others = children(console)
    assert len(others) == 10

    console.keys("ctrl+q")
    console.press("Go off Duty")
    assert console.wait() == 0, console.log.seen
    assert not any(map(is_running, others)) and not list(site.folder.glob("tocsin-exercise-*"))


def test_exercise_leaves_no_child_when_killed(site, start):
    console = start("--demo", env={"TMPDIR": str(site.folder)})
    console.card("Unit 7")
    others = children(console)
    console.kill()
    eventually(lambda: others and not any(map(is_running, others)), "end of the children")


def test_rings_and_notifies_until_acknowledged(on_duty, mock, desktop):
    console = on_duty()
    assert desktop.loudness(0.5) == 0
    mock.alert()
    console.find("1 alert needs acknowledging")
    notification = json.loads(desktop.notifications.take(lambda n: "Unit 7" in n, "notification"))
    assert notification["urgency"] >= 1

    mock.tell(user=UNIT7, group=NORTH, alert=False)
    console.card("Unit 7, Ended by Unit 7")
    for _ in range(2):
        eventually(lambda: desktop.loudness(2.1) > 0.3, "tone")

    console.keys("F2")
    console.find("No active alerts")
    eventually(lambda: desktop.loudness(2.1) == 0, "silence")


@pytest.mark.tour
def test_cancel_with_outcome_note_and_group(site, on_duty, mock):
    console = on_duty()
    mock.alert(emergency=True)
    console.press("Cancel Alert…")
    console.press("Genuine")
    console.find("Note for the record", "text").queryEditableText().setTextContents("Found & safe")
    console.keys("alt+e", title="Cancel the Alert")
    eventually(console.is_ticked, "tick")
    console.press("Cancel Alert")

    request = mock.expect("MESSAGE")
    assert request.info["emergency"] is False and request.info["originated_by"] == UNIT7
    mock.reply(request, 200)
    console.find("Accepted, not confirmed.")
    console.card("Unit 7, Acknowledged")
    assert {"finding": "genuine", "text": "Found & safe"}.items() <= json.loads(
        site.records("request")[0]["details"]).items()

    mock.receipt(alert=False, emergency=False, alert_rcvd=True)
    console.find("No active alerts")
    console.gone("Unit 7", "list item")
    console.gone("EMERGENCY")


def test_end_group_emergency_and_a_refusal(on_duty, mock):
    console = on_duty()
    mock.tell(user=UNIT7, group=SOUTH, emergency=True)
    console.press("End Group Emergency…")
    console.find("End the Emergency on South?")
    console.press("End Group Emergency")
    mock.reply(mock.expect("MESSAGE"), 403, {"Warning": '399 x "120 no"'})
    console.find("Refused. You are not affiliated*")
    console.find("EMERGENCY")


def test_close_on_this_desk(site, on_duty, mock):
    console = on_duty()
    mock.alert()
    console.press("More")
    console.find(f"User: {UNIT7}*")
    console.press("Close on This Desk…")
    console.disabled("Close on This Desk")
    console.find("Reason", "text").queryEditableText().setTextContents("Radio sank")
    console.press("Close on This Desk")
    console.find("No active alerts")
    assert len(site.records("closed")) == 1 and not mock.received("MESSAGE")


def test_without_the_right_the_button_says_why(site, on_duty, mock):
    site.profile("desk1", [RAISE])
    console = on_duty()
    mock.alert(emergency=True)
    console.find("Your user profile does not allow you to cancel alerts.")
    console.find("Your user profile does not allow you to end a group’s emergency.")
    for name in "Cancel Alert…", "End Group Emergency…":
        console.disabled(name)


def test_dialog_stays_bound_to_its_incident(on_duty, mock):
    console = on_duty()
    mock.alert()
    console.press("Cancel Alert…")
    console.press("Test")
    console.enabled("Cancel Alert")
    mock.alert()
    console.find("The alert has just been raised again*")
    console.disabled("Cancel Alert")

    console.press("Test")
    console.enabled("Cancel Alert")
    mock.tell(user=UNIT7, group=NORTH, alert=False)
    mock.alert()
    console.find("This alert has ended already.")
    console.disabled("Cancel Alert")
    console.keys("F2", title="Cancel the Alert")
    console.find("1 alert needs acknowledging")


def test_click_never_reaches_a_card_that_slid_under_it(site, on_duty, mock, desktop):
    console = on_duty()
    mock.alert()
    mock.alert(user=UNIT8)
    console.card("Unit 8")
    console.point_at(console.button("Acknowledge", console.card("Unit 7")))
    desktop.run("xdotool", "click", "--repeat", 2, "--delay", 250, 1)
    console.card("Unit 7, Acknowledged")
    mock.alert(user=MEDIC)
    console.find("Medic 3 raised an alert on North")
    assert [record["user_id"] for record in site.records("acknowledged")] == [UNIT7]


def test_card_and_marker_select_each_other(on_duty, mock, desktop):
    console = on_duty()
    mock.alert(bodies.location(-16.8, 179.9))
    mock.alert(bodies.location(-16.8, -179.9), user=UNIT8)
    console.button("Unit 7 on the map")
    console.press("Unit 8 on the map")
    eventually(lambda: console.has_state(console.card("Unit 8"), "SELECTED"), "selected card")
    console.screenshot("antimeridian")

    console.point_at(console.find("Unit 7", "label", console.card("Unit 7")))
    desktop.run("xdotool", "click", 1)
    console.button("Unit 7 on the map, selected")


def test_network_text_is_never_markup(site, on_duty, mock):
    name = '<span size="0">Unit</span> & _co'
    site.group("north", NAMES | {"unit7": name})
    console = on_duty()
    mock.alert(bodies.location(60, 25), org="<b>Org")
    console.find(name, "label", console.card(name))
    console.find("North · <b>Org")
    console.press("Cancel Alert…")
    console.find(f"Cancel the Alert of {name}?")


def test_not_listening_is_an_alarm(on_duty, mock, desktop):
    console = on_duty()
    mock.alert()
    console.press("Acknowledge")
    mock.withheld = {NORTH}
    mock.notify()
    console.find("Alerts may be missed")
    assert "Not listening on North" in console.find("Alerts may have been missed since*").name
    console.find("Not confirmed since*")
    console.screenshot("not-listening")
    eventually(lambda: desktop.loudness(1) > 0.2, "fault tone")
    console.press("Silence")
    console.gone("Silence")
    console.find("Alerts may be missed")
    mock.close()
    console.button("Silence")


def test_missing_sound_is_a_fault(on_duty, desktop, cleanup):
    console = on_duty()
    cleanup.callback(desktop.run, "pactl", "set-sink-mute", "speaker", 0)
    desktop.run("pactl", "set-sink-mute", "speaker", 1)
    console.find("Alerts cannot be heard. The sound output is muted.")
    console.close()
    on_duty(env={"PULSE_SERVER": "unix:/nonexistent"}).find(
        "Alerts cannot be heard. There is no sound output.")


def test_own_alert(on_duty, mock):
    def raise_alert(status):
        console.press("Raise Alert")
        request = mock.expect("MESSAGE")
        assert request.info["alert"] is True
        mock.reply(request, status)

    console = on_duty(position="60.17, 24.94")
    console.keys("F10", "r")
    raise_alert(500)
    console.find("This desk’s own alert has not got through, and is being tried again. The server*")
    console.screenshot("own-alert-retrying")
    mock.reply(mock.expect("MESSAGE"), 403)
    console.find("The server has not accepted this desk’s own alert.*")
    console.press("Raise Alert…")
    raise_alert(200)
    console.find("This desk’s own alert is active on North.")
    mock.tell(user=UNIT7, group=NORTH, emergency=True)
    console.screenshot("own-alert")

    console.press("Cancel My Alert…")
    console.press("Genuine")
    console.keys("alt+e", title="Cancel This")
    eventually(console.is_ticked, "tick")
    console.press("Cancel Alert")
    request = mock.expect("MESSAGE")
    assert request.info == {"request_uri": NORTH, "alert": False, "emergency": False,
                            "client_id": mock.client_id}
    mock.reply(request, 200)
    mock.receipt(user=DESK, alert=False, emergency=False, emergency_rcvd=True)
    console.gone("This desk’s own alert is")
    console.gone("Cancel My Alert…")


def test_call_has_no_audio_and_its_emergency_rings(on_duty, mock, desktop):
    console = on_duty(sections={"calls": {"emergency": "follow"}})
    call = Call(mock, mock.client, PSI, DESK)
    call.invite(request_uri=DESK, user=UNIT7, group=NORTH, emergency=True, alert=False)
    console.find("Following the call. There is no audio.")
    card = console.card("Unit 7, Started a GROUP EMERGENCY")
    eventually(lambda: desktop.loudness(2.1) > 0.3, "tone")
    console.screenshot("call")
    console.press("Acknowledge", card)
    eventually(lambda: desktop.loudness(2.1) == 0, "silence")
    console.find("EMERGENCY")


def test_off_network_card(site, start):
    scene = Scene(site)
    radio = scene.radio("unit7", position="60.17, 24.94").ready()
    console = start("--config", scene.config("desk1"), prefix=scene.air.add_host().desktop_prefix)
    console.find("Listening off-network on 1 group")
    radio.request("raise")
    assert "Only its sender" in console.find("Off-network, and unauthenticated.*").name
    console.disabled("Cancel Alert…")
    radio.kill()
    console.card("Unit 7, Contact lost")
    console.screenshot("off-network")


def test_close_is_asked_again_once_the_server_has_the_alert(site, start):
    scene = Scene(site)
    host, online = scene.start_server()
    console = start("--config", scene.config("desk1", tfe1=60, **online),
                    prefix=host.desktop_prefix)
    console.find("Listening on*")
    radio = scene.radio("unit7").ready()
    radio.request("raise")
    console.press("More")
    console.press("Close on This Desk…")
    console.find("Reason", "text")

    radio.kill()
    config = site.config("unit7", None, **online)
    site.own(Watch(config, host.prefix)).ready().request("raise")
    console.gone("Reason", "text")
    console.enabled("Cancel Alert…")
    assert not site.records("closed")


def test_tiles_come_from_the_configured_url(on_duty, mock, cleanup):
    asked = Inbox()

    class Tiles(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.put(self.path)
            self.send_error(404)

    server = cleanup.enter_context(http.server.ThreadingHTTPServer(("127.0.0.1", 0), Tiles))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    cleanup.callback(server.shutdown)

    url = f"http://127.0.0.1:{server.server_port}/{{z}}/{{x}}/{{y}}.png"
    console = on_duty(sections={"map": {"tiles": url}})
    mock.alert(bodies.location(60.1699, 24.9384))
    asked.take(lambda path: path == "/15/18653/9484.png", "request for the caller's tile")
    console.button("Unit 7 on the map")


def test_broken_configuration_shows_in_the_window(site, start):
    path = site.write("<b>.conf", "[account]\nmcptt-id=<nobody>\n")
    console = start("--config", path)
    console.find(f"{path}:2: [account] mcptt-id cannot be “<nobody>”*")
    console.keys("ctrl+q")
    assert console.wait() == 2


def test_second_desk_shows_why_it_cannot_run(desk, start):
    console = start("--config", desk.config)
    assert "already in use" in console.find("The data folder*").name
    console.popen.terminate()
    assert console.wait() == 1


def test_no_configuration_offers_the_exercise(site, start):
    console = start(env={"XDG_CONFIG_DIRS": "/nonexistent", "TMPDIR": str(site.folder)})
    console.press("Start the Exercise")
    console.card("Unit 7")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_empty_and_busy_at_both_sizes(on_duty, mock, scheme):
    def look(state):
        for size in (1920, 1080), (1280, 720):
            console.resize(*size)
            frame = console.find("Tocsin · Desk 1", "frame").queryComponent()
            eventually(lambda: abs(frame.getSize()[0] - size[0]) < 20, "new size")
            console.press("Show All")
            console.screenshot(f"{state}-{scheme}-{size[0]}")

    console = on_duty(env={"ADW_DEBUG_COLOR_SCHEME": f"prefer-{scheme}"})
    look("empty")
    for number in range(30):
        mock.alert(bodies.location(59.3 + number % 7 * 0.22, 22.2 + number * 0.14), org="Rescue",
                   user=bodies.uri(f"unit{number + 7}"), emergency=number == 3 or None)
    mock.tell(user=UNIT8, group=NORTH, alert=False)
    mock.tell(user=UNIT7, group=SOUTH, peril=True)
    console.find("31 alerts need acknowledging")
    look("busy")
