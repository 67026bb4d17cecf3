import pytest

from tests.helpers.media import QUICK


@pytest.fixture
def convert(evenlight, tmp_path):
    """Convert a file to a name in the test's folder, expecting success. Gives the path and the notices."""

    def call(source, name, *options, status=0):
        outcome = evenlight("convert", source, "-o", tmp_path / name, *QUICK, *options)
        assert outcome.status == status, outcome.stderr
        return tmp_path / name, outcome.stderr

    return call
