"""A desktop of the test's own: Xvfb, a session bus, a sound server and a notification daemon."""

import array
import collections
import contextlib
import itertools
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

from support.programs import BIN, ENVIRONMENT, TESTS, Process, Program
from support.waiting import eventually

SCREENSHOTS = os.environ.get("TOCSIN_SCREENSHOTS")
CONTROLS = {"text", "password text", "entry", "combo box", "page tab", "list", "slider",
            "check box"}
LEAVES = CONTROLS - {"list"} | {"label", "image", "scroll bar", "push button", "toggle button"}
# GTK 4.8's file chooser leaks, from stacks that are unwound too shortly to be suppressed by name.
WITH_CHOOSER = {"ASAN_OPTIONS": "detect_leaks=0:quarantine_size_mb=32"}


def bus_option(folder, *services):
    """For a session bus that starts no other services, whatever portals this machine has."""
    folder.mkdir(exist_ok=True)
    for name in services:
        (folder / f"{name}.service").symlink_to(f"/usr/share/dbus-1/services/{name}.service")
    (folder / "bus.conf").write_text(f"""<busconfig><type>session</type>
        <listen>unix:tmpdir=/tmp</listen><servicedir>{folder}</servicedir>
        <policy context="default"><allow own="*"/><allow send_destination="*"/>
        <allow receive_sender="*"/></policy></busconfig>""")
    return f"--config-file={folder}/bus.conf"


class Desktop:
    def __init__(self, folder):
        self.stack = contextlib.ExitStack()
        self.env = {"HOME": str(folder), "XDG_RUNTIME_DIR": str(folder), "GSK_RENDERER": "cairo",
                    "GDK_BACKEND": "x11", "GTK_USE_PORTAL": "0", "ADW_DISABLE_PORTAL": "1"}
        # Nothing draws with OpenGL here, and Mesa's driver leaks when it is unloaded at exit.
        self.env["GDK_DEBUG"] = "gl-disable"
        display = self.start("Xvfb", "-displayfd", "1", "-screen", "0", "1920x1080x24",
                             "-nolisten", "tcp", "-noreset")
        self.env["DISPLAY"] = ":" + display.output.take(bool, "display")
        bus = self.start("dbus-daemon", bus_option(folder / "services", "org.a11y.Bus"),
                         "--nofork", "--print-address")
        self.env["DBUS_SESSION_BUS_ADDRESS"] = bus.output.take(bool, "session bus")
        self.notifications = self.start(sys.executable, TESTS / "support/notifications.py").output
        self.notifications.take(lambda line: line == "ready", "notification daemon")
        self.start("pulseaudio", "-n", "--exit-idle-time=-1", "-L", "module-native-protocol-unix",
                   "-L", "module-null-sink sink_name=speaker norewinds=1")
        eventually(lambda: self.run("pactl", "info", check=False), "sound server")

        os.environ.update({k: self.env[k] for k in ["DISPLAY", "DBUS_SESSION_BUS_ADDRESS"]})
        import pyatspi
        self.atspi = pyatspi

    def start(self, *command):
        process = Process("setpriv", "--pdeathsig", "TERM", *command,
                          env=self.env | {"G_DEBUG": ""}, start_new_session=True)
        self.stack.callback(process.wait)
        # The group that we made for it, so that what the bus has started goes too.
        self.stack.callback(os.killpg, process.popen.pid, signal.SIGTERM)
        return process

    def close(self):
        self.stack.close()

    def run(self, *command, check=True):
        return subprocess.run([str(word) for word in command], env=ENVIRONMENT | self.env,
                              capture_output=True, text=True, check=check, timeout=60).stdout

    def loudness(self, seconds, action=lambda: None):
        """The peak, from 0 to 1, of the so many seconds of sound that follow an action."""
        with subprocess.Popen(["parec", "-d", "speaker.monitor", "--format=s16le", "--channels=1",
                               "--rate=8000", "--latency-msec=50"], env=ENVIRONMENT | self.env,
                              stdout=subprocess.PIPE) as recorder:
            recorder.stdout.peek()
            action()
            samples = array.array("h", recorder.stdout.read(int(8000 * seconds) * 2))
            recorder.terminate()
        return max(map(abs, samples)) / 32768


