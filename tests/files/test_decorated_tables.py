import warnings
from collections import Counter

import numpy as np
import pytest

import kscore as ks

from . import decorated_tables

KINDS = [decorated_tables.frequencies, decorated_tables.network, decorated_tables.recording]


def attempt(case, path, **options):
    """Whether it is read rightly, and whether anything is said."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = case.read(path, **options)
        except ks.InputError:
            return False, True
    return found.shape == case.truth.shape and np.allclose(found, case.truth, rtol=1e-12), bool(caught)


def outcome(case, path):
    path.write_text(case.text, encoding="utf-8")
    is_right, has_spoken = attempt(case, path)
    if is_right:
        return "right"
    if not has_spoken:
        return "wrong without a word"
    return "right once answered" if attempt(case, path, **case.answers)[0] else "not right once answered"


@pytest.mark.parametrize("count", [60, pytest.param(1000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", KINDS)
def test_a_table_is_read_rightly_or_asked_about(tmp_path, kind, count):
    rng = np.random.default_rng(count)
    outcomes = Counter(outcome(kind(rng), tmp_path / "table.csv") for _ in range(count))
    assert set(outcomes) <= {"right", "right once answered"}
    assert outcomes["right"] >= 0.85 * count
