import pytest
from sweep_model import FILES, SPEC

import epidsl


@pytest.fixture
def spec(write):
    return write(SPEC, FILES)


@pytest.fixture
def model(spec):
    """With its kernels loaded, which forked workers then inherit."""
    model = epidsl.load(spec).model
    model.solve("balance")
    return model
