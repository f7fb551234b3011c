"""What other MCPTT software puts on the wire means the same as the schema's form."""

import base64
import gzip
import quopri
import re
import xml.etree.ElementTree as ET
import zlib

import pytest

from support import bodies, schemas
from support.bodies import DESK, INFO, LOCATION, NORTH, PIDF, PSI, SOUTH, UNIT7, UNIT8, uri
from support.sip import Peer

ORG = "Süd & Škoda"
LAT, LON = -33.4489, -70.6693
ACCURACY = ("<horizontalaccuracy><onebyteunsignedhalfrange>10</onebyteunsignedhalfrange>"
            "</horizontalaccuracy>")
TIME = "<locTimestamp>2025-03-09T14:05:00Z</locTimestamp>"
POSITION = bodies.location(LAT, LON, f"<anyExt>{ACCURACY}</anyExt>", f"<anyExt>{TIME}</anyExt>")
ENCRYPTED = ('type="Encrypted"><EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#">'
             "<CipherData><CipherValue>0</CipherValue></CipherData></EncryptedData>")
WRAPPER = r"<(mcptt(?:URI|String|Boolean)|threebytes|onebyteunsignedhalfrange)>(.*?)</\1>"


def sub(pattern, replacement, count=0):
    return lambda xml: re.sub(pattern, replacement, xml, count=count)


def prefixed(prefix, declared=True):
    return lambda xml: re.sub("<(/?)", rf"<\1{prefix}:", xml).replace(
        "xmlns=", f"xmlns:{prefix}=" if declared else "unused=")


def declared(name, codec=None):
    return lambda xml: f'<?xml version="1.0" encoding="{name}"?>\r\n{xml}'.encode(codec or name)


def backwards(xml):
    root = ET.fromstring(xml)
    for element in root.iter():
        element[:] = reversed(element)
    return ET.tostring(root, "unicode")


# Each rewrites one document.
XML_FORMS = {
    "no namespace": sub(' xmlns=".*?"', ""),
    "prefix": prefixed("mc-1.0"),
    "undeclared prefix": prefixed("p", declared=False),
    "comments": lambda xml: "<!-- a --><?b c?>\n" + xml.replace("</", "<!-- 0 --></"),
    "blank lines": lambda xml: '\r\n\r\n<?xml\tversion="1.0"?>' + xml.replace("><", ">\r\n\r\n<"),
    "white space around values": sub(">([^<]+)<", ">\r\n\t \\1 \n<"),
    "no type": sub(' type="Normal"', ""),
    "bare": lambda xml: re.sub(WRAPPER, r"\2", xml.replace(' type="Normal"', "")),
    "bare and wrapped": sub(WRAPPER, r"\2", 2),
    "other wrapper": sub("mcpttURI|mcpttBoolean", "mcpttString"),
    "1 and 0": lambda xml: xml.replace(">true<", ">1<").replace(">false<", ">0<"),
    "capitals": sub("</?[\\w-]+|>true|>false", lambda found: found[0].upper()),
    "CDATA": sub(">([^<&]+)<", r"><![CDATA[\1]]><"),
    "character references": sub(">([^<])", lambda found: f">&#{ord(found[1])};"),
    "any order": backwards,
    "anyExt under the root": sub("(<anyExt>.*</anyExt>)(</mcptt-Params>)", r"\2\1"),
    "nothing in anyExt": sub("</?anyExt>", ""),
    "everything in anyExt": sub("(<mcptt-Params>)(.*)(</mcptt-Params>)",
                                r"\1<anyExt>\2</anyExt>\3"),
    "unknown elements": sub("(<[^/][^>]*>)", r'\1<v:x xmlns:v="urn:v">0</v:x>'),
    "unknown elements beside bare values": sub(WRAPPER, r"<x>0</x>\2"),
    "known names in an unknown element": sub(
        "<mcptt-Params>|<CurrentLocation>",
        r"\g<0><last><alert-ind>false</alert-ind><latitude>1</latitude></last>"),
    "terminator": lambda xml: xml + "\0",
    "UTF-8 with a mark": declared("UTF-8", "utf-8-sig"),
    "UTF-16": declared("UTF-16"),
    "UTF-16BE": declared("UTF-16BE"),
    "UTF-16LE, undeclared": lambda xml: (xml + "\r\n").encode("utf-16-le"),
    "UTF-16 and a terminator": lambda xml: xml.encode("utf-16") + b"\0",
    "UTF-32": declared("UTF-32"),
    "Latin-1, as Windows writes it": declared("ISO-8859-1", "cp1252"),
    "Latin-2": declared("ISO-8859-2"),
    "Latin-9, loosely declared": lambda xml: (
        f"<?xml version = '1.0'{' ' * 50}encoding = 'iso-8859-15'?>{xml}".encode("iso-8859-15")),
    "Windows-1252, undeclared": lambda xml: xml.encode("cp1252"),
    "Windows-1252 that claims UTF-8": declared("UTF-8", "cp1252"),
    "UTF-8 that claims UTF-16": declared("UTF-16", "utf-8"),
    "UTF-8 that claims Latin-1": declared("ISO-8859-1", "utf-8"),
}


