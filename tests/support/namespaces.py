"""Network namespaces of the test's own. Nothing in them has a way out."""

import os
import subprocess

import pytest

from support.bodies import PSI
from support.programs import ENVIRONMENT, Process, Server, Watch
from support.waiting import eventually


class Namespace:
    """It lasts as long as the process that holds it."""

    def __init__(self, site, parent=None):
        # The first gets a user namespace too, so that no privilege is needed.
        command = [*parent.prefix, "unshare", "-n"] if parent else ["unshare", "-rnm"]
        self.holder = site.own(Process(*command, "sh", "-c", "echo ready; exec cat"))
        eventually(lambda: self.holder.output.seen or self.holder.popen.poll(), "namespace")
        if not self.holder.output.seen:
            pytest.skip(f"no namespace can be made here: {self.holder.log.seen}")
        self.pid = str(self.holder.popen.pid)
        self.prefix = ["nsenter", "--preserve-credentials", "-U", "-n", "-m", "-t", self.pid]
        # D-Bus turns away a client that takes itself for another user than it is outside.
        self.desktop_prefix = [*self.prefix, "unshare", f"--map-user={os.getuid()}",
                               f"--map-group={os.getgid()}"]
        self.run("ip link set lo up")

    def run(self, script):
        return subprocess.run([*self.prefix, "sh", "-ec", script], env=ENVIRONMENT, check=True,
                              stdout=subprocess.PIPE, text=True, timeout=60).stdout


class Air:
    """A bridge, and hosts on it, each with an interface "radio"."""

    def __init__(self, site):
        self.site = site
        self.hub = Namespace(site)
        self.hub.run("ip link add air type bridge mcast_snooping 0; ip link set air up")
        self.count = 0

    def add_host(self):
        self.count += 1
        host = Namespace(self.site, self.hub)
        self.hub.run(f"ip link add port{self.count} type veth peer name radio netns {host.pid};"
                     f"ip link set port{self.count} master air up")
        host.run(f"ip address add 192.0.2.{self.count}/24 dev radio;"
                 f"ip address add 2001:db8::{self.count}/64 dev radio nodad; ip link set radio up")
        return host


class Scene:
    """Radios with no server, on a group that has a multicast address."""

    def __init__(self, site, address="239.8.8.9"):
        self.site, self.air = site, Air(site)
        site.group("north", extra="<gi:off-network-IP-multicast-address>"
                                  f"{address}</gi:off-network-IP-multicast-address>")

    def config(self, name, tfe1=3, **settings):
        return self.site.config(name, None, **{"psi": None} | settings, sections={
            "off_network": {"interface": "radio", "tfe1": tfe1, "tfe2": 1}})

    def start_server(self):
        """Returns its host, and the settings by which a radio on that host reaches it."""
        host = self.air.add_host()
        server = self.site.own(Server(self.site.server_config(), host.prefix))
        return host, {"psi": PSI, "proxy": f"sip:127.0.0.1:{server.port}"}

    def radio(self, name, host=None, **settings):
        host = host or self.air.add_host()
        radio = self.site.own(Watch(self.config(name, **settings), host.prefix))
        radio.host = host
        radio.expect("off-network", listening=True)
        return radio


class Nat:
    """A host in a private network, a router that masquerades for it, and a host outside."""

    OUTSIDE = "192.0.2.1"

    def __init__(self, site):
        air = Air(site)
        self.outside, self.router = air.add_host(), air.add_host()
        self.inside = Namespace(site, air.hub)
        self.router.run(f"ip link add lan type veth peer name lan netns {self.inside.pid};"
                        "ip address add 10.0.0.1/24 dev lan; ip link set lan up;"
                        "echo 1 > /proc/sys/net/ipv4/ip_forward")
        self.inside.run("ip address add 10.0.0.2/24 dev lan; ip link set lan up;"
                        "ip route add default via 10.0.0.1")
        self.generation = 0
        self.forget_mappings()

    def forget_mappings(self):
        """As when the router restarts. It tracks in a new zone, and maps to new ports."""
        self.generation += 1
        ports = f"{self.generation}0000-{self.generation}9999"
        self.router.run(f"""nft -f - <<END
            flush ruleset
            table ip nat {{
                chain zone {{
                    type filter hook prerouting priority raw; ct zone set {self.generation}
                }}
                chain out {{
                    type nat hook postrouting priority srcnat
                    oif radio meta l4proto {{ tcp, udp }} masquerade to :{ports}
                }}
            }}
END""")
