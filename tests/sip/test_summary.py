"""What “tocsin-cli summary” makes of journals whose answers are known."""

import json
import random
import statistics
import subprocess
import time
from collections import Counter
from datetime import datetime, timedelta, timezone

import pytest

from support.bodies import MEDIC, NORTH, SOUTH, UNIT7, UNIT8, uri
from support.clock import Clock
from support.journals import Past
from support.programs import BIN, ENVIRONMENT, TESTS, run
from support.waiting import eventually

HELSINKI = {"TZ": "EET-2EEST,M3.5.0/3,M10.5.0/4"}
HOUR, DAY = 3600, 86400
COLLEAGUE = {"desk": "desk2", "origin": "desk2 1"}


def at(text):
    return datetime.fromisoformat(text).timestamp()


MARCH = at("2025-03-01T00:00+02:00")
FIRST_OF_MARCH = ["--from", "2025-03-01", "--to", "2025-03-01"]


def micro(seconds):
    return round(seconds * 1e6)


def summary(config, *options):
    result = run("tocsin-cli", "--config", config, "summary", *options, env=HELSINKI)
    assert result.returncode == 0, result.stderr
    figures = json.loads(result.stdout)
    assert result.stderr.splitlines() == [f"tocsin-cli: {text}" for text in figures["warnings"]]
    return figures


def outcomes(none=0, genuine=0, false=0, test=0):
    return {"none": none, "genuine": genuine, "false-alarm": false, "test": test}


def seconds(listening=0, degraded=0, deaf=0, closed=0, unknown=0):
    return {"listening": listening, "degraded": degraded, "deaf": deaf, "closed": closed,
            "unknown": unknown}


def pick(rows, *names):
    return [tuple(row.get(name) for name in names) for row in rows]


class Log(Past):
    def desk(self, when, kind, **details):
        self.add(when, kind, None, None, **details)

    def start(self, when, signing_on=0):
        self.desk(when, "started", rules=1)
        self.desk(when + signing_on, "link", link="ready", text="Listening")

    def incident(self, raised, group=NORTH, user=UNIT7, wait=None, by="Maria", outcome=None,
                 **details):
        """An alert that its radio ends after ten minutes."""
        incident = self.add(raised, "alert", group, user, **details)
        if wait is not None:
            self.add(raised + wait, "acknowledged", group, user, incident=incident, dispatcher=by)
        self.add(raised + 600, "alert-ended", group, user, by=user)
        if outcome:
            self.desk(raised + 601, "outcome", incident=incident, finding=outcome, dispatcher=by)
        return incident


@pytest.fixture
def config(site):
    return site.config("desk1", 5060)


def test_a_month_worked_out_by_hand(site, config):
    log, ali = Log(), 'Ali "<b>" & Sön'
    log.incident(MARCH - 1, wait=100, outcome="false-alarm", user=MEDIC)
    log.incident(MARCH, wait=4, outcome="false-alarm", group_name="Old North")
    log.incident(MARCH + DAY + 9 * HOUR, wait=30, outcome="genuine", user=UNIT8)
    log.incident(MARCH + 2 * DAY + 9 * HOUR, wait=30.001, by=ali, outcome="test", group=SOUTH)
    corrected = log.incident(MARCH + 3 * DAY + 9.5 * HOUR, wait=10, outcome="genuine",
                             group=SOUTH.replace("mc.example", "MC.example"))
    log.incident(MARCH + 4 * DAY + 23 * HOUR, wait=200, by=ali, user=MEDIC, outcome="false-alarm",
                 since=micro(MARCH + 4 * DAY + 22 * HOUR))
    log.incident(MARCH + 5 * DAY + 14 * HOUR, user=UNIT8)
    log.incident(MARCH + 6 * DAY + 14 * HOUR, None, MEDIC, wait=2, alert_kind="private")
    log.incident(at("2025-04-01T00:00+03:00"), wait=1, outcome="false-alarm", user=MEDIC)
    log.desk(MARCH + 40 * DAY, "outcome", incident=corrected, finding="false-alarm", dispatcher=ali)
    log.save(site)

    march = summary(config, "--from", "2025-03-01", "--to", "2025-03-31")
    # The waits in order: 2, 4, 10, 30, 30.001, 200, never.
    assert {"from": "2025-03-01T00:00:00.000+02:00", "to": "2025-04-01T00:00:00.000+03:00",
            "target_seconds": 30, "incidents": 7, "unacknowledged": 1, "within_target": 4,
            "share_within_target": 4 / 7, "median_seconds": 30, "late": 1, "refused": 0,
            "by_outcome": outcomes(2, 1, 3, 1), "warnings": []}.items() <= march.items()
    assert "p95_seconds" not in march
    assert pick(march["by_group"], "group", "group_name", "incidents", "within_target",
                "median_seconds", "p95_seconds", "by_outcome") == [
        (NORTH, "North", 4, 2, 115, None, outcomes(1, 1, 2)),
        (SOUTH, "South", 2, 1, 20.0005, 30.001, outcomes(false=1, test=1)),
        (None, None, 1, 1, 2, 2, outcomes(1))]
    assert pick(march["by_dispatcher"], "dispatcher", "incidents", "share_within_target",
                "median_seconds") == [("Maria", 4, 1, 7), (ali, 2, 0, 115.0005), (None, 1, 0, None)]
    assert march["by_hour"] == [{0: 1, 9: 3, 14: 2, 22: 1}.get(hour, 0) for hour in range(24)]
    assert pick(march["repeated_false_alarms"], "user", "name", "by_outcome") == [
        (UNIT7, "Unit 7", outcomes(false=2, test=1))]

    assert pick(summary(config)["repeated_false_alarms"], "name", "incidents") == [
        ("Medic 3", 4), ("Unit 7", 3)]


