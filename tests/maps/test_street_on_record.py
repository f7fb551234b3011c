"""An incident's street: found after the alert, journalled, and never an earlier position's."""

import csv
import io

import pytest

from support import bodies, maps
from support.maps import at
from support.programs import run


@pytest.fixture
def desk(site, mock):
    tiles = maps.write_town(site.folder)
    return site.watch("desk1", mock.port, sections={"map": {"tiles": tiles}}).ready()


def export(config):
    result = run("tocsin-cli", "--config", config, "export", "--format", "csv")
    assert result.returncode == 0, result.stderr
    return list(csv.DictReader(io.StringIO(result.stdout)))


def test_the_record_keeps_its_street_when_the_map_goes(site, mock, desk):
    mock.alert(bodies.location(*at(50, 15)))
    alert = desk.expect("alert")
    assert "street" not in alert
    desk.expect("street", id=alert["id"], street="Quay Road", street_m=4, number="12",
                locality="Old Town")

    (site.folder / "town.pmtiles").unlink()
    row, = export(desk.config)
    assert (row["street"], row["place"]) == ("Quay Road, near no. 12", "Old Town")


def test_a_caller_who_moves_does_not_keep_the_old_street(mock, desk):
    mock.alert(bodies.location(*at(50, 15)))
    desk.expect("street", number="12")
    mock.alert(bodies.location(*at(50, -70)))
    assert "street" not in desk.expect("alert", repeats=1)
    desk.expect("street", street="Quay Road", street_m=81)
    assert export(desk.config)[0]["street"] == "80 m from Quay Road"

    mock.alert(bodies.location(*at(5000, 5000)))
    desk.expect("alert", repeats=2)
    assert export(desk.config)[0]["street"] == ""


def test_a_start_finds_the_streets_that_are_missing(site, mock):
    bare = site.watch("desk1", mock.port).ready()
    mock.alert(bodies.location(*at(50, 15)))
    alert = bare.expect("alert")
    bare.kill()

    sections = {"map": {"tiles": maps.write_town(site.folder)}}
    site.watch("desk1", mock.port, sections=sections).expect(
        "street", id=alert["id"], street="Quay Road")