def encoded(text):
    return text.encode() if isinstance(text, str) else text


def multipart(parts, kind="multipart/mixed;boundary=b", boundary="b", end="\r\n",
              head="Content-Type: {kind}\r\n", code=encoded, before="", after="--{boundary}--\r\n"):
    body = before.encode()
    for part_kind, text in parts:
        data = code(text)
        body += f"--{boundary}{end}{head.format(kind=part_kind, length=len(data))}{end}".encode()
        body += data + end.encode()
    return kind, body + after.format(boundary=boundary).encode()


def packed(**options):
    return lambda parts: multipart(parts, **options)


def other_service(name):
    xml = bodies.info(user=UNIT8, group=SOUTH, alert=True)[1]
    return INFO.replace("mcptt", name), re.sub("mcptt(?!Boolean|URI)", name, xml)


# Each makes a body of the parts.
BODY_FORMS = {
    "quoted boundary": packed(kind='multipart/mixed;boundary="a (b);c=d"', boundary="a (b);c=d"),
    "spaces around the boundary": packed(kind="Multipart/Mixed ; BOUNDARY = b"),
    "boundary among others": packed(
        kind='multipart/related;start="<a;boundary=c>";x-boundary=d;boundary=b;type="a/b"'),
    "no boundary": packed(kind="multipart/mixed"),
    "boundary with its dashes": packed(kind="multipart/mixed;boundary=--b"),
    "padded delimiters": lambda parts: (lambda kind, body: (
        kind, body.replace(b"--b\r\n", b"--b \t\r\n")))(*multipart(parts)),
    "preamble and epilogue": packed(before="MIME follows.\r\n", after="--b--\r\nThe end.\r\n"),
    "no last delimiter": packed(after=""),
    "line feeds": packed(end="\n", head="Content-Type: {kind}\n"),
    "no space after the colon": packed(head="content-type:{kind}\r\n"),
    "compact part header": packed(head="c: {kind}\r\n"),
    "folded part header": packed(head="Content-Type :\r\n\t{kind}\r\n"),
    "more part headers": packed(
        head="Content-Length: {length}\r\nContent-Type: {kind}\r\nContent-ID: <a@b>\r\n"
             "Content-Transfer-Encoding: binary\r\n"),
    "type in capitals": lambda parts: multipart([(kind.upper(), xml) for kind, xml in parts]),
    "charset UTF-8": packed(head="Content-Type: {kind}; charset=UTF-8\r\n"),
    "charset Latin-2": packed(head='Content-Type: {kind};Charset="ISO-8859-2"\r\n',
                              code=lambda xml: xml.encode("iso-8859-2")),
    "charset UTF-16": packed(head="Content-Type: {kind};charset=utf-16\r\n",
                             code=lambda xml: xml.encode("utf-16")),
    "charset wrong": packed(head="Content-Type: {kind};charset=ISO-8859-1\r\n"),
    "charset unknown": packed(head="Content-Type: {kind};charset=x-none\r\n",
                              code=lambda xml: xml.encode("cp1252")),
    "base64": packed(head="Content-Transfer-Encoding: BASE64\r\nContent-Type: {kind}\r\n",
                     code=lambda xml: base64.encodebytes(xml.encode())),
    "quoted-printable": packed(
        head="Content-Type: {kind}\r\nContent-Transfer-Encoding:quoted-printable\r\n",
        code=lambda xml: quopri.encodestring(xml.encode()).replace(b"\n", b"\r\n")),
    "part order": lambda parts: multipart(parts[::-1]),
    "nested": lambda parts: multipart(
        [multipart([part], "multipart/related;boundary=b1", "b1") for part in parts]),
    "unknown parts": lambda parts: multipart(
        [("image/png", b"\x89PNG\r\n\0--b\n--bb\r\n"), (INFO + "-patch", "<a/>"), *parts,
         ("text/plain", "")]),
    "beside other services": lambda parts: multipart(
        [other_service("mcdata"), other_service("mcvideo"), *parts]),
}

