"""The main thread's instructions for each alert. Unlike a rate, this is the same on every host."""

import re

from bench.stage import Headless, count_records, flood, fresh_site
from support.mock_server import MockServer
from support.sip import free_port

FEW, MANY = 500, 2500


def count(alerts):
    with fresh_site() as site:
        mock, port = site.own(MockServer()), free_port()
        profile = site.folder / "callgrind"
        desk = Headless(site.config("desk1", mock.port, listen=f"127.0.0.1:{port}"),
                        "valgrind", "--quiet", "--tool=callgrind", "--separate-threads=yes",
                        f"--callgrind-out-file={profile}")
        try:
            desk.ready()
            # With more in flight, a desk this slow would be counted for retransmissions too.
            flood(site, port, alerts, in_flight=16)
        finally:
            desk.close()
        assert count_records(site, "alert") == alerts
        main_thread = profile.with_name("callgrind-01").read_text()
        return int(re.search(r"^totals: (\d+)", main_thread, re.MULTILINE)[1])


if __name__ == "__main__":
    print(f"Instructions on the main thread for each alert: "
          f"{(count(MANY) - count(FEW)) / (MANY - FEW):,.0f}")
