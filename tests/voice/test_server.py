"""Floor control and the relay, with the test as the members."""

import pytest

from support.bodies import DESK, NORTH, PSI, UNIT7, UNIT8
from support.call import Call
from support.media import (ACK, ALIGNED, AUDIO_SSRC, CAUSE, DENY, EFFICIENT, GRANTED, IDLE, QUEUE,
                           QUEUE_INFO, RELEASE, REQUEST, REVOKE, TAKEN, TALKER, WANTS_ACK,
                           Media, find_ports, serve, write_rtp)
from support.programs import run
from support.tshark import dissect


def join(site, server, name, **sdp):
    media = site.own(Media())
    media.radio = site.radio(name, server).sign_on(NORTH)
    media.call = Call(media.radio, media.radio.server, media.radio.id, PSI)
    return media.connect(media.call.invite(sdp=media.sdp(**sdp), request_uri=NORTH))


def cause(number):
    return {CAUSE: bytes([0, number])}


def test_only_the_holder_is_heard_in_each_members_layout(site):
    server = serve(site)
    holder = join(site, server, "unit7", floor="mc_implicit_request;mc_granted")
    assert "mc_implicit_request" in holder.remote_sdp and "mc_granted" not in holder.remote_sdp
    other = join(site, server, "unit8", kind=99, fmtp="octet-align=1", floor=None)
    holder.tell(REQUEST)
    ssrc = holder.expect(GRANTED).fields[AUDIO_SSRC]
    late = join(site, server, "medic3")
    late.expect(TAKEN, {TALKER: UNIT7.encode(), AUDIO_SSRC: ssrc})

    other.tell(REQUEST)
    other.expect(DENY, cause(1))
    other.send(write_rtp(ALIGNED, 1, 99))
    other.expect(REVOKE, cause(3))
    stranger = site.own(Media())
    stranger.remote = holder.remote
    stranger.send(write_rtp(EFFICIENT, 2))
    stranger.tell(RELEASE)
    holder.send(write_rtp(EFFICIENT[:-1], 3))
    holder.send(write_rtp(EFFICIENT, 4))
    number = int.from_bytes(ssrc[:4], "big")
    assert other.hear() == write_rtp(ALIGNED, 4, 99, number)
    assert late.hear() == write_rtp(EFFICIENT, 4, 97, number)

    late.tell(REQUEST)
    late.expect(QUEUE_INFO, {QUEUE: b"\1\0"})
    holder.tell(RELEASE | WANTS_ACK)
    holder.expect(ACK)
    late.expect(GRANTED)
    late.tell(RELEASE)
    late.expect(IDLE)
    assert not holder.rtp.seen
    assert dissect(holder.floor.seen + other.floor.seen + late.floor.seen) == {
        GRANTED, TAKEN, DENY, IDLE, REVOKE, QUEUE_INFO, ACK}
    server.close()
    server.said("1 malformed, 2 from strangers")


@pytest.mark.parametrize("first", ["emergency", "dispatcher"])
def test_pre_emption(site, first):
    server = serve(site, floor_priority=first)
    member, desk, caller = (join(site, server, name) for name in ["unit8", "desk1", "unit7"])
    caller.radio.ask(alert=True)
    order = [(member, UNIT8), (desk, DESK), (caller, UNIT7)]
    if first == "dispatcher":
        order[1:] = order[:0:-1]

    member.tell(REQUEST)
    member.expect(GRANTED)
    for (lower, _), (higher, user) in zip(order, order[1:]):
        higher.tell(REQUEST)
        lower.expect(REVOKE, cause(4))
        lower.tell(RELEASE)
        higher.expect(GRANTED)
        lower.expect(TAKEN, {TALKER: user.encode()})

    lower.floor.waiting.clear()
    lower.tell(REQUEST)
    lower.expect(QUEUE_INFO)
    higher.tell(REQUEST)
    higher.expect(GRANTED)
    assert REVOKE not in [message.kind for message in higher.floor.seen]


def test_talk_limit_being_alone_and_the_range_of_ports(site):
    server = serve(site, talk_limit=1, media_ports="4100-4999", media_address="127.0.0.1")
    member = join(site, server, "unit7")
    assert all(4100 <= port <= 4999 for port in find_ports(member.remote_sdp))
    member.tell(REQUEST)
    member.expect(DENY, cause(3))
    join(site, server, "unit8")
    member.tell(REQUEST)
    member.expect(GRANTED)
    member.send(write_rtp(EFFICIENT, 1))
    member.expect(REVOKE, cause(2))


def test_a_flood_is_not_relayed_and_an_alert_passes_it(site):
    server = serve(site)
    holder, desk = (join(site, server, name) for name in ["unit7", "desk1"])
    holder.tell(REQUEST)
    holder.expect(GRANTED)
    for number in range(20000):
        holder.send(write_rtp(EFFICIENT, number))
        if number == 10000:
            assert holder.radio.ask(alert=True).status == 200
        # A server that got no turn would find only what fits its socket, which is under the limit.
        if number % 1000 == 999:
            holder.tell(REQUEST)
            holder.expect(GRANTED)
    assert desk.radio.hear()["alert"] is True
    server.close()
    assert " 0 over" not in server.said("over a member’s limit")


@pytest.mark.parametrize("key, value, fix", [
    ("media_ports", "4000", "range"), ("media_ports", "4001-4004", "four ports"),
    ("media_address", "relay.example", "numeric"), ("talk_limit", "0", "300")])
def test_bad_settings(site, key, value, fix):
    result = run("tocsin-server", "--config", site.server_config(**{key: value}))
    assert result.returncode == 2 and fix in result.stderr
