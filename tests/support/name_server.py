"""A name server for a test's namespace. Usage: name_server.py NAME=RECORD…

A record is an IPv4 address, or "PRIORITY PORT TARGET" for SRV."""

import socket
import struct
import sys

A, SRV = 1, 33


def encode(record):
    if " " not in record:
        return A, socket.inet_aton(record)
    priority, port, target = record.split()
    return SRV, struct.pack("!HHH", int(priority), 0, int(port)) + b"".join(
        bytes([len(label)]) + label.encode() for label in [*target.split("."), ""])


def answer(query, records):
    labels, end = [], 12
    while size := query[end]:
        labels.append(query[end + 1:end + 1 + size].decode())
        end += 1 + size
    known = [encode(record) for name, record in records if name == ".".join(labels)]
    found = [struct.pack("!HHHIH", 0xc00c, kind, 1, 0, len(data)) + data
             for kind, data in known if kind == struct.unpack_from("!H", query, end + 1)[0]]
    return (query[:2] + struct.pack("!HHHHH", 0x8580 if known else 0x8583, 1, len(found), 0, 0)
            + query[12:end + 5] + b"".join(found))


if __name__ == "__main__":
    with socket.socket(type=socket.SOCK_DGRAM) as server:
        server.bind(("127.0.0.1", 53))
        print("listening", flush=True)
        while True:
            query, source = server.recvfrom(512)
            server.sendto(answer(query, [word.split("=") for word in sys.argv[1:]]), source)
