"""From no configuration to on duty, Preferences, Diagnostics and the window's own settings."""

import re
import shutil

import pytest

from support.bodies import DESK, NORTH, PSI, location
from support.desktop import WITH_CHOOSER
from support.programs import run
from support.site import ALL_RIGHTS, LOCATE
from support.waiting import eventually
from support.web import CLIENT

PASSWORD = "SECRET pass & <word>"


@pytest.fixture
def new_user(keyring, desktop):
    """The environment of somebody with a home, a keyring and no configuration."""
    return keyring | WITH_CHOOSER | {
        "XDG_CONFIG_DIRS": "/nonexistent",
        "AT_SPI_BUS_ADDRESS": desktop.run("dbus-send", "--print-reply=literal",
                                          "--dest=org.a11y.Bus", "/org/a11y/bus",
                                          "org.a11y.Bus.GetAddress").strip()}


class Form:
    """Worked from the keyboard alone."""

    def __init__(self, console, title="^Tocsin"):
        self.console, self.title = console, title
        self.panel = console.nearest("Test and save")
        self.root = self.panel.parent[0]

    def fill(self, *steps):
        """A number is so many Tabs onward; a text replaces what the field has."""
        for step in steps:
            if isinstance(step, int):
                self.keys(*["Tab" if step > 0 else "shift+Tab"] * abs(step))
            else:
                self.keys("ctrl+a", "BackSpace")
                self.console.type(step, self.title)

    def keys(self, *keys):
        self.console.keys(*keys, title=self.title)

    def says(self, text, role="label"):
        return self.console.find(text, role, self.panel).name


def test_first_run_to_on_duty(site, start, new_user, keyring):
    site.write("passwords", f"desk1:{PASSWORD}\n")
    server = site.server(passwords="passwords")
    proxy = f"sip:127.0.0.1:{server.port}"
    config = site.folder / ".config/tocsin/tocsin.conf"
    # As the document portal lends them.
    lent = site.folder / "doc/1a2b"
    shutil.copytree(site.folder / "groups", lent / "groups")
    shutil.copy(site.folder / "profiles/desk1.xml", lent)

    console = start(env=new_user)
    console.find("This Desk Is Not Set Up")
    console.screenshot("first-run")
    console.keys("Return")
    form = Form(console)
    assert console.nameless() == []
    form.keys("ctrl+s")
    form.says("Not saved. Fill in “MCPTT ID”.")
    form.fill(DESK, 3, "wrong", 1, proxy, 1, PSI, 4)
    form.keys("space")
    console.keys("ctrl+l", title="User profile")
    console.type(f"{lent}/desk1.xml", "User profile")
    console.keys("Return", title="User profile")
    field = console.find("User profile", "text", form.root).queryText()
    eventually(lambda: field.getText(0, field.characterCount) == f"{lent}/desk1.xml", "chosen file")
    form.fill(1, f"{lent}/groups")

    form.keys("ctrl+t")
    form.says("FAILED: Registration: *", "list item")
    form.says("skipped: Affiliation", "list item")
    console.screenshot("set-up-failed")
    form.fill(-7, PASSWORD)
    form.keys("ctrl+t")
    form.says("Every step passed.")
    console.screenshot("set-up-passed")
    assert not config.parent.exists() and keyring.count() == 0

    form.keys("ctrl+s")
    console.find("Listening on 2 of 2 groups")
    console.close()
    assert re.sub("copy-......", "copy", config.read_text()) == (
        f"[account]\nmcptt-id={DESK}\nproxy={proxy}\npsi={PSI}\n\n"
        "[documents]\nuser-profile=copy/desk1.xml\ngroups=copy/groups\n\n"
        "[map]\ntrack-alerts=true\n\n[calls]\nemergency=join\n")

    # The next start has the password from the keyring, and needs nothing of the portal.
    shutil.rmtree(lent)
    result = run("tocsin-cli", "check", env=new_user)
    assert result.returncode == 0 and result.stdout.count("Group document") == 2, result.stdout


@pytest.mark.tour
def test_set_up_with_a_provider_and_document_servers(site, mock, start, desktop, new_user,
                                                     authority, provider, documents):
    documents.start()
    config = site.write("new.conf", f"[account]\nmcptt-id={DESK}\npsi={PSI}\n"
                        f"proxy=sip:127.0.0.1:{mock.port}\nca-file={authority.file}\n")
    console = start("--config", config, env=new_user)
    console.press("Set Up This Desk…")
    form = Form(console)
    form.says("Fill in “User profile”.")
    form.fill(4, documents.root, 1, documents.root, 1, provider.issuer, 1, CLIENT)
    form.keys("ctrl+t")
    form.says("waiting: Sign-in", "list item")
    console.enabled("Copy Link", form.panel)  # once the provider has been discovered
    console.screenshot("set-up-sign-in")
    form.keys("alt+l")
    url = eventually(lambda: desktop.run("xclip", "-o", "-selection", "clipboard", check=False)
                     .partition(provider.issuer)[2], "link")
    assert provider.sign_in(provider.issuer + url)[0] == 200
    form.says("Every step passed.")
    form.says("ok: Documents", "list item")

    # The sign-in is kept.
    form.keys("ctrl+s")
    console.find("Listening on 2 of 2 groups")


