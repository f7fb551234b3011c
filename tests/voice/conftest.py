import pytest

from support.speech import MAYDAY, REPLY, Sentence


@pytest.fixture
def mayday(tmp_path):
    return Sentence(tmp_path, MAYDAY)


@pytest.fixture
def reply(tmp_path):
    return Sentence(tmp_path, REPLY)
