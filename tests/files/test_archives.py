import bz2
import gzip
import io
import lzma
import zipfile
from pathlib import Path

import pytest

import kscore as ks
from kscore.files.archives import unpacked

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TABLES = {
    "frequencies": (ks.read_frequencies, b"omega\n0.5\n1.5\n", lambda found: found.tolist() == [0.5, 1.5]),
    "network": (ks.read_network, b"source,target\na,b\nb,c\n", lambda found: found.labels == ("a", "b", "c")),
    "recording": (ks.read_signals, b"t,a,b\n0,1,5\n1,3,4\n2,2,6\n3,1,5\n", lambda found: list(found.b) == [5, 4, 6, 5]),
}


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def zipped_on_a_mac(content):
    return zipped({"data/": b"", "data/table.csv": content, "__MACOSX/data/._table.csv": b"\0\5"})


PACKERS = [gzip.compress, bz2.compress, lzma.compress, zipped_on_a_mac]


@pytest.mark.parametrize("pack", PACKERS)
@pytest.mark.parametrize("kind", TABLES)
def test_every_reader_unpacks(tmp_path, kind, pack):
    read, content, is_right = TABLES[kind]
    (tmp_path / "file").write_bytes(pack(content))
    assert is_right(read(tmp_path / "file"))


@pytest.mark.parametrize("kind", TABLES)
def test_one_of_several_files_is_named_after_its_archive(tmp_path, kind):
    read, content, is_right = TABLES[kind]
    (path := tmp_path / "data.zip").write_bytes(zipped({"all/notes.txt": b"1 2", "all/x.bz2": bz2.compress(content)}))
    with pytest.raises(ks.InputError, match=r"several files: 'all/notes\.txt', 'all/x\.bz2'\. Name one after"):
        read(path)
    assert is_right(read(path / "all" / "x.bz2"))
    assert is_right(read(path / "x.bz2"))
    with pytest.raises(ks.InputError, match=r"'y' does not name one file in data\.zip"):
        read(path / "y")


@pytest.mark.parametrize("pack", PACKERS)
def test_nothing_is_unpacked_past_the_limit(pack):
    assert len(unpacked(pack(bytes(1_000_000)), "file", 1_000_000)) == 1_000_000
    with pytest.raises(ks.InputError, match="more than the limit of 1 MB"):
        unpacked(pack(bytes(1_000_001)), "file", 1_000_000)


@pytest.mark.parametrize("pack", PACKERS)
def test_a_truncated_file_is_called_damaged(tmp_path, pack):
    (tmp_path / "file").write_bytes(pack(TABLES["frequencies"][1])[:-9])
    with pytest.raises(ks.InputError, match="damaged"):
        ks.read_frequencies(tmp_path / "file")


def test_a_compressed_matrix_of_three_nodes():
    network = ks.read_network(Path(__file__).with_name("odd") / "weights.txt.bz2")
    assert network.adjacency.toarray().tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
