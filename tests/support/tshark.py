import struct
import subprocess

from support.programs import ENVIRONMENT


def dissect(messages):
    """The subtypes of these floor messages, as tshark reads them. It must have no complaint."""
    capture = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101)
    datagrams = [message.data for message in messages]
    for data in datagrams:
        packet = struct.pack(">BBHIBBH8sHHHH", 0x45, 0, 28 + len(data), 0, 64, 17, 0,
                             b"\x7f\0\0\1" * 2, 4000, 4002, 8 + len(data), 0) + data
        capture += struct.pack("<IIII", 0, 0, len(packet), len(packet)) + packet
    fields = ["rtcp.app.subtype", "rtcp.app.name", "rtcp.length_check", "_ws.expert.message",
              "_ws.malformed"]
    result = subprocess.run(
        ["tshark", "-n", "-r", "-", "-d", "udp.port==4002,rtcp", "-T", "fields",
         *(f"-e{field}" for field in fields)],
        input=capture, capture_output=True, check=True, env=ENVIRONMENT, timeout=120)
    rows = [line.split("\t") for line in result.stdout.decode().splitlines()]
    assert rows and [row[1:] for row in rows] == [["MCPT", "1", "", ""]] * len(datagrams)
    return {int(row[0]) for row in rows}
