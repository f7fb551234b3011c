"""The desk's speech, with the test as its server."""

import json
import random

import pytest

from support import bodies
from support.bodies import DESK, NORTH, PSI, SOUTH, UNIT7
from support.call import Call
from support.media import (ACK, AUDIO_SSRC, CAUSE, DENY, EFFICIENT, GRANTED, IDLE, INCOMING, QUEUE,
                           QUEUE_INFO, QUEUE_REQUEST, RELEASE, REQUEST, REVOKE, TAKEN, TALKER,
                           WANTS_ACK, Media, pace, split_frames, talker, write_rtp)
from support.programs import BUILD, Program, Watch
from support.rtpengine import Rtpengine
from support.speech import Sound, decode_pcma, read_wav
from support.tshark import dissect
from support.waiting import eventually


class Driver(Watch):
    """With tests/voice/driver.c's commands."""

    def __init__(self, config, env):
        self.config = config
        Program.__init__(self, BUILD / "tests/voice/driver", config, env=env)

    def voice(self, party=NORTH):
        self.command(f"voice {party}")
        return self.expect("voice")


def invite(site, mock, info=None, **sdp):
    media = site.own(Media())
    media.call = Call(mock, mock.client, PSI, DESK)
    media.answer = media.call.invite(sdp=media.sdp(**sdp), **INCOMING | (info or {}))
    return media.connect(media.answer) if media.answer.status == 200 else media


def speak(desk, media, sentence, party=NORTH):
    """Returns the packets that the test's end has got."""
    desk.command(f"talk {party} {sentence.path}")
    media.expect(REQUEST)
    media.tell(GRANTED)
    frames = round(desk.expect("speech", talker=DESK)["seconds"] * 50)
    media.expect(RELEASE)
    media.tell(IDLE)
    eventually(lambda: len(media.rtp.seen) >= frames * 0.9, "speech")
    return list(media.rtp.seen)


def save(site, desk, hash=None):
    """The desk's last recording, by way of a WAV file."""
    details = json.loads(site.records("speech")[-1]["details"])
    desk.command(f"recording {details['file']} {hash or details['hash']} {site.folder}/saved.wav")
    return desk.expect("done").get("error") or read_wav(site.folder / "saved.wav")


