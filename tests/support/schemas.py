"""Every XML body that reaches a test's peer is checked, against its schema where we have one."""

import os
import subprocess
import xml.etree.ElementTree as ET

from support import bodies

FOLDER = os.environ.get("TOCSIN_XSD")
received = set()


def validate(paths):
    return subprocess.run(["xmllint", "--nonet", "--noout", "--schema", f"{FOLDER}/all.xsd",
                           *paths], capture_output=True, text=True)


def validate_received(scratch):
    paths = []
    while received:
        kind, xml = received.pop()
        ET.fromstring(xml)
        if kind in (bodies.INFO, bodies.LOCATION):
            paths.append(scratch / f"body{len(paths)}.xml")
            paths[-1].write_text(xml)
    if FOLDER and paths:
        result = validate(paths)
        assert result.returncode == 0, result.stderr
