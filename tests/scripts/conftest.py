"""The shared model, in the test's own folder."""

import pytest
from processes import lay_out

import epidsl


@pytest.fixture
def spec(tmp_path):
    return lay_out(tmp_path)


@pytest.fixture
def sir(spec):
    return epidsl.load(spec)
