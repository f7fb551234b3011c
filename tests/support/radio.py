from support import bodies
from support.bodies import ICSI, ICSI_TAG, NEVER, NORTH, PSI
from support.sip import Peer, digest, token


def is_configuration(request):
    return "<Configuration" in request.parts.get(bodies.LOCATION, "")


class Radio(Peer):
    """Somebody else's MCPTT client, for testing the server."""

    def __init__(self, name, port, password=None, identity=None, host="127.0.0.1"):
        self.name, self.username, self.id = name, name, bodies.uri(name)
        self.identity = identity or self.id
        self.server = ("127.0.0.1", port)
        self.password = password
        self.client_id = f"urn:uuid:{token()}"
        self.registration = token()
        self.extra_headers = {}
        self.deaf = False
        self.contact_parameters = ""
        super().__init__(host)

    def handle(self, request):
        if is_configuration(request) or not self.deaf and request.method in ("MESSAGE", "NOTIFY"):
            self.reply(request, 200)

    def expect(self, method, match=lambda request: True, **options):
        return super().expect(method, lambda r: match(r) and not is_configuration(r), **options)

    def received(self, method):
        return [request for request in super().received(method) if not is_configuration(request)]

    def configuration(self):
        """The next location Configuration. Every session begins with one, so it is kept apart."""
        return self.requests.take(is_configuration, "Configuration").parts[bodies.LOCATION]

    def request(self, method, *parts, headers=None, uri=PSI):
        headers = {"P-Preferred-Service": ICSI,
                   "Contact": f"<sip:{self.name}@{self.address}>{self.contact_parameters}",
                   "Accept-Contact": f"*;{ICSI_TAG};require;explicit",
                   } | self.extra_headers | (headers or {})

        def attempt():
            self.last_sent = self.build(method, uri, self.identity, headers, bodies.join(*parts))
            return self.send(self.last_sent, self.server)()

        response = attempt()
        if response.status in (401, 407) and self.password:
            ask, answer = (("WWW-Authenticate", "Authorization") if response.status == 401
                           else ("Proxy-Authenticate", "Proxy-Authorization"))
            headers[answer] = digest(response[ask], self.username, self.password, method, uri)
            response = attempt()
        return response

    def with_instance(self, client_id=None):
        """Makes it name itself in its Contact, as our own client does."""
        self.client_id = client_id or self.client_id
        self.contact_parameters = f';+sip.instance="<{self.client_id}>"'
        return self

    def register(self, expires=600):
        return self.request("REGISTER", uri="sip:mc.example", headers={
            "To": f"<{self.identity}>", "Call-ID": self.registration, "Expires": expires})

    def subscribe(self, expires=NEVER, **values):
        return self.request("SUBSCRIBE", bodies.info(**{"request_uri": self.id} | values),
                            headers={"Event": "presence", "Expires": expires})

    def publish(self, *uris, alias=False, headers=None):
        self.p_id = token()
        return self.request(
            "PUBLISH", bodies.info(request_uri=self.id, client_id=self.client_id),
            bodies.presence(self.id, {self.client_id: uris}, alias=alias, p_id=self.p_id),
            headers={"Event": "presence", "Expires": NEVER} | (headers or {}))

    def sign_on(self, *groups):
        assert self.register().status == 200
        assert not groups or self.publish(*groups).status == 200
        return self

    def held(self, match=lambda notify: True):
        return bodies.read_presence(self.expect("NOTIFY", match).parts[bodies.PIDF])

    def ask(self, *parts, on=NORTH, headers=None, **values):
        return self.request("MESSAGE", bodies.info(request_uri=on, client_id=self.client_id,
                                                   **values), *parts, headers=headers)

    def hear_until_receipt(self):
        """What it hears up to its next receipt, which is left out."""
        heard = []
        while not {"alert_rcvd", "emergency_rcvd"} & (info := self.hear()).keys():
            heard.append(info)
        return heard

    def hear(self, **options):
        """The next MESSAGE's mcptt-info, less the recipient."""
        self.last_heard = self.expect("MESSAGE", **options)
        assert self.last_heard.info.get("request_uri") == self.id
        return {k: v for k, v in self.last_heard.info.items() if k != "request_uri"}
