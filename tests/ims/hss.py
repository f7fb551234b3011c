"""A stand-in for the HSS: enough of Diameter Cx (TS 29.229) for an S-CSCF to register anybody.

Usage: hss.py PASSWORD. It prints "open" once the S-CSCF counts it as a peer. A line
"PRIVATE-IDENTITY PUBLIC-IDENTITY" on its input ends that user's registration."""

import os
import socket
import struct
import sys
import threading

CAPABILITIES, WATCHDOG, SERVER_ASSIGNMENT, MULTIMEDIA_AUTH, TERMINATION = 257, 280, 301, 303, 304
REQUEST = 0x80
CX, VENDOR = 16777216, 10415
USER_NAME, HOST_ADDRESS, AUTH_APPLICATION, VENDOR_APPLICATION = 1, 257, 258, 260
SESSION, ORIGIN_HOST, VENDOR_ID, RESULT, PRODUCT, ORIGIN_REALM = 263, 264, 266, 268, 269, 296
PUBLIC_IDENTITY, USER_DATA, ITEM_COUNT, SCHEME, NONCE, SECRET = 601, 606, 607, 608, 609, 610
ITEM, ITEM_NUMBER = 612, 613


def avp(code, value):
    data = (struct.pack("!I", value) if isinstance(value, int)
            else value.encode() if isinstance(value, str) else value)
    vendor = struct.pack("!I", VENDOR) if code >= PUBLIC_IDENTITY else b""
    flags = 0xc0 if vendor else 0x40
    return (struct.pack("!II", code, flags << 24 | 8 + len(vendor) + len(data)) + vendor + data
            + bytes(-len(data) % 4))


def read_avps(data):
    avps = {}
    while data:
        code, word = struct.unpack_from("!II", data)
        length = word & 0xffffff
        avps[code] = data[12 if word >> 31 else 8:length]
        data = data[length + -length % 4:]
    return avps


def answer(command, request):
    if command == CAPABILITIES:
        return (avp(HOST_ADDRESS, b"\0\1\x7f\0\0\1") + avp(VENDOR_ID, VENDOR) + avp(PRODUCT, "hss")
                + avp(VENDOR_APPLICATION, avp(VENDOR_ID, VENDOR) + avp(AUTH_APPLICATION, CX)))
    if command not in (MULTIMEDIA_AUTH, SERVER_ASSIGNMENT):
        return b""

    private, public = request.get(USER_NAME, b"").decode(), request[PUBLIC_IDENTITY].decode()
    if command == MULTIMEDIA_AUTH:
        return (avp(USER_NAME, private) + avp(PUBLIC_IDENTITY, public) + avp(ITEM_COUNT, 1)
                + avp(ITEM, avp(ITEM_NUMBER, 1) + avp(SCHEME, "Digest-MD5")
                      + avp(NONCE, os.urandom(16)) + avp(SECRET, sys.argv[1])))
    return avp(USER_NAME, private) + avp(USER_DATA, (
        f"<IMSSubscription><PrivateID>{private}</PrivateID><ServiceProfile><PublicIdentity>"
        f"<Identity>{public}</Identity></PublicIdentity></ServiceProfile></IMSSubscription>"))


def send(connection, command, identifiers, session, avps):
    body = ((avp(SESSION, session) if session else b"") + avp(ORIGIN_HOST, "localhost")
            + avp(ORIGIN_REALM, "mc.example") + avps)
    connection.sendall(struct.pack("!II", 1 << 24 | 20 + len(body), command) + identifiers + body)


def terminate_on_demand(connection):
    for private, public in map(str.split, sys.stdin):
        send(connection, REQUEST << 24 | TERMINATION, struct.pack("!I", CX) + os.urandom(8),
             "localhost;1;1", avp(USER_NAME, private) + avp(PUBLIC_IDENTITY, public))


def serve(connection):
    stream = connection.makefile("rb")
    while header := stream.read(20):
        length, command = (word & 0xffffff for word in struct.unpack_from("!II", header))
        avps = read_avps(stream.read(length - 20))
        if header[4] & REQUEST:
            send(connection, command, header[8:], avps.get(SESSION),
                 avp(RESULT, 2001) + answer(command, avps))
        # Only a peer that is open answers a watchdog (RFC 6733 5.6).
        if command == CAPABILITIES:
            send(connection, REQUEST << 24 | WATCHDOG, bytes(4) + os.urandom(8), None, b"")
        elif command == WATCHDOG and not header[4] & REQUEST:
            threading.Thread(target=terminate_on_demand, args=[connection], daemon=True).start()
            print("open", flush=True)


if __name__ == "__main__":
    listener = socket.create_server(("127.0.0.1", 3868))
    print("listening", flush=True)
    while True:
        serve(listener.accept()[0])
