"""Hearing the caller and answering, in the window."""

import wave

import pytest

from support.bodies import DESK, NORTH, UNIT7
from support.desktop import WITH_CHOOSER
from support.programs import TESTS
from support.site import ALL_RIGHTS
from support.speech import Sentence, Sound
from support.waiting import eventually

PRIVATE = [f"allow-private-call{end}" for end in ("", "-to-any-user", "-participation")]
MAYDAY = TESTS.parent / "data/exercise/speech/mayday.awb"


class Scene:
    """A window whose microphone is the sink "mouth", and a radio with no sound devices."""

    def __init__(self, site, start, env=None):
        for name in "desk1", "unit7":
            site.profile(name, [*ALL_RIGHTS, *PRIVATE])
        self.sound, port = Sound(site, "speaker", "headset", "mouth"), site.server().port
        self.config = site.config("desk1", port, {
            "calls": {"emergency": "join"}, "alarm": {"escalate_after": 0},
            "voice": {"microphone": "mouth.monitor"}})
        server = f"unix:{self.sound.env['XDG_RUNTIME_DIR']}/pulse/native"
        self.console = start("--config", self.config, env={"PULSE_SERVER": server} | (env or {}))
        self.console.find("Listening on 2 of 2 groups")
        self.radio = site.watch("unit7", port, sections={
            "calls": {"emergency": "join", "ordinary": "join"},
            "voice": {"speaker": "none", "microphone": "none"}}).ready()

    def xdotool(self, *words):
        self.console.desktop.run("xdotool", *words)

    def is_shut(self):
        self.radio.expect("speech", talker=DESK)
        eventually(lambda: self.sound.open_microphones() == 0, "shut microphone")


@pytest.fixture(autouse=True)
def let_go(desktop):
    yield
    desktop.run("xdotool", "keyup", "F12", "mouseup", 1)


def test_hear_replay_and_save(site, start):
    scene = Scene(site, start, WITH_CHOOSER)
    sentence = Sentence(site.folder, "Mayday, I am trapped")
    console, ear = scene.console, scene.sound.ear("speaker")
    scene.radio.request(f"call {NORTH} --emergency --alert")
    console.find("North · In the call. Nobody is talking")
    console.disabled("Replay")

    def tone():
        ear.forget()
        eventually(lambda: len(ear.samples()) > 34000, "two seconds of sound")
        return max(abs(ear.samples()))

    # The alarm is lowered under speech, and not stopped.
    loud = tone()
    with wave.open(str(silence := site.folder / "silence.wav"), "wb") as file:
        file.setparams((1, 2, 16000, 0, "NONE", ""))
        file.writeframes(bytes(32000 * 25))
    scene.radio.command(f"talk {NORTH} {silence}")
    console.find("North · Unit 7 is talking")
    eventually(lambda: loud / 20 < tone() < loud / 3, "a lower tone")
    console.screenshot("talking")
    scene.radio.command(f"release {NORTH}")
    scene.radio.expect("speech")

    console.keys("F2")
    console.find("1 alert is active")
    scene.radio.command(f"talk {NORTH} {sentence.path}")
    eventually(lambda: len(site.records("speech")) == 2, "second recording")
    ear.forget()
    console.keys("F11")
    ear.hears(sentence, 0.65)

    console.keys("ctrl+i")
    timeline = console.find("Timeline", "list", console.nearest("Incident 4 · Unit 7"))
    rows = eventually(lambda: [row for rows in console.applications(timeline) for row in rows
                               if row.name.startswith("Unit 7 spoke")][1:], "second spurt")
    ear.forget()
    console.press("Play", rows[0])
    ear.hears(sentence, 0.65)
    console.screenshot("timeline-speech", whole=True)
    console.press("Save…", rows[0])
    console.keys("ctrl+a", title="Save Recording")
    console.type(saved := site.folder / "saved.wav", "Save Recording")
    console.keys("Return", title="Save Recording")
    console.find("The recording is saved.")
    with wave.open(str(saved)) as file:
        assert file.getframerate() == 16000 and file.getnframes() > 16000