COMPACT = {b"Via": b"v", b"From": b"f", b"To": b"t", b"Call-ID": b"i", b"Content-Type": b"c",
           b"Content-Length": b"l", b"Accept-Contact": b"a", b"Contact": b"m"}


def headers(change):
    def form(data):
        head, _, body = data.partition(b"\r\n\r\n")
        start, *lines = head.split(b"\r\n")
        lines = [change(*line.split(b": ", 1)) for line in lines]
        return b"\r\n".join([start, *filter(None, lines), b"", body])
    return form


def extra(line):
    return lambda data: data.replace(b"\r\n", b"\r\n" + line + b"\r\n", 1)


def compressed(header, compress):
    def form(data):
        head, _, body = data.partition(b"\r\n\r\n")
        body = compress(body)
        head = re.sub(rb"Length: \d+", b"Length: %d" % len(body), head)
        return b"\r\n".join([head, header, b"", body])
    return form


# Each rewrites a whole request.
SIP_FORMS = {
    "compact": headers(lambda name, value: COMPACT.get(name, name) + b":" + value),
    "lower case": headers(lambda name, value: name.lower() + b": " + value),
    "upper case": headers(lambda name, value: name.upper() + b" :\t" + value),
    "folded": lambda data: data.replace(b": multipart/mixed;", b":\r\n multipart/mixed;\r\n\t"),
    "no length": headers(lambda name, value: name != b"Content-Length" and name + b": " + value),
    "unknown header": extra(b"X-Vendor: \xff;;"),
    "garbled header": extra(b"Date: yesterday"),
    "identity": extra(b"Content-Encoding: identity"),
    "gzip": compressed(b"Content-Encoding: gzip", gzip.compress),
    "deflate": compressed(b"e: Deflate", zlib.compress),
}


def forms(*parts):
    """Every way to send the parts: a name, a body, and what to do to the request."""
    yield "clean", multipart(parts), bytes
    for name, form in XML_FORMS.items():
        yield name, multipart([(kind, form(xml)) for kind, xml in parts]), bytes
    for name, form in BODY_FORMS.items():
        yield name, form(list(parts)), bytes
    for name, form in SIP_FORMS.items():
        yield name, multipart(parts), form


def deliver(mock, body, form=bytes):
    return mock.send(form(mock.build("MESSAGE", DESK, PSI, body=body)), mock.client)().status


def meaning(alert):
    return {key: value for key, value in alert.items()
            if key not in ("id", "seq", "time", "since", "repeats")}


def test_desk_reads_every_form(desk, mock):
    alert = bodies.info(request_uri=DESK, user=UNIT7, group=NORTH, alert=True, org=ORG,
                        alias=uri("diver1"))
    cancellation = bodies.info(request_uri=DESK, user=UNIT8, group=NORTH, alert=False,
                               originated_by=UNIT7)
    read = {}
    for (name, raising, form), (_, ending, _) in zip(forms(alert, POSITION), forms(cancellation)):
        assert deliver(mock, raising, form) == 200, name
        read[name] = meaning(desk.expect("alert"))
        assert read[name] == read["clean"], name
        assert deliver(mock, ending, form) == 200, name
        desk.expect("alert-ended", group=NORTH, user=UNIT7, by=UNIT8)

    assert {"user": UNIT7, "group": NORTH, "name": "Unit 7", "org": ORG, "alias": uri("diver1"),
            "lat": pytest.approx(LAT, abs=3e-5), "lon": pytest.approx(LON, abs=3e-5),
            "accuracy_m": pytest.approx(15.9, abs=0.05), "fix_time": "2025-03-09T14:05:00.000Z",
            }.items() <= read["clean"].items()
    assert desk.alerts() == [] and not desk.events("bad-message")


