from support import bodies
from support.bodies import DESK, NORTH, PSI, UNIT7
from support.sip import Peer, token
from support.waiting import Inbox


class MockServer(Peer):
    """Signs a client on by itself. What happens to a MESSAGE is up to the test."""

    def __init__(self, *address):
        self.overrides = {}  # method: a function that returns whether it has dealt with a request
        self.expires = {}  # method: the seconds to grant
        self.withheld = set()
        self.held = {False: [], True: []}  # by whether they are aliases
        self.subscriptions = {}
        self.client = self.client_id = self.user = None
        # What a sign-on does not depend on is kept apart from `requests` and `overrides`.
        self.extras = Inbox()
        self.extra_statuses = {"reg": 489, "poc-settings": 200}
        super().__init__(*address)

    def take(self, request):
        if request["Event"] == "reg" or (request["Event"] == "poc-settings"
                                         and "request_uri" in request.info):
            self.reply(request, self.extra_statuses[request["Event"]], {
                "Expires": request["Expires"], "Contact": f"<sip:{self.address}>"})
            self.extras.put(request)
        else:
            super().take(request)

    def handle(self, request):
        if self.overrides.get(request.method, lambda request: False)(request):
            return
        expires = request["Expires"]
        granted = {"Expires": expires if expires == "0" else
                   self.expires.get(request.method, expires)}
        if request.method == "REGISTER":
            self.client = request.source
            self.reply(request, 200, granted)
        elif request.method == "SUBSCRIBE":
            self.client_id, self.user = request.info["client_id"], request.info["request_uri"]
            self.subscriptions["request_type" in request.info] = request
            self.reply(request, 200, granted | {"Contact": f"<sip:{self.address}>"})
            self.notify("request_type" in request.info)
        elif request.method == "PUBLISH":
            self.reply(request, 200, granted | {"SIP-ETag": token()})
            if xml := request.parts.get(bodies.PIDF):
                self.held["p-id-fa" in xml] = list(bodies.read_presence(xml))
                self.notify("p-id-fa" in xml)
        elif request.method == "OPTIONS":
            self.reply(request, 200)

    def notify(self, alias=False, tuples=None, state="active", status=None):
        subscribe = self.subscriptions.get(alias)
        if subscribe is None:
            return None
        if tuples is None:
            tuples = {self.client_id: [u for u in self.held[alias] if u not in self.withheld]}
        body = bodies.presence(self.user, tuples,
                               status or ("activated" if alias else "affiliated"), alias)
        return self.send(self.build("NOTIFY", self.user, PSI, {
            "From": f"<{PSI}>;tag=peer", "To": subscribe["From"], "Call-ID": subscribe["Call-ID"],
            "Event": "presence", "Subscription-State": state, "Contact": f"<sip:{self.address}>",
        }, body), self.client)

    def message(self, *parts, headers=None):
        """Sends a MESSAGE, and returns the status of its answer."""
        data = self.build("MESSAGE", self.user or DESK, PSI, headers, bodies.join(*parts))
        return self.send(data, self.client)().status

    def tell(self, *parts, headers=None, **values):
        assert self.message(bodies.info(request_uri=self.user, **values), *parts,
                            headers=headers) == 200

    def alert(self, *parts, user=UNIT7, group=NORTH, **values):
        self.tell(*parts, user=user, group=group, alert=True, **values)

    def receipt(self, **values):
        self.tell(**{"client_id": self.client_id} | values)

    def flush(self, desk):
        """Returns when the desk has printed everything that came before."""
        self.message(("text/plain", "flush"))
        desk.expect("bad-message", status=415)
