"""What vector tiles cost against raster tiles of the same streets, and whether memory is bounded."""

import gzip
import os
import sqlite3
import subprocess
from contextlib import closing

from bench.stage import PATIENCE, Window, compare, fresh_desktop, fresh_site, read_status, rounds
from support import maps
from support.mock_server import MockServer
from support.programs import TESTS

BERLIN = 52.47628, 13.43939
ZOOM, ACROSS = 16, 12
CORNER = 35209, 21500  # of the tiles at ZOOM around BERLIN


def dense_tile():
    if "TOCSIN_MAPS" in os.environ:
        return gzip.compress(maps.sample("streets/berlin-shortbread-14-8803-5376.pbf").read_bytes())

    print("TOCSIN_MAPS is not set, so the tile is the exercise's largest, not Berlin's.")
    with closing(sqlite3.connect(TESTS.parent / "data/exercise/helsinki.mbtiles")) as db:
        return db.execute("SELECT tile_data FROM tiles ORDER BY -length(tile_data)").fetchone()[0]


def write_maps(site):
    """A city of 10,000 dense tiles, and pictures of its middle."""
    tile = dense_tile()
    vector = site.write("vector.pmtiles", maps.pmtiles(
        {(14, 8803 + x, 5376 + y): tile for x in range(-50, 50) for y in range(-50, 50)},
        per_leaf=1000))
    picture = site.folder / "middle.png"
    maps.inspect("paint", site.write("map.conf", f"[map]\ntiles={vector}\n"), *BERLIN, ZOOM, ACROSS,
                 "light", "tiled", picture)
    subprocess.run(["convert", picture, "-crop", "256x256", site.folder / "%d.png"], check=True)
    raster = site.write("raster.pmtiles", maps.pmtiles(
        {(ZOOM, CORNER[0] + n % ACROSS, CORNER[1] + n // ACROSS):
         (site.folder / f"{n}.png").read_bytes() for n in range(ACROSS**2)}))
    return {"vector": vector, "raster": raster}


def start(site, screen, tiles):
    """Looking at the open sea, so that it has read no tile yet."""
    mock = site.own(MockServer())
    config = site.config("desk1", mock.port, {"map": {"tiles": tiles}}, position="0, 0")
    desk = site.own(Window(config, screen)).ready()
    view(desk, 0, 0)
    return desk


def view(desk, latitude, longitude):
    """Milliseconds until all of it is on the screen."""
    desk.command(f"view {latitude} {longitude} {ZOOM}")
    return desk.expect("viewed", timeout=PATIENCE)["took"] / 1000


def measure(screen, files):
    figures = {}
    for kind, tiles in files.items():
        with fresh_site() as site:
            desk = start(site, screen, tiles)
            figures["cold", kind] = view(desk, *BERLIN)
            figures["frame", kind] = desk.frame()[1]
    return figures


def measure_memory(screen, tiles):
    """Megabytes after 50 views of different parts, and after 150."""
    with fresh_site() as site:
        desk = start(site, screen, tiles)
        for number in range(1, 151):
            view(desk, BERLIN[0] + number // 15 * 0.05, BERLIN[1] + number % 15 * 0.07)
            if number in (50, 150):
                yield read_status(desk.popen.pid, "VmRSS") / 1000


if __name__ == "__main__":
    with fresh_desktop() as desktop, fresh_site() as folder:
        both = write_maps(folder)
        times = rounds(lambda: measure(desktop, both))
        compare("A frame's work over vector tiles, against raster tiles", times["frame", "vector"],
                times["frame", "raster"], "ms", 1.2, 1.0)
        compare("A cold view of vector tiles, against raster tiles", times["cold", "vector"],
                times["cold", "raster"], "ms", 3, 1.5)
        early, late = measure_memory(desktop, both["vector"])
    compare("Memory after 150 views of a large map, against 50", [late], [early], "MB", 1.1)
