"""The installed programs, started and always stopped."""

import json
import os
import re
import signal
import subprocess
import threading
from pathlib import Path

from support.waiting import DEADLINE, Inbox

TESTS = Path(__file__).parent.parent
BUILD = Path(os.environ.get("TOCSIN_BUILD", TESTS.parent / "_build"))
BIN = Path(os.environ.get("TOCSIN_BIN", BUILD / "src"))
ENVIRONMENT = {
    "PATH": os.environ["PATH"] + ":/usr/sbin", "LC_ALL": "C.UTF-8", "HOME": "/nonexistent",
    "G_DEBUG": "fatal-warnings,gc-friendly", "G_SLICE": "always-malloc", "GIO_USE_VFS": "local",
    "GSETTINGS_BACKEND": "memory", "UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1",
    # gcc 12's LeakSanitizer misreads the thread-local storage of GIO's modules, and crashes.
    "ASAN_OPTIONS": "quarantine_size_mb=32:intercept_tls_get_addr=0",
    "LSAN_OPTIONS": f"suppressions={TESTS}/leaks.supp:print_suppressions=0",
}


def run(program, *arguments, env=None):
    return subprocess.run([BIN / program, *arguments], capture_output=True, text=True,
                          env=ENVIRONMENT | (env or {}), stdin=subprocess.DEVNULL, timeout=60)


class Process:
    """Any program, ours or not."""

    def __init__(self, *command, env=None, **options):
        self.popen = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            text=True, errors="replace", env=ENVIRONMENT | (env or {}), **options)
        self.output, self.log = Inbox(), Inbox()
        self.readers = [
            threading.Thread(target=self._read, args=arguments, daemon=True) for arguments in
            [(self.popen.stdout, self.output, self.parse),
             (self.popen.stderr, self.log, self.parse_log)]]
        for reader in self.readers:
            reader.start()

    parse = staticmethod(str.strip)
    parse_log = staticmethod(str)

    @staticmethod
    def _read(stream, inbox, parse):
        with stream:
            for line in stream:
                inbox.put(parse(line))

    def said(self, text):
        return self.log.take(lambda line: text in line, f"“{text}” on standard error")

    def wait(self, timeout=DEADLINE):
        try:
            return self.popen.wait(timeout)
        finally:
            self.popen.kill()
            for reader in self.readers:
                reader.join(2)

    def kill(self):
        self.popen.kill()
        self.wait()

    def close(self):
        self.popen.terminate()
        self.popen.send_signal(signal.SIGCONT)
        self.wait()


class Program(Process):
    """One of ours. Unless the test has seen to its end, it must exit cleanly."""

    parse = staticmethod(json.loads)
    ended = False

    def wait(self, timeout=DEADLINE):
        self.ended = True
        return super().wait(timeout)

    def close(self):
        if not self.ended:
            super().close()
            code = self.popen.returncode
            assert code == 0, f"exit {code}: " + "".join(self.log.seen[-60:])

    def expect(self, event, timeout=DEADLINE, **fields):
        wanted = {"event": event} | fields
        try:
            return self.output.take(lambda line: wanted.items() <= line.items(), wanted, timeout)
        except AssertionError as error:
            raise AssertionError(f"{error}\n{''.join(self.log.seen[-40:])}") from None

    def events(self, event):
        return [line for line in self.output.seen if line["event"] == event]


class Watch(Program):
    def __init__(self, config, prefix=(), **options):
        self.config = config
        super().__init__(*prefix, BIN / "tocsin-cli", "--config", config, "watch", **options)

    def ready(self):
        self.expect("link", state="ready")
        return self

    def command(self, line):
        self.popen.stdin.write(line + "\n")
        self.popen.stdin.flush()

    def request(self, line):
        self.command(line)
        return self.expect("request", command=line.split()[0])

    def alerts(self):
        result = run("tocsin-cli", "--config", self.config, "alerts")
        assert result.returncode == 0, result.stderr
        return [json.loads(line) for line in result.stdout.splitlines()]

    def active(self):
        return [alert.get("user") for alert in self.alerts()]


class Server(Program):
    """The lines of its log are kept without their times, which go to `log_times`."""

    def __init__(self, config, prefix=(), **options):
        self.config, self.log_times = config, []
        super().__init__(*prefix, BIN / "tocsin-server", "--config", config, **options)
        self.port = int(self.expect("listening")["address"].rsplit(":", 1)[1])

    def parse_log(self, line):
        if stamped := re.match(r"(\d{4}-\S+Z) (.*)", line, re.DOTALL):
            self.log_times.append(stamped[1])
        return stamped[2] if stamped else line

    def reload(self):
        self.popen.send_signal(signal.SIGHUP)
