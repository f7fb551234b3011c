"""History, an incident's details and its report, in the real window."""

import csv
import re
import shutil
import time
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest

from support import bodies
from support.bodies import NORTH, UNIT7, UNIT8
from support.desktop import SCREENSHOTS, WITH_CHOOSER
from support.journals import Past
from support.waiting import eventually


def add_rescue(past, raised, steps):
    """A long incident, with a trail."""
    incident = past.add(raised, "alert", user=UNIT8, raw=b"MESSAGE sip:desk1 SIP/2.0\r\n",
                        org="<b>Süd</b>", fix="known", lat=60.165, lon=24.93, accuracy_m=40)
    for step in range(1, steps + 1):
        past.add(raised + 10 * step, "position", user=UNIT8, fix="known", accuracy_m=30,
                 lat=60.165 + step * 5e-5 + step % 9 * 3e-5, lon=24.93 + step * 3e-4)
    past.handle(incident, raised + 10 * steps, user=UNIT8, text="Found at the Kaivopuisto jetty")
    return incident


def enter(console, text, title="^Tocsin"):
    console.type(text, title)
    console.keys("Return", title=title)


@pytest.mark.tour
def test_from_history_to_a_report_by_keyboard(site, on_duty, desktop):
    past = Past().fill(5, time.time() - 9000, 3600)
    incident = add_rescue(past, time.time() - 4000, 70)
    past.save(site)
    console = on_duty(WITH_CHOOSER)

    console.keys("ctrl+f")
    console.find("6 incidents")
    enter(console, "SUD jetty")
    title = f"Incident {incident} "
    console.window_id(title)
    enter(console, "Handed to <i>ambulance</i> & crew", title)
    eventually(lambda: site.records("note"), "note")
    console.keys("ctrl+s", title=title)
    report = site.folder / "report.pdf"
    console.save_as("Save Report", report)
    eventually(report.exists, "report")

    pages = desktop.run("pdftotext", "-layout", report, "-").split("\f")[:-1]
    text = " ".join("".join(pages).split())
    assert len(pages) > 2 and f"Page {len(pages)} of {len(pages)}" in pages[-1]
    assert text.count("New position") == 70
    for words in [f"Report of Incident {incident} · Unit 8", "Outcome Genuine", "<b>Süd</b>",
                  "Cancelled by Desk 1", "By Maria, after 11 min 45 s", "The triangle",
                  "Found at the Kaivopuisto jetty", "Handed to <i>ambulance</i> & crew"]:
        assert words in text
    if SCREENSHOTS:
        shutil.copy(report, Path(SCREENSHOTS))


def test_details_follow_a_live_alert_that_history_cannot_hide(on_duty, mock):
    console = on_duty()
    mock.alert(bodies.location(60.17, 24.94), org="<b>Org")
    console.keys("ctrl+f")
    console.find("1 alert needs acknowledging: Unit 7")
    console.find("Unit 7, North, Active, not acknowledged*", "list item")
    console.screenshot("history-ringing")
    console.keys("Return")
    console.find("<b>Org", "label")
    assert console.nameless() == []

    console.keys("F2", title="^Incident")
    console.find("Desk 1 acknowledged Unit 7’s alert, *", "list item")
    mock.tell(user=UNIT7, group=NORTH, alert=False)
    console.find("Unit 7, North, Cancelled by Unit 7*", "list item")
    console.screenshot("details", whole=True)
    console.press("Message", console.find("Unit 7 raised an alert on North · 60.1*", "list item"))
    message = console.find("Raw message").queryText()
    eventually(lambda: message.getText(0, message.characterCount).startswith("MESSAGE sip:"), "SIP")
    console.screenshot("details-message", whole=True)

    # The dispatcher is typing a search when the next alert comes.
    console.keys("ctrl+f")
    live = console.find("Live", "page tab")
    assert not console.has_state(live, "SELECTED")
    mock.alert(user=UNIT8)
    eventually(lambda: console.has_state(live, "SELECTED"), "return to Live")
    console.keys("space", "Return")
    mock.alert()
    console.find("2 alerts need acknowledging. The oldest: Unit 8")


def test_filters_decide_what_is_exported(site, on_duty):
    Past().fill(30, time.time(), 86400 * 0.95).save(site)
    console = on_duty(WITH_CHOOSER)
    console.keys("ctrl+f")
    count = console.find("30 incidents")
    console.screenshot("history")
    for downs, wanted in (2, "7 incidents"), (2, "4 incidents"), (1, "2 incidents"):
        console.keys("Tab", "space")
        console.desktop.run("xdotool", "key", "--delay", 60, *["Down"] * downs, "Return")
        console.find(wanted, within=count)

    console.keys("alt+x")
    console.desktop.run("xdotool", "key", "c")
    path = site.folder / "out.csv"
    console.save_as("Export Incidents", path)
    console.find("Saved out.csv")
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    assert [(row["name"], row["group_name"]) for row in rows] == [("Medic 3", "South")] * 2

    console.keys("ctrl+f", "z", "z")
    console.press("Clear the Filters")
    console.find("30 incidents")


