"""The bundle in a scratch installation, and the programs in its sandbox."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

from support.desktop import Console
from support.programs import ENVIRONMENT, TESTS, Program
from support.waiting import eventually

APP = "org.tocsin.Tocsin"
BUNDLE = TESTS.parent / "_build-flatpak/tocsin.flatpak"
USERS_INSTALLATION = os.environ.get("FLATPAK_USER_DIR") or Path(
    os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share", "flatpak")


def ask_bus(desktop, method):
    return desktop.run("dbus-send", "--print-reply", "--dest=org.freedesktop.DBus", "/",
                       f"org.freedesktop.DBus.{method}")


class Installation:
    """In the desktop's home. The runtime comes from the user's or the system's installation."""

    def __init__(self, desktop):
        self.desktop, self.home = desktop, Path(desktop.env["HOME"])
        self.folder = self.home / ".local/share/flatpak"
        others = self.home / "flatpak-config/installations.d"
        others.mkdir(parents=True)
        (others / "user.conf").write_text(f'[Installation "own"]\nPath={USERS_INSTALLATION}\n')

        for pattern in "*.portal.*", "org.freedesktop.Flatpak.*":
            for service in Path("/usr/share/dbus-1/services").glob(pattern):
                (self.home / "services" / service.name).symlink_to(service)
        ask_bus(desktop, "ReloadConfig")

        session = {"FLATPAK_CONFIG_DIR": str(others.parent), "XDG_CURRENT_DESKTOP": "GNOME",
                   "XDG_DATA_DIRS": f"{self.folder}/exports/share:/usr/share"}
        desktop.env |= session
        desktop.run("dbus-update-activation-environment", *session)
        del desktop.env["GTK_USE_PORTAL"], desktop.env["ADW_DISABLE_PORTAL"]

        arch = desktop.run("flatpak", "--default-arch").strip()
        self.site = self.folder / f"extension/{APP}.Site/{arch}/1"
        self.data = self.home / ".var/app" / APP
        self.reset()
        self.install(BUNDLE)

    def reset(self):
        """The site's folder is always there, so that a real one on this machine stays hidden."""
        for folder in self.site, self.data:
            shutil.rmtree(folder, ignore_errors=True)
        self.site.mkdir(parents=True)

    def install(self, bundle):
        self.desktop.run("flatpak", "install", "--user", "--noninteractive", "--no-deps", bundle)
        return self.desktop.run("flatpak", "info", "--user", "--show-commit", APP)

    def upgrade(self, folder):
        """To a later bundle of the same files."""
        run, repo, later = self.desktop.run, folder / "repo", folder / "later.flatpak"
        before = run("flatpak", "info", "--user", "--show-commit", APP)
        shutil.copytree(self.folder / f"app/{APP}/current/active", folder / "app", symlinks=True)
        entry = f"share/applications/{APP}.desktop"  # as it was before flatpak rewrote it
        shutil.copy(folder / "app/files" / entry, folder / "app/export" / entry)
        run("flatpak", "build-export", repo, folder / "app", "stable")
        run("flatpak", "build-bundle", repo, later, APP, "stable")
        assert self.install(later) != before

    def run(self, program, *arguments, **options):
        return subprocess.run(command(program, *arguments), env=ENVIRONMENT | self.desktop.env,
                              capture_output=True, text=True, timeout=30, **options)


def command(program, *arguments, options=()):
    return ["flatpak", "run", "--user", "--die-with-parent", *options, f"--command={program}", APP,
            *arguments]


def descendants(pid):
    for task in Path(f"/proc/{pid}/task").glob("*/children"):
        for child in map(int, task.read_text().split()):
            yield child
            yield from descendants(child)


class Sandboxed(Program):
    def __init__(self, desktop, *words, env=None):
        self.desktop, self.roles = desktop, {}
        Program.__init__(self, *words, env=desktop.env | (env or {}))

    def inner_pid(self):
        return eventually(lambda: [pid for pid in descendants(self.popen.pid) if Path(
            f"/proc/{pid}/comm").read_text().startswith("tocsin")], "program in the sandbox")[0]

    def close(self):
        """flatpak passes no signal on."""
        if not self.ended:
            if self.popen.poll() is None:
                os.kill(self.inner_pid(), signal.SIGTERM)
            assert self.wait() == 0, "".join(self.log.seen[-60:])


class SandboxedConsole(Sandboxed, Console):
    """The desktop's only window of ours. Its process ID means nothing outside the sandbox."""

    def applications(self, within=None):
        super().applications()  # for its check that we still run, and its news from the bus
        roots = [within] if within else [root for root in self.desktop.atspi.Registry.getDesktop(0)
                                         if root is not None and root.name.lower() == "tocsin"]
        for root in roots:
            root.clear_cache()
        return roots

    def window_id(self, title="^Tocsin"):
        return eventually(lambda: self.desktop.run(
            "xdotool", "search", "--onlyvisible", "--name", title, check=False).split(),
            f"window “{title}”")[0]
