"""What is installed beside the programs says what they do, and the Flatpak asks for little."""

import json
import re
from xml.etree import ElementTree

import pytest

from support.programs import BIN, TESTS, run

TOP = TESTS.parent
SHARE = BIN.parent / "share"
MANIFEST = json.loads((TOP / "flatpak/org.tocsin.Tocsin.json").read_text())


def items(page, macro):
    """What the page's lists explain."""
    heads = "\n".join(re.findall(r"^\.It .*", page, re.MULTILINE))
    return set(re.findall(rf" {macro} (\S+)", heads))


def test_flatpak_has_only_network_display_and_sound():
    assert sorted(MANIFEST["finish-args"]) == [
        "--device=dri", "--share=ipc", "--share=network", "--socket=fallback-x11",
        "--socket=pulseaudio", "--socket=wayland"]
    # Each of these is another way to permissions.
    assert not {"metadata", "base", "inherit-extensions"} & MANIFEST.keys()
    assert list(MANIFEST["add-extensions"]) == ["org.tocsin.Tocsin.Site"]


def test_flatpak_sources_are_pinned():
    *libraries, own = MANIFEST["modules"]
    assert own["sources"] == [{"type": "dir", "path": ".."}]
    for source in (source for library in libraries for source in library["sources"]):
        assert re.fullmatch("[0-9a-f]{40,64}", source.get("sha256") or source["commit"])


@pytest.mark.parametrize("program", ["tocsin", "tocsin-cli", "tocsin-server"])
def test_man_page_has_what_help_has(program):
    page = (SHARE / f"man/man1/{program}.1").read_text()
    usage = run(program, "--help").stdout
    commands = usage.partition("Commands:")[2].partition("\n\n")[0]
    assert items(page, "Fl") == set(re.findall(r"(?:^  |, )-(-?[\w-]+)", usage, re.MULTILINE))
    assert items(page, "Cm") == set(re.findall(r"^  (\S+)", commands, re.MULTILINE))


def test_man_page_has_the_keys_that_are_read():
    page = (SHARE / "man/man5/tocsin.conf.5").read_text()
    described = {f"{part.partition(']')[0]}/{key}"
                 for part in page.split("\n.Ss [")[1:] for key in items(part, "Ic")}
    readers = [*(TOP / "src/desk/config").glob("config*.c"), TOP / "src/geo/site-map.c"]
    source = "".join(path.read_text() for path in readers)
    read = set(re.findall(r'"([a-z-]+/[a-z0-9-]+)"', source))
    read |= {f"forward NAME/{key}" for key in re.findall(r'key \(section, "([a-z-]+)"', source)}
    assert described == read | {f"calls/resource-priority-{name}"
                                for name in ["normal", "imminent-peril", "emergency"]}


def test_metainfo_names_what_is_installed():
    info = ElementTree.parse(SHARE / "metainfo/org.tocsin.Tocsin.metainfo.xml")
    version = run("tocsin", "--version").stdout.split()[1]
    assert info.find("releases/release").get("version") == version
    assert all((BIN / binary.text).is_file() for binary in info.iter("binary"))
    for name in [f"applications/{info.findtext('launchable')}",
                 "icons/hicolor/scalable/apps/org.tocsin.Tocsin.svg",
                 "icons/hicolor/symbolic/apps/org.tocsin.Tocsin-symbolic.svg",
                 *(f"doc/tocsin/images/{i.text.rpartition('/')[2]}" for i in info.iter("image"))]:
        assert (SHARE / name).is_file()
