"""What docs/administrator.md says, done with the bundle."""

import configparser
import json
import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest

from support import bodies, maps
from support.bodies import UNIT7
from support.flatpak import APP, Sandboxed, SandboxedConsole, command
from support.waiting import eventually

LISTENING = "Listening on 2 of 2 groups"
PASSWORD = "tolling bell\n"


def supply(site, folder, port, sections=None, **account):
    """Puts a desk's configuration and documents in the folder."""
    config = site.config("desk1", port, {"desk": {}} | (sections or {}), **account)
    for name in "profiles", "groups":
        shutil.copytree(site.folder / name, folder / name)
    shutil.copy(config, folder / "tocsin.conf")


def test_exercise_from_alert_to_confirmed_cancel(flatpak, start):
    console, desktop = start("--demo"), flatpak.desktop
    console.card("Unit 7")
    desktop.notifications.take(lambda line: "EXERCISE" in line, "notification through the portal")
    desktop.notifications.take(lambda line: "On duty for" in line, "inhibitor through the portal")
    eventually(lambda: desktop.loudness(2.1) > 0.3, "tone")

    console.press("Acknowledge", console.card("Unit 7"))
    console.card("Unit 7 · Diver 1, Acknowledged")
    console.press("Cancel Alert…")
    console.press("False Alarm")
    console.press("Cancel Alert")
    console.find("Desk 1 cancelled Unit 7’s alert on Harbour")
    console.said("sip:desk1@exercise.invalid cancelled the alert of sip:unit7")
    console.screenshot("flatpak-exercise")

    console.keys("ctrl+q")
    console.press("Go off Duty")
    assert console.wait() == 0, console.log.seen


def test_no_file_and_no_service_of_the_users(flatpak):
    granted = configparser.ConfigParser()
    granted.read_string(flatpak.desktop.run("flatpak", "info", "--user", "--show-permissions", APP))
    assert granted.sections() == ["Context"]
    assert set(granted["Context"]) == {"shared", "sockets", "devices"}

    private = flatpak.home / "tocsin.conf"
    private.write_text("[account]\n")
    result = flatpak.run("tocsin-cli", "--config", private, "check")
    assert result.returncode == 2 and "No such file" in result.stderr


def test_site_supplies_a_street_map(site, mock, flatpak, start):
    supply(site, flatpak.site, mock.port, {"map": {"tiles": "town.pmtiles"}})
    maps.write_town(flatpak.site)
    result = flatpak.run("tocsin-cli", "where", *map(str, maps.at(50, 15)))
    assert json.loads(result.stdout)["street"] == "Quay Road"

    console = start()
    console.find(LISTENING)
    mock.alert(bodies.location(*maps.at(50, 15)))
    eventually(lambda: console.colours()["#BFD9EA"] > 10000, "water")


