import contextlib

import pytest

pytest.register_assert_rewrite("support")

from support import schemas  # noqa: E402
from support.certificates import Authority  # noqa: E402
from support.keyring import Keyring  # noqa: E402
from support.mock_server import MockServer  # noqa: E402
from support.room import Postgres, Room  # noqa: E402
from support.site import Site  # noqa: E402
from support.web import Documents, MockProvider  # noqa: E402


@pytest.fixture
def cleanup():
    with contextlib.ExitStack() as stack:
        yield stack


@pytest.fixture
def site(tmp_path, cleanup):
    """A folder of documents, and whatever the test starts on it."""
    cleanup.callback(schemas.validate_received, tmp_path)
    return Site(tmp_path, cleanup)


@pytest.fixture
def mock(site):
    return site.own(MockServer())


@pytest.fixture
def desk(site, mock):
    """A desk that is listening, with the test playing its server."""
    return site.watch("desk1", mock.port).ready()


@pytest.fixture
def keyring(site):
    return Keyring(site)


@pytest.fixture
def authority(site):
    return Authority(site, "operator")


@pytest.fixture
def certificate(authority):
    return authority.issue("web")


@pytest.fixture
def documents(site, certificate):
    """Not yet started."""
    return Documents(site, certificate)


@pytest.fixture
def provider(site, authority, certificate):
    return site.own(MockProvider(authority, certificate))


@pytest.fixture(scope="session")
def postgres_template():
    with contextlib.closing(Postgres()) as template:
        yield template


@pytest.fixture
def room(site, postgres_template):
    """With no desk in it yet."""
    return Room(site, site.own(Postgres(postgres_template)).start())


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter is not None and not hasattr(config, "workerinput"):
        def tests(*kinds):
            return {report.nodeid for kind in kinds for report in reporter.stats.get(kind, [])}

        failed = tests("failed", "error")
        print(f"{len(tests('passed') - failed)} passed, {len(failed)} failed, "
              f"{len(tests('skipped', 'xfailed'))} skipped")
