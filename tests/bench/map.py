"""What vector tiles cost against raster tiles of the same streets, in time and memory."""

import gzip
import os
import sqlite3
import statistics
import subprocess
from contextlib import closing
from pathlib import Path

from bench.stage import Window, compare, fresh_desktop, fresh_site, read_status, rounds
from support import maps
from support.mock_server import MockServer
from support.programs import TESTS

BERLIN = 52.47609, 13.43628  # the tile's middle
ZOOM, ACROSS = 16, 12
CORNER = 35208, 21500  # of the tiles at ZOOM around BERLIN


def dense_tile():
    if "TOCSIN_MAPS" in os.environ:
        return gzip.compress(maps.sample("streets/berlin-shortbread-14-8803-5376.pbf").read_bytes())

    print("TOCSIN_MAPS is not set, so the tile is the exercise's largest, not Berlin's.")
    with closing(sqlite3.connect(TESTS.parent / "data/exercise/helsinki.mbtiles")) as db:
        return db.execute("SELECT tile_data FROM tiles ORDER BY -length(tile_data)").fetchone()[0]


def write_maps(site):
    """One dense tile, a city of 10,000 of them, and pictures of that city's middle."""
    tile = dense_tile()
    single = site.write("single.pmtiles", maps.pmtiles({(14, 8803, 5376): tile}))
    city = site.write("city.pmtiles", maps.pmtiles(
        {(14, 8803 + x, 5376 + y): tile for x in range(-50, 50) for y in range(-50, 50)},
        per_leaf=1000))
    picture = site.folder / "middle.png"
    maps.inspect("paint", site.write("map.conf", f"[map]\ntiles={city}\n"), *BERLIN, ZOOM, ACROSS,
                 "light", "tiled", picture)
    subprocess.run(["convert", picture, "-crop", "256x256", site.folder / "%d.png"], check=True)
    raster = site.write("raster.pmtiles", maps.pmtiles(
        {(ZOOM, CORNER[0] + n % ACROSS, CORNER[1] + n // ACROSS):
         (site.folder / f"{n}.png").read_bytes() for n in range(ACROSS**2)}))
    return {"tile": single, "city": city, "raster": raster}


def start(site, screen, tiles):
    """Looking at the open sea, so that it has read no tile yet."""
    mock = site.own(MockServer())
    config = site.config("desk1", mock.port, {"map": {"tiles": tiles}}, position="0, 0")
    desk = site.own(Window(config, screen)).ready()
    desk.frame()  # by now it has gone to its home, and will not again
    view(desk, 1, 1)
    return desk


def view(desk, latitude, longitude):
    """Milliseconds until all of it is on the screen."""
    desk.command(f"view {latitude} {longitude} {ZOOM}")
    viewed = desk.expect("viewed")
    assert viewed["tiles"] >= 8
    return viewed["took"] / 1000


def processor_time(desk):
    """Milliseconds, of all its threads."""
    return sum(int(stat.read_text().split()[0])
               for stat in Path(f"/proc/{desk.popen.pid}/task").glob("*/schedstat")) / 1e6


def measure(screen, files):
    figures = {}
    for kind, tiles in files.items():
        with fresh_site() as site:
            desk = start(site, screen, tiles)
            before = processor_time(desk)
            figures["cold", kind] = view(desk, *BERLIN)
            figures["processor", kind] = processor_time(desk) - before
            figures["frame", kind] = desk.frame()[1]
    return figures


def measure_memory(screen, tiles):
    """Megabytes after 30 views of different parts, and after 90."""
    with fresh_site() as site:
        desk = start(site, screen, tiles)
        for number in range(1, 91):
            view(desk, BERLIN[0] + number // 15 * 0.05, BERLIN[1] + number % 15 * 0.07)
            if number in (30, 90):
                yield read_status(desk.popen.pid, "VmRSS") / 1000


if __name__ == "__main__":
    with fresh_desktop() as desktop, fresh_site() as folder:
        made = write_maps(folder)
        times = rounds(lambda: measure(desktop, made))
        compare("A frame's work over vector tiles, against raster tiles", times["frame", "city"],
                times["frame", "raster"], "ms", 1.2, 1.0)
        for name, what in ("tile", "the dense tile"), ("city", "a city of such tiles"):
            compare(f"A cold view of {what}, against raster tiles", times["cold", name],
                    times["cold", "raster"], "ms", 3, 1.5)
        print("Their processor time: {:.0f} and {:.0f} against {:.0f} ms".format(
            *(statistics.median(times["processor", name]) for name in made)), flush=True)
        early, late = measure_memory(desktop, made["city"])
    compare("Memory after 90 views of a large map, against 30", [late], [early], "MB", 1.1)
