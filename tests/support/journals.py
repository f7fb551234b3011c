"""Journals of the past, written in the documented format for a desk that is not running."""

import hashlib
import json
import struct

from support.bodies import DESK, MEDIC, NORTH, SOUTH, UNIT7, UNIT8

SCHEMA = """PRAGMA application_id = 0x546f634a; PRAGMA user_version = 1; PRAGMA synchronous = OFF;
CREATE TABLE events (seq INTEGER PRIMARY KEY, time INTEGER NOT NULL, kind TEXT NOT NULL,
    group_id TEXT, user_id TEXT, details TEXT NOT NULL, raw BLOB, hash BLOB NOT NULL)"""


class Past:
    def __init__(self):
        self.rows, self.hash = [], bytes(32)

    def add(self, seconds, kind, group=NORTH, user=UNIT7, raw=None, **details):
        """Returns the record's number."""
        head, texts = (len(self.rows) + 1, round(seconds * 1e6)), (kind, group, user)
        texts += (json.dumps(details),)
        columns = [text and text.encode() for text in texts] + [raw]
        self.hash = hashlib.sha256(self.hash + struct.pack(">qq", *head) + b"".join(
            struct.pack(">q", -1 if c is None else len(c)) + (c or b"") for c in columns)).digest()
        self.rows.append(head + texts + (raw, self.hash))
        return head[0]

    def handle(self, incident, raised, group=NORTH, user=UNIT7, finding="genuine", seen=5,
               over=300, **note):
        about = {"group": group, "user": user, "incident": incident, "dispatcher": "Maria"}
        self.add(raised + seen, "acknowledged", **about)
        self.add(raised + over - 1, "request", command="cancel", finding=finding, **about, **note)
        self.add(raised + over, "alert-ended", group, user, by=DESK)

    def fill(self, count, until, every):
        """So many incidents, which take turns at users, groups and outcomes."""
        for n in range(count):
            raised = until - (count - n) * every + n * n % 7 * every / 8
            who = [NORTH, SOUTH][n % 2], [UNIT7, UNIT8, MEDIC][n % 3]
            self.handle(self.add(raised, "alert", *who), raised, *who,
                        ["genuine", "false-alarm", "test", "test", "false-alarm"][n % 5],
                        seen=2 + n * n % 23, over=30 + n * n % 571)
        return self

    def save(self, site):
        (site.folder / "data/desk1").mkdir(parents=True, mode=0o700)
        with site.journal() as journal:
            journal.executescript(SCHEMA)
            journal.execute("BEGIN")
            journal.executemany("INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?)", self.rows)
            journal.execute("COMMIT")
