"""Builds SIPp scenarios for calls, which are long and differ only in their steps."""

from xml.sax.saxutils import quoteattr

from support import bodies
from support.call import SDP


def send(start, headers, body=None, retransmit=True):
    kind, text = body or (None, "")
    lines = [start, *headers, *[f"Content-Type: {kind}"] * bool(kind), "Content-Length: [len]"]
    return (f"""<send{' retrans="500"' * retransmit}><![CDATA[\n""" + "\n".join(lines) + "\n\n"
            + text.replace("\r\n", "\n") + "\n]]></send>")


def checks(*patterns):
    return "".join(f'<ereg regexp={quoteattr(pattern)} search_in="msg" check_it="true" '
                   'assign_to="seen"/>' for pattern in ["SIP", *patterns])


def indicator(name, value):
    return f"{name} type=.Normal.><mcpttBoolean>{str(value).lower()}<"


class Script:
    def __init__(self, local, remote):
        self.local, self.remote, self.steps, self.cseq = local, remote, [], 0

    def request(self, method, body=None, headers=()):
        self.cseq += method != "ACK"
        self.steps.append(send(f"{method} {self.remote} SIP/2.0", [
            "Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]",
            f"From: <{self.local}>;tag=sipp", f"To: <{self.remote}>[$tag]", "Call-ID: [call_id]",
            f"CSeq: {self.cseq} {method}", "Contact: <sip:[local_ip]:[local_port]>;isfocus",
            "Max-Forwards: 70", *headers], body, method != "ACK"))
        if method != "ACK":
            self.steps.append(
                '<recv response="100" optional="true"/><recv response="200"><action>'
                '<ereg regexp=";tag=.*" search_in="hdr" header="To:" assign_to="tag"/>'
                f"{checks()}</action></recv>")

    def invite(self, *parts, priority=None, **values):
        self.request("INVITE", bodies.join(SDP, bodies.info(**values), *parts),
                     [f"Resource-Priority: {priority}"] * bool(priority))
        self.request("ACK")

    def take_invite(self, *patterns, status=200, headers=(), body=SDP, first=False):
        self.steps += [
            f'<recv request="INVITE"><action>{checks(*patterns)}</action></recv>',
            send(f"SIP/2.0 {status} Phrase", [
                "[last_Via:]", "[last_From:]", "[last_To:]" + ";tag=sipp" * first,
                "[last_Call-ID:]", "[last_CSeq:]", "Contact: <sip:[local_ip]:[local_port]>",
                *headers], body, False),
            '<recv request="ACK"><action><log message="acknowledged"/></action></recv>']

    def write(self, site, name):
        return site.write(name, '<?xml version="1.0"?>\n<scenario name="call">\n'
                          + "\n".join(self.steps) + '<Reference variables="seen"/></scenario>')
