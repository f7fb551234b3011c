"""The far end of a call's media, written from TS 24.380 and RFC 4867 and sharing no code with the
product."""

import re
import select
import socket
import struct
import threading
import time
from types import SimpleNamespace

from support import bodies
from support.programs import Watch
from support.site import ALL_RIGHTS, CALL, NAMES, PERIL, RAISE
from support.waiting import Inbox

REQUEST, GRANTED, TAKEN, DENY, RELEASE, IDLE, REVOKE, _, QUEUE_REQUEST, QUEUE_INFO, ACK = range(11)
WANTS_ACK = 16
PRIORITY, CAUSE, QUEUE, TALKER, INDICATOR, AUDIO_SSRC = 0, 2, 3, 4, 13, 14
SIZES = [17, 23, 32, 36, 40, 46, 50, 58, 60, 5]
PRIVATE = ("allow-private-call", "allow-private-call-to-any-user",
           "allow-private-call-participation")
RADIO = (RAISE, CALL, PERIL, *PRIVATE, "allow-emergency-private-call")
DISPATCHER = ALL_RIGHTS + PRIVATE
# A frame of the lowest mode as a file has it, and in each layout.
FRAME = b"\x04" + b"\xff" * 16 + b"\xf0"
ALIGNED, EFFICIENT = b"\xf0" + FRAME, b"\xf0\x7f" + b"\xff" * 15 + b"\xfc"


def split_frames(contents):
    assert contents.startswith(b"#!AMR-WB\n")
    frames, at = [], 9
    while at < len(contents):
        kind = contents[at] >> 3
        frames.append(contents[at:at + 1 + (SIZES[kind] if kind < len(SIZES) else 0)])
        at += len(frames[-1])
    return frames


def write_floor(kind, fields=None):
    body = b""
    for number, value in (fields or {}).items():
        body += bytes([number, len(value)]) + value + bytes(-(len(value) + 2) % 4)
    return struct.pack(">BBHI4s", 0x80 | kind, 204, 2 + len(body) // 4, 1, b"MCPT") + body


def read_floor(data):
    fields, at = {}, 12
    while at < len(data):
        fields[data[at]] = data[at + 2:at + 2 + data[at + 1]]
        at += (data[at + 1] + 5) // 4 * 4
    return SimpleNamespace(kind=data[0] & 31, ssrc=data[4:8], fields=fields, data=data)


def write_rtp(payload, number, kind=97, ssrc=7):
    return struct.pack(">BBHII", 0x80, kind, number % 2**16, number * 320, ssrc) + payload


def pace(packets, send):
    """One every 20 ms. None stands for one that is lost."""
    start = time.monotonic()
    for number, packet in enumerate(packets):
        time.sleep(max(0, start + number / 50 - time.monotonic()))
        if packet:
            send(packet)


def find_ports(sdp):
    return [int(re.search(rf"m={name} (\d+)", sdp)[1]) for name in ("audio", "application")]


class Media:
    """Two sockets, and what has arrived on them."""

    def __init__(self, listens=True):
        self.sockets = [socket.socket(type=socket.SOCK_DGRAM) for _ in range(2)]
        for each in self.sockets:
            each.bind(("127.0.0.1", 0))
        self.ports = [each.getsockname()[1] for each in self.sockets]
        self.rtp, self.floor = Inbox(), Inbox()
        self.closed = False
        self.thread = threading.Thread(target=self._read if listens else None, daemon=True)
        self.thread.start()

    def _read(self):
        while not self.closed:
            for ready in select.select(self.sockets, [], [])[0]:
                if data := ready.recv(2048):
                    self.take(ready is self.sockets[0], data)

    def take(self, is_audio, data):
        if is_audio:
            self.rtp.put(data)
        else:
            self.floor.put(read_floor(data))

    def close(self):
        self.closed = True
        self.sockets[0].sendto(b"", self.sockets[0].getsockname())
        self.thread.join()
        for each in self.sockets:
            each.close()

    def sdp(self, kind=97, audio="a=rtpmap:{} AMR-WB/16000/1\r\n", fmtp=None, protocol="RTP/AVP",
            floor="mc_queueing;mc_priority=5", port=None):
        return ("application/sdp",
                "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"
                f"m=audio {port or self.ports[0]} {protocol} {kind}\r\n" + audio.format(kind)
                + (f"a=fmtp:{kind} {fmtp}\r\n" if fmtp else "")
                + f"m=application {self.ports[1]} udp MCPTT\r\n"
                + (f"a=fmtp:MCPTT {floor}\r\n" if floor else ""))

    def connect(self, message):
        self.remote_sdp = message.parts["application/sdp"]
        self.remote = [("127.0.0.1", port) for port in find_ports(self.remote_sdp)]
        return self

    def send(self, datagram):
        self.sockets[0].sendto(datagram, self.remote[0])

    def send_floor(self, datagram):
        self.sockets[1].sendto(datagram, self.remote[1])

    def tell(self, kind, fields=None):
        self.send_floor(write_floor(kind, fields))

    def expect(self, kind, fields=None):
        return self.floor.take(
            lambda m: m.kind == kind and (fields or {}).items() <= m.fields.items(), (kind, fields))

    def hear(self):
        return self.rtp.take(bool, "RTP")


def serve(site, **keys):
    """A server whose desks are dispatchers, and whose radios are not."""
    for name in NAMES:
        give_rights(site, name)
    return site.server(**keys)


def give_rights(site, name):
    site.profile(name, DISPATCHER if name.startswith("desk") else RADIO)


def talker(site, name, port, sound=None, calls=None, program=Watch, account=None, **voice):
    """One of our own, which joins calls. With `sound`, it has the sinks NAME and NAME_mouth."""
    devices = ({"speaker": name, "microphone": f"{name}_mouth.monitor"} if sound else
               {"speaker": "none", "microphone": "none"})
    give_rights(site, name)
    config = site.config(name, port, {"calls": {"emergency": "join"} | (calls or {}),
                                      "voice": devices | voice}, **account or {})
    env = sound.env if sound else {"PULSE_SERVER": "unix:/nonexistent", "HOME": str(site.folder)}
    return site.own(program(config, env=env)).ready()


INCOMING = {"session_type": "prearranged", "request_uri": bodies.DESK, "user": bodies.UNIT7,
            "group": bodies.NORTH, "emergency": True, "alert": True}
