"""tocsin-server import makes a site from a spreadsheet, and keeps it up to date."""

import fcntl
import os
import re
import shlex
import stat
from xml.etree import ElementTree

import pytest

from support import schemas
from support.bodies import DESK, NORTH, UNIT7, uri
from support.namespaces import Namespace
from support.programs import BIN, TESTS, Program, Server, Watch, run
from support.sip import free_port

HEADER = "id,name,groups,role,organisation,phone\n"
DESK_ROW = 'desk1,Desk 1,"North, Süd",dispatcher,,\n'
UNIT_ROW = "unit7,Unit 7,North,radio,Harbour Rescue,+44 7700 900007\n"
BOND_ROW = '007,Müller,"Süd, North",,,\n'
ROSTER = HEADER + DESK_ROW + UNIT_ROW + BOND_ROW


class Importer:
    def __init__(self, site):
        self.site, self.folder = site, site.folder / "imported"

    def run(self, csv, *options, domain="mc.example"):
        return run("tocsin-server", "import", self.site.write("roster.csv", csv),
                   "--domain", domain, "--into", self.folder, *options)

    def __call__(self, csv, *options):
        """The steps that it lists."""
        result = self.run(csv, *options)
        assert result.returncode == 0, result.stderr
        self.warnings = result.stderr
        return [" ".join(line.split()[:2]) for line in result.stdout.splitlines()[:-1]]

    def refuses(self, csv, *options, status=2, **settings):
        """What it says, having changed nothing."""
        before = self.files()
        result = self.run(csv, *options, **settings)
        assert (result.returncode, result.stdout) == (status, ""), result.stderr
        assert self.files() == before
        return result.stderr

    def files(self):
        return {str(path.relative_to(self.folder)): path.is_file() and path.read_bytes()
                for path in [*self.folder.parent.glob(self.folder.name), *self.folder.rglob("*")]}

    def passwords(self):
        return dict(line.split(":") for line in self.read("passwords").splitlines() if ":" in line)

    def read(self, path):
        return (self.folder / path).read_text()

    def edit(self, path, old, new):
        assert old in self.read(path)
        (self.folder / path).write_text(self.read(path).replace(old, new))

    def texts(self, path, element):
        return [node.text for node in ElementTree.parse(self.folder / path).iterfind(
            f".//{element if '{' in element else '{*}' + element}")]


@pytest.fixture
def importer(site):
    return Importer(site)


def test_the_manual_goes_from_a_spreadsheet_to_an_alert(site):
    commands = re.search(r"```sh\n(.*?)```", (TESTS.parent / "docs/server.md").read_text(),
                         re.DOTALL)[1]
    assert commands in (TESTS.parent / "data/man/tocsin-server.1").read_text()
    installed = BIN.parent / "share/tocsin/roster.csv"
    example = installed if installed.exists() else TESTS.parent / "data/server/roster.csv"
    folder = site.write("empty/roster.csv", example.read_bytes()).parent

    # The commands use port 5060, which is free in a network of their own.
    host = Namespace(site)
    first, *others = commands.splitlines()
    setting = f"cd {shlex.quote(str(folder))}; PATH={shlex.quote(str(BIN))}:$PATH"
    assert host.run(f"{setting}; {first} 2>&1").endswith("or reload it.\n")

    programs, ready = [], {"event": "link", "state": "ready"}
    for command, sign in zip(others, [{"event": "listening"}, ready, ready], strict=True):
        programs.append(site.own(Program(*host.prefix, "sh", "-c", f"{setting}; exec {command}",
                                         env={"PULSE_SERVER": "unix:/nonexistent"})))
        programs[-1].expect(**sign)
    _, desk, caller = programs
    print("raise", file=caller.popen.stdin, flush=True)
    desk.expect("alert", group=NORTH, user=uri("desk2"), name="Desk 2", org="Control Room")
    assert desk.log.seen == []


def test_rights_of_each_role_and_a_new_radio(site, importer):
    importer(ROSTER, "--listen", f"127.0.0.1:{free_port()}")
    server = site.own(Server(importer.folder / "server.conf"))
    desk = site.own(Watch(importer.folder / "desks/desk1/tocsin.conf")).ready()

    def sign_on(name):
        return site.radio(name, server, password=importer.passwords()[name]).sign_on()

    unit, other = sign_on("unit7"), sign_on("007")
    assert unit.ask(alert=True).status == 200
    desk.expect("alert", user=UNIT7, name="Unit 7", org="Harbour Rescue")
    assert other.hear()["user"] == UNIT7
    assert other.ask(alert=False, originated_by=UNIT7).status == 403
    assert unit.ask(alert=False).status == 200
    assert desk.expect("alert-ended", user=UNIT7)["by"] == UNIT7

    importer(ROSTER.replace("North, Süd", "North, Süd, East") + "unit9,Unit 9,East,,,\n")
    server.reload()
    desk.expect("link", state="ready", reason="Listening on 3 of 3 groups")
    desk.expect("documents", state="current")
    assert sign_on("unit9").ask(alert=True, on=uri("east")).status == 200
    desk.expect("alert", user=uri("unit9"))
    assert desk.request(f"cancel {uri('east')} {uri('unit9')}")["outcome"] == "confirmed"
    desk.expect("alert-ended", user=uri("unit9"), by=DESK)


