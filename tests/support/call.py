from support import bodies
from support.sip import digest, token

SDP = ("application/sdp",
       "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"
       "m=audio 4000 RTP/AVP 0 99\r\ni=speech\r\na=rtpmap:99 AMR-WB/16000/1\r\n"
       "a=fmtp:99 octet-align=1\r\nm=video 4004 RTP/AVP 31\r\n"
       "m=application 4002 UDP MCPTT\r\na=fmtp:MCPTT mc_queueing;mc_priority=4\r\n")


class Call:
    """One end of an INVITE dialog, played by a Peer."""

    def __init__(self, peer, destination, local, remote, invite=None):
        self.peer, self.destination, self.local, self.remote = peer, destination, local, remote
        self.contact = {"Contact": f"<sip:{peer.address}>"}
        self.dialog = ({"From": invite["To"] + ";tag=peer", "To": invite["From"],
                        "Call-ID": invite["Call-ID"]} if invite else
                       {"From": f"<{local}>;tag={token()}", "To": f"<{remote}>",
                        "Call-ID": token()})

    def request(self, method, *parts, headers=None):
        """Returns a function that waits for the final response. A radio answers a challenge."""
        headers = getattr(self.peer, "extra_headers", {}) | (headers or {})
        wait = self._send(method, parts, headers)

        def wait_past_challenge():
            response = wait()
            if response.status != 401 or not getattr(self.peer, "password", None):
                return response
            if method == "INVITE":
                self._acknowledge(response)
            return self._send(method, parts, headers | {"Authorization": digest(
                response["WWW-Authenticate"], self.peer.name, self.peer.password, method,
                self.remote)})()

        return wait_past_challenge

    def _send(self, method, parts, headers):
        # As a P-CSCF does, which asserts an identity on a dialog's first request only.
        if "tag=" in self.dialog["To"]:
            headers = headers | {"P-Asserted-Identity": None}
        data = self.peer.build(method, self.remote, self.local,
                               self.dialog | self.contact | headers, bodies.join(*parts))
        return self.peer.send(data, self.destination)

    def invite(self, *parts, headers=None, sdp=SDP, **values):
        headers = {"Accept-Contact": f"*;{bodies.ICSI_TAG};require;explicit"} | (headers or {})
        response = self.request("INVITE", sdp, *[bodies.info(**values)] * bool(values), *parts,
                                headers=headers)()
        self._acknowledge(response)
        return response

    def _acknowledge(self, response):
        ack = {"CSeq": response["CSeq"].replace("INVITE", "ACK"), "To": response["To"]}
        if response.status == 200:
            self.dialog["To"] = response["To"]
        else:
            ack["Via"] = response["Via"]
        self.request("ACK", headers=ack)

    def expect(self, method):
        return self.peer.expect(method, lambda r: r["Call-ID"] == self.dialog["Call-ID"])

    def accept(self, invite=None, headers=None):
        invite = invite or self.expect("INVITE")
        self.peer.reply(invite, 200, self.contact | (headers or {}), SDP)
        self.expect("ACK")
        return invite
