"""rtpengine in user space, on loopback alone."""

import re
import shutil
import socket

import pytest

from support.programs import TESTS, Process
from support.sip import free_port, token
from support.waiting import DEADLINE

UNPACKED = TESTS.parent / "_build-servers/usr/bin/rtpengine"


def bencode(value):
    if isinstance(value, dict):
        return "d" + "".join(bencode(k) + bencode(v) for k, v in value.items()) + "e"
    if isinstance(value, list):
        return "l" + "".join(map(bencode, value)) + "e"
    return f"{len(value)}:{value}"


class Rtpengine:
    def __init__(self, site):
        program = UNPACKED if UNPACKED.exists() else shutil.which("rtpengine")
        if program is None:
            pytest.skip("rtpengine is neither installed nor unpacked")
        self.control = ("127.0.0.1", free_port())
        # Two of them would share their media ports, so each has a loopback address of its own.
        self.host = "127.1.%d.%d" % divmod(self.control[1], 256)
        self.process = site.own(Process(
            program, "--config-file=none",
            "--table=-1", f"--interface={self.host}", "--listen-ng=%s:%d" % self.control, "-f",
            "-E", "--port-min=5100", "--port-max=9999", "--num-threads=1", env={"G_DEBUG": ""}))
        self.process.said("Startup complete")

    def find_address(self, sdp):
        return self.host, int(re.search(r"m=audio (\d+)", sdp)[1])

    def command(self, command, call, **more):
        """Returns the SDP that it passes on, if any."""
        request = {"command": command, "call-id": call, "from-tag": "a"} | more
        with socket.socket(type=socket.SOCK_DGRAM) as client:
            client.settimeout(DEADLINE)
            client.sendto(f"{token()} {bencode(request)}".encode(), self.control)
            answer = client.recv(65535).decode()
        start = re.search(r"3:sdp(\d+):", answer)
        assert "6:result2:ok" in answer, answer
        return start and answer[start.end():start.end() + int(start[1])]
