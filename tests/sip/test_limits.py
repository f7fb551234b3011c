"""Past a limit the refusal is quick and says why. No text can pose as another, or break a line."""

import gzip
import os
import re
import select
import socket
import unicodedata

import pytest

from support import bodies
from support.bodies import DESK, INFO, LOCATION, NORTH, PSI, UNIT7, UNIT8
from support.programs import run
from support.sip import over_tcp
from support.site import NAMES

KIB = 1024
ALERT = bodies.info(request_uri=NORTH, user=UNIT7, group=NORTH, alert=True, client_id="c")[1]
CANCELLATION = ALERT.replace(">true<", ">false<")
ACCEPT = {"Accept-Contact": f"*;{bodies.ICSI_TAG};require;explicit"}


def holding(extra, xml=ALERT):
    return xml.replace("</mcptt-Params>", extra + "</mcptt-Params>")


def of_depth(depth, xml=ALERT):
    return holding("<a>" * (depth - 2) + "</a>" * (depth - 2), xml)


def of_size(size, xml=ALERT):
    return holding(" " * (size - len(xml)), xml)


def with_attributes(count, xml=ALERT):
    return holding("<a " + " ".join(f'a{n}=""' for n in range(count)) + "/>", xml)


def with_entities(xml=ALERT):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    return f'<!DOCTYPE mcpttinfo [<!ENTITY e0 "x">{entities}]>' + holding("<a>&e10;</a>", xml)


def beyond_limits(xml):
    return [(of_size(64 * KIB + 1, xml), "limit of 64 KiB"), (of_size(250 * KIB, xml), "64 KiB"),
            (of_depth(65, xml), "limit of 64."), (of_depth(9000, xml), "limit of 64."),
            (with_attributes(257, xml), "limit of 256"), (with_attributes(6000, xml), "of 256"),
            (with_entities(xml), "DOCTYPE"), (with_entities(xml).encode("utf-16"), "DOCTYPE")]


AT_THE_LIMITS = [of_size(64 * KIB), of_depth(64), with_attributes(256)]


def send_large(peer, destination, sender, body, headers=None):
    """The answer to a MESSAGE that may be too large for a datagram."""
    return over_tcp(peer.build("MESSAGE", PSI, sender, ACCEPT | (headers or {}), body), destination)


def test_desk_rings_for_an_alert_past_a_limit(desk, mock):
    for xml in AT_THE_LIMITS:
        assert send_large(mock, mock.client, PSI, (INFO, xml)).status == 200
        desk.expect("alert", user=UNIT7)

    no_receipt = holding("<alert-ind-rcvd>false</alert-ind-rcvd>")
    prefixed = re.sub("<(/?)", r"<\1mc-1.0:", of_size(65 * KIB))
    for xml, reason in [*beyond_limits(ALERT), (of_size(65 * KIB, no_receipt), "64 KiB"),
                        (prefixed, "64 KiB")]:
        assert send_large(mock, mock.client, PSI, (INFO, xml)).status == (
            413 if "KiB" in reason else 400), reason
        assert reason in desk.expect("alert", unidentified=True)["reason"]


def test_desk_ends_nothing_past_a_limit(desk, mock):
    mock.alert()
    for xml, reason in beyond_limits(CANCELLATION):
        assert send_large(mock, mock.client, PSI, (INFO, xml)).status == (
            413 if "KiB" in reason else 400), reason
        assert reason in desk.expect("bad-message")["reason"]
    assert desk.active() == [UNIT7]


def test_compression_does_not_lift_the_limit(desk, mock):
    body = INFO, gzip.compress(of_size(20 * KIB * KIB).encode())
    assert send_large(mock, mock.client, PSI, body, {"Content-Encoding": "gzip"}).status == 413
    assert "64 KiB" in desk.expect("alert", unidentified=True)["reason"]


def test_location_past_a_limit_costs_only_the_position(desk, mock):
    xml = bodies.location(60, 25, after="<a>" * 100 + "</a>" * 100)[1]
    mock.alert((LOCATION, xml))
    assert "unreadable" in desk.expect("alert", user=UNIT7)["no_position"]


