"""Real Kamailio on loopback, with the configuration that we ship."""

import os
import signal

from support.programs import BIN, TESTS, Process
from support.site import NAMES
from support.sip import Peer, free_port
from support.waiting import eventually

PASSWORD = "correct horse"


class KamailioProcess(Process):
    def __init__(self, site, folder, config, defines, *options, prefix=(), env=None):
        super().__init__(*prefix, "kamailio", "-DD", "-E", "-Y", folder, "-w", folder, "-f", config,
                         *(f"-A{name}={value}" for name, value in defines.items()), *options,
                         env=env, start_new_session=True)
        site.own(self)

    def signal_all(self, number):
        """It is a family of processes, in a group that we made for it."""
        if self.popen.poll() is None:
            os.killpg(self.popen.pid, number)

    def close(self):
        self.signal_all(signal.SIGKILL)
        self.wait()


class Kamailio(KamailioProcess):
    def __init__(self, site, server_port, port=None, defines=None, host="127.0.0.1", prefix=()):
        """In a namespace, which `prefix` enters, it does not wait for the start."""
        self.port = port or free_port()
        folder = site.write(f"kamailio{self.port}/version",
                            "table_name(string) table_version(int)\nsubscriber:7\n").parent
        (folder / "subscriber").write_text("username(string) domain(string) password(string)\n"
                                           + "".join(f"{n}:mc.example:{PASSWORD}\n" for n in NAMES))
        literal = f"[{host}]" if ":" in host else host
        values = {"LISTEN_UDP": f"udp:{literal}:{self.port}",
                  "LISTEN_TCP": f"tcp:{literal}:{self.port}",
                  "SERVER": f'"{literal}:{server_port}"',
                  "SUBSCRIBERS": f'"text://{folder}"'} | (defines or {})
        installed = BIN.parent / "share/tocsin/kamailio.cfg"
        config = installed if installed.exists() else TESTS.parent / "data/server/kamailio.cfg"
        super().__init__(site, folder, config, values, prefix=prefix)
        if prefix:
            return

        probe = site.own(Peer(host))
        options = probe.build("OPTIONS", "sip:mc.example", "sip:probe@elsewhere.example")

        def answers():
            assert self.popen.poll() is None, "".join(self.log.seen)
            probe.send(options, (host, self.port))
            return probe.responses.seen

        eventually(answers, "answer from Kamailio")
