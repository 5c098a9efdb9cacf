import pytest

from kscore.files.notation import parse_numbers


def test_lists_ranges_and_multiples_of_pi():
    assert parse_numbers("K", "0:1:3, −3π/4,2pi,1") == pytest.approx([0, 0.5, 1, -2.35619449, 6.28318531])
