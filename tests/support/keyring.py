import os
import signal
import subprocess

from support.desktop import bus_option
from support.programs import ENVIRONMENT, Process
from support.waiting import eventually

LOGIN = "/org/freedesktop/secrets/collection/login"


class Keyring(dict):
    """The environment of a session bus of the test's own, with an unlocked keyring on it. The
    bus starts nothing: no portal, and nothing that could ask to unlock it."""

    def __init__(self, site):
        super().__init__(HOME=str(site.folder), XDG_RUNTIME_DIR=str(site.folder),
                         ASAN_OPTIONS=ENVIRONMENT["ASAN_OPTIONS"] + ":fast_unwind_on_malloc=0")
        self.cleanup = site.cleanup
        self.bus_option = bus_option(site.folder / "services")
        self["DBUS_SESSION_BUS_ADDRESS"] = self.start_bus()
        daemon = self.start("gnome-keyring-daemon", "--foreground", "--unlock", "-c", "secrets")
        with daemon.popen.stdin as password:
            password.write("login")
        eventually(lambda: "true" in self.call(
            "DBus", "/", "DBus.NameHasOwner", "string:org.freedesktop.secrets"), "keyring")

    def start(self, *command):
        process = Process(*command, env=self | {"G_DEBUG": ""}, start_new_session=True)
        self.cleanup.callback(process.wait)
        self.cleanup.callback(os.killpg, process.popen.pid, signal.SIGTERM)
        return process

    def start_bus(self):
        """Returns its address."""
        bus = self.start("dbus-daemon", self.bus_option, "--nofork", "--print-address")
        return bus.output.take(bool, "session bus")

    def call(self, name, path, method, *arguments):
        return subprocess.run(
            ["dbus-send", "--print-reply", f"--dest=org.freedesktop.{name}", path,
             f"org.freedesktop.{method}", *arguments],
            env=ENVIRONMENT | self, capture_output=True, text=True).stdout

    def count(self):
        return self.call("secrets", LOGIN, "DBus.Properties.Get",
                         "string:org.freedesktop.Secret.Collection", "string:Items").count(LOGIN)

    def lock(self):
        assert LOGIN in self.call("secrets", "/org/freedesktop/secrets", "Secret.Service.Lock",
                                  f"array:objpath:{LOGIN}")
