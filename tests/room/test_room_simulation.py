"""Three desks and their database through a seeded series of presses, actions and failures.

The seed fixes the series; how it meets the programs' timing differs from run to run.
TOCSIN_ROOM_SEEDS sets the number of seeds."""

import os
import random
import time
import uuid

import pytest

from support import bodies
from support.bodies import NORTH
from support.room import A_MOMENT, DESKS, SLACK, agree, tell
from support.waiting import eventually

STEPS = 60


class Shift:
    def __init__(self, room, seed, has_ids):
        self.room, self.chance, self.has_ids = room, random.Random(seed), has_ids
        self.desks = room.seat(3)
        self.active, self.callers, self.notes, self.backup = [], 0, [], room.postgres.dump()
        self.unanswered = {}  # a user: the desks that were sent the press that nobody has answered
        self.pressed, self.answered = {}, {}  # a user: when last
        self.unmistakable = set()  # users whose last press no desk can take for the one before

    def press(self):
        if not self.active or self.chance.random() < 0.4:
            self.callers += 1
            self.active.append(user := bodies.uri(f"u{self.callers}"))
        else:
            user = self.chance.choice(self.active)
        # Some are lost on the way to a desk.
        hearers = self.chance.sample(self.desks, self.chance.choice([1, 2, 3, 3, 3, 3]))
        if not self.has_ids:
            time.sleep(max(0, self.answered.get(user, 0) + A_MOMENT - time.monotonic()))
        self.unmistakable.discard(user)
        if self.has_ids or time.monotonic() > self.pressed.get(user, 0) + SLACK + A_MOMENT:
            self.unmistakable.add(user)

        press_id = uuid.uuid4() if self.has_ids else None
        for desk in hearers:
            tell(desk, user, press_id)
        self.pressed[user] = time.monotonic()
        self.unanswered[user] = {self.desks.index(desk) for desk in hearers}

    def ringing(self, desk):
        return {alert["user"] for alert in desk.alerts() if not alert["acknowledged"]}

    def acknowledge(self):
        desk = self.chance.choice(self.desks)
        if ringing := sorted(self.ringing(desk)):
            user = self.chance.choice(ringing)
            desk.command(f"ack {NORTH} {user}\nstatus")
            desk.expect("status")
            self.answered[user] = time.monotonic()
            self.unanswered.pop(user, None)

    def act(self):
        desk = self.chance.choice(self.desks)
        if alerts := [alert for alert in desk.alerts() if alert["acknowledged"]]:
            number = (alert := self.chance.choice(alerts))["id"]
            self.notes.append(f"Note {len(self.notes)}.")
            finding = self.chance.choice(["genuine", "test"])
            # Taking one that has begun to ring again would acknowledge it.
            takes = self.chance.random() < 0.5 and alert["user"] not in self.unanswered
            desk.command(f"take #{number}" if takes else f"outcome #{number} {finding}")
            desk.command(f"note #{number} {self.notes[-1]}")
            desk.expect("note", text=self.notes[-1])
            if takes:
                self.answered[alert["user"]] = time.monotonic()

    def end(self):
        """Of an alert that every desk has by now."""
        user = self.active and self.chance.choice(self.active)
        if user and all(user in desk.active() for desk in self.desks):
            self.active.remove(user)
            self.unanswered.pop(user, None)
            for desk in self.desks:
                desk.mock.tell(user=user, group=NORTH, alert=False)

    def crash_desk(self):
        index = self.chance.randrange(3)
        self.desks[index].kill()
        self.desks[index] = self.room.start(DESKS[index])

    def toggle_database(self):
        postgres = self.room.postgres
        postgres.stop() if postgres.server else postgres.start()

    def restore_database(self):
        if self.room.postgres.server:
            backup, self.backup = self.backup, self.room.postgres.dump()
            self.room.postgres.restore(backup)

    def check(self):
        for user, hearers in self.unanswered.items():
            assert any(user in self.ringing(self.desks[index]) for index in hearers), user


@pytest.mark.parametrize("seed", range(int(os.environ.get("TOCSIN_ROOM_SEEDS", 1))))
@pytest.mark.parametrize("has_ids", [True, False], ids=["our-server", "another-server"])
def test_every_press_rings_and_all_desks_agree(room, seed, has_ids):
    shift = Shift(room, seed, has_ids)
    steps = {shift.press: 10, shift.acknowledge: 10, shift.act: 8, shift.end: 4,
             shift.crash_desk: 1, shift.toggle_database: 2, shift.restore_database: 1}
    for step in shift.chance.choices(list(steps), list(steps.values()), k=STEPS):
        step()
        shift.check()

    if not room.postgres.server:
        room.postgres.start()
    users = shift.unmistakable & set(shift.unanswered)
    eventually(lambda: all(users <= shift.ringing(desk) for desk in shift.desks),
               "ringing everywhere", 60)
    story = agree(*shift.desks)
    shift.check()
    assert len(story) == shift.callers
    notes = "".join(incident["notes"] or "" for incident in story)
    assert all(notes.count(note) == 1 for note in shift.notes)
