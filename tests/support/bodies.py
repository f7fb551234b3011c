"""MCPTT bodies, written from TS 24.379 Annex F and sharing no code with the product."""

import re
import xml.etree.ElementTree as ET
from xml.sax.saxutils import escape

INFO = "application/vnd.3gpp.mcptt-info+xml"
LOCATION = "application/vnd.3gpp.mcptt-location-info+xml"
PIDF = "application/pidf+xml"
ICSI = "urn:urn-7:3gpp-service.ims.icsi.mcptt"
ICSI_TAG = '+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"'
NEVER = "4294967295"

# Our short name: the element and its wrapper, in the schema's order.
PARAMETERS = {
    "token": ("mcptt-access-token", "mcpttString"),
    "session_type": ("session-type", None),
    "request_uri": ("mcptt-request-uri", "mcpttURI"),
    "user": ("mcptt-calling-user-id", "mcpttURI"),
    "group": ("mcptt-calling-group-id", "mcpttURI"),
    "emergency": ("emergency-ind", "mcpttBoolean"),
    "alert": ("alert-ind", "mcpttBoolean"),
    "peril": ("imminentperil-ind", "mcpttBoolean"),
    "org": ("mc-org", None),
    "associated_group": ("associated-group-id", "mcpttURI"),
    "originated_by": ("originated-by", "mcpttURI"),
    "client_id": ("mcptt-client-id", "mcpttString"),
    "alert_rcvd": ("alert-ind-rcvd", "mcpttBoolean"),
}
EXTENSIONS = {
    "alias": ("functional-alias-URI", "mcpttURI"),
    "emergency_rcvd": ("emergency-ind-rcvd", "mcpttBoolean"),
    "alert_area": ("emergency-alert-area-ind", None),
    "group_area": ("group-geo-area-ind", None),
    "priority": ("user-requested-priority", None),
    "request_type": ("request-type", None),
    "adhoc_alert": ("adhoc-alert-ind", None),
    "adhoc_emergency": ("adhoc-emergency-ind", None),
    "adhoc_text": ("adhoc-additional-information", None),
}


def uri(name):
    return f"sip:{name}@mc.example"


PSI, DESK, DESK2, UNIT7, UNIT8, MEDIC = map(
    uri, ["mcptt", "desk1", "desk2", "unit7", "unit8", "medic3"])
NORTH, SOUTH = uri("north"), uri("south")


def _elements(table, values):
    xml = ""
    for key, (name, wrapper) in table.items():
        value = values.pop(key, None)
        if value is not None:
            text = str(value).lower() if isinstance(value, bool) else escape(value)
            xml += (f'<{name} type="Normal"><{wrapper}>{text}</{wrapper}></{name}>' if wrapper
                    else f"<{name}>{text}</{name}>")
    return xml


def info(**values):
    parameters, extensions = _elements(PARAMETERS, values), _elements(EXTENSIONS, values)
    assert not values
    return INFO, ('<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>' + parameters
                  + (f"<anyExt>{extensions}</anyExt>" if extensions else "")
                  + "</mcptt-Params></mcpttinfo>")


def read_info(xml):
    found = {}
    names = {name: key for key, (name, _) in (PARAMETERS | EXTENSIONS).items()}
    for element in ET.fromstring(xml).iter():
        if key := names.get(element.tag.split("}")[-1]):
            text = "".join(element.itertext())
            found[key] = {"true": True, "false": False}.get(text, text)
    return found


def location_info(inner):
    return LOCATION, ('<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">'
                      f"{inner}</location-info>")


def location(lat, lon, extras="", after=""):
    latitude = int(abs(lat) * 2**23 / 90) + (0x800000 if lat < 0 else 0)
    longitude = int(lon * 2**24 // 360) & 0xFFFFFF
    return location_info(
        '<Report ReportType="Emergency"><CurrentLocation><CurrentCoordinate>'
        f'<longitude type="Normal"><threebytes>{longitude}</threebytes></longitude>'
        f'<latitude type="Normal"><threebytes>{latitude}</threebytes></latitude>'
        f"{extras}</CurrentCoordinate>{after}</CurrentLocation></Report>")


def answer(request, user, lat, lon):
    """The report for a MESSAGE with a location Request, or for an ID."""
    asked = (request if isinstance(request, str) else
             re.search('RequestId="([^"]*)"', request.parts[LOCATION])[1])
    return LOCATION, location(lat, lon)[1].replace(
        '"Emergency">', f'"Emergency" ReportID="{asked}">'
                        f"<mcptt-reporting-uri>{user}</mcptt-reporting-uri>")


def presence(entity, tuples, status=None, alias=False, p_id=None):
    space, item = (("mcpttPresInfoFA", "functionalAlias functionalAliasID") if alias
                   else ("mcpttPresInfo", "affiliation group"))
    state = f' status="{status}"' if status else ""
    p_id_name = "m:p-id-fa" if alias else "m:p-id"
    return PIDF, (
        f'<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:{space}:1.0" '
        f'entity="{entity}">'
        + "".join(f'<tuple id="{name}"><status>'
                  + "".join(f'<m:{item}="{u}"{state}/>' for u in uris) + "</status></tuple>"
                  for name, uris in tuples.items())
        + (f"<{p_id_name}>{p_id}</{p_id_name}>" if p_id else "") + "</presence>")


def read_presence(xml):
    """The URIs that it lists, each with its status."""
    return {e.get("group") or e.get("functionalAliasID"): e.get("status")
            for e in ET.fromstring(xml).iter()
            if re.search("}(affiliation|functionalAlias)$", e.tag)}


def join(*parts):
    if len(parts) < 2:
        return parts[0] if parts else None
    body = "".join(f"--part\r\nContent-Type: {kind}\r\n\r\n{text}\r\n" for kind, text in parts)
    return "multipart/mixed;boundary=part", body + "--part--\r\n"
