"""Configurations and documents as people save them read the same as clean ones."""

import json
import re
import unicodedata

import pytest

from support.bodies import DESK, LOCATION, NORTH, SOUTH, UNIT7
from support.programs import Server, Watch, run
from support.site import NAMES

NAME = "Jörg O’Neill"
PASSWORD = "sésame"
AREA = json.dumps({"type": "Feature", "properties": {"kind": "emergency-alert", "name": "Süd"},
                   "geometry": {"type": "Polygon",
                                "coordinates": [[[24, 60], [25, 60], [25, 61], [24, 60]]]}},
                  indent=1, ensure_ascii=False)

SAVED = {
    "clean": lambda text: text.encode(),
    "Notepad": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "two marks": lambda text: ("\ufeff" + text).encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16BE": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "carriage returns": lambda text: text.rstrip().replace("\n", "\r").encode(),
}


def each_key(change):
    return lambda text: re.sub(r"(?m)^([\w-]+)=(.*)$", lambda m: change(m[1], m[2]), text)


TYPED = {
    "capitals": lambda text: re.sub(r"(?m)^[^=\n]+|=profile|=udp", lambda m: m[0].upper(), text),
    "spaces": lambda text: each_key(lambda key, value: f"\t{key}\u00a0= {value} \n")(
        text).replace("[", " [ ").replace("]", " ]\n; a note\n  # another"),
    "quotes": each_key(lambda key, value: f'{key}="{value}"'),
    "word processor": each_key(lambda key, value: f"{key} = “{value.replace('-33', '−33')} ”"),
    "single quotes": each_key(lambda key, value: f"{key}=‘{value}’"),
    "lists": lambda text: text.replace("127.0.0.2 127.0.0.3", '"127.0.0.2" , "127.0.0.3",').replace(
        "zone.geojson", '"zone.geojson"; "zone.geojson";'),
    "backslashes": lambda text: text.replace("/", "\\"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
}


def prepare(site, port):
    """Puts an accent into each kind of file, and into the paths."""
    site.group("north", NAMES | {"unit7": NAME})
    site.write("Équipe Süd/zone.geojson", AREA)
    site.write("zone.geojson", AREA)
    site.write("Équipe Süd/l’accès", PASSWORD + "\n")
    profile = (site.folder / "profiles/desk1.xml").read_text().replace("Desk 1", "Büro 1")
    site.write("Équipe Süd/Büro.xml", profile)
    return site.config("desk1", port, rights="profile", trusted="127.0.0.2 127.0.0.3",
                       position="-33.4489, -70.6693", password_file="Équipe Süd/l’accès", sections={
                           "documents": {"user_profile": "Équipe Süd/Büro.xml", "groups": "groups"},
                           "map": {"layers": "zone.geojson"}})


def save_all(site, save):
    for path in list(site.folder.rglob("*")):
        if path.is_file():
            path.write_bytes(save(path.read_text()))


def assert_desk_is_as_configured(site, mock, config):
    desk = site.own(Watch(config)).ready()
    assert mock.held[False] == [NORTH, SOUTH] and mock.user == DESK
    mock.alert()
    desk.expect("alert", user=UNIT7, name=NAME)
    desk.command(f"ack {NORTH} {UNIT7}")
    desk.expect("acknowledged", dispatcher="Büro 1")

    desk.command("raise")
    request = mock.expect("MESSAGE")
    mock.reply(request, 200)
    assert re.findall(r"threebytes>(\d+)", request.parts[LOCATION]) == ["13483787", "11506271"]
    assert desk.log.seen == []


@pytest.mark.parametrize("form", SAVED)
def test_desk_files_as_saved(site, mock, form):
    config = prepare(site, mock.port)
    save_all(site, SAVED[form])
    assert_desk_is_as_configured(site, mock, config)


@pytest.mark.parametrize("form", TYPED)
def test_configuration_as_typed(site, mock, form):
    config = prepare(site, mock.port)
    typed = TYPED[form](config.read_text())
    assert typed != config.read_text()
    config.write_text(typed)
    assert_desk_is_as_configured(site, mock, config)


@pytest.mark.parametrize("form", SAVED)
def test_server_files_as_saved(site, form):
    site.write("Accès/mots de passe", f"desk1:x\nunit7:{PASSWORD}\n")
    site.write("Accès/zone.geojson", AREA)
    config = site.server_config(passwords="Accès/mots de passe", areas="Accès/zone.geojson")
    save_all(site, SAVED[form])

    server = site.own(Server(config))
    desk = site.radio("desk1", server, password="x").sign_on(NORTH)
    unit = site.radio("unit7", server, password=PASSWORD).sign_on(NORTH)
    assert unit.ask(alert=True).status == 200
    assert desk.expect("MESSAGE", lambda r: r.info.get("alert")).info["org"] == "Süd Rescue"


def test_documents_of_other_makers(site, mock):
    """Member names prefixed, unprefixed or withheld; capitals in a file's name; no ruleset."""
    north, south = site.folder / "groups/north.xml", site.folder / "groups/south.xml"
    site.write("groups/North.XML", "\n\n" + north.read_text().replace("rl:display", "display"))
    north.unlink()
    south.write_text(re.sub("(?s)<list>.*</list>", "", south.read_text()))
    site.write("groups/._North.XML", b"\0\5\x16\7")
    site.profile("desk1", rights=None)
    site.write("zone.geojson", AREA.replace('"Polygon"', '" polygon "'))

    desk = site.watch("desk1", mock.port, sections={"map": {"layers": "zone.geojson"}}).ready()
    desk.said("rights=server")
    mock.alert()
    desk.expect("alert", group=NORTH, name="Unit 7")
    mock.alert(group=SOUTH)
    desk.expect("alert", group=SOUTH, user=UNIT7)


@pytest.mark.parametrize("name, old, new, message", [
    ("desk1.conf", "-33.4489, -70.6693", "-33,4489; -70,6693", "decimal comma"),
    ("desk1.conf", "-33.4489, -70.6693", "-33,4489, -70.6693", "decimal comma"),
    ("desk1.conf", "-33.4489, -70.6693", "151.2, -33.8", "latitude comes first"),
    ("zone.geojson", "61\n", "61,\n", "zone.geojson:22: The JSON is broken"),
    ("zone.geojson", ' "geometry"', '// note\n"geometry"', "zone.geojson:7: JSON has no comments"),
    ("zone.geojson", "61\n", '"6,1"\n', "not two numbers"),
    ("zone.geojson", "61\n", "6700000\n", "WGS 84"),
    ("zone.geojson", "\n}", "\n}\n" + AREA, "The JSON is broken"),
], ids=["commas", "one-comma", "swapped", "last-comma", "comment", "quoted", "projected", "two"])
def test_what_is_ambiguous_is_named(site, name, old, new, message):
    config = prepare(site, 9)
    site.write(name, (site.folder / name).read_text().replace(old, new))
    result = run("tocsin-cli", "--config", config, "alerts")
    assert message in result.stderr, result.stderr
    assert result.returncode == (0 if name == "zone.geojson" else 2)


@pytest.mark.parametrize("line", [
    "data-dir=data/desk1  # moved in May", "data-dir = data/desk1\t#moved",
    "data-dir=data/desk1 ; moved in May", 'data-dir="data/desk1" # it\'s "moved" # twice'])
def test_comment_after_a_value(site, desk, mock, line):
    mock.alert()
    text = desk.config.read_text().replace("data-dir=data/desk1", line)
    desk.config.write_text(text.replace("[desk]", "[desk] # ours").replace("=udp", "=udp # core"))
    assert len(desk.alerts()) == 1


def test_folder_whose_name_looks_like_a_comment(site, mock):
    (site.folder / "desk #2").mkdir()
    site.watch("desk1", mock.port, sections={"desk": {"data_dir": "desk #2"}}).ready()
    assert (site.folder / "desk #2/journal.sqlite").exists()