def test_speech_survives_loss_and_reordering_and_is_replayed(site, mock, mayday, reply):
    sound = Sound(site, "desk1", "desk1_mouth", "headset")
    desk = talker(site, "desk1", mock.port, sound, program=Driver)
    media = invite(site, mock)
    packets = speak(desk, media, mayday)
    for number in random.Random(1).sample(range(1, len(packets) - 1), len(packets) // 10):
        packets[number] = None
    packets[40], packets[41] = packets[41], packets[40]

    ear = sound.ear("desk1")
    media.tell(TAKEN, {TALKER: UNIT7.encode()})
    pace(packets, media.send)
    media.tell(IDLE)
    assert reply.likeness(ear.hears(mayday, 0.65)) < 0.6
    desk.expect("speech", talker=UNIT7, seconds=len(packets) / 50)
    assert desk.expect("media")["missing"] == len(packets) // 10
    assert mayday.likeness(save(site, desk)) > 0.65
    assert "has been changed" in save(site, desk, hash="00")

    ear = sound.ear("headset")
    desk.command("speaker headset")
    eventually(lambda: desk.voice()["speakers"] == 3 and not desk.voice()["playing"], "silence")
    desk.command(f"replay {NORTH}")
    eventually(lambda: (status := desk.voice())["playing"] and status["output"] > 0.05, "level")
    ear.hears(mayday, 0.65)


def test_the_microphone_is_shut_unless_the_key_is_held(site, mock):
    sound = Sound(site, "desk1", "desk1_mouth")
    desk = talker(site, "desk1", mock.port, sound, program=Driver)

    def is_shut():
        return desk.voice() and not sound.open_microphones()

    def talk():
        desk.command(f"talk {NORTH}")
        media.expect(REQUEST)
        media.tell(GRANTED)
        desk.expect("floor", state="talking")
        eventually(sound.open_microphones, "microphone")

    # Neither a call, nor a grant in it, nor a request to be listened to.
    media = invite(site, mock, floor="mc_granted;mc_implicit_request")
    media.tell(GRANTED | WANTS_ACK)
    media.expect(ACK)
    media.expect(RELEASE)
    ambient = Call(mock, mock.client, PSI, DESK).invite(
        sdp=media.sdp(), session_type="ambient-listening", request_uri=DESK, user=UNIT7,
        headers={"Priv-Answer-Mode": "Auto"})
    assert ambient.status == 480
    assert mock.message(bodies.info(
        request_uri=DESK, request_type="remotely-initiated-private-call-request")) == 403
    assert is_shut() and not media.rtp.seen

    # Nor a key that waits.
    desk.command(f"talk {NORTH}")
    media.expect(REQUEST)
    media.tell(QUEUE_INFO, {QUEUE: b"\2\1"})
    desk.expect("floor", state="queued", position=2)
    assert is_shut()
    media.tell(TAKEN)
    media.expect(QUEUE_REQUEST)
    media.tell(DENY, {CAUSE: b"\0\7"})
    assert "waiting" in desk.expect("floor", state="denied")["reason"]
    assert is_shut() and not media.rtp.seen

    for end in (lambda: desk.command(f"release {NORTH}"), lambda: desk.command("lose-focus"),
                lambda: media.tell(REVOKE, {CAUSE: b"\0\4"}), lambda: media.call.request("BYE")()):
        media.floor.waiting.clear()
        talk()
        end()
        media.expect(RELEASE)
        eventually(is_shut, "shut microphone")

    desk.command("test-microphone")
    eventually(sound.open_microphones, "microphone")
    desk.command("lose-focus")
    eventually(is_shut, "shut microphone")
    assert dissect(media.floor.seen) == {REQUEST, RELEASE, QUEUE_REQUEST, ACK}


def test_a_missing_device_is_a_fault_until_it_is_back(site, mock):
    sound = Sound(site, "other")
    desk = talker(site, "desk1", mock.port, sound, program=Driver)
    assert "“desk1” is not connected" in desk.expect("speaker", working=False)["reason"]
    desk.expect("microphone", working=False)
    media = invite(site, mock)
    assert "speaker" in desk.voice()["silence"]
    desk.command(f"talk {NORTH}")
    assert "microphone" in desk.expect("floor", state="denied")["reason"]

    sound.plug("desk1")
    unplug = sound.plug("desk1_mouth")
    desk.expect("speaker", working=True)
    desk.expect("microphone", working=True)
    ear = sound.ear("desk1")
    desk.command("test-speaker")
    eventually(lambda: ear.samples().max() > 4000, "tone")

    desk.command(f"talk {NORTH}")
    media.expect(REQUEST)
    media.tell(GRANTED)
    media.hear()
    unplug()
    assert "microphone" in desk.expect("floor", state="revoked")["reason"]
    media.expect(RELEASE)
    sound.pactl("set-sink-mute", "desk1", "1")
    assert "muted" in desk.expect("speaker", working=False)["reason"]

    sound.server.close()
    sound.sinks = ["desk1"]
    sound.start()
    desk.expect("speaker", working=True)


def test_the_selected_call_is_the_loudest(site, mock, mayday, reply):
    sound = Sound(site, "desk1", "desk1_mouth")
    desk = talker(site, "desk1", mock.port, sound, program=Driver)
    north, south = (invite(site, mock, {"group": group}) for group in (NORTH, SOUTH))
    spoken = speak(desk, north, mayday), speak(desk, south, reply, SOUTH)
    desk.command(f"select {SOUTH}")
    desk.voice()
    ear = sound.ear("desk1")
    pace(zip(*spoken), lambda pair: (north.send(pair[0]), south.send(pair[1])))
    assert mayday.likeness(ear.hears(reply, 0.8)) < 0.65


def test_encrypted_call_is_followed_in_silence_and_a_foreign_codec_still_rings(site, mock):
    desk = talker(site, "desk1", mock.port, program=Driver)
    media = invite(site, mock, protocol="RTP/SAVP")
    assert "SRTP" in desk.expect("call", state="joined", audio=False)["reason"]
    assert "m=audio 9 " in media.remote_sdp and "a=inactive" in media.remote_sdp
    status = desk.voice()
    assert status["phase"] == "silent"
    assert "SRTP" in status["silence"] and "SRTP" in status["denial"]

    assert invite(site, mock, {"group": SOUTH}, kind=8, audio="").answer.status == 488
    desk.expect("alert", group=SOUTH, user=UNIT7)
    assert "AMR-WB" in desk.expect("call", group=SOUTH, state="declined")["reason"]


def test_bad_packets_are_dropped_and_counted(site, mock):
    desk = talker(site, "desk1", mock.port)
    media = invite(site, mock)
    stranger = site.own(Media()).connect(media.answer)
    stranger.send(write_rtp(EFFICIENT, 1))
    stranger.tell(TAKEN, {TALKER: b"sip:forged@mc.example"})
    for datagram in b"\x80", write_rtp(EFFICIENT[:-1], 1), write_rtp(b"\xf5\x40", 1), bytes(2000):
        media.send(datagram)
    media.send_floor(bytes.fromhex("82cc0003 00000001 4d435054 04ff0000"))
    desk.expect("media", frames=0, malformed=5, refused=2)
    assert not desk.events("floor")


def test_a_server_that_describes_nothing(site, mock, mayday):
    """As one open server does: no rtpmap, no sequence numbers, and a late second grant."""
    desk = talker(site, "desk1", mock.port)
    desk.command(f"talk {NORTH} {mayday.path}")
    offer = mock.expect("INVITE")
    media = site.own(Media()).connect(offer)
    assert "mc_implicit_request" in media.remote_sdp
    mock.reply(offer, 200, {"Contact": f"<sip:{mock.address}>"},
               media.sdp(audio="a=sendrecv\r\n", floor="MCPTT mc_priority=0;mc_queueing"))
    ssrc = media.expect(REQUEST).ssrc
    media.tell(GRANTED, {AUDIO_SSRC: ssrc + b"\0\0"})
    assert media.hear()[8:12] == ssrc
    media.tell(REVOKE, {CAUSE: b"\0\2"})
    desk.expect("floor", state="revoked")
    media.expect(RELEASE)
    media.tell(IDLE)
    media.tell(GRANTED)
    media.expect(RELEASE)

    # It relays two at once, and their layout shows only in their lengths.
    for number in range(10):
        for source in 1, 2:
            media.send(write_rtp(b"\xf0\x04" + bytes(17), number, ssrc=source))
    media.tell(IDLE)
    for _ in range(2):
        heard = desk.output.take(lambda line: line["event"] == "speech" and "talker" not in line,
                                 "speech")
        with open(heard["file"], "rb") as recording:
            assert split_frames(recording.read()) == [b"\x04" + bytes(17)] * 10


@pytest.mark.parametrize("aligned", [False, True])
def test_rtpengine_exchanges_speech_with_us(site, mock, mayday, reply, aligned):
    """It decodes ours to PCMA, and encodes that again for us."""
    engine = Rtpengine(site)
    desk = talker(site, "desk1", mock.port, program=Driver, octet_align=str(aligned).lower())
    desk.command(f"call {NORTH}")
    offer = mock.expect("INVITE")
    media = site.own(Media()).connect(offer)
    assert ("octet-align=1" in media.remote_sdp) == aligned

    # It gets the audio alone, and the test is the floor control server.
    onward = engine.command("offer", "call", sdp=media.remote_sdp.split("m=application")[0],
                            codec={"mask": ["AMR-WB"], "transcode": ["PCMA"]})
    audio, floor = media.sdp(8, "a=rtpmap:8 PCMA/8000\r\n")[1].split("m=application")
    answer = engine.command("answer", "call", sdp=audio, **{"to-tag": "b"})
    mock.reply(offer, 200, {"Contact": f"<sip:{mock.address}>"},
               ("application/sdp", f"{answer}m=application{floor}c=IN IP4 127.0.0.1\r\n"))
    media.remote[0] = engine.find_address(onward)
    desk.expect("call", state="joined", audio=True)

    packets = speak(desk, media, mayday)
    heard = decode_pcma(b"".join(packet[12:] for packet in packets))
    assert mayday.likeness(heard) > 0.85 and reply.likeness(heard) < 0.6

    media.tell(TAKEN, {TALKER: UNIT7.encode()})
    pace(packets, media.send)
    media.tell(IDLE)
    desk.expect("speech", talker=UNIT7)
    heard = save(site, desk)
    assert mayday.likeness(heard) > 0.75 and reply.likeness(heard) < 0.6