def test_a_year_agrees_with_a_second_computation(site, config):
    log, chance, made = Log(), random.Random(18), []
    start, end = at("2024-01-01T00:00+02:00"), at("2025-01-01T00:00+02:00")
    summer = at("2024-03-31T01:00Z"), at("2024-10-27T01:00Z")
    for raised in range(int(start) - DAY, int(end) + DAY, 7000):
        case = {"group": uri(f"g{chance.randrange(9)}"), "user": uri(f"u{chance.randrange(900)}"),
                "wait": chance.randrange(1, 400) / 8 if chance.random() < 0.98 else None,
                "by": chance.choice(["Maria", "Ali", "Jo"])}
        case["outcome"] = case["wait"] and chance.choice([None, "genuine", "false-alarm", "test"])
        log.incident(raised, **case)
        if start <= raised < end:
            zone = timezone(timedelta(hours=2 + (summer[0] <= raised < summer[1])))
            made.append(case | {"hour": datetime.fromtimestamp(raised, zone).hour})
    log.save(site)

    def check(row, cases):
        waits = sorted(case["wait"] or float("inf") for case in cases)
        assert row["incidents"] == len(cases)
        assert row["share_within_target"] == sum(wait <= 30 for wait in waits) / len(waits)
        assert row.get("median_seconds", float("inf")) == statistics.median(waits)
        assert row.get("p95_seconds", float("inf")) == next(
            wait for rank, wait in enumerate(waits, 1) if 100 * rank >= 95 * len(waits))
        assert Counter(row["by_outcome"]) == Counter(case["outcome"] or "none" for case in cases)

    year = summary(config, "--from", "2024-01-01", "--to", "2024-12-31")
    check(year, made)
    assert (len(year["by_group"]), len(year["by_dispatcher"])) == (9, 4)
    for row in year["by_group"]:
        check(row, [case for case in made if case["group"] == row["group"]])
    for row in year["by_dispatcher"]:
        name = row.get("dispatcher")
        check(row, [case for case in made if (case["wait"] and case["by"]) == name])
    assert Counter(dict(enumerate(year["by_hour"]))) == Counter(case["hour"] for case in made)

    false = Counter(case["user"] for case in made if case["outcome"] == "false-alarm")
    listed = [(row["user"], row["by_outcome"]["false-alarm"])
              for row in year["repeated_false_alarms"]]
    assert dict(listed) == {user: count for user, count in false.items() if count > 1}
    assert listed == sorted(listed, key=lambda row: -row[1])


@pytest.mark.parametrize("day, first, hours, length", [
    ("2025-03-30", "2025-03-30T00:30Z", {2: 1, 4: 1, 5: 1}, 23),
    ("2025-10-26", "2025-10-26T00:30Z", {3: 2, 4: 1}, 25)])
def test_hours_follow_a_clock_change(site, config, day, first, hours, length):
    log = Log()
    log.start(MARCH)
    for hour in range(3):
        log.incident(at(first) + hour * HOUR, wait=5)
    log.desk(MARCH + 300 * DAY, "stopped")
    log.save(site)

    figures = summary(config, "--from", day, "--to", day)
    assert figures["by_hour"] == [hours.get(hour, 0) for hour in range(24)]
    assert (figures["desk_seconds"], figures["share_listening"]) == (seconds(length * HOUR), 1)