class Console(Program):
    """The real window, seen and worked through AT-SPI."""

    def __init__(self, desktop, *arguments, env=None, prefix=()):
        self.desktop, self.roles = desktop, {}
        super().__init__(*prefix, BIN / "tocsin", *arguments, env=desktop.env | (env or {}))

    def _walk(self, node, everything):
        """Every question is a round trip, so it asks few, and skips what no test looks into."""
        if node.path not in self.roles:
            self.roles[node.path] = node.getRoleName()
        role = self.roles[node.path]
        name = "" if role in ("panel", "separator") else node.name
        yield node, role, name

        is_menu = name in ("More", "Map", "Main Menu", "Export", "Hand To") or " desk" in name[:8]
        if role in LEAVES and not is_menu and not (everything and role != "label"):
            return
        for index in range(min(node.childCount, 1 if name == "Incidents" else 12)):
            if (child := node.getChildAtIndex(index)) is not None:
                yield from self._walk(child, everything)

    def applications(self, within=None):
        """Ours, afresh, or else the part of it that is given."""
        from gi.repository import GLib
        assert self.popen.poll() is None, "".join(self.log.seen)
        while GLib.MainContext.default().iteration(False):
            pass
        for root in [within] if within else self.desktop.atspi.Registry.getDesktop(0):
            if root is not None and root.get_process_id() == self.popen.pid:
                root.clear_cache()
                return [root]
        return []

    def nodes(self, within=None, everything=False, match=None):
        """With a function to match a node, its role and its name, only the first that does."""
        from gi.repository import GLib
        try:
            for root in self.applications(within):
                found = self._walk(root, everything)
                return list(itertools.islice((n for n in found if match(*n)), 1) if match
                            else found)
        except (GLib.Error, IndexError):
            pass  # something went away under us
        return []

    def nameless(self):
        """The roles of the controls that a screen reader has no name for."""
        nodes = eventually(lambda: self.nodes(everything=True), "tree")
        return [role for _, role, name in nodes
                if (role in CONTROLS or "button" in role) and (not name or name.startswith("Gtk"))]

    def is_ticked(self):
        """Whether the only check box is."""
        return any(self.has_state(node, "CHECKED") for node, role, _ in self.nodes()
                   if role == "check box")

    @staticmethod
    def _named(name, role):
        """A name that ends in "*" matches as a prefix."""
        return lambda _, its_role, its_name: role in (None, its_role) and (
            its_name.startswith(name[:-1]) if name.endswith("*") else its_name == name)

    def matches(self, name, role=None, within=None):
        return [found[0] for found in self.nodes(within) if self._named(name, role)(*found)]

    def find(self, name, role=None, within=None):
        return self.first(lambda: self.nodes(within, match=self._named(name, role)), name)[0]

    def nearest(self, name):
        """For a window or a large part of one, without looking into all that lies before it."""
        def search():
            from gi.repository import GLib
            with contextlib.suppress(GLib.Error, IndexError):
                level = self.applications()
                for _ in range(8):
                    level = [child for node in level for child in node if child is not None]
                    if found := [node for node in level if node.name == name]:
                        return found
        return self.first(search, name)

    def first(self, search, name):
        try:
            return eventually(search, name, 30)[0]
        except AssertionError:
            raise AssertionError(f"{name}: {[n[1:] for n in self.nodes()]}") from None

    def gone(self, name, role=None):
        def is_gone():
            names = [n for _, r, n in self.nodes() if role in (None, r)]
            return self.nodes() and not any(n.startswith(name.rstrip("*")) for n in names)
        eventually(is_gone, f"end of “{name}”")

    def card(self, title):
        return self.find(title + "*", "list item")

    def button(self, name, within=None):
        """A marker's name matches whether it is selected or not, unless it says so."""
        def match(node, role, its_name):  # GTK 4.8 names one with a mnemonic "_Twice Twice"
            return (its_name.replace("_", "") in (name, f"{name} {name}", f"{name}, selected")
                    and "button" in role and node.queryAction().nActions)
        return self.first(lambda: self.nodes(within, match=match), name)[0]

    def has_state(self, node, state):
        node.clear_cache()
        return node.getState().contains(getattr(self.desktop.atspi, "STATE_" + state))

    def disabled(self, name):
        eventually(lambda: not self.has_state(self.button(name), "SENSITIVE"), f"disabled “{name}”")

    def enabled(self, name, within=None):
        button = self.button(name, within)
        eventually(lambda: self.has_state(button, "SENSITIVE"), f"enabled “{name}”")
        return button

    def press(self, name, within=None):
        """The click itself comes a moment later."""
        assert self.enabled(name, within).queryAction().doAction(0)

    def window_id(self, title="^Tocsin"):
        return eventually(lambda: self.desktop.run(
            "xdotool", "search", "--all", "--onlyvisible", "--pid", self.popen.pid, "--name", title,
            check=False).split(), f"window “{title}”")[0]

    def keys(self, *keys, title="^Tocsin"):
        self.desktop.run("xdotool", "windowfocus", "--sync", self.window_id(title), "key", *keys)

    def type(self, text, title):
        self.desktop.run("xdotool", "windowfocus", "--sync", self.window_id(title), "type", text)

    def save_as(self, title, path):
        """Answers the file chooser with that title."""
        self.keys("ctrl+a", title=title)
        self.type(path, title)
        self.keys("Return", title=title)

    def point_at(self, node):
        box = node.queryComponent().getExtents(self.desktop.atspi.WINDOW_COORDS)
        self.desktop.run("xdotool", "mousemove", "--window", self.window_id(),
                         box.x + box.width // 2, box.y + box.height // 2)

    def resize(self, width, height):
        self.desktop.run("xdotool", "windowsize", "--sync", self.window_id(), width, height)

    def colours(self):
        """How many pixels of the window have each colour."""
        histogram = self.desktop.run("import", "-window", self.window_id(), "-depth", 8,
                                     "-format", "%c", "histogram:info:-")
        return collections.Counter({colour: int(count) for count, colour in
                                    re.findall(r"(\d+):.*(#[0-9A-F]{6})", histogram)})

    def screenshot(self, name, whole=False):
        """For people to look at, when TOCSIN_SCREENSHOTS names a folder."""
        if SCREENSHOTS:
            path, frames = Path(SCREENSHOTS) / f"{name}.png", [None]
            path.parent.mkdir(parents=True, exist_ok=True)

            def is_still():
                self.desktop.run("import", "-window", "root" if whole else self.window_id(),
                                 "-strip", "-define", "png:exclude-chunks=date,time", path)
                frames.append(path.read_bytes())
                return frames[-1] == frames[-2] or len(frames) > 4
            eventually(is_still, "still picture")
