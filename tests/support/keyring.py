import os
import signal
import subprocess

from support.programs import ENVIRONMENT, Process
from support.waiting import eventually

LOGIN = "/org/freedesktop/secrets/collection/login"


class Keyring(dict):
    """The environment of a session bus of the test's own, with an unlocked keyring on it."""

    def __init__(self, site):
        super().__init__(HOME=str(site.folder), XDG_RUNTIME_DIR=str(site.folder),
                         ASAN_OPTIONS=ENVIRONMENT["ASAN_OPTIONS"] + ":fast_unwind_on_malloc=0")
        self.cleanup = site.cleanup
        bus = self.start("dbus-daemon", "--session", "--nofork", "--print-address")
        self["DBUS_SESSION_BUS_ADDRESS"] = bus.output.take(bool, "session bus")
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