def test_only_listening_counts_as_listening(site, config):
    log = Log()
    log.start(MARCH + HOUR, signing_on=60)
    log.desk(MARCH + 3 * HOUR, "link", link="lost", since=micro(MARCH + 3 * HOUR - 40))
    log.desk(MARCH + 4 * HOUR, "link", link="degraded", groups=SOUTH)
    log.desk(MARCH + 5 * HOUR, "link", link="ready")
    log.desk(MARCH + 6 * HOUR, "overload", count=17, text="The board is full.")
    log.desk(MARCH + 6 * HOUR + 500, "overload")
    log.desk(MARCH + 8 * HOUR, "stopped")
    log.start(MARCH + 11 * HOUR)
    log.desk(MARCH + 12 * HOUR, "shift", text="Maria")  # the last sign of life before a crash
    log.start(MARCH + 16 * HOUR)
    log.desk(MARCH + 30 * HOUR, "shift", text="Ali")  # and before another
    log.save(site)

    day = summary(config, *FIRST_OF_MARCH)
    assert day["desk_seconds"] == seconds(14 * HOUR - 600, HOUR + 500, HOUR + 100, 3 * HOUR,
                                          5 * HOUR)
    assert (day["share_listening"], day["refused"]) == ((14 * HOUR - 600) / DAY, 17)

    for start, end, wanted in [("01 02:59", "01 03:30", seconds(20, deaf=1840)),
                               ("01 07:00", "01 09:00", seconds(HOUR, closed=HOUR)),
                               ("01 13:00", "01 14:00", seconds(unknown=HOUR)),
                               ("02", "02", seconds(6 * HOUR, unknown=18 * HOUR))]:
        part = summary(config, "--from", f"2025-03-{start}", "--to", f"2025-03-{end}")
        assert (part["desk_seconds"], part["refused"]) == (wanted, 0)
    assert summary(config)["from"] == "2025-03-01T01:00:00.000+02:00"


def test_a_wrong_clock_adds_no_listening(site, config):
    log = Log()
    log.start(MARCH)
    log.desk(MARCH + 10 * HOUR, "shift", text="The clock is eight hours ahead")
    log.desk(MARCH + 2 * HOUR, "link", link="lost")
    log.desk(MARCH + 3 * HOUR, "link", link="ready")
    log.desk(MARCH + 12 * HOUR, "stopped")
    log.start(60)
    log.desk(MARCH + 20 * HOUR, "shift", text="The clock has come back from 1970")
    log.desk(MARCH + 23 * HOUR, "stopped")
    log.save(site)

    assert summary(config, *FIRST_OF_MARCH)["desk_seconds"] == seconds(
        14 * HOUR, deaf=HOUR, closed=HOUR, unknown=8 * HOUR)


def test_colleagues_count_and_so_does_what_only_they_heard(site, config):
    log = Log()
    log.start(MARCH)
    raised = MARCH + HOUR
    incident = log.add(raised, "alert", room_time=micro(raised))
    log.desk(raised, "numbered", incident=incident, shown=incident, room_incident=214,
             count=micro(raised))
    about = {"incident": incident, "shown": incident, "generation": 1}
    log.add(raised + 40, "acknowledged", dispatcher="Maria", room_time=micro(raised + 40), **about)
    log.add(raised + 50, "acknowledged", dispatcher="Jo", room_time=micro(raised + 8), **about,
            **COLLEAGUE)
    log.add(MARCH + 2 * HOUR + 5, "alert", user=UNIT8, since=micro(MARCH + 2 * HOUR), **COLLEAGUE)
    log.incident(MARCH + 5 * HOUR, user=MEDIC, wait=3)
    log.desk(MARCH + DAY, "stopped")
    log.save(site)

    day = summary(config, *FIRST_OF_MARCH)
    assert pick(day["by_dispatcher"], "dispatcher", "incidents", "median_seconds") == [
        ("Jo", 1, 8), ("Maria", 1, 3), (None, 1, None)]
    assert day["desk_seconds"] == seconds(21 * HOUR, degraded=3 * HOUR)


def test_a_running_desk_listens_until_now_and_a_killed_one_does_not(site, desk):
    with site.journal() as journal:
        last = journal.execute("SELECT max(time) FROM events").fetchone()[0]
    since = ["--from", datetime.fromtimestamp(last / 1e6 + 0.001, timezone.utc).isoformat()]
    eventually(lambda: time.time() > last / 1e6 + 0.01, "a period to measure")
    before = time.time()
    running = summary(desk.config, *since, "--to", "2999-12-31")
    assert running["share_listening"] == 1 and before - 0.001 <= at(running["to"]) <= time.time()

    desk.kill()
    assert summary(desk.config, "--from", running["to"])["desk_seconds"]["unknown"] > 0
    killed = datetime.now(timezone.utc).isoformat()
    assert summary(desk.config, "--from", killed)["share_listening"] == 0


