"""The window while the sign-in ends, and while the operator changes the documents."""

from support.bodies import NORTH, SOUTH, UNIT7
from support.clock import Clock
from support.programs import BIN, ENVIRONMENT, Process
from support.site import RAISE
from support.waiting import eventually
from support.web import PROFILE


def test_withdrawn_right_and_a_dead_server(site, on_duty, mock, authority, documents):
    documents.start()
    console = on_duty(sections=documents.section(), ca_file=authority.file)
    mock.alert()
    mock.tell(user=UNIT7, group=NORTH, emergency=True)
    console.enabled("End Group Emergency…")
    console.press("Cancel Alert…")
    console.press("Genuine")
    console.enabled("Cancel Alert")

    documents.put(PROFILE, site.profile("desk1", [RAISE]))
    for button in "Cancel Alert", "Cancel Alert…", "End Group Emergency…":
        console.disabled(button)
    console.find("Your user profile does not allow you to cancel alerts.")

    console.find("The operator has changed this desk’s rights. Your user profile does not allow*")
    console.button("Show only South")
    assert not console.matches(SOUTH)

    documents.stop()
    console.find("User profile: using the copy from*")
    console.screenshot("withdrawn", whole=True)
    documents.put(PROFILE, site.profile("desk1", groups=["south"]))
    documents.start()
    console.enabled("Cancel Alert…")
    console.find("This is not one of this desk’s groups*")
    console.gone("User profile: using the copy from*")


def test_sign_in_and_its_warning(site, start, mock, authority, provider, desktop):
    visits = site.write("visits", "")
    site.write("browser", f'#!/bin/sh\necho "$1" >> {visits}\n').chmod(0o755)
    site.write("xdg/applications/browser.desktop", "[Desktop Entry]\nType=Application\nName=B\n"
               f"Exec={site.folder}/browser %u\nMimeType=x-scheme-handler/https;\n")
    site.write("xdg/mimeapps.list",
               "[Default Applications]\nx-scheme-handler/https=browser.desktop\n")

    def sign_in():
        visits.write_text("")
        console.press("Sign In…")
        assert provider.sign_in(eventually(visits.read_text, "browser").strip())[0] == 200

    provider.grant = {"expires_in": 600, "refresh_expires_in": 2}
    config = site.config("desk1", mock.port, provider.section(), ca_file=authority.file)
    console = start("--config", config, env=dict.fromkeys(["XDG_DATA_HOME", "XDG_CONFIG_HOME"],
                                                          str(site.folder / "xdg")))
    console.find("Sign in to receive alerts.")
    console.screenshot("signed-out")
    sign_in()
    console.find("Listening on 2 of 2 groups")

    provider.refusal = 400, {"error": "invalid_grant"}
    console.find("Sign in again before*")
    assert len(console.matches("Sign in again before*")) == 1
    assert not console.matches("Alerts may have been missed*")
    eventually(lambda: desktop.loudness(2.1) > 0, "tone")
    desktop.notifications.take(lambda text: "The sign-in is ending" in text, "notification")
    console.screenshot("sign-in-warning")
    console.press("Silence")
    eventually(lambda: desktop.loudness(2.1) == 0, "silence")
    console.keys("alt+2")
    console.button("Show Live")
    console.find("Sign in again before*")
    console.screenshot("sign-in-warning-in-history")
    mock.alert()
    console.card("Unit 7")
    console.screenshot("sign-in-ending")
    activity = console.find("Activity").queryComponent()
    assert activity.getExtents(console.desktop.atspi.WINDOW_COORDS).y < 720
    provider.grant, provider.refusal = {}, None
    sign_in()
    console.gone("Sign in again before*")
    assert len(mock.received("REGISTER")) == 1


def test_first_profile_and_an_expired_sign_in(site, start, mock, authority, provider, documents,
                                              desktop):
    config = site.config("desk1", mock.port, provider.section() | documents.start().section(),
                         ca_file=authority.file, keep_alive=0)
    login = site.own(Process(BIN / "tocsin-cli", "--config", config, "login"))
    provider.sign_in(login.output.take(bool, "URL"))
    assert login.wait() == 0

    clock = Clock(site)
    clock.env["ASAN_OPTIONS"] += ":" + ENVIRONMENT["ASAN_OPTIONS"]
    console = start("--config", config, env=clock.env)
    console.find("Desk 1", "label")
    console.find("Listening on 2 of 2 groups")
    console.keys("F10", "r")
    console.enabled("Raise Alert")
    documents.put(PROFILE, site.profile("desk1", []))
    console.disabled("Raise Alert")

    mock.withheld = {NORTH}
    mock.notify()
    console.press("Silence")
    eventually(lambda: desktop.loudness(2.1) == 0, "silence")

    provider.refusal = 503, {}
    clock.shift("slept", 900)
    console.find("Sign-in expired")
    eventually(lambda: desktop.loudness(2.1) > 0, "tone")
    console.screenshot("sign-in-expired")