def test_documents(importer):
    importer(ROSTER)
    radio, dispatcher = (
        {node.tag.split("}")[1] for node in ElementTree.parse(importer.folder / path).iter()
         if node.text == "true"} for path in ["profiles/unit7.xml", "profiles/desk1.xml"])
    assert radio - dispatcher == {"cancel-only-own-alert"}
    assert dispatcher - radio == {
        "allow-cancel-group-emergency", "allow-cancel-imminent-peril",
        "allow-cancel-private-emergency-call", "allow-request-location-of-users"}
    assert {"allow-private-call", "allow-private-call-participation"} < radio

    assert importer.texts("groups/north.xml", "display-name") == [
        "North", "Müller", "Desk 1", "Unit 7"]
    assert importer.texts("groups/north.xml", "user-priority") == ["10", "100", "10"]
    assert importer.texts("groups/north.xml", "{*}entry/{urn:tocsin:xml:ns:roster}phone") == [
        "+44 7700 900007"]

    assert importer.read("desks/desk1/tocsin.conf").endswith(
        "[calls]\nemergency=join\n\n[map]\ntrack-alerts=true\n")

    passwords = importer.passwords()
    assert len(set(passwords.values())) == 3 and min(map(len, passwords.values())) == 20
    assert importer.read("desks/desk1/password") == passwords["desk1"] + "\n"
    for secret in "passwords", "desks/desk1/password":
        assert stat.S_IMODE((importer.folder / secret).stat().st_mode) == 0o600


@pytest.mark.skipif(not schemas.FOLDER, reason="TOCSIN_XSD is not set, so no profile is validated")
def test_profiles_are_held_to_the_schema(importer):
    importer(ROSTER)
    result = schemas.validate(sorted(importer.folder.glob("profiles/*")))
    assert result.returncode == 0 and result.stderr.count(" validates") == 3, result.stderr


def test_text_stays_text(importer):
    name = "<b>R&D</b> --> ]]> %s 'x' \"y\""
    cell = name.replace('"', '""')
    importer(f'{HEADER}a--b,"{cell}","../../up, Ωμέγα, 消防, A/B, A B, a--b, mcptt",dispatcher,'
             f'"{cell}","{cell}"\n')
    assert importer.texts("profiles/a--b.xml", "alias-entry") == [name]
    assert importer.texts("groups/up.xml", "display-name") == ["../../up", name]
    assert importer.texts("groups/up.xml", "phone") == [name]
    ids = [path.stem for path in importer.folder.glob("groups/*")]
    assert len(ids) == 7 and "mcptt" not in ids
    assert all(re.fullmatch("[a-z0-9-]+", group) for group in ids)


def test_the_same_site_however_it_is_saved(importer):
    semicolons = ("ID;Name;GROUPS;Role;Organization;Phone\r\ndesk1;Desk 1;North, Süd;Dispatcher\r\n"
                  "unit7;Unit 7;North;RADIO;Harbour Rescue;+44 7700 900007\r\n007;Müller;Süd,North")
    saved = {
        "byte-order mark": ROSTER.encode("utf-8-sig"),
        "Windows": semicolons.encode("cp1252"),
        "Unicode text": semicolons.replace(";", "\t").encode("utf-16"),
        "old Mac": ROSTER.replace("\n", "\r"),
        "decomposed": ROSTER.replace("ü", "u\u0308"),
        "separator line": "sep=;\n" + semicolons,
        "title": 'Roster, by name\n"Harbour" rescue\n,,,\n\n' + ROSTER,
        "empty rows": ROSTER.replace("\n", "\n,,,,,\n\n \u00a0\n"),
        "empty columns": "".join(f",{line},,\n" for line in ROSTER.splitlines()),
        "joined": ROSTER.replace(BOND_ROW, "# The boats\n" + HEADER + BOND_ROW),
        "sorted": HEADER + BOND_ROW + UNIT_ROW + DESK_ROW,
        "spaces": ROSTER.replace(",", " , ").replace("Unit 7", "Unit\u00a0 7\u200b"),
        "zeros as a formula": ROSTER.replace("007,M", '="007",M'),
        "zeros after an apostrophe": ROSTER.replace("007,M", "'007,M").replace("+44", "'+44"),
        "lines in a cell": ROSTER.replace("Süd, North", "Süd\nnorth\nNorth"),
        "wide letters": ROSTER.replace("Süd, North", "Süd, Ｎｏｒｔｈ"),
        "whole IDs": ROSTER.replace("unit7", "sip:unit7@MC.example"),
        "other order": 'phone,notes,groups,organisation,role,name,id\n,,"North,Süd",,dispatcher,'
                       'Desk 1,desk1\n+44 7700 900007,"a ""new"" one",North,Harbour Rescue,,Unit 7,'
                       'unit7\n,,"Süd;North",,,Müller,007\n'}
    importer(ROSTER)
    assert importer.texts("profiles/007.xml", "alias-entry") == ["Müller"]
    for how, csv in saved.items():
        assert importer(csv) == [], how
        assert importer.warnings.count("\n") == ("“notes” is ignored" in importer.warnings), how


