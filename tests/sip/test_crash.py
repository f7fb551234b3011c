"""SIGKILL at random moments under load loses nothing that was answered or shown.

TOCSIN_KILLS sets how often the desk is killed, TOCSIN_SERVER_KILLS how often the server is, and
TOCSIN_SEED the moments. Add -rP for the sums.
"""

import itertools
import json
import os
import random
import shutil
import socket
import time
from collections import Counter

from support import bodies
from support.bodies import DESK, ICSI, ICSI_TAG, NORTH, PSI, uri
from support.mock_server import MockServer
from support.programs import Watch, run
from support.sip import Peer, free_port, token
from support.site import CANCEL, RAISE
from support.waiting import DEADLINE, eventually

KILLS = int(os.environ.get("TOCSIN_KILLS", 10))
SERVER_KILLS = int(os.environ.get("TOCSIN_SERVER_KILLS", 5))
SEED = int(os.environ.get("TOCSIN_SEED", 1))
KILLS_A_FOLDER = 10  # so that replay does not take most of the time
BURST = 10


class Dispatcher(Watch):
    """Acknowledges every new alert as soon as it shows."""

    def parse(self, text):
        if not text.endswith("\n"):
            return {"event": "cut short"}
        line = json.loads(text)
        if line["event"] == "alert" and "restored" not in line:
            try:
                os.write(self.popen.stdin.fileno(), f"ack #{line['id']}\n".encode())
            except BrokenPipeError:
                pass
        return line


def kill_under_load(program, peer, destination, requests, chance):
    """@requests gives (name, Call-ID, bytes). Returns the names of those that got their 200."""
    inbox, sent = peer.responses, {}

    def answers():
        return [response for response in inbox.seen if response["Call-ID"] in sent]

    # In bursts, because a program that only keeps up with this test is mostly idle.
    for _ in range(chance.randint(2, 4)):
        with inbox.changed:
            assert inbox.changed.wait_for(lambda: len(answers()) == len(sent), DEADLINE)
        for name, call_id, data in list(itertools.islice(requests, BURST)):
            sent[call_id] = name
            peer.socket.sendto(data, destination)

    # Half of the kills come on the heels of an answer, when a write that was put off is still due.
    if chance.random() < 0.5:
        wanted = len(sent) - chance.randrange(BURST)
        with inbox.changed:
            assert inbox.changed.wait_for(lambda: len(answers()) >= wanted, DEADLINE)
    else:
        time.sleep(chance.uniform(0, 0.005))
    program.kill()
    assert program.popen.returncode == -9

    # Behind whatever the dead program had already sent.
    peer.send(peer.build("OPTIONS", PSI, PSI), peer.socket.getsockname())()
    assert {response.status for response in answers()} == {200}
    return {sent[response["Call-ID"]] for response in answers()}


def alerts_for_desk(mock):
    while True:
        user, call_id = uri(token()), token()
        yield user, call_id, mock.build("MESSAGE", DESK, PSI, {"Call-ID": call_id}, bodies.join(
            bodies.info(request_uri=DESK, user=user, group=NORTH, alert=True),
            bodies.location(60, 25)))


def kill_desk(site, folder, chance):
    """Returns the users whose alerts got a 200, and those shown as acknowledged."""
    mock = MockServer()
    desk = Dispatcher(site.config("desk1", mock.port, {"desk": {"data_dir": folder}}))
    try:
        eventually(lambda: mock.client, "REGISTER")
        answered = kill_under_load(desk, mock, mock.client, alerts_for_desk(mock), chance)
    finally:
        desk.kill()
        desk.popen.stdin.close()
        mock.close()
    assert desk.events("journal") == []
    return answered, {line["user"] for line in desk.events("acknowledged")}


def kill_starting_desk(site, proxy, folder, chance):
    """While it makes, recovers or replays its journal."""
    desk = Watch(site.config("desk1", proxy.port, {"desk": {"data_dir": folder}}))
    time.sleep(chance.uniform(0, 0.04))
    desk.kill()
    desk.popen.stdin.close()
    assert desk.popen.returncode == -9


