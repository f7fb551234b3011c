import pytest

from support.desktop import Desktop
from support.flatpak import Installation, SandboxedConsole, ask_bus, command
from support.waiting import eventually


@pytest.fixture(scope="session")
def installation(tmp_path_factory):
    desktop = Desktop(tmp_path_factory.mktemp("d"))
    try:
        keyring = desktop.start("gnome-keyring-daemon", "--foreground", "--unlock", "-c", "secrets")
        with keyring.popen.stdin as password:
            password.write("login")
        eventually(lambda: "org.freedesktop.secrets" in ask_bus(desktop, "ListNames"), "keyring")
        yield Installation(desktop)
    finally:
        desktop.close()


@pytest.fixture
def flatpak(installation):
    installation.reset()
    installation.desktop.notifications.waiting.clear()
    return installation


@pytest.fixture
def start(site, flatpak):
    """Starts the window with these arguments."""
    return lambda *arguments, **options: site.own(
        SandboxedConsole(flatpak.desktop, *command("tocsin", *arguments), **options))
