import gzip
import io
import json
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io

import kscore as ks
from kscore.files.frequencies.names import hinted_units
from tests.files.in_memory import parse_frequencies
from tests.server import ROOT

VALUES = [-0.25, 1.5, 0.0625, 12.0]
INPUTS = ROOT / "tests/inputs"


def workbook(rows, **cells):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for place, value in cells.items():
        book.active[place] = value
    book.save(out)
    return out.getvalue()


def npy(array):
    out = io.BytesIO()
    np.save(out, array)
    return out.getvalue()


def saved(write, **variables):
    out = io.BytesIO()
    write(out, **variables)
    return out.getvalue()


def zipped(name, size):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, bytes(size))
    return out.getvalue()


def read(content, **options):
    return parse_frequencies(content.encode() if isinstance(content, str) else content, "file", **options)


FRAME = pd.DataFrame({"gain": [1, 5, 2, 7], "omega": VALUES}, index=["c1", "c2", "c3", "c4"])
CLEAN = "ω\n-0.25\n1.5\n0.0625\n12\n"
SAME = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "shift_jis")},
    "Windows, with an en dash": "Fréquence\r\n–0,25\r\n1,5\r\n0,0625\r\n12\r\n".encode("cp1252"),
    "old Mac line ends": "-0.25\r1.5\r0.0625\r12",
    "a real minus and exponents": "−2.5E−1\n+1.5e0\n6.25D-2\n12.",
    "comments, titles and gaps": "# by hand\nRun 3, day 2\n\nomega\n-.25 # odd\n\n1.5\n% more\n0.0625\n12\n,,\n",
    "a spaced title": "LiveRun 3\nn omega\n1 -0.25\n2   1.5\n3 0.0625\n4 12\n",
    "a row of units": "omega\nrad/s\n-0.25\n1.5\n0.0625\n12\n",
    "a title about frequencies": "Measured frequencies\nrun_a\n-0.25\n1.5\n0.0625\n12\n",
    "pandas": ",0\n0,-0.25\n1,1.5\n2,0.0625\n3,12.0\n",
    "R": '"x"\n"1" -0.25\n"2" 1.5\n"3" 0.0625\n"4" 12\n',
    "an index without a header": "1,-0.25\n2,1.5\n3,0.0625\n4,12\n",
    "semicolons": "sep=;\nNr;Name;Wert\n1;a;-0,25\n2;b;1,5\n3;c;0,0625\n4;d;12\n",
    "quoted commas": 'id,value\n7,"-0,25"\n9,"1,5"\n11,"0,0625"\n12,12\n',
    "a comma in the header": "Frequency, rad/s\n-0,25\n1,5\n0,0625\n12\n",
    "tabs, and a header that tells": "gain\tFREQ\n0.5\t-0.25\n0.7\t1.5\n0.2\t0.0625\n0.1\t12\n",
    "a line break in a cell": 'note,w\n"two\nlines",-0.25\nb,1.5\nc,0.0625\nd,12\n',
    "trailing commas": "-0.25,\n1.5,\n0.0625,\n12,\n",
    "one row": "-0.25,1.5,0.0625,12",
    "one labelled row": "omega;-0,25;1,5;0,0625;12;\n",
    "one spaced row": "-0,25 1,5 0,0625 12",
    "one row with commas twice over": "-0,25, 1,5, 0,0625, 12",
    "one row under an index": "1,2,3,4\n-0.25,1.5,0.0625,12\n",
    "a list from a program": "[-0.25, 1.5, 0.0625, 12]",
    "a tuple": "w = (-0.25, 1.5, 0.0625, 12)",
    "NumPy's repr": "array([-0.25  ,  1.5   ,  0.0625,\n       12.    ], dtype=float32)",
    "NumPy's print": "[-0.25    1.5     0.0625\n 12.    ]",
    "NumPy's column": "[[-0.25]\n [1.5]\n [0.0625]\n [12.]]",
    "NumPy's scalars": "[np.float64(-0.25), np.float64(1.5), np.float64(0.0625), np.float64(12.0)]",
    "a script": "import numpy as np\nomega = np.array([\n  -0.25, 1.5,  # slow\n  0.0625, 12,\n])",
    "R's c": "w <- c(-0.25, 1.5,\n  0.0625, 12)",
    "R's print": "> w\n[1] -0.2500  1.5000  0.0625\n[4] 12.0000",
    "MATLAB's row": "w = [-0.25 1.5 ...\n 0.0625 12]';",
    "MATLAB's column": "w = [-0.25; 1.5; 0.0625; 12];",
    "MATLAB's matrix": "w = [1 -0.25\n2 1.5\n3 0.0625\n4 12];",
    "MATLAB's print": "w =\n\n  Columns 1 through 3\n\n  -0.2500  1.5000  0.0625\n\n  Column 4\n\n  12.0000\n",
    "JSON by columns": '{"gain": [1, 5, 2, 7], "omega": {"0": -0.25, "1": 1.5, "2": 0.0625, "3": 12}}',
    "JSON by records": json.dumps([{"cell": "a", "w": w, "gain": 0.5} for w in VALUES]),
    **{f"JSON, {way}": FRAME.to_json(orient=way) for way in ("index", "columns", "split", "records", "table")},
    "JSON, a record to a line": FRAME.to_json(orient="records", lines=True),
    "JSON of a series": FRAME.omega.to_json(),
    "JSON with nested records": json.dumps({"cells": [{"fit": {"omega": w, "gain": 3}} for w in VALUES]}),
    "JSON beside settings": json.dumps({"model": {"K": 4, "N": 4}, "results": {"omega": VALUES}}),
    "JSON under a comment": "// fitted\n" + json.dumps({"omega": VALUES}),
    "npz": saved(np.savez_compressed, K=4.0, omega=VALUES, names=["a", "b", "c", "d"]),
    "npy with fields": npy(FRAME.to_records(index=False)),
    "a MATLAB struct": saved(scipy.io.savemat, mdict={"fit": {"omega": VALUES, "K": 4, "name": "a"}}),
    "gzip of npy": gzip.compress(npy(np.array(VALUES))),
    "R without quotes": "amplitude\tomega\n" + "\n".join(f"c{i}\t0.5\t{w}" for i, w in enumerate(VALUES)),
    "an uncertainty between spaces": "\n".join(f"{w} ± 0.01" for w in VALUES),
    "a title of two words over one column of numbers": "Cell ID omega\n1 -0.25\n2 1.5\n3 0.0625\n4 12",
    "settings above": "K = 4\nN = 4\n-0.25\n1.5\n0.0625\n12",
    "settings above the header": "Temperature,37\ncell,w\na,-0.25\nb,1.5\nc,0.0625\nd,12",
    "savetxt with an index": "\n".join(f"{i:.18e} {w:.18e}" for i, w in enumerate(VALUES)),
    "savetxt with a header": "# gain omega\n" + "\n".join(f"0.5 {w}" for w in VALUES),
    "pandas' print": "0    -0.2500\n1     1.5000\n2     0.0625\n3    12.0000\nName: w, dtype: float64",
    "pandas, no index": "0,1,2,3\n-0.25,1.5,0.0625,12",
    "a table on its side": "cell,a,b,c,d\ngain,1,5,2,7\nomega,-0.25,1.5,0.0625,12",
    "units in the cells": "-0.25 rad/s\n1.5 rad/s\n0.0625 rad/s\n12 rad/s",
    "units under the header": "cell,gain,omega\n,dB,rad/s\na,1,-0.25\nb,5,1.5\nc,2,0.0625\nd,7,12",
    "summaries": "cell,w\na,-0.25\nb,1.5\nc,0.0625\nd,12\nMean,3.33\nMax,12\nn,4",
    "summaries, with the labels on the right": "w;cell\n-0,25;c1\n1,5;c2\n0,0625;c3\n12;c4\n3,33;Mittel\n5,83;Stabw",
    "uncertainties before a comma": "w,cell\n" + "\n".join(f"{w} ± 0.1,c" for w in VALUES),
    "a note": CLEAN + "Recorded on 3 May, at 37 C\nn = 4",
    "a count alone": CLEAN + "\n4\n",
    **{kind: (INPUTS / f"omega.{kind}").read_bytes() for kind in ("xls", "ods")},
    "npy": npy(np.array(VALUES)),
    "npy, one row of singles": npy(np.array([VALUES], ">f4")),
    "xlsx": workbook([["Results"], [], ["cell", "omega"], *enumerate(VALUES, 1)]),
    "xlsx, with numbers as text": workbook([["-0,25"], [1.5], [0.0625], ["12"]]),
}
REFUSED = {
    "Line 3: 'oops'": "0.1\n0.2\noops\n0.4",
    "Line 1: 'NaN'": "NaN\n0.2\n0.3",
    "Line 1: '0.2x'": "0.2x\n0.2\n0.3",
    "Line 2: 'about 0.1'": "w\nabout 0.1\n0.2\n0.3",
    "Line 2: '#DIV/0!'": "0.1\n#DIV/0!\n0.3",
    "Line 3 has no value": "id,w\n1,0.1\n2,\n3,0.3",
    "Line 4 looks like a summary": "cell,w\na,0.1\nb,0.3\nMean,0.7",
    "Line 3 looks like a summary of": "cell,w\na,0.1\nMean,0.1\nb,0.3\nc,0.2",
    "Line 4 stands apart": "A,23.5\nB,24.1\n\nTemperature,37",
    "left out of the printout": "array([0.1, 0.2, ..., 0.9])",
    "multiplies by": "w = 2*pi*[0.5 0.7 0.9];",
    "common factor": "w =\n\n   1.0e+03 *\n\n   1.2   1.3   1.4",
    "several variables: 'K', 'w'": "K = 4;\nw = [0.5 0.7 0.9];",
    "holds only one": "cell,period,amplitude\na,24.1,0.3",
    "All 2 values in 'period'": "cell,period,amplitude\na,,0.3\nb,,0.4",
    "Line 2: '24.1 or so'": "cell,period,amplitude\na,24.1 or so,0.3\nb,23.9 or so,0.4",
    "'T', 'amplitude'": "cell,T,amplitude\na,~24.1,0.3\nb,~23.9,0.4",
    "Line 3: '1450 min' differs": "24.1 h\n23.5 h\n1450 min",
    "Line 3: '0,3'": "0.1\n0.2\n0,3\n0.4\n0.5\n0.6",
    "Line 2: 1e999 is out of range": "1.5\n1e999",
    "cell 2 has no value": "0.1,,0.3,0.4",
    "All 3 values in 'omega' are missing": "cell\tomega\n1\t\n2\t\n3\t\n",
    "Line 2 has no value": "cell,period\nA,\nB,24.1\nC,24.8\nD,25",
    "Line 2: '-'": "period\n-\n24.1\n24.8",
    "Line 2: 'arrhythmic'": "period\narrhythmic\n24.1\n24.8",
    "Line 1: '2O.5'": "2O.5\n24.1\n24.8",
    "Line 5 looks like a summary": "cell,w\nA,23.5\nB,24.1\nC,24.8\nStd. Dev.,0.8",
    "Line 3 looks like a summary": "1,23.5\n2,24.1\n,23.1",
    "Line 1 stands apart": "Temperature,37\n\nA,23.5\nB,24.1\nC,24.8",
    "Line 2 may be a comment": "cell,w\n#1,24.1\n2,24.8\n3,25.1",
    "'tau', 'period_error'": "tau,period_error\n23.5,0.1\n24.1,0.2\n22.0,0.15",
    "'Bin', 'Frequency'": "Bin,Frequency\n0.5,3\n1.0,10\n1.5,4",
    "Line 3 has 4 cells": "cell,gain,w\na,0.5,0.1\nb,c,0.6,0.2\nd,0.7,0.3",
    "Line 3 has 3 cells": "cell,w\na,24\nb,23,6\nc,25",
    "do not line up": "Zelle,period\nc1,24.1,1.31\nc2,23.6,0.92",
    "single settings": "name,value\nK,4\nlam,0.7\nN,100",
    "damaged gzip": gzip.compress(b"1\n2\n")[:-9],
    "more than the limit of 50 MB": gzip.compress(bytes(51_000_000), 1),
    "format 7.3": b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM" + bytes(400),
    "of 5,000,000 cells": npy(np.zeros((3000, 3000), np.int8)),
    "no numbers": "",
    "only one value": "0.5",
    "not text": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
    "real numbers": npy(np.array([1j, 2])),
    "not a readable array": npy(np.array([{}, {}])),
    "damaged workbook \\(": (INPUTS / "omega.xls").read_bytes()[:2000],
    "damaged workbook": workbook([[1], [2]])[:-50],
    "limit of 10 MB": b"1\n" * 5_000_001,
    "limit of 50 MB": zipped("xl/workbook.xml", 51_000_000),
    "stray cell far out": workbook([[1.5], [2.5]], XFD1048576=1),
    "limit of 1,000,000 values": b"1\n" * 1_100_000,
}