def test_server_reads_every_form(site):
    """The desk at the far end also shows that the position came through."""
    server = site.server()
    desk = site.watch("desk1", server.port).ready()
    unit = site.radio("unit7", server).sign_on(NORTH)

    def ask(body, form):
        data = unit.build("MESSAGE", PSI, UNIT7, {
            "Accept-Contact": f"*;{bodies.ICSI_TAG};require;explicit"}, body)
        return unit.send(form(data), unit.server)().status

    alert, cancellation = (bodies.info(request_uri=NORTH, alert=value, client_id=unit.client_id)
                           for value in (True, False))
    read = {}
    for (name, raising, form), (_, ending, _) in zip(forms(alert, POSITION), forms(cancellation)):
        assert ask(raising, form) == 200, name
        assert unit.hear() == {"alert": True, "alert_rcvd": True, "client_id": unit.client_id}, name
        read[name] = meaning(desk.expect("alert", group=NORTH, user=UNIT7))
        assert read[name] == read["clean"], name
        assert ask(ending, form) == 200, name
        desk.expect("alert-ended", group=NORTH, user=UNIT7)
        unit.expect("MESSAGE", lambda request: request.info.get("alert_rcvd"))
        unit.requests.waiting.clear()
    assert read["clean"]["lat"] == pytest.approx(LAT, abs=3e-5)


def test_lone_part_in_every_form(desk, mock):
    xml = bodies.info(user=UNIT7, group=NORTH, alert=True, org=ORG)[1]
    lone = {name: (INFO, form(xml)) for name, form in XML_FORMS.items()}
    lone["charset"] = INFO + "; charset=ISO-8859-2", xml.encode("iso-8859-2")
    for name, body in lone.items():
        assert deliver(mock, body) == 200, name
        alert = desk.expect("alert")
        assert (alert.get("user"), alert.get("org")) == (UNIT7, ORG), name
        assert "none was sent" in alert["no_position"]


def test_position_forms(desk, mock):
    degrees = f"<latitude>{LAT}</latitude><longitude>{LON}</longitude>"
    cell = "<CurrentServingEcgi>2440501111000011110000111100001111</CurrentServingEcgi>"
    for form in [
        sub("<CurrentCoordinate>.*</CurrentCoordinate>",
            f"<CurrentCoordinate><PointCoordinate>{degrees}</PointCoordinate></CurrentCoordinate>"),
        sub("<CurrentCoordinate>.*</CurrentCoordinate>",
            f"<PointCoordinate>{degrees}</PointCoordinate>"),
        sub("<threebytes>", "<threebytes>+00"),
        sub("<CurrentLocation>", f"<TriggerId>a</TriggerId><CurrentLocation>{cell}"),
        sub("<Report", f'<Request RequestId="1"/><Report><CurrentLocation>{cell}</CurrentLocation>'
                       "</Report><Report"),
        sub(f"<anyExt>{ACCURACY}", '<anyExt><altitude type="Encrypted"/><horizontalaccuracy/>'),
    ]:
        xml = form(POSITION[1])
        assert xml != POSITION[1]
        mock.alert((LOCATION, xml))
        alert = desk.expect("alert", user=UNIT7)
        assert (alert.get("lat"), alert.get("lon")) == pytest.approx((LAT, LON), abs=3e-5), xml

    mock.alert(bodies.location_info(f"<Report><CurrentLocation>{cell}</CurrentLocation></Report>"),
               user=UNIT8)
    assert "no fix" in desk.expect("alert", user=UNIT8)["no_position"]


def test_identities(desk, mock):
    for raised, cancelled in [
        ("tel:+358-40-1234567", "TEL:+358401234567"), ("tel:g5", "tel:G5"), ("1234", "1234"),
        ("unit7@mc.example", UNIT7), (f"<{UNIT7}>", "SIP:unit%37@MC.example;x=y"),
        ("sip:fire&rescue@mc.example",) * 2, ("sip:jörg@mc.example", "sip:j%c3%b6rg@mc.example"),
    ]:
        mock.alert(user=raised, group=raised)
        desk.expect("alert", user=raised, group=raised)
        mock.tell(user=cancelled, group=cancelled, alert=False)
        assert "unseen" not in desk.expect("alert-ended")
    assert desk.alerts() == []


def test_group_in_the_request_uri_from_any_port_and_sender(site, desk, mock):
    for sender in PSI, UNIT8:
        peer = site.own(Peer())
        data = peer.build("MESSAGE", DESK, sender,
                          body=bodies.info(request_uri=SOUTH, user=UNIT7, alert=True))
        assert peer.send(data, mock.client)().status == 200
        desk.expect("alert", group=SOUTH, user=UNIT7)


