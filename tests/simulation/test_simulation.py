"""Desks, server and radios over a link that drops, repeats and reorders.

TOCSIN_SEEDS sets how many runs are simulated. `_build/tests/simulation/simulation SEED` traces one.
"""

import json
import os
import random
import subprocess

from support.bodies import DESK, NORTH, SOUTH, UNIT7, UNIT8
from support.programs import BUILD, ENVIRONMENT
from support.relay import Relay
from support.site import RAISE
from support.waiting import eventually

SEEDS = int(os.environ.get("TOCSIN_SEEDS", 2000))
SEED = int(os.environ.get("TOCSIN_SEED", 1))


def simulate(*arguments):
    result = subprocess.run([BUILD / "tests/simulation/simulation", *map(str, arguments)],
                            capture_output=True, text=True, env=ENVIRONMENT,
                            timeout=60 + SEEDS / 10)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_simulated():
    tally = json.loads(simulate(SEED, SEEDS))
    print(f"{SEEDS} seeds from {SEED}: {tally}")
    # A run in which little goes wrong would prove little.
    assert min(tally.values()) > SEEDS / 10


def test_a_seed_always_gives_the_same_run():
    assert simulate(7) == simulate(7) != simulate(8)


def shown(desk, event):
    return {(line["group"], line["user"]) for line in desk.events(event)}


def test_real_programs_through_a_lossy_relay(site):
    # The server refuses what the second desk believes that it may do.
    site.profile("desk2", rights=[RAISE])
    server = site.server()
    site.profile("desk2")

    names = ["desk1", "desk2", "unit7", "unit8"]
    relays = [site.own(Relay(server.port, f"{SEED} {name}")) for name in names]
    stations = [site.watch(name, relay.port) for name, relay in zip(names, relays)]
    desk, powerless, unit7, unit8 = (station.ready() for station in stations)
    for relay in relays:
        relay.trouble = 0.15

    alerts = [(group, user) for group in [NORTH, SOUTH] for user in [UNIT7, UNIT8]]
    random.Random(SEED).shuffle(alerts)
    for group, user in alerts:
        (unit7 if user == UNIT7 else unit8).command(f"raise {group}")

    cancelled, standing = alerts[:3], alerts[3:]
    for station, targets in (desk, cancelled), (powerless, standing):
        for group, user in targets:
            station.expect("alert", group=group, user=user, timeout=60)
            station.command(f"cancel {group} {user}")
    for _ in cancelled:
        desk.expect("request", command="cancel", timeout=60)
    assert powerless.expect("request", command="cancel", timeout=60)["outcome"] == "refused"

    for relay in relays:
        relay.trouble = 0
    for group, user in cancelled:
        server.said(f"{DESK} cancelled the alert of {user} on {group}")
    for station in desk, powerless:
        eventually(lambda: shown(station, "alert-ended") >= set(cancelled), "ends")
        assert shown(station, "alert-ended") == set(cancelled)
        assert len(station.events("alert")) == len(alerts)
        assert [(alert["group"], alert["user"]) for alert in station.alerts()] == standing
    assert sum("cancelled the alert" in line for line in server.log.seen) == len(cancelled)
    assert {mishap for relay in relays for mishap in relay.mishaps} == {"drop", "repeat", "delay"}
