import pytest

import kscore as ks
from tests.inference.recordings import case


@pytest.fixture(scope="session")
def cells():
    """The times, signals and truth of a recording that is small enough to fit many times."""
    t, table, _, truth = case("cells", 1, N=60)
    return t, table, truth


@pytest.fixture(scope="session")
def cells_fit(cells):
    return ks.fit(cells[1], cells[0])