@pytest.mark.parametrize("name", SAME)
def test_a_file_reads_like_the_clean_one(name):
    reading = read(SAME[name])
    assert reading.frequencies.tolist() == VALUES
    assert "Read 4 " in reading.report


@pytest.mark.parametrize(
    ("content", "cause", "option", "values"),
    [
        ("1,250\n2,500\n7,125\n", "decimal mark", {"decimal": ","}, [1.25, 2.5, 7.125]),
        ("1,250\n2,500\n7,125\n", "decimal mark", {"decimal": "."}, [1250, 2500, 7125]),
        ("1,5\n2,7\n3,1\n", "index and a value", {"decimal": ","}, [1.5, 2.7, 3.1]),
        ("1,5\n2,7\n3,1\n", "index and a value", {"decimal": "."}, [5, 7, 1]),
        ("a,b\n0.1,0.2\n0.3,0.4\n", "'a', 'b'", {"column": "B"}, [0.2, 0.4]),
        ("0.1 0.2\n0.3 0.4\n", "Choose the column", {"column": 1}, [0.1, 0.3]),
        ("cell\n1\n2\n3\n", "look like an index", {"column": "cell"}, [1, 2, 3]),
    ],
)
def test_a_doubt_is_named_and_an_option_settles_it(content, cause, option, values):
    with pytest.raises(ks.InputError, match=cause):
        read(content)
    assert read(content, **option).frequencies.tolist() == values


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_file_is_refused_with_its_cause(cause):
    with pytest.raises(ks.InputError, match=cause):
        read(REFUSED[cause])