@pytest.mark.tour
def test_microphone_is_open_only_while_key_or_button_is_held(site, start):
    scene = Scene(site, start)
    console = scene.console
    scene.radio.request(f"call {NORTH} --emergency --alert")
    console.find("North · In the call. Nobody is talking")
    console.keys("F2")
    assert scene.sound.open_microphones() == 0

    def hold(*words):
        scene.xdotool(*words)
        console.find("North · You are heard")
        scene.radio.expect("floor", state="taken", talker=DESK)
        eventually(scene.sound.open_microphones, "open microphone")

    hold("keydown", "F12")
    console.screenshot("being-heard")
    scene.xdotool("keyup", "F12")
    scene.is_shut()

    console.point_at(console.button("Hold to Talk"))
    hold("mousedown", 1)
    scene.xdotool("mousemove", 500, 300, "mouseup", 1)
    scene.is_shut()

    # Another window takes the focus while the key is down.
    console.keys("ctrl+i")
    other = console.window_id("^Incident")
    scene.xdotool("windowfocus", "--sync", console.window_id())
    hold("keydown", "F12")
    scene.xdotool("windowfocus", "--sync", other)
    scene.is_shut()


def test_private_calls_and_a_call_on_a_group(site, start):
    scene = Scene(site, start)
    console, radio = scene.console, scene.radio
    radio.command(f"call {DESK}")
    console.find("Unit 7, privately · Calling this desk")
    console.screenshot("ringing")
    console.press("Answer")
    radio.expect("call", state="joined", user=DESK)
    console.press("Hang Up")
    radio.expect("call", state="left", user=DESK)

    console.press("Talk on South")
    console.find("South · In the call. Nobody is talking")
    assert console.nameless() == []
    console.press("Leave")
    console.find("South · No call")
    console.press("Hide")

    radio.request("raise")
    console.press("Call Back")
    radio.expect("call", state="joined", user=DESK)
    radio.command(f"talk {DESK} {MAYDAY}")
    console.find("Unit 7, privately · Unit 7 is talking")
    assert [record["user_id"] for record in site.records("call")].count(UNIT7) == 4


def test_choosing_the_speaker(site, start):
    scene = Scene(site, start)
    console, unplug = scene.console, scene.sound.plug("usb")
    console.keys("F10", "m")
    console.find("Speaker", "combo box")
    assert console.nameless() == []
    console.screenshot("devices", whole=True)
    scene.config.write_text(scene.config.read_text() + "# mine\n")
    console.find("Speaker", "combo box").getChildAtIndex(0).queryAction().doAction(0)
    eventually(lambda: "usb" in [name for *_, name in console.nodes(everything=True)], "list")
    scene.xdotool("key", "End", "Up", "Return")
    eventually(lambda: "speaker=usb" in scene.config.read_text(), "saved choice")
    assert "# mine" in scene.config.read_text()

    ear = scene.sound.ear("usb")
    console.press("Test the Speaker")
    eventually(lambda: len(ear.samples()) and max(abs(ear.samples())) > 0, "test tone")
    unplug()
    console.find("Callers cannot be heard.*")
    scene.sound.plug("usb")
    console.gone("Callers cannot be heard.")


def test_exercise_has_a_mayday_and_a_reply(site, start):
    sound = Sound(site, "speaker", "mouth")
    sound.pactl("load-module", "module-remap-source", "master=mouth.monitor", "source_name=mic")
    sound.pactl("set-default-source", "mic")
    console = start("--demo", env={
        "TMPDIR": str(site.folder),
        "PULSE_SERVER": f"unix:{sound.env['XDG_RUNTIME_DIR']}/pulse/native"})
    console.find("Engine 12 spoke*")
    console.screenshot("exercise")

    console.press("Acknowledge", console.card("Engine 12"))
    console.find("North · In the call. Nobody is talking")
    console.desktop.run("xdotool", "windowfocus", "--sync", console.window_id(), "keydown", "F12")
    console.find("North · You are heard")
    console.desktop.run("xdotool", "keyup", "F12")
    console.first(lambda: [node for node in console.nodes()
                           if node[2].startswith("Engine 12 spoke")][1:], "second spurt")
    console.screenshot("exercise-reply")
