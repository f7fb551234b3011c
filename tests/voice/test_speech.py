"""Our own radio, server and desk, with sentences through null sinks."""

import hashlib
import json
import os
from pathlib import Path

import pytest

from support.bodies import DESK, DESK2, NORTH, PSI, UNIT7, UNIT8
from support.call import Call
from support.disks import Disk
from support.media import serve, talker
from support.programs import TESTS, Watch, run
from support.speech import Sound
from support.waiting import eventually

SHIPPED = TESTS.parent / "data/exercise/speech"


def test_a_sentence_goes_from_radio_to_desk_and_back(site, mayday, reply):
    sound = Sound(site, "desk1", "desk1_mouth", "unit7", "unit7_mouth")
    server = site.server()
    desk = talker(site, "desk1", server.port, sound)
    radio = talker(site, "unit7", server.port, sound, octet_align="true")
    radio.request(f"call {NORTH} --emergency --alert")
    desk.expect("alert", user=UNIT7)
    desk.expect("call", state="joined", audio=True)

    for mouth, name, user, listener, ear, said, other in [
            (radio, "unit7", UNIT7, desk, sound.ear("desk1"), mayday, reply),
            (desk, "desk1", DESK, radio, sound.ear("unit7"), reply, mayday)]:
        ear.forget()
        mouth.command(f"talk {NORTH}")
        mouth.expect("floor", group=NORTH, state="talking")
        listener.expect("floor", state="taken", talker=user)
        eventually(sound.open_microphones, "microphone")
        sound.say(said, f"{name}_mouth")
        assert other.likeness(ear.hears(said)) < 0.6
        mouth.command(f"release {NORTH}")
        assert listener.expect("speech", group=NORTH, talker=user)["seconds"] > 1


def test_a_declined_call_is_joined_when_it_becomes_an_emergency(site, mock):
    desk = talker(site, "desk1", mock.port)
    assert Call(mock, mock.client, PSI, DESK).invite(
        session_type="prearranged", request_uri=DESK, user=UNIT7, group=NORTH).status == 480
    mock.tell(user=UNIT7, group=NORTH, emergency=True)
    invite = mock.expect("INVITE")
    assert invite.info["request_uri"] == NORTH and "emergency" not in invite.info
    Call(mock, mock.client, PSI, DESK, invite).accept(invite)
    desk.expect("call", state="joined", audio=True)


def test_check_names_the_devices(site, mock):
    sound = Sound(site, "desk1")
    config = site.config("desk1", mock.port, {"calls": {"emergency": "join"}})
    said = run("tocsin-cli", "--config", config, "check", env=sound.env).stdout
    assert "Speaker: desk1" in said and "No microphone is connected" in said


def test_recordings_are_verified_and_removed(site):
    server = site.server()
    desk = talker(site, "desk1", server.port, calls={"ordinary": "join"})
    radio = talker(site, "unit7", server.port, record="false")
    radio.command(f"talk {NORTH} {SHIPPED / 'reply.awb'}")
    path = Path(desk.expect("speech", talker=UNIT7)["file"])
    assert "file" not in radio.expect("speech", talker=UNIT7)
    details = json.loads(site.records("speech")[0]["details"])
    assert details["hash"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert "1 recording" in run("tocsin-cli", "--config", desk.config, "verify").stdout

    desk.close()
    path.write_bytes(path.read_bytes()[:-1])
    result = run("tocsin-cli", "--config", desk.config, "verify")
    assert result.returncode == 1 and "has been changed" in result.stderr

    os.utime(path, (0, path.stat().st_mtime - 31 * 86400))
    desk = talker(site, "desk1", server.port)
    desk.expect("speech-removed", file=str(path))
    eventually(lambda: not path.exists(), "removal")
    assert run("tocsin-cli", "--config", desk.config, "verify").returncode == 0


def test_a_full_disk_costs_the_recording_and_not_the_journal(site, mayday):
    server = site.server()
    radio = talker(site, "unit7", server.port)
    disk = Disk(site)
    desk = talker(site, "desk1", server.port, calls={"ordinary": "join"},
                  program=lambda config, env: Watch(config, disk.prefix, env=env))
    radio.command(f"talk {NORTH} {mayday.path}")
    speech = desk.expect("speech", talker=UNIT7)
    assert "file" not in speech and "kept for the journal" in speech["reason"]
    desk.expect("recording", working=False)
    assert not desk.events("journal")


def test_private_call_rings_and_is_declined_cancelled_or_answered(site, mayday):
    server = serve(site)
    desk, radio = (talker(site, name, server.port) for name in ["desk1", "unit7"])
    for ender, party, outcome in (radio, DESK, "refused"), (desk, UNIT7, "failed"):
        desk.command(f"call {UNIT7}")
        radio.expect("call", user=DESK, state="ringing")
        ender.request(f"leave {party}")
        radio.expect("call", user=DESK, state="declined")
        desk.expect("request", command="call", outcome=outcome)

    desk.command(f"talk {UNIT7} {mayday.path}")
    radio.expect("call", state="ringing")
    radio.request(f"call {DESK}")
    desk.expect("floor", user=UNIT7, state="talking")
    radio.expect("speech", user=DESK, talker=DESK)
    radio.request(f"call {DESK} --emergency")
    desk.expect("alert", user=UNIT7, kind="private")
    radio.request(f"leave {DESK}")
    desk.expect("call", user=UNIT7, state="left")
    assert desk.active() == [UNIT7]


def test_private_emergency_is_answered_and_rights_hold(site):
    site.profile("unit7", ["allow-private-call", "allow-private-call-to-any-user",
                           "allow-emergency-private-call"])
    site.profile("desk1", ["allow-private-call-participation"])
    site.profile("desk2", ["allow-private-call-participation"])
    server = site.server()
    desk, radio = (talker(site, name, server.port) for name in ["desk1", "unit7"])
    assert radio.request(f"call {DESK} --emergency")["outcome"] == "confirmed"
    desk.expect("alert", user=UNIT7, kind="private")
    desk.expect("call", user=UNIT7, state="joined", audio=True)
    assert "127" in radio.request(f"call {UNIT8}")["reason"]
    assert "not signed on" in radio.request(f"call {DESK2}")["reason"]
    radio.request(f"leave {DESK}")
    desk.expect("call", state="left")
    assert "107" in desk.request(f"call {UNIT7}")["reason"]
    assert desk.request(f"call {UNIT7} --emergency")["outcome"] == "not-authorised"


@pytest.mark.parametrize("contents, cause", [(None, "Check the path"), (b"ID3", "neither")])
def test_a_bad_file_starts_no_call(site, mock, contents, cause):
    desk = talker(site, "desk1", mock.port)
    path = site.write("a.wav", contents) if contents else site.folder / "absent.wav"
    desk.command(f"talk {NORTH} {path}")
    assert cause in desk.expect("floor", state="denied")["reason"]
    assert not mock.received("INVITE")