def test_a_last_row_is_a_summary_only_if_its_value_fits_its_name():
    genes = "gene,w\nAaa,24.1\nBbb,25.2\nCcc,22.9\nMax,"
    assert read(genes + "23.6").frequencies.size == 4
    assert "Line 5 ('Max 25.2') was left out" in read(genes + "25.2").doubts[0]


def test_units(tmp_path):
    path = tmp_path / "cells.csv"
    path.write_text("period\n2\n4\n")
    assert ks.read_frequencies(path, unit="period") == pytest.approx([np.pi, np.pi / 2])
    with pytest.warns(UserWarning, match="suggests periods"):
        assert ks.read_frequencies(path, unit="Hz") == pytest.approx([4 * np.pi, 8 * np.pi])
    with pytest.raises(ks.InputError, match="Line 2: the period 0"):
        read("2\n0\n", unit="period")
    with pytest.raises(ks.InputError, match="Cannot read"):
        ks.read_frequencies(tmp_path / "missing.csv")


def test_a_header_outranks_the_look_of_an_index_and_hints_at_units():
    assert read("omega,power\n1,0.3\n2,0.5\n3,0.4").frequencies.tolist() == [1, 2, 3]
    assert "says mHz" in read("freq (mHz)\n1.5\n2.5", unit="hz").doubts[0]
    assert "suggests periods" in read("# period (h)\n23.5\n24.5").doubts[0]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("24.1\n23.6\n25.2\n22.9\n24.7\n23.3\n23.97\n0.87", "Line 7: 23.97 was read as a value, but equals the mean"),
        ("24.1\n23.6\n25.2\n22.9\n4", "Line 5: 4 was read as a value, but equals the count"),
        ("24.1\n-999\n25.2\n22.9\n24.7\n-999\n23.3", "Line 2: -999 lies far from the other values, as do 1 more"),
        ("cell,what,value\na,T,24.1\na,A,1.3\nb,T,23.6\nb,A,0.9", "differ widely by 'what'"),
        ("cell amplitude w\na 1.3 0.5\nb 0.9\nc 1.1 0.7\nd 1.2 0.4", "Line 3 has no value"),
        ("cell w amplitude\na 0.5 1.3\nb 0.9\nc 0.7 1.1\nd 0.4 1.2", "Line 3 has 2 cells"),
        ('{"temperature": 37, "gain": 0.5}', "holds no list"),
        ("\n".join(map(str, np.random.default_rng(0).normal(size=100).cumsum())), "time series"),
    ],
)
def test_values_that_are_no_oscillators_are_pointed_out(content, warning):
    try:
        said = " ".join(read(content).doubts)
    except ks.InputError as error:
        said = str(error)
    assert warning in said