@pytest.mark.parametrize("cause", ["this desktop has none", "it is locked"])
def test_broken_file_is_mended_without_a_keyring(site, start, new_user, keyring, cause):
    keyring.lock()
    if "none" in cause:
        new_user["DBUS_SESSION_BUS_ADDRESS"] = keyring.start_bus()
    site.write("passwords", f"desk1:{PASSWORD}\n")
    config = site.config("desk1", site.server(passwords="passwords").port, keep_alive="<often>")
    broken = config.read_text() + "what is this\n"
    config.write_text(broken)

    console = start("--config", config, env=new_user | {
        "ADW_DEBUG_COLOR_SCHEME": "prefer-dark"})
    console.press("Set Up This Desk…")
    form = Form(console)
    form.says("[account] keep-alive cannot be “<often>”. Write a whole number*")
    form.says("Line 11 of the file cannot be read*")
    console.screenshot("set-up-broken")
    form.fill("20")
    form.keys("ctrl+comma")
    form.fill(3, PASSWORD)
    form.keys("ctrl+s")
    assert cause in form.says("The settings are saved, but the password is not.*")
    assert config.read_text() == broken.replace("<often>", "20").replace("what", "# what")
    form.keys("ctrl+s")
    console.find("Listening on 2 of 2 groups")


@pytest.mark.tour
def test_preferences_leave_the_desk_on_duty_until_applied(site, mock, start):
    def sign_offs():
        return [r for r in mock.received("REGISTER") if r["Expires"] == "0"]

    config = site.config("desk1", mock.port, {"map": {"track_interval": 1}}, colour="blue")
    text = "; Café Süd\r\n" + config.read_text().replace("psi=", "PSI = ").replace("\n", "\r\n")
    config.write_bytes(text.encode("utf-16"))
    site.profile("desk1", [*ALL_RIGHTS, LOCATE])
    console = start("--config", config)
    console.find("Listening on 2 of 2 groups")
    console.keys("ctrl+comma")
    form = Form(console, "Preferences")
    form.fill(5, "no uri")
    form.keys("ctrl+s")
    form.says("Not saved. Service identity cannot be “no uri”.*")
    assert config.read_bytes() == text.encode("utf-16")

    mock.alert(location(60, 25))
    console.find("1 alert needs acknowledging: Unit 7", within=form.root.parent.parent.parent[1])
    form.keys("Escape")
    console.keys("alt+k", title="Discard")
    form.fill("sip:new@mc.example")
    form.keys("ctrl+t")
    form.says("The files are in order. Signing on was not tried.")
    form.keys("ctrl+s")
    form.says("Saved. The desk goes on with its old settings*")
    console.screenshot("preferences", whole=True)
    assert config.read_bytes() == text.replace(PSI, "sip:new@mc.example").encode("utf-16")
    assert not sign_offs() and len(mock.received("REGISTER")) == 1

    console.keys("F3")
    console.press("More")
    console.press("Keep Tracking")
    mock.reply(mock.expect("MESSAGE"), 200)

    form.keys("alt+a")
    console.keys("alt+s", title="Apply the Saved")
    mock.expect("SUBSCRIBE", lambda request: "sip:new@" in request["To"])
    assert len(sign_offs()) == 1
    mock.reply(mock.expect("MESSAGE", lambda request: "sip:new@" in request["To"]), 200)
    console.press("Acknowledge", console.card("Unit 7"))
    console.card("Unit 7, Acknowledged")
    eventually(lambda: console.desktop.run("pactl", "list", "short", "clients").count("tocsin")
               == 1, "end of the old desk's alarm")


def test_unsaved_password_is_not_applied(site, mock, start):
    console = start("--config", site.config("desk1", mock.port))
    console.find("Listening on 2 of 2 groups")
    console.keys("ctrl+comma")
    form = Form(console, "Preferences")
    console.enabled("Apply Now…")
    form.fill(3, PASSWORD)
    console.disabled("Apply Now…")
    form.fill("")
    console.enabled("Apply Now…")


