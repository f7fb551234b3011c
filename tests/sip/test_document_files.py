"""A running desk follows its profile and its group documents where they are files."""

from support import bodies
from support.bodies import NORTH, SOUTH, UNIT7, uri
from support.site import RAISE
from support.web import GROUPS


def replace(site, path, text):
    """All at once, so that the desk cannot see half of it."""
    site.write("new", text).replace(path)


def test_groups_names_and_rights_follow_the_files(site, mock, desk):
    mock.alert()
    assert not desk.events("documents")

    site.group("east", {"desk1": "Desk 1", "unit9": "Unit 9"})
    desk.expect("documents", state="current")
    mock.alert(user=uri("unit9"))
    desk.expect("alert", name="Unit 9")

    site.profile("desk1", [RAISE], ["north", "east", "west"])
    desk.expect("link", state="ready", reason="Listening on 3 of 3 groups")
    assert set(mock.held[False]) == {NORTH, uri("east"), uri("west")}
    assert desk.request(f"cancel {NORTH} {UNIT7}")["outcome"] == "not-authorised"


def test_alert_avoids_a_group_that_has_left_the_profile(site, mock, desk):
    desk.command(f"raise {SOUTH}")
    mock.reply(mock.expect("MESSAGE"), 404)
    desk.expect("request", outcome="refused")
    site.profile("desk1", [RAISE], ["north"])
    desk.expect("link", state="ready", reason="Listening on 1 of 1 group")
    desk.command("raise")
    assert mock.expect("MESSAGE").info["request_uri"] == NORTH


def test_bad_group_document_leaves_the_old_names(site, mock, desk):
    replace(site, site.folder / "groups/north.xml", "<group>\n<list-service")
    assert "groups/north.xml:2" in desk.expect("documents", state="stale")["reason"]
    mock.alert()
    desk.expect("alert", name="Unit 7")

    site.group("north", {"unit9": "Unit 9"})
    desk.expect("documents", state="current")
    mock.alert(user=uri("unit9"))
    desk.expect("alert", name="Unit 9")


def test_profile_of_another_user_leaves_the_old_one(site, mock, desk):
    replace(site, site.folder / "profiles/desk1.xml",
            site.profile("unit7", [RAISE], ["north"]).read_text())
    assert f"profile of {UNIT7}" in desk.expect("documents", state="stale")["reason"]
    mock.alert(group=SOUTH)
    desk.command(f"cancel {SOUTH} {UNIT7}")
    assert mock.expect("MESSAGE").info["originated_by"] == UNIT7
    assert [line["state"] for line in desk.events("link")] == ["connecting", "ready"]


def test_new_group_of_the_profile_is_fetched_by_xcap(site, mock, authority, documents):
    documents.start()
    documents.put(GROUPS + uri("east"), site.group("east", {"unit9": "Unit 9"}))
    desk = site.watch("desk1", mock.port, ca_file=authority.file, sections=documents.section(
        cms_root=None, user_profile="profiles/desk1.xml")).ready()

    site.profile("desk1", groups=["north", "east"])
    mock.expect("PUBLISH", lambda r: uri("east") in bodies.read_presence(r.parts[bodies.PIDF]))
    documents.served(304, "east")
    mock.alert(user=uri("unit9"), group=uri("east"))
    desk.expect("alert", name="Unit 9")