def test_deep_multipart_still_rings(desk, mock):
    kind, body = INFO, ALERT
    for level in range(1, 301):
        body = f"--{level}\r\nContent-Type: {kind}\r\n\r\n{body}\r\n--{level}--"
        kind = f"multipart/mixed;boundary={level}"
        if level == 8:
            assert mock.message((kind, body)) == 200
            desk.expect("alert", user=UNIT7)
    assert mock.message((kind, body)) == 415
    desk.expect("alert", unidentified=True)


def test_server_refuses_past_a_limit(site):
    server = site.server()
    unit, desk = (site.radio(name, server).sign_on(NORTH) for name in ["unit7", "desk1"])
    for xml, reason in beyond_limits(ALERT):
        response = send_large(unit, unit.server, UNIT7, (INFO, xml))
        assert response.status == (413 if "KiB" in reason else 400), reason
        assert reason in response["Warning"]
        server.said(reason)
    assert not desk.received("MESSAGE")

    for xml in AT_THE_LIMITS:
        assert send_large(unit, unit.server, UNIT7, (INFO, xml)).status == 200
        assert desk.hear()["user"] == UNIT7


def test_server_passes_on_nothing_that_would_block_a_member(site):
    server = site.server()
    unit, desk = (site.radio(name, server).sign_on(NORTH) for name in ["unit7", "desk1"])
    room = 64 * KIB - len(bodies.join((INFO, ALERT), bodies.location(60, 25))[1])
    response = send_large(unit, unit.server, UNIT7,
                          bodies.join((INFO, ALERT), bodies.location(60, 25, after=" " * room)))
    assert response.status == 200 and desk.hear()["alert"] is True
    assert len(desk.last_heard.body) < 2 * KIB and "<latitude" in desk.last_heard.parts[LOCATION]

    priority = f"<user-requested-priority>{'0' * 64900}</user-requested-priority>"
    assert send_large(unit, unit.server, UNIT7, (INFO, holding(priority))).status == 200
    assert desk.hear() == {"user": UNIT7, "group": NORTH, "alert": True, "org": "Süd Rescue"}


def test_xml_opens_no_file_and_no_connection(site, mock):
    """A program that opened the pipe would hang, and one that connected would be seen."""
    listener = site.own(socket.create_server(("127.0.0.1", 0)))
    os.mkfifo(site.folder / "pipe")
    desk, server = site.watch("desk1", mock.port).ready(), site.server()
    unit = site.radio("unit7", server).sign_on(NORTH)

    for url in f"http://127.0.0.1:{listener.getsockname()[1]}/", (site.folder / "pipe").as_uri():
        for xml, status in [
            (f'<!DOCTYPE mcpttinfo SYSTEM "{url}">' + ALERT, 400),
            (f'<!DOCTYPE mcpttinfo [<!ENTITY % p SYSTEM "{url}">%p;]>' + ALERT, 400),
            (f'<!DOCTYPE a [<!ENTITY e SYSTEM "{url}">]>' + holding("<mc-org>&e;</mc-org>"), 400),
            (f'<?xml-stylesheet href="{url}"?>' + holding(
                f'<mc-org><include xmlns="http://www.w3.org/2001/XInclude" href="{url}" '
                'parse="text"/></mc-org>'), 200),
        ]:
            assert mock.message((INFO, xml)) == status
            assert unit.request("MESSAGE", (INFO, xml)).status == status
            assert "org" not in desk.expect("alert")
    assert select.select([listener], [], [], 0)[0] == []


