import pytest

from support.desktop import Console, Desktop


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "desktop" in item.fixturenames:
            item.add_marker("window")


@pytest.fixture(scope="session")
def desktop(tmp_path_factory):
    desktop = Desktop(tmp_path_factory.mktemp("d"))
    yield desktop
    desktop.close()


@pytest.fixture
def start(site, desktop):
    """Starts the window with these arguments."""
    desktop.notifications.waiting.clear()
    desktop.run("xdotool", "mousemove", 1919, 1079)
    return lambda *arguments, **options: site.own(Console(desktop, *arguments, **options))


@pytest.fixture
def on_duty(site, mock, start):
    """Starts the window as desk1, with the test playing its server."""
    def on_duty(env=None, **settings):
        console = start("--config", site.config("desk1", mock.port, **settings), env=env)
        console.find("Listening on 2 of 2 groups")
        return console
    return on_duty
