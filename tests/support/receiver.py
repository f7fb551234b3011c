"""A CAD system or a chat service on loopback, to which a desk forwards."""

import base64
import hmac
import json
import re
import ssl
import threading
import time
from dataclasses import dataclass
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from support.waiting import Inbox

KEY = b"a key of thirty-two bytes, or so"
SECRET = "whsec_" + base64.b64encode(KEY).decode()
ACCURACY = ("<anyExt><horizontalaccuracy><onebyteunsignedhalfrange>10</onebyteunsignedhalfrange>"
            "</horizontalaccuracy></anyExt>")
PATH = "/hooks/SECRET-PATH?key=SECRET-QUERY"
# On a busy machine, the disk or another receiver may be slow at any time.
CHANCE_FAULT = re.compile(rb'("fault":"|<value>)(journal|forward)["<]')


def expect_failure(desk, target, words):
    """The fault's line. Before it there may be one that only says that the target is slow."""
    return desk.output.take(lambda line: line.get("target") == target
                            and words in line.get("reason", ""), f"“{words}” of {target}")


@dataclass(eq=False)
class Post:
    path: str
    headers: Message
    body: bytes
    status: int

    @property
    def id(self):
        return self.headers["webhook-id"]

    @property
    def json(self):
        return json.loads(self.body)

    def is_signed(self, key=KEY):
        timestamp = self.headers["webhook-timestamp"]
        digest = hmac.digest(key, f"{self.id}.{timestamp}.".encode() + self.body, "sha256")
        return (abs(time.time() - int(timestamp)) < 300
                and self.headers["webhook-signature"] == "v1," + base64.b64encode(digest).decode())


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        receiver = self.server.receiver
        body = self.rfile.read(int(self.headers["Content-Length"]))
        post = Post(self.path, self.headers, body, receiver.status)
        receiver.posts.put(post)
        receiver.answering.wait()
        self.send_response(post.status)
        self.send_header("Location", "/elsewhere")
        self.send_header("Content-Length", "0")
        self.end_headers()

    def log_message(self, *arguments):
        pass


class Receiver:
    """Answers with `status`, but only while `answering` is set."""

    def __init__(self, site, certificate=None, status=204):
        self.posts, self.status, self.answering = Inbox(), status, threading.Event()
        self.answering.set()
        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.server.receiver = self
        self.server.handle_error = lambda *arguments: None  # a desk may hang up at any time
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            self.server.socket = context.wrap_socket(self.server.socket, server_side=True)
        self.url = f"http{'s' if certificate else ''}://127.0.0.1:{self.server.server_port}{PATH}"
        threading.Thread(target=self.server.serve_forever, args=[0.02], daemon=True).start()
        site.write("forward.secret", SECRET + "\n")
        site.own(self)

    def close(self):
        self.answering.set()
        self.server.shutdown()
        self.server.server_close()

    def section(self, **keys):
        return {"url": self.url, "secret_file": "forward.secret"} | keys

    def next(self):
        """The oldest that it has accepted, and that the test has not seen."""
        return self.posts.take(
            lambda post: post.status < 300 and not CHANCE_FAULT.search(post.body), "accepted post")

    def refused(self):
        return self.posts.take(lambda post: post.status >= 300, "refused request")

    def expect(self, event, **fields):
        wanted = {"event": event} | fields
        return self.posts.take(
            lambda post: post.status < 300 and wanted.items() <= post.json.items(), wanted)

    def accepted(self):
        """In order, and once each, as a receiver that minds the IDs has them."""
        return list({post.id: post for post in self.posts.seen if post.status < 300}.values())