def test_associated_group_forms(desk, mock):
    element = "<associated-group-id.*</associated-group-id>"
    for name, form in {"bare": XML_FORMS["bare"],
                       "moved": sub(f"({element})(<anyExt>)", r"\2\1")}.items():
        xml = bodies.info(associated_group=uri(name), group_area=True)[1]
        assert deliver(mock, (INFO, form(xml))) == 200
        desk.expect("group-area", group=uri(name), inside=True)


def test_encrypted_is_unknown_and_never_false(desk, mock):
    def encrypt(name, **values):
        xml = bodies.info(user=UNIT7, group=NORTH, **values)[1]
        return INFO, re.sub(f"<{name} .*</{name}>", f"<{name} {ENCRYPTED}</{name}>", xml)

    mock.alert()
    assert deliver(mock, encrypt("originated-by", alert=False, originated_by=UNIT8)) == 200
    for name in "alert-ind", "mcptt-calling-user-id", "mcptt-calling-group-id":
        assert deliver(mock, encrypt(name, alert=True)) == 200
        desk.expect("alert", unidentified=True)
    assert not desk.events("alert-ended")


def test_not_alerts(desk, mock):
    receipts = [bodies.info(request_uri=DESK, user=DESK, group=NORTH, alert=True, **values)[1]
                for values in ({"alert_rcvd": True}, {"emergency_rcvd": True, "client_id": "c"})]
    for xml in receipts:
        for name, form in XML_FORMS.items():
            assert deliver(mock, (INFO, form(xml))) == 200, name

    configuration = bodies.location_info("<Configuration><TriggeringCriteria/></Configuration>")
    assert mock.message(configuration) == 200
    assert mock.message(bodies.info(request_uri=DESK), configuration) == 200
    for service in map(other_service, ["mcdata", "mcvideo"]):
        assert mock.message(service) == 415
        assert mock.message((INFO, service[1])) == 400
        assert mock.message(service, POSITION) == 200
    assert desk.alerts() == []


def test_server_takes_no_alert_of_another_service(site):
    server = site.server()
    unit = site.radio("unit8", server).sign_on(SOUTH)
    for service in map(other_service, ["mcdata", "mcvideo"]):
        assert unit.request("MESSAGE", service).status == 415
        assert unit.request("MESSAGE", (INFO, service[1])).status == 400


def test_affiliation_forms(site, mock):
    """The 200 to REGISTER grants no expiry, p-id is not echoed, and others' tuples come first."""
    def publish(request):
        if request["Expires"] not in (bodies.NEVER, "0"):
            mock.reply(request, 423, {"Min-Expires": bodies.NEVER})
            return True
        return False

    mock.expires["REGISTER"] = None
    mock.overrides["PUBLISH"] = publish
    desk = site.watch("desk1", mock.port).ready()
    for name in DESK, mock.client_id.upper():
        mock.notify(tuples={"urn:uuid:other": [NORTH, SOUTH], name: [NORTH]})
        desk.expect("link", state="degraded")
        desk.output.waiting.clear()
        mock.notify(tuples={"urn:uuid:other": [], name: [NORTH, SOUTH]})
        desk.expect("link", state="ready", reason="Listening on 2 of 2 groups")


@pytest.mark.parametrize("dialect, indicator, affiliation", [
    ("standard", '<alert-ind type="Normal"><mcpttBoolean>{}</mcpttBoolean></alert-ind>',
     "<mcpttPI10:affiliation "),
    ("bare", "<alert-ind>{}</alert-ind>", '<affiliation xmlns="urn:3gpp:ns:mcpttPresInfo:1.0" '),
], ids=["standard", "bare"])
def test_dialect(site, mock, dialect, indicator, affiliation):
    desk = site.watch("desk1", mock.port, dialect=dialect).ready()
    assert affiliation in mock.expect("PUBLISH", lambda r: PIDF in r.parts).parts[PIDF]

    mock.alert()
    desk.command(f"cancel {NORTH} {UNIT7}")
    request = mock.expect("MESSAGE")
    assert indicator.format("false") in request.parts[INFO]
    mock.reply(request, 200)
    receipt = bodies.info(alert=False, alert_rcvd=True, client_id=mock.client_id)[1]
    assert deliver(mock, (INFO, XML_FORMS["bare"](receipt))) == 200
    desk.expect("alert-ended", user=UNIT7)
    if dialect == "bare":
        schemas.received.discard((INFO, request.parts[INFO]))  # it departs from them on purpose