def test_read_only_file_is_locked(site, mock, start):
    config = site.config("desk1", mock.port)
    config.chmod(0o444)
    before = config.read_bytes()
    console = start("--config", config)
    console.find("Listening on 2 of 2 groups")
    console.keys("ctrl+comma")
    form = Form(console, "Preferences")
    form.says("Locked: the file or its folder is read-only.*")
    form.fill(5, "sip:new@mc.example")
    form.keys("ctrl+s")
    form.says("No setting has changed.")
    console.screenshot("locked", whole=True)
    assert config.read_bytes() == before


def test_diagnostics_and_a_bundle_without_secrets(site, mock, start):
    def challenge(request):
        if not request.answer("Authorization"):
            mock.reply(request, 401, {"WWW-Authenticate": 'Digest realm="mc.example", nonce="n"'})
        return not request.answer("Authorization")

    mock.overrides["REGISTER"] = challenge
    site.write("token", "SECRET-TOKEN\n")
    config = site.config("desk1", mock.port, {
        "map": {"tiles": f"http://127.0.0.1:{mock.port}/SECRET-1/{{z}}/{{x}}/{{y}}?key=SECRET-2"},
        "old": {"password": "SECRET-3", "pin": "739"},
    }, password=PASSWORD, access_token_file="token")
    config.write_text(config.read_text() + "# was SECRET-4\n")
    console = start("--config", config, env=WITH_CHOOSER)
    console.find("Listening on 2 of 2 groups")
    mock.alert(token="SECRET-5")
    mock.message(("text/plain", "x"), headers={
        "proxy-authorization": "Basic\r\n SECRET-6", "Authorization": "SECRET-7",
        "Authentication-Info": 'rspauth="SECRET-8"', "Subject": "SECRET-TOKEN"})
    mock.message(("text/plain", "U0VDUkVU"), headers={"Content-Transfer-Encoding": "base64"})

    console.keys("ctrl+shift+d")
    window = console.nearest("Diagnostics")
    for row in "Connection", "Registration", "Service authorisation", "Affiliation":
        console.find("ok: " + row, "list item", window)
    mock.withheld = {NORTH}
    mock.notify()
    console.find(f"FAILED: North ({NORTH}): not affiliated", "list item", window)
    message = console.find("Selected message", "text", window).queryText()
    assert message.getText(0, -1).startswith("SIP/2.0 415 ")
    console.keys("F5", title="Diagnostics")
    eventually(lambda: " 415 " not in message.getText(0, -1), "refreshed trace")
    assert console.nameless() == []
    console.screenshot("diagnostics", whole=True)

    path = site.folder / "bundle.txt"
    console.keys("ctrl+s", title="Diagnostics")
    console.keys("ctrl+a", title="Save Support Bundle")
    console.type(path, "Save Support Bundle")
    console.keys("Return", title="Save Support Bundle")
    console.find("Saved bundle.txt", within=window)
    bundle = path.read_text()
    response = re.search(r'response="(\w+)"', mock.received("REGISTER")[1]["Authorization"])[1]
    for secret in "SECRET", "U0VDUkVU", "pin=739", response:
        assert secret not in bundle
    for words in [run("tocsin", "--version").stdout.title(), "sofia-sip", f"[account] psi={PSI}",
                  f"→ REGISTER  127.0.0.1:{mock.port}", "← 401 ", "Authorization: [removed]",
                  'realm="mc.example"', "[removed]</mcptt-access-token>", "alert-ind",
                  "Link: degraded", f"North ({NORTH}): not affiliated"]:
        assert words in bundle


def test_window_settings_are_remembered(site, mock, start):
    def size(console):
        return console.find("Tocsin · Desk 1", "frame").queryComponent().getSize()

    env = {"GSETTINGS_BACKEND": "keyfile", "XDG_CONFIG_HOME": str(site.folder)}
    store = site.folder / "glib-2.0/settings/keyfile"
    console = start("--config", site.config("desk1", mock.port), env=env)
    size(console)
    console.resize(1500, 900)
    console.keys("F10", "s", "d")
    eventually(lambda: store.exists() and "color-scheme='dark'" in store.read_text(), "setting")
    chosen = size(console)
    console.close()

    store.write_text(re.sub(r"list-width=\d+\n", "", store.read_text()) + "list-width=600\n")
    console = start("--config", site.config("desk1", mock.port), env=env)
    eventually(lambda: console.find("Alerts", "list").queryComponent().getSize()[0] > 570, "pane")
    eventually(lambda: size(console) == chosen and chosen[0] > 1400, "the same size")
    eventually(lambda: console.colours()["#242424"] > 10000, "dark window")