def test_desk_loses_nothing(site):
    chance, sums = random.Random(SEED), Counter()
    silent = site.own(Peer())

    for first in range(0, KILLS, KILLS_A_FOLDER):
        folder, answered, acknowledged = f"data/{first}", set(), set()
        for _ in range(min(KILLS_A_FOLDER, KILLS - first)):
            if chance.random() < 0.3:
                kill_starting_desk(site, silent, folder, chance)
                sums["further kills while starting"] += 1
            more_answered, more_acknowledged = kill_desk(site, folder, chance)
            answered |= more_answered
            acknowledged |= more_acknowledged
            sums["kills under load"] += 1

        # No alert or acknowledgement is sent twice, so whatever any kill lost is still missing.
        listing, verdict = (run("tocsin-cli", "--config", site.folder / "desk1.conf", command)
                            for command in ["alerts", "verify"])
        assert listing.returncode == verdict.returncode == 0, listing.stderr + verdict.stderr
        kept = {a["user"]: a["acknowledged"] for a in map(json.loads, listing.stdout.splitlines())}
        sums.update({"alerts answered": len(answered), "acknowledgements": len(acknowledged),
                     "alerts lost": len(answered - kept.keys()),
                     "acknowledgements lost": sum(not kept.get(user) for user in acknowledged)})
        shutil.rmtree(site.folder / folder)

    print(f"seed {SEED}: {dict(sums)}")
    assert sums["alerts lost"] == sums["acknowledgements lost"] == 0
    assert sums["alerts answered"] >= KILLS and sums["acknowledgements"] > 0


class Callers(MockServer):
    """Any number of radios on one socket, which take whatever they are sent."""

    def __init__(self):
        super().__init__()
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self.overrides["MESSAGE"] = lambda request: self.reply(request, 200) or True

    def register(self, user, server):
        assert self.send(self.build("REGISTER", "sip:mc.example", user, {
            "To": f"<{user}>", "Contact": f"<sip:{self.address}>"}), server)().status == 200

    def ask(self, user, alert):
        """As kill_under_load() wants it."""
        call_id = token()
        return (user, alert), call_id, self.build("MESSAGE", PSI, user, {
            "Call-ID": call_id, "P-Preferred-Service": ICSI,
            "Accept-Contact": f"*;{ICSI_TAG};require;explicit",
        }, bodies.info(request_uri=NORTH, client_id=f"urn:uuid:{call_id}", alert=alert))


def raise_and_cancel(callers, users):
    """Every other caller cancels straight away."""
    for number, user in enumerate(users):
        yield callers.ask(user, True)
        if number % 2:
            yield callers.ask(user, False)


def test_server_and_desks_lose_nothing(site):
    """Each round kills the server under load, and each desk before that, after it, or not."""
    chance, answered, sums = random.Random(SEED), set(), Counter()
    names = [[f"caller{batch}-{number}" for number in range(28)] for batch in range(SERVER_KILLS)]
    for name in itertools.chain(*names):
        site.profile(name, [RAISE, CANCEL])
    site.group("north", [*itertools.chain(*names), "desk1", "desk2"])

    server = site.server(listen=f"127.0.0.1:{free_port()}")
    address, callers = ("127.0.0.1", server.port), site.own(Callers())
    desks = [site.watch(name, server.port).ready() for name in ["desk1", "desk2"]]

    for batch in names:
        users = [uri(name) for name in batch]
        for user in users:
            callers.register(user, address)
        fates = [chance.choice(["before", "closed", "after", "spared"]) for _ in desks]
        sums.update(fates)
        for desk, fate in zip(desks, fates):
            {"before": desk.kill, "closed": desk.close}.get(fate, lambda: None)()

        answered |= kill_under_load(server, callers, address, raise_and_cancel(callers, users),
                                    chance)
        for desk, fate in zip(desks, fates):
            if fate == "after":
                desk.kill()

        server = site.again(server)
        for user in users:
            callers.send(callers.build("REGISTER", "sip:mc.example", user, {
                "To": f"<{user}>", "Contact": "*", "Expires": 0}), address)()
        desks = [desk if fate == "spared" else site.again(desk).ready()
                 for desk, fate in zip(desks, fates)]

    raised = {user for user, alert in answered if alert}
    cancelled = {user for user, alert in answered if not alert}
    print(f"seed {SEED}: {len(raised)} alerts and {len(cancelled)} cancellations answered; "
          f"{SERVER_KILLS} kills of the server; desks {dict(sums)}")
    assert len(cancelled) >= SERVER_KILLS
    for name, desk in zip(["desk1", "desk2"], desks):
        def is_complete():
            recorded = {record["user_id"] for record in site.records("alert", name)}
            return raised <= recorded and not cancelled & set(desk.active())
        eventually(is_complete, f"full record at {name}")

        never_cancelled = {uri(name) for some in names for name in some[::2]}
        assert raised & never_cancelled <= set(desk.active())
