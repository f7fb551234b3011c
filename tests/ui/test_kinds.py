"""Each kind of emergency has its card, and the window is never held up or out of date."""

import uuid

import pytest

from support import bodies, maps
from support.bodies import DESK, MEDIC, NORTH, PSI, SOUTH, UNIT7, UNIT8, uri
from support.call import Call
from support.disks import Stall


def invite(mock, **values):
    Call(mock, mock.client, PSI, DESK).invite(request_uri=DESK, **values)


@pytest.mark.tour
def test_cards_of_each_kind(site, on_duty, mock):
    console = on_duty(sections={"map": {"tiles": maps.write_town(site.folder)}})
    late = {"Tocsin-Alert-ID": str(uuid.uuid4()), "Tocsin-Alert-Age": 300_000}
    mock.message(bodies.info(user=UNIT7, group=NORTH, alert=True),
                 bodies.location(*maps.at(50, 15)), headers=late)
    console.card("Unit 7")
    console.find("Delivered late: it was raised at*")
    console.find("Quay Road, near no. 12 · Old Town")

    invite(mock, session_type="private", user=UNIT8, emergency=True, alert=True)
    console.find("Private alert*", within=console.card("Unit 8"))
    invite(mock, session_type="prearranged", user=MEDIC, group=SOUTH, peril=True)
    console.card("Medic 3, IMMINENT PERIL CALL")
    invite(mock, session_type="adhoc", user=uri("unit9"), group=uri("adhoc-17"),
           adhoc_emergency=True)
    console.find("Ad hoc alert*")
    console.screenshot("kinds")


def test_end_emergency_ends_no_later_one(on_duty, mock):
    console = on_duty()
    mock.tell(user=UNIT7, group=NORTH, emergency=True)
    console.press("End Group Emergency…")
    console.enabled("End Group Emergency")
    mock.tell(user=UNIT7, group=NORTH, emergency=False)
    mock.tell(user=UNIT8, group=NORTH, emergency=True)
    console.card("Unit 8")
    console.disabled("End Group Emergency")
    console.screenshot("end-emergency-withdrawn", whole=True)
    console.press("Keep Emergency")
    assert not mock.received("MESSAGE")


def test_window_comes_before_the_journal(site, mock, start):
    desk = site.watch("desk1", mock.port).ready()
    mock.alert()
    desk.close()

    stall = Stall(site, reads=True)
    with stall:
        console = start("--config", desk.config, env=stall.env)
        console.find("Reading the Journal. Not Listening Yet…")
    console.card("Unit 7")


def test_apply_now_leaves_a_desk_with_a_stalled_disk_on_duty(site, on_duty, mock):
    stall = Stall(site)
    console = on_duty(env=stall.env)
    console.keys("ctrl+comma")
    console.enabled("Apply Now…")
    with stall:
        console.press("Apply Now…")
        console.press("Sign Off and On")
        console.find("The disk is not responding, so the desk could not start again.")
        console.press("Back")
        mock.alert()
        console.card("Unit 7")
    assert len(mock.received("REGISTER")) == 1
