"""A bad link on loopback, between one client and the server."""

import heapq
import random
import re
import select
import socket
import threading
import time


class Relay:
    """Drops, repeats and delays a share of the datagrams each. The seed fixes the series of fates;
    which datagram meets which is up to the programs' timing."""

    def __init__(self, server_port, seed):
        self.front, self.back = (socket.socket(type=socket.SOCK_DGRAM) for _ in range(2))
        for end in self.front, self.back:
            end.bind(("127.0.0.1", 0))
        self.port = self.front.getsockname()[1]
        self.server_port, self.client_port = server_port, None
        self.chance = random.Random(seed)
        self.trouble = 0
        self.mishaps = set()
        self.under_way = []
        self.closed = False
        self.thread = threading.Thread(target=self._run, daemon=True)
        self.thread.start()

    def close(self):
        self.closed = True
        self.thread.join()
        self.front.close()
        self.back.close()

    def _happens(self, mishap):
        if happens := self.chance.random() < self.trouble:
            self.mishaps.add(mishap)
        return happens

    def _disguise(self, data, upward):
        """Each side must know only the relay's address, or Via and Contact would lead past it."""
        pairs = [(self.client_port, self.back.getsockname()[1]), (self.port, self.server_port)]
        ports = dict(pair if upward else pair[::-1] for pair in pairs)
        head, gap, body = data.partition(b"\r\n\r\n")
        return re.sub(rb"(127\.0\.0\.1:)(\d+)",
                      lambda m: b"%s%d" % (m[1], ports.get(int(m[2]), int(m[2]))),
                      head) + gap + body

    def _take(self, end):
        data, source = end.recvfrom(65535)
        if upward := end is self.front:
            self.client_port = source[1]
        if not self._happens("drop"):
            for _ in range(1 + self._happens("repeat")):
                delay = self.chance.uniform(0, 0.3) if self._happens("delay") else 0
                heapq.heappush(self.under_way,
                               (time.monotonic() + delay, upward, self._disguise(data, upward)))

    def _run(self):
        while not self.closed:
            for end in select.select([self.front, self.back], [], [], 0.02)[0]:
                self._take(end)
            while self.under_way and self.under_way[0][0] <= time.monotonic():
                _, upward, data = heapq.heappop(self.under_way)
                end, port = ((self.back, self.server_port) if upward
                             else (self.front, self.client_port))
                end.sendto(data, ("127.0.0.1", port))
