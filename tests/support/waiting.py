"""Waiting for things to happen, always with a deadline."""

import threading
import time

DEADLINE = 20


class Inbox:
    """What has arrived from another thread. Each item can be taken once, in any order."""

    def __init__(self):
        self.seen = []
        self.waiting = []
        self.changed = threading.Condition()

    def put(self, item):
        with self.changed:
            self.seen.append(item)
            self.waiting.append(item)
            self.changed.notify_all()

    def take(self, match, what, timeout=DEADLINE):
        with self.changed:
            found = self.changed.wait_for(lambda: [i for i in self.waiting if match(i)], timeout)
            assert found, f"no {what} within {timeout} s; the last were {self.seen[-12:]}"
            self.waiting = [item for item in self.waiting if item is not found[0]]
            return found[0]


def eventually(condition, what, timeout=DEADLINE):
    """For what sends no event of its own."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"no {what} within {timeout} s"
        time.sleep(0.03)
    return result