def test_bad_spreadsheets_are_refused_with_their_row(importer):
    for csv, words in [
            (ROSTER + "\nUNIT7,Again,North\n", "Row 6: The ID “UNIT7” is in row 3"),
            (HEADER + 'a,"Two\nlines",North\nb,B,North,chief\n', "Row 3: “chief”: This is no role"),
            ("Title\nid;name\n1;One\n", "Row 2: The column “groups” is missing"),
            ("id,name,groups,Name\n", "Row 1: The column “name” is there twice"),
            ("id,name,groups\n1,One,North, South\n", "Row 2: There are more cells"),
            (HEADER + '1,"One,North\n' + DESK_ROW, "Row 2: A quotation mark is not closed"),
            (HEADER + ",One,North\n", "Row 2: The ID is missing"),
            (HEADER + "1,,North\n", "Row 2: “1”: This user’s name is missing"),
            (HEADER + '1,One,", "\n', "Row 2: “1”: This user is in no group"),
            (HEADER + "../up,One,North\n", "Row 2: “../up”: Write an ID"),
            (HEADER + "a:b,One,North\n", "Row 2: “a:b”: Write an ID"),
            (HEADER + "1@coast.example,One,North\n", "not of the site’s domain"),
            (HEADER + "mcptt,One,North\n", "Row 2: The ID “mcptt” is that of"),
            (HEADER + "2.44E+14,One,North\n", "Row 2: “2.44E+14”: The spreadsheet has rounded"),
            (HEADER + "1201.0,One,North\n", "Row 2: “1201.0”: The spreadsheet may have added"),
            (HEADER + f"1,{'x' * 201},North\n", "limit of 200 characters"),
            (HEADER + f"1,One,{';'.join(map(str, range(1001)))}\n", "limit of 1,000 groups"),
            (HEADER + "," * 16384, "Row 2: There are more than 16384 columns"),
            (HEADER, "nobody below the header"), (UNIT_ROW, "no header"), ("", "no header"),
            (b"PK\3\4\x14\0\6\0", "save it as “CSV UTF-8”"), (b"ab\0\1\2\3cd", "not text")]:
        assert words in importer.refuses(csv)

    assert "--domain" in importer.refuses(ROSTER, domain="mc.example\n[x]")
    assert "--listen" in importer.refuses(ROSTER, "--listen", "somewhere")
    assert not importer.folder.exists()


def test_group_without_a_dispatcher_is_named(importer):
    importer(ROSTER + "unit8,Unit 8,Nroth\n")
    assert "“Nroth” of row 5 has no dispatcher" in importer.warnings


def test_importing_again(importer):
    assert importer(ROSTER, "--dry-run") and not importer.folder.exists()
    importer(ROSTER)
    importer.edit("passwords", importer.passwords()["007"], "chosen by hand")
    journal = importer.site.write("imported/desks/desk1/data/journal.sqlite", "kept")
    before, passwords = importer.files(), importer.passwords()

    # The spreadsheet has also dropped the zeros of 007.
    roster = HEADER + "7,Müller,North\nunit7,Unit 7,North,dispatcher\nnew,New,North\n"
    steps = importer(roster, "--dry-run")
    assert importer.files() == before
    assert steps == importer(roster) == [
        "change profiles/007.xml", "add profiles/new.xml", "change profiles/unit7.xml",
        "change groups/north.xml", "change passwords", "add desks/unit7/tocsin.conf",
        "add desks/unit7/password", "remove profiles/desk1.xml", "remove groups/sud.xml",
        "remove desks/desk1/password", "remove desks/desk1/tocsin.conf"]
    assert "“7” of row 2 is taken for “007”" in importer.warnings
    assert importer.passwords() == {"007": "chosen by hand", "unit7": passwords["unit7"],
                                    "new": importer.passwords()["new"]}
    assert journal.read_text() == "kept" and importer(roster) == []

    importer.edit("passwords", f"unit7:{passwords['unit7']}\n", "")
    assert importer(roster) == ["change passwords", "change desks/unit7/password"]
    assert importer.read("desks/unit7/password") == importer.passwords()["unit7"] + "\n"


