"""Just enough SIP over UDP to play either end, and to get it wrong on purpose."""

import email
import errno
import hashlib
import itertools
import os
import random
import re
import socket
import threading
import time
import uuid

from support import bodies, schemas
from support.waiting import DEADLINE, Inbox


def token():
    return uuid.uuid4().hex


def list_ports():
    """Below the range from which the kernel picks, and apart from those of the other workers."""
    worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
    first = 10000 + worker % 20 * 1000
    return itertools.cycle(random.sample(range(first, first + 1000), 1000))


PORTS = list_ports()


def free_port(host="127.0.0.1"):
    """No other test is handed it, even while its server is stopped."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    while True:
        port = next(PORTS)
        with socket.socket(family) as tcp, socket.socket(family, socket.SOCK_DGRAM) as udp:
            try:
                tcp.bind((host, port))
                udp.bind((host, port))
                return port
            except OSError as error:
                if error.errno != errno.EADDRINUSE:
                    raise


def digest(challenge, username, password, method, uri):
    def md5(text):
        return hashlib.md5(text.encode()).hexdigest()

    fields = dict(re.findall(r'(\w+)="?([^",]*)', challenge))
    secret = md5(f"{username}:{fields['realm']}:{password}")
    response = md5(f"{secret}:{fields['nonce']}:{fields.get('nc', '00000001')}:"
                   f"{fields.get('cnonce', 'c')}:auth:{md5(f'{method}:{uri}')}")
    return (f'Digest username="{username}", realm="{fields["realm"]}", nonce="{fields["nonce"]}", '
            f'uri="{uri}", qop=auth, nc=00000001, cnonce="c", response="{response}"')


class Message:
    def __init__(self, data, source):
        head, _, self.body = data.partition(b"\r\n\r\n")
        self.start, *lines = head.decode(errors="replace").split("\r\n")
        self.headers = [tuple(part.strip() for part in line.split(":", 1)) for line in lines]
        self.data, self.source = data, source
        self.time = time.monotonic()
        self.status = int(self.start.split()[1]) if self.start.startswith("SIP/") else None
        self.method = self["CSeq"].split()[1]
        self.uri = self.start.split()[1]
        self.key = (re.search("branch=([^;,]*)", self["Via"])[1], self.method)
        mime = email.message_from_bytes(f"Content-Type: {self['Content-Type']}\r\n\r\n".encode()
                                        + self.body)
        self.parts = {part.get_content_type(): part.get_payload(decode=True).decode()
                      for part in mime.walk() if self.body and not part.is_multipart()}
        self.info = bodies.read_info(self.parts[bodies.INFO]) if bodies.INFO in self.parts else {}

    def all(self, name):
        return [value for key, value in self.headers if key.lower() == name.lower()]

    def __getitem__(self, name):
        return (self.all(name) or [None])[0]

    @property
    def warning(self):
        return self["Warning"] and int(re.search(r'"(\d+)', self["Warning"])[1])

    def answer(self, header):
        """That header, unless it only names the user, as in a first REGISTER."""
        return self[header] if 'response=""' not in (self[header] or "") else None

    def __repr__(self):
        return f"<{self.start} {self.method} {self.info}>"


def compose(start, headers, body):
    kind, text = body or (None, b"")
    data = text.encode() if isinstance(text, str) else text
    lines = [start]
    for name, values in (headers | {"Content-Type": kind, "Content-Length": len(data)}).items():
        lines += [f"{name}: {value}" for value in (values if isinstance(values, list) else [values])
                  if value is not None]
    return "\r\n".join(lines).encode() + b"\r\n\r\n" + data


def over_tcp(data, destination):
    """The answer to a request that was built for UDP."""
    answer = b""
    with socket.create_connection(destination, DEADLINE) as stream:
        stream.sendall(data.replace(b"SIP/2.0/UDP", b"SIP/2.0/TCP", 1))
        while b"\r\n\r\n" not in answer:
            piece = stream.recv(4096)
            assert piece, "closed without an answer"
            answer += piece
    return Message(answer, destination)


class Peer:
    def __init__(self, host="127.0.0.1", port=0):
        self.socket = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET,
                                    socket.SOCK_DGRAM)
        self.socket.bind((host, port))
        self.port = self.socket.getsockname()[1]
        self.address = f"[{host}]:{self.port}" if ":" in host else f"{host}:{self.port}"
        self.requests = Inbox()
        self.responses = Inbox()
        self.answers = {}
        self.closed = False
        self.cseq = 0
        self.thread = threading.Thread(target=self._read, daemon=True)
        self.thread.start()

    def close(self):
        if not self.closed:
            self.closed = True
            self.socket.sendto(b"", self.socket.getsockname())
            self.thread.join()
            self.socket.close()

    def _read(self):
        while not self.closed:
            data, source = self.socket.recvfrom(65535)
            if not data.strip():
                continue
            message = Message(data, source)
            schemas.received.update(part for part in message.parts.items() if "+xml" in part[0])
            if message.status:
                self.responses.put(message)
            elif message.key not in self.answers:
                self.answers[message.key] = None
                self.take(message)
            elif self.answers[message.key]:
                self.socket.sendto(self.answers[message.key], source)

    def take(self, request):
        self.handle(request)
        self.requests.put(request)

    def handle(self, request):
        """Subclasses answer the routine requests here."""

    def expect(self, method, match=lambda request: True, **options):
        return self.requests.take(lambda r: r.method == method and match(r), method, **options)

    def received(self, method):
        return [request for request in self.requests.seen if request.method == method]

    def reply(self, request, status, headers=None, body=None):
        to = request["To"] if "tag=" in request["To"] else request["To"] + ";tag=peer"
        copied = {name: request.all(name) for name in ["Via", "From", "Call-ID", "CSeq"]}
        data = compose(f"SIP/2.0 {status} Phrase", copied | {"To": to} | (headers or {}), body)
        self.answers[request.key] = data
        self.socket.sendto(data, request.source)

    def build(self, method, uri, sender, headers=None, body=None):
        self.cseq += 1
        return compose(f"{method} {uri} SIP/2.0", {
            "Via": f"SIP/2.0/UDP {self.address};branch=z9hG4bK{token()};rport",
            "Max-Forwards": 70, "From": f"<{sender}>;tag={token()}", "To": f"<{uri}>",
            "Call-ID": token(), "CSeq": f"{self.cseq} {method}"} | (headers or {}), body)

    def send(self, data, destination):
        """Returns a function that waits for the final response."""
        branch = re.search(rb"branch=([^;,\r]*)", data)[1].decode()
        self.socket.sendto(data, destination)

        def wait():
            response = self.responses.take(lambda r: r.key[0] == branch and r.status >= 200,
                                           "response")
            assert "tag=" in response["To"], "RFC 3261 8.2.6.2"
            return response

        return wait
