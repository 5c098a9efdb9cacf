"""Frequencies from a second file go to the right nodes."""

import re

import numpy as np
import pytest

import kscore as ks

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
NAMED, NUMBERED, UNLABELLED = "NA,007\n007,Zoë\nZoë,b", "1,2\n2,3\n3,4", "0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0"


@pytest.fixture
def read(tmp_path):
    def read(network, frequencies, **options):
        for name, text in ("network", network), ("frequencies", frequencies):
            (tmp_path / name).write_text(text, encoding="utf-8")
        network = ks.read_network(tmp_path / "network")
        return ks.read_frequencies(tmp_path / "frequencies", network=network, **options).tolist()

    return read


@pytest.mark.parametrize(
    ("network", "text"),
    [
        (NAMED, "cell,omega\nb,0.4\n007,0.2\nNA,0.1\nZoë,0.3"),
        (NAMED, "b 0.4\n007 0.2\nNA 0.1\nZoe\u0308 0.3"),
        (NAMED, "group,omega,who\nx,0.4,b\nx,0.2,007\ny,0.1,NA\ny,0.3,Zoë"),
        (NAMED, "b,007,NA,Zoë\n0.4,0.2,0.1,0.3"),
        ("a,b\nb,c\nc,d", '{"d": 0.4, "b": 0.2, "a": 0.1, "c": 0.3}'),
        (NUMBERED, ",node,omega\n0,4,0.4\n1,2,0.2\n2,1,0.1\n3,3,0.3"),
        (NUMBERED, ",omega\n0,0.1\n1,0.2\n2,0.3\n3,0.4"),
        (NUMBERED, "0.1\n0.2\n0.3\n0.4"),
        (UNLABELLED, "id,omega\n4,0.4\n2,0.2\n1,0.1\n3,0.3"),
        (UNLABELLED, ",node,omega\n0,3,0.4\n1,1,0.2\n2,0,0.1\n3,2,0.3"),
    ],
)
def test_each_node_gets_its_own(read, network, text):
    assert read(network, text) == [0.1, 0.2, 0.3, 0.4]


def test_periods_are_converted_after_matching(read):
    omega = read(NAMED, "cell,period\nb,4\n007,2\nNA,1\nZoë,3", unit="period")
    assert omega == pytest.approx(2 * np.pi / np.arange(1, 5))


@pytest.mark.parametrize(
    ("network", "text"), [(NAMED, "0.4\n0.2\n0.1\n0.3"), (NUMBERED, "cell,omega\nw,0.4\nx,0.2\ny,0.1\nz,0.3")]
)
def test_names_in_only_one_file_give_a_warning_and_the_order_of_the_file(read, network, text):
    with pytest.warns(UserWarning, match="go to the nodes in order"):
        assert read(network, text) == [0.4, 0.2, 0.1, 0.3]


@pytest.mark.parametrize(
    ("network", "text", "cause"),
    [
        (
            NAMED,
            "cell,omega\nb,4.1\n7,4.2\nNA,4.9\nZoë,3.3",
            "no frequency: '007'. These names are not in the network: '7'",
        ),
        (NAMED, "cell,omega\nb,0.4\n007,0.2\nNA,0.1\nZoë,0.3\nb,0.5", "more than once: 'b'"),
        (NAMED, "cell,omega\nb,0.4\n007,\nNA,0.1\nZoë,0.3", "no frequency: '007'"),
        (NAMED, "cell,omega\n" + "".join(f"c{i},0.{i}\n" for i in range(1, 31)), "'c8' and 22 more"),
        (NUMBERED, "node,omega\n0,0.4\n1,0.2\n2,0.1\n3,0.3", "no frequency: '4'"),
        (NUMBERED, "0.1\n0.2\n0.3", "3 frequencies for the network's 4 nodes"),
    ],
)
def test_a_mismatch_lists_the_names(read, network, text, cause):
    with pytest.raises(ks.InputError, match=re.escape(cause)):
        read(network, text, missing="skip")
