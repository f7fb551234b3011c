"""The real link in virtual time, through NAT changes, forgotten registrations and restarts."""

import json
import os
import subprocess

from support.programs import BUILD, ENVIRONMENT

SEEDS = int(os.environ.get("TOCSIN_LINK_SEEDS", 60))


def test_no_desk_is_deaf_for_longer_than_keep_alive_while_it_says_listening(site):
    config = site.config("desk1", 9, client_id="urn:uuid:simulated")
    result = subprocess.run([BUILD / "tests/simulation/link-simulation", config, "1", str(SEEDS)],
                            capture_output=True, text=True, env=ENVIRONMENT, timeout=60 + SEEDS)
    assert result.returncode == 0, result.stderr
    print(result.stdout)
    # Faults that the link finds only by its keep-alives have happened.
    assert 50 < json.loads(result.stdout)["longest_percent"] <= 100
