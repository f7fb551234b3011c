"""A small disk of the test's own, which can be filled or made read-only."""

import json
import subprocess
from pathlib import Path

import pytest

from support.programs import BIN, BUILD, ENVIRONMENT, Process
from support.waiting import eventually


class Disk:
    """A tmpfs over the site's data folders, which only programs started with the prefix see."""

    def __init__(self, site):
        self.path = site.folder / "data"
        self.path.mkdir(exist_ok=True)
        holder = site.own(Process(
            "unshare", "-rm", "sh", "-ec",
            'mount -t tmpfs -o size=2m disk "$0"; echo ready; exec cat', self.path))
        eventually(lambda: holder.output.seen or holder.popen.poll(), "namespace")
        if not holder.output.seen:
            pytest.skip(f"no namespace can be made here: {holder.log.seen}")
        self.prefix = ["nsenter", "--preserve-credentials", "-U", "-m", "-t", str(holder.popen.pid)]
        self.files = Path(f"/proc/{holder.popen.pid}/root{self.path}")

    def run(self, *command):
        return subprocess.run([*self.prefix, *command], env=ENVIRONMENT, capture_output=True,
                              text=True, timeout=60)

    def cli(self, config, command):
        result = self.run(BIN / "tocsin-cli", "--config", config, command)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def alerts(self, config):
        """Whether each active alert's user has been acknowledged."""
        return {alert["user"]: alert["acknowledged"]
                for alert in map(json.loads, self.cli(config, "alerts").splitlines())}

    def remount(self, mode):
        # The kernel refuses while a file is open for writing.
        eventually(lambda: self.run("mount", "--options-mode=ignore", "-o", f"remount,{mode}",
                                    self.path).returncode == 0, f"remount as {mode}")

    def fill(self):
        assert "No space" in self.run("cp", "/dev/zero", self.path / "filler").stderr

    def protect(self):
        self.remount("ro")

    def recover(self):
        self.remount("rw")
        (self.files / "filler").unlink(missing_ok=True)


class Stall:
    """While this is entered, the disk of a program that was started with its `env` stands still."""

    def __init__(self, site, reads=False):
        self.path = site.folder / "stall"
        self.env = {"LD_PRELOAD": str(BUILD / "tests/preload/libstalled-disk.so"),
                    "TOCSIN_STALL": str(self.path),
                    "ASAN_OPTIONS": ENVIRONMENT["ASAN_OPTIONS"] + ":verify_asan_link_order=0"}
        self.env |= {"TOCSIN_STALL_READS": "1"} if reads else {}

    def __enter__(self):
        self.path.touch()

    def __exit__(self, *exception):
        self.path.unlink()
