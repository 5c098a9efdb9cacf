import pytest

from kscore.dynamics import PARTS


@pytest.fixture
def register():
    """Adds parts for one test."""
    before = list(PARTS)
    yield PARTS.append
    PARTS[:] = before