def test_site_supplies_configuration_documents_and_map(site, mock, flatpak, start):
    supply(site, flatpak.site, mock.port, {"map": {"tiles": "map.mbtiles", "layers": "s.geojson"}})
    (flatpak.site / "s.geojson").write_text(json.dumps({
        "type": "Feature", "properties": {"name": "Pier 1"},
        "geometry": {"type": "Point", "coordinates": [24.947, 60.166]}}))
    green = subprocess.check_output(["convert", "-size", "256x256", "xc:#00ff00", "png:-"])
    with closing(sqlite3.connect(flatpak.site / "map.mbtiles")) as db, db:
        db.executescript("CREATE TABLE metadata (name, value);"
                         "CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
        db.execute("INSERT INTO tiles VALUES (12, 2331, 2910, ?)", [green])

    console = start()
    console.find(LISTENING)
    mock.alert(bodies.location(60.16674, 24.94838))
    console.first(lambda: [name for _, _, name in console.nodes() if "of Pier 1" in name], "place")
    eventually(lambda: console.colours()["#00FF00"] > 10000, "tiles")
    console.screenshot("flatpak-site")
    console.keys("ctrl+comma")
    console.find("Locked: *", within=console.nearest("Preferences"))


def test_first_run_offers_set_up(start):
    console = start()
    console.press("Set Up This Desk…")
    console.nearest("Test and save")


def test_autostart_and_upgrade(site, mock, flatpak):
    """The desktop runs the entry's Exec line, and so do we."""
    def log_in():
        entry = configparser.ConfigParser(interpolation=None)
        entry.read(link)
        return site.own(SandboxedConsole(flatpak.desktop, *entry["Desktop Entry"]["Exec"].split()))

    link = flatpak.home / f".config/autostart/{APP}.desktop"
    link.parent.mkdir(parents=True, exist_ok=True)
    link.symlink_to(flatpak.folder / "exports/share/applications" / link.name)
    supply(site, flatpak.data / "config/tocsin", mock.port)
    console = log_in()
    console.find(LISTENING)
    flatpak.upgrade(site.folder)
    mock.alert()
    console.card("Unit 7")
    assert json.loads(flatpak.run("tocsin-cli", "alerts").stdout)["user"] == UNIT7
    console.close()
    log_in().card("Unit 7")


@pytest.fixture
def server_port(site, flatpak):
    """Of a server in the sandbox, which asks for a password."""
    site.write("passwords", f"desk1:{PASSWORD}")
    server = site.own(Sandboxed(flatpak.desktop, *command(
        "tocsin-server", "--config", site.server_config(passwords="passwords"),
        options=[f"--filesystem={site.folder}"])))
    return server.expect("listening")["address"].rpartition(":")[2]


def test_server_and_password_file(site, flatpak, server_port):
    secret = flatpak.data / "config/password"
    secret.parent.mkdir(parents=True, exist_ok=True)
    secret.write_text(PASSWORD)
    supply(site, flatpak.site, server_port, password_file=secret)
    result = flatpak.run("tocsin-cli", "check")
    assert result.returncode == 0, result.stderr


def test_password_in_the_keyring(site, flatpak, server_port):
    supply(site, flatpak.site, server_port)
    try:
        results = [flatpak.run("tocsin-cli", "password", input=PASSWORD),
                   flatpak.run("tocsin-cli", "check")]
    except subprocess.TimeoutExpired:
        if "Debian" in flatpak.desktop.run("flatpak", "info", "--user", "--show-runtime", APP):
            pytest.xfail("libsecret before 0.21.4 can miss the portal's answer")
        raise
    assert [result.returncode for result in results] == [0, 0], results
    assert not any(PASSWORD.strip().encode() in path.read_bytes()
                   for path in flatpak.data.rglob("*") if path.is_file())


def test_sign_in_with_the_users_browser(site, mock, flatpak, start, provider, authority):
    visits = site.write("visits", "")
    site.write("browser", f'#!/bin/sh\necho "$1" >> {visits}\n').chmod(0o755)
    applications = flatpak.home / ".local/share/applications"
    applications.mkdir(exist_ok=True)
    (applications / "browser.desktop").write_text(
        f"[Desktop Entry]\nType=Application\nName=B\nExec={site.folder}/browser %u\n"
        "MimeType=x-scheme-handler/https;\n")
    flatpak.desktop.run("gio", "mime", "x-scheme-handler/https", "browser.desktop")
    supply(site, flatpak.site, mock.port, provider.section(), ca_file="ca.crt")
    shutil.copy(authority.file, flatpak.site / "ca.crt")

    console = start()
    console.press("Sign In…")
    assert provider.sign_in(eventually(visits.read_text, "browser").strip())[0] == 200
    console.find(LISTENING)


def test_export_through_the_file_chooser(site, mock, flatpak):
    supply(site, flatpak.site, mock.port)
    # The portal names files under the desktop's runtime folder, which flatpak takes for /run/user.
    console = site.own(SandboxedConsole(flatpak.desktop, *command(
        "sh", "-ec", 'mkdir -p "$0"; ln -s /run/flatpak/doc "$0"; exec tocsin',
        flatpak.desktop.env["XDG_RUNTIME_DIR"])))
    console.find(LISTENING)
    mock.alert()
    console.card("Unit 7")
    console.keys("ctrl+f")
    console.find("1 incident")
    console.keys("alt+x")
    flatpak.desktop.run("xdotool", "key", "c")
    console.keys("ctrl+a", title="^Export")
    saved = site.folder / "incidents.csv"
    console.type(saved, "^Export")
    console.keys("Return", title="^Export")
    console.find("Saved incidents.csv")
    assert UNIT7 in saved.read_text()


def test_runtime_has_the_default_authorities(flatpak):
    anchors = flatpak.run("cat", "/etc/ssl/certs/ca-certificates.crt")
    assert anchors.stdout.count("BEGIN CERTIFICATE") > 50


def test_language_follows_the_session(site, mock, flatpak, start):
    supply(site, flatpak.site, mock.port)
    start(env={"LC_ALL": "de_DE.UTF-8"}).find("Keine aktiven*")