def test_ordinary_populations_seldom_raise_a_doubt():
    """Sorted, grouped, evenly spaced and heavy-tailed ones too. A Lorentzian has a far outlier by chance, at times."""
    doubts = []
    for seed in range(40):
        random = np.random.default_rng(seed)
        normal = random.normal(24, 1, 60)
        for values in normal, np.sort(normal), normal + np.repeat([0, 8], 30), np.arange(60) / 8 + 2:
            assert read("\n".join(f"{x:.4f}" for x in values)).doubts == ()
        doubts += read("\n".join(map(str, random.standard_cauchy(200)))).doubts
    assert len(doubts) <= 4


@pytest.mark.parametrize(
    ("title", "units"),
    [
        ("cycles per day", ["hz"]),
        ("frequency (1/h)", []),
        ("rad per s", ["angular"]),
        ("period/h", ["period"]),
        ("omega (Hz)", ["hz", "angular"]),
        ("Frequency", []),
    ],
)
def test_what_a_title_says_about_the_unit(title, units):
    assert hinted_units(title) == units


@pytest.mark.parametrize("odd_cell", [0.5, "0,5"])
def test_a_long_sheet_reads_like_a_short_one(odd_cell):
    """Past its first thousand rows, a sheet is kept as an array."""
    values = np.random.default_rng(0).normal(size=1500).round(6)
    values[7] = 0.5
    content = workbook([["omega"], *([x] for x in values.tolist())], A9=odd_cell)
    assert parse_frequencies(content, "long.xlsx", decimal=",").frequencies.tolist() == values.tolist()


@pytest.mark.parametrize("lost", ["a,x", "a,failed\n", "Baseline run", "a,failed\nb,failed", "a,24.5\nBaseline run"])
def test_rows_between_an_expected_title_and_the_values_are_never_passed_over(lost):
    with pytest.raises(ks.InputError, match=r"Line [23]"):
        read(f"cell,period\n{lost}\nc,24.1\nd,23.5\ne,25.2\nf,24.8\n")