def test_nothing_gives_no_made_up_figures(site, config):
    shares = {"share_within_target", "median_seconds", "p95_seconds", "share_listening"}
    absent = summary(config)
    assert absent["incidents"] == 0 and not shares & absent.keys()
    assert absent["warnings"] == [
        f"There is no journal at {site.folder}/data/desk1/journal.sqlite."]

    log = Log()
    log.incident(MARCH, wait=5)
    log.incident(time.time() + 2 * DAY, wait=5)
    log.save(site)
    assert summary(config, "--to", "2999-01-01")["incidents"] == 1
    assert summary(config, *FIRST_OF_MARCH)["desk_seconds"] == seconds(unknown=DAY)

    quiet = summary(config, "--from", "2025-01-01", "--to", "2025-01-31")
    assert shares & quiet.keys() == {"share_listening"} and quiet["share_listening"] == 0
    assert quiet["by_group"] == quiet["by_dispatcher"] == quiet["repeated_false_alarms"] == []

    future = summary(config, "--from", datetime.fromtimestamp(time.time() + DAY).strftime("%F %R"))
    assert (future["incidents"], future["desk_seconds"]) == (0, seconds())
    assert not shares & future.keys() and future["warnings"] == ["The period has not begun yet."]


@pytest.mark.parametrize("target, wanted", [(5, (5, 1, 0.5)), (0, (None, None, None))])
def test_the_target_is_escalate_after(site, target, wanted):
    log = Log()
    log.incident(MARCH, wait=5)
    log.incident(MARCH + HOUR, wait=6)
    log.save(site)

    figures = summary(site.config("desk1", 5060, {"alarm": {"escalate_after": target}}))
    assert pick([figures], "target_seconds", "within_target", "share_within_target") == [wanted]
    assert (figures["median_seconds"], figures["p95_seconds"]) == (5.5, 6)


def test_format_1_journal(site, config):
    site.write("data/desk1/journal.sqlite", (TESTS / "fixtures/format-1/shift.sqlite").read_bytes())
    with site.journal() as journal:
        times = dict(journal.execute("SELECT seq, time FROM events"))
    (clock := Clock(site)).shift("wall", round(times[35] / 1e6 + DAY - time.time()))
    figures = json.loads(run("tocsin-cli", "--config", config, "summary", env=clock.env).stdout)

    assert pick(figures["by_dispatcher"], "dispatcher", "incidents", "within_target") == [
        ("Night Watch", 10, 10)]
    assert figures["p95_seconds"] == (times[13] - times[4]) / 1e6
    # Ready until the first stop, then until the overload, and from its end to the second stop.
    assert figures["desk_seconds"]["listening"] == sum(
        times[end] - times[start] for start, end in [(3, 7), (10, 23), (33, 35)]) / 1e6


@pytest.mark.parametrize("arguments, cause", [
    ("summary --from March", "“March” is not a time"),
    ("summary --to 2025-02-30", "“2025-02-30” is not a time"),
    ("summary --from 2025-03-05 --to 2025-03-01", "ends before it begins"),
    ("summary --format csv", "Only export takes --format"),
    ("alerts --from 2025-03-01", "Only export and summary"),
])
def test_bad_usage(config, arguments, cause):
    result = run("tocsin-cli", "--config", config, *arguments.split())
    assert (result.returncode, result.stdout) == (2, "") and cause in result.stderr


def test_a_journal_that_lacks_something_says_so(site, config):
    log = Log()
    log.desk(MARCH + HOUR, "journal-set-aside", text="Damaged")
    log.incident(MARCH + 2 * HOUR, wait=5)
    log.save(site)
    assert summary(config)["warnings"] == [
        "A damaged journal was set aside at 2025-03-01 01:00:00 +02:00. "
        "What it held is not counted."]
    assert summary(config, "--from", "2025-03-02")["warnings"] == []

    site.write("data/desk1/journal.sqlite-damage", "page 7 is torn")
    with site.journal() as journal:
        journal.execute("DELETE FROM events WHERE seq = 3")
    damage, missing = summary(config, "--from", "2025-03-02")["warnings"]
    assert "page 7 is torn" in damage and missing.startswith("1 record is missing")


def test_failures_are_not_passed_off_as_figures(site, config):
    def assert_fails(cause):
        result = run("tocsin-cli", "--config", config, "summary")
        assert (result.returncode, result.stdout) == (1, "") and cause in result.stderr

    Past().fill(2, MARCH, HOUR).save(site)
    with open("/dev/full", "w") as full:
        result = subprocess.run([BIN / "tocsin-cli", "--config", config, "summary"], stdout=full,
                                stderr=subprocess.PIPE, text=True, env=ENVIRONMENT)
    assert result.returncode == 1 and "No space left" in result.stderr

    with site.journal() as journal:
        journal.execute("UPDATE events SET details = '{' WHERE seq = 6")
    assert_fails("record 6 cannot be read")

    path = site.folder / "data/desk1/journal.sqlite"
    path.write_bytes(path.read_bytes()[:5000])
    assert_fails("journal.sqlite: the file is cut short")
    path.unlink()
    path.symlink_to(path.name)
    assert_fails("journal.sqlite cannot be read: Too many levels of symbolic links")