def test_ids_stay(importer):
    importer(HEADER + "1,One,A/B\n2,Two,A B\n")
    second = importer.texts("profiles/2.xml", "uri-entry")
    assert importer(HEADER + "2,Two,a b\n")[-2:] == ["remove profiles/1.xml",
                                                     "remove groups/a-b.xml"]
    assert importer.texts("profiles/2.xml", "uri-entry") == second
    assert "domain is mc.example" in importer.refuses(ROSTER, domain="other.example")


def test_files_of_others_are_left_alone(site, importer):
    site.write("imported/server.conf", "[server]\nlisten=127.0.0.1:5070\ncore=192.0.2.1:5062\n"
               "psi=sip:ptt@mc.example\nprofiles=profiles\ngroups=elsewhere\n")
    site.write("imported/passwords", "# Ours\nmedic3@mc.example:secret\n").chmod(0o644)
    site.write("imported/profiles/Medic.xml", site.profile("medic3").read_bytes())
    site.write("imported/groups/by-hand.xml", site.group("south").read_bytes())
    before = importer.files()

    importer(ROSTER)
    assert "Set “groups=groups”" in importer.warnings
    assert "psi=sip:ptt@mc.example\nproxy=sip:192.0.2.1:5062" in importer.read(
        "desks/desk1/tocsin.conf")
    assert stat.S_IMODE((importer.folder / "passwords").stat().st_mode) == 0o600
    assert "profiles/Medic.xml" in importer.refuses(ROSTER + "medic3,Medic 3,North\n")
    assert "groups/by-hand.xml" in importer.refuses(ROSTER + "unit8,Unit 8,South\n")
    assert "another address" in importer.refuses(ROSTER, "--listen", "127.0.0.2")

    site.write("imported/profiles/copy.xml", importer.read("profiles/007.xml").replace("007", "8"))
    assert "remove profiles/copy.xml" not in importer(HEADER + UNIT_ROW)
    assert importer.read("passwords").encode().startswith(before.pop("passwords"))
    assert before.items() <= importer.files().items()


def test_edits_are_never_lost(importer):
    importer(ROSTER)
    importer.edit("groups/sud.xml", "<list>", '<list><entry uri="sip:crew@coast.example"/>')
    importer.edit("profiles/unit7.xml", "Unit 7", "Unit Seven")
    importer.edit("desks/desk1/tocsin.conf", "[desk]", "[desk]\nmax-alerts=50")
    assert importer(ROSTER) == [] and not importer.warnings
    assert "groups/sud.xml: The spreadsheet would" in importer.refuses(ROSTER + "9,Nine,Süd\n")

    importer.edit("server.conf", "5060", "5070")
    assert importer(ROSTER.replace(UNIT_ROW, "")) == ["change groups/north.xml", "change passwords"]
    assert "unit7" not in importer.passwords()
    assert "profiles/unit7.xml" in importer.warnings and "desk1/tocsin.conf" in importer.warnings


def test_late_failure_is_undone(site, importer):
    importer(ROSTER)
    site.write("imported/desks/desk2", "in the way of a folder")
    roster = HEADER + DESK_ROW + "a,A,East,dispatcher\ndesk2,Desk 2,North,dispatcher\n"
    assert re.search("desk2/tocsin.conf cannot be written.*Nothing has been changed",
                     importer.refuses(roster, status=1))


def test_full_disk_changes_nothing(site, importer):
    small = site.write("small.csv", ROSTER)
    large = site.write("large.csv", ROSTER + "".join(f"u{n},Unit,North\n" for n in range(200)))
    command = f"{BIN}/tocsin-server import --domain mc.example --into ."
    importer.folder.mkdir()
    output = Namespace(site).run(f"""
        mount -t tmpfs -o size=256k none {importer.folder}; cd {importer.folder}
        {command} {small} > /dev/null; before=$(find . -type f | sort | xargs cksum)
        {command} {large} 2>&1 || echo $?
        test "$before" = "$(find . -type f | sort | xargs cksum)" """)
    assert output.endswith("No space left on device. Nothing has been changed.\n1\n")


def test_one_import_at_a_time(site, importer):
    importer(ROSTER)
    folder = os.open(importer.folder, os.O_RDONLY)
    site.cleanup.callback(os.close, folder)
    fcntl.flock(folder, fcntl.LOCK_EX)
    assert "Another import" in importer.refuses(HEADER + UNIT_ROW, status=1)
