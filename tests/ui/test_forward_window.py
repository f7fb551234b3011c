"""Forwarding as the window shows it, and from the exercise."""

from support.desktop import WITH_CHOOSER
from support.receiver import SECRET, Receiver


def test_a_failing_target_in_the_bar_in_diagnostics_and_in_the_bundle(site, mock, on_duty):
    cad, chat = Receiver(site, status=503), Receiver(site)
    console = on_duty(env=WITH_CHOOSER, sections={
        "forward <b>cad": cad.section(), "forward chat": chat.section(secret=SECRET)})
    mock.alert()
    console.card("Unit 7")
    assert "answered 503" in console.find("Alerts are not being passed on. <b>cad: *").name
    console.screenshot("forward-fault")

    console.keys("ctrl+shift+d")
    window = console.nearest("Diagnostics")
    assert "503" in console.find("FAILED: Forwarding to <b>cad: *", "list item", window).name
    console.find("ok: Forwarding to chat at 127.0.0.1, signed*", "list item", window)
    console.screenshot("forward-diagnostics", whole=True)
    path = site.folder / "bundle.txt"
    console.keys("ctrl+s", title="Diagnostics")
    console.keys("ctrl+a", title="Save Support Bundle")
    console.type(path, "Save Support Bundle")
    console.keys("Return", title="Save Support Bundle")
    console.find("Saved bundle.txt", within=window)
    bundle = path.read_text()
    assert "answered 503" in bundle and "SECRET" not in bundle and SECRET[6:20] not in bundle

    cad.status = 200
    console.find("ok: Forwarding to <b>cad*", "list item", window)
    console.gone("Alerts are not being passed on.*")


def test_the_exercise_goes_marked_to_those_who_ask_for_it(site, start):
    training, cad = Receiver(site), Receiver(site)
    site.config("desk1", 1, {"forward training": training.section(exercise="true"),
                             "forward cad": cad.section()}).rename(
        site.write("tocsin/tocsin.conf", ""))
    site.write("tocsin/forward.secret", SECRET)
    console = start("--demo", env={"TMPDIR": str(site.folder), "XDG_CONFIG_HOME": str(site.folder)})
    assert training.expect("alert", exercise=True, name="Unit 7").is_signed()
    console.close()
    assert cad.posts.seen == []
