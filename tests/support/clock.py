from support.programs import BUILD


class Clock:
    """The clocks of the programs that are started with its `env`."""

    def __init__(self, site):
        self.folder = site.folder
        self.env = {"LD_PRELOAD": str(BUILD / "tests/preload/libshifted-clock.so"),
                    "TOCSIN_CLOCK": str(self.folder), "ASAN_OPTIONS": "verify_asan_link_order=0"}

    def shift(self, name, seconds):
        (self.folder / "next").symlink_to(str(seconds))
        (self.folder / "next").replace(self.folder / name)