def test_thousands_of_rows_and_an_export_that_is_stopped(site, on_duty):
    # Every link event is on every timeline: quick to read, and long to write out.
    past, users = Past(), [bodies.uri(f"u{number}") for number in range(2000)]
    incidents = [past.add(1.7e9 + 60 * n, "alert", user=user) for n, user in enumerate(users)]
    for _ in range(1000):
        past.add(1.71e9, "link", None, None, link="ready", text="Listening")
    for incident in incidents:
        past.add(1.71e9, "closed", incident=incident, text="Drill")
    past.save(site)
    console = on_duty(WITH_CHOOSER)
    console.keys("ctrl+f")
    console.find("2000 incidents")

    console.keys("alt+x")
    console.desktop.run("xdotool", "key", "j")
    folder = site.folder / "out"
    folder.mkdir()
    console.save_as("Export Incidents", folder / "all.json")
    eventually(lambda: any(folder.iterdir()), "draft")
    progress = console.find("Progress of saving", "progress bar")
    console.press("Stop Saving", progress.parent)
    console.find("Stopped. all.json was not saved.", within=progress.parent)
    assert not any(folder.iterdir())

    console.keys("ctrl+f")
    console.type("u199", "^Tocsin")
    console.find("1 incident")
    console.find(f"{users[199]}, North, Closed, not cancelled*", "list item")


def choose_period(console, downs):
    console.keys("ctrl+f", "Tab", "space")
    console.desktop.run("xdotool", "key", "--delay", 60, *["Down"] * downs, "Return")


def save_summary(console, path):
    """Returns the text of its pages, with one space between words."""
    console.keys("alt+x")
    console.desktop.run("xdotool", "key", "s")
    console.save_as("Save Summary", path)
    console.find(f"Saved {path.name}")
    if SCREENSHOTS:
        shutil.copy(path, Path(SCREENSHOTS))
    pages = console.desktop.run("pdftotext", "-layout", path, "-").split("\f")[:-1]
    return [" ".join(page.split()) for page in pages]


def test_last_months_summary(site, on_duty):
    last = date.today().replace(day=1) - timedelta(days=1)
    start = datetime(last.year, last.month, 1).timestamp()
    end = datetime.combine(last + timedelta(days=1), datetime.min.time()).timestamp()
    names = [f"<b>Süd</b> & Harbour Rescue Volunteers of the Eastern Archipelago {n}"
             for n in range(60)]
    past = Past()
    past.add(start - 9000, "started", None, None)
    past.add(start - 9000, "link", None, None, link="ready")
    past.handle(past.add(start - 900, "alert"), start - 900, seen=99)
    for n, name in enumerate(names):
        raised, group = start + n * 30000, bodies.uri(f"g{n}")
        incident = past.add(raised, "alert", group, group_name=name, name="<i>Diver</i> &amp; 1")
        past.handle(incident, raised, group, seen=n + 1, finding=["genuine", "false-alarm"][n < 7])
    ignored = past.add(start + 61 * 30000, "alert", user=UNIT8, group_name="W" * 100)
    past.add(start + 61 * 30000 + 30, "escalated", user=UNIT8, incident=ignored)
    past.add(start + 61 * 30000 + 60, "alert-ended", user=UNIT8, by=UNIT8)
    past.add(end - 12, "stopped", None, None)
    past.save(site)
    console = on_duty(WITH_CHOOSER)

    choose_period(console, 6)
    console.find("61 incidents")
    console.find("Median 31 s, and not all are acknowledged")
    pages = save_summary(console, site.folder / "summary.pdf")
    console.screenshot("history-summary")

    # The waits are 1 to 60 s, and one without an end. The desk closed 12 s early.
    for words in [f"Summary · {last:%Y-%m}-01 to {last}",
                  "In all 61 Genuine 53 False alarm 7 Test 0",
                  "Within target 49.1% (30 of 61) Median 31 s 95th percentile 58 s",
                  "Not acknowledged 1", "Share of the period 99.9%", "Desk closed 12 s"]:
        assert words in pages[0]
    text = " ".join(pages)
    for words in ["Maria 60 7 50.0% 31 s 57 s Nobody 1 0 0.0% never never",
                  f"<i>Diver</i> &amp; 1 60 7 50.0% 31 s 57 s {UNIT7}"]:
        assert words in text
    assert text.count("<b>Süd</b> & Harbour") == 60
    assert "".join(re.findall("WW+", text)) == "W" * 100
    for n in range(60):
        assert f"Archipelago {n} {bodies.uri(f'g{n}')}" in text

    with_groups = [page for page in pages if "Archipelago" in page]
    assert len(with_groups) > 2 and all("Group Incidents False" in p for p in with_groups)
    assert all(f"Page {n} of {len(pages)}" in page for n, page in enumerate(pages, 1))


def test_summary_of_a_quiet_period_that_is_typed(site, on_duty):
    console = on_duty(WITH_CHOOSER)
    choose_period(console, 7)
    console.find("From", "text")
    console.keys("alt+f")
    console.type("2025-03-01", "^Tocsin")
    console.keys("alt+t")
    console.type("2025-02", "^Tocsin")
    console.find("“2025-02” is not a time*")
    console.keys("BackSpace", "3", "minus", "3", "1")
    console.gone("“2025-0")

    page, = save_summary(console, site.folder / "quiet.pdf")
    for words in ["Summary · 2025-03-01 to 2025-03-31", "In all 0", "Within target – Median –",
                  "Share of the period 0.0%"]:
        assert words in page


def test_chart_in_a_small_dark_window_right_to_left(site, on_duty):
    Past().fill(40, time.time(), 50000).save(site)
    console = on_duty(env={"ADW_DEBUG_COLOR_SCHEME": "prefer-dark", "GTK_DEBUG": "invert-text-dir"})
    console.keys("alt+2")
    console.resize(1024, 600)
    console.find("Median 10 s, longest 20 s")
    bars = console.find("Alerts per day", "image").description.split("; ")
    assert sum(int(bar.split(": ")[1]) for bar in bars) == 40
    assert max(console.find("Tocsin · Desk 1", "frame").queryComponent().getSize()) <= 1024
    console.screenshot("history-dark")
    console.keys("Return", "Return")
    console.window_id("^Incident 157 ")
    console.screenshot("details-dark", whole=True)