@pytest.mark.parametrize("name, content, reason", [
    ("profiles/desk1.xml", None, "limit of 16 MiB"), ("groups/north.xml", None, "limit of 16 MiB"),
    ("areas.geojson", None, "limit of 16 MiB"), ("*.conf", None, "limit of 16 MiB"),
    ("profiles/desk1.xml", "<a>" * 100000, "limit of 64"),
    ("groups/north.xml", with_entities(), "DOCTYPE"),
    ("areas.geojson", "[" * 100000, "limit of 64"),
    ("*.conf", "[a]\n" + "".join(f"key{n}=\n" for n in range(100000)), "is missing"),
], ids=["large-profile", "large-group", "large-layer", "large-configuration", "deep-profile",
        "entities", "deep-layer", "many-keys"])
def test_files_past_a_limit(site, name, content, reason):
    site.write("areas.geojson", '{"type": "FeatureCollection", "features": []}')
    desk = site.config("desk1", 9, {"map": {"layers": "areas.geojson"}})
    server = site.server_config(areas="areas.geojson")
    for path in site.folder.glob(name):
        if content is None:
            os.truncate(path, 16 * KIB * KIB + 1)
        else:
            path.write_text(content)

    for command in ["tocsin-cli", "--config", desk, "watch"], ["tocsin-server", "--config", server]:
        does_without = name == "areas.geojson" and "watch" in command
        result = run(*command[:-1], "alerts") if does_without else run(*command)
        assert result.returncode == (0 if does_without else 2)
        assert reason in result.stderr and name[1:] in result.stderr


# Direction overrides and isolates, zero widths, joiners, fillers, selectors, tags and controls.
INVISIBLE = ("\u202e\u2066\u200f\u061c\u200b\u2060\ufeff\u00ad\u200c\u200d\u034f\u3164\u2800\ufe0f"
             "\U000e0041\x7f\x85\x9b")


def test_invisible_characters_pose_as_nobody(desk, mock):
    mock.alert()
    desk.expect("alert", user=UNIT7, name="Unit 7")
    for number, character in enumerate(INVISIBLE):
        twin = UNIT7.replace("@", character + "@")
        mock.tell(user=twin, group=NORTH, alert=False)
        mock.alert(user=twin, group=f"tel:{number}", org=f"A{character}\r\n\u2028B", alias=twin)
        alert = desk.expect("alert")
        assert alert["user"] == alert["alias"] == "sip:unit7\ufffd@mc.example", ascii(character)
        assert alert["org"] == "A\ufffd  B" and "name" not in alert
    assert UNIT7 in desk.active()


def test_names_keep_the_joiners_that_their_scripts_need(site, mock):
    persian = "علی\u200cرضا 👩\u200d⚕\ufe0f"
    site.group("north", NAMES | {"unit7": persian, "unit8": "Unit\u200d 7\u202e"})
    (site.folder / "groups/south.xml").unlink()
    desk = site.watch("desk1", mock.port).ready()
    mock.alert()
    desk.expect("alert", name=persian)
    mock.alert(user=UNIT8)
    desk.expect("alert", name="Unit\ufffd 7\ufffd")


def test_nothing_breaks_a_log_line(site):
    server = site.server()
    unit = site.radio("unit7", server).sign_on(NORTH)
    hostile = ["<a\u200d\u061c/>", "<a xmlns='&#10;forged'><![CDATA[\nforged\u2028\u202e\x85",
               "<a>\x1b[2J\nforged</a>", b"<a \xff\r\nforged"]
    for xml in hostile:
        response = unit.request("MESSAGE", (INFO, xml))
        assert response.status == 400 and len(response.all("Warning")) == 1
    server.close()

    assert len(server.log.seen) == len(hostile)
    for line in server.log.seen:
        assert line.startswith("tocsin-server: Refused a request from " + UNIT7)
        assert not {"Cc", "Cf", "Zl", "Zp"} & set(map(unicodedata.category, line[:-1])), ascii(line)


def test_warning_of_a_refusal_is_one_plain_line(desk, mock):
    desk.command("raise")
    mock.reply(mock.expect("MESSAGE"), 403, {"Warning": f'399 a "no\u202e\u2028{DESK}"'})
    assert f"no\ufffd {DESK}" in desk.expect("request", outcome="refused")["reason"]
