"""Time and peak memory of reading a million frequencies in each format, and what an upload does to other visitors."""

import gzip
import json
import statistics
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import scipy.io

from tests.browser.visit import Visit
from tests.server import chromium, serving

READER = """
import pathlib, re, sys, time, warnings, kscore
warnings.simplefilter("ignore")
# ru_maxrss would start from the parent's peak.
peak = lambda: int(re.search("VmHWM:(.*)kB", pathlib.Path("/proc/self/status").read_text())[1]) / 1000
before, start = peak(), time.perf_counter()
try:
    count = kscore.read_frequencies(sys.argv[1]).size
except kscore.InputError:
    count = 0
print(count, time.perf_counter() - start, peak() - before)
"""
# The longest that the picture's clock has stood still, in milliseconds. It is written four times a second.
WATCH = """() => {
  let [shown, since] = ["", performance.now()]
  window.longestStill = 0
  setInterval(() => {
    const [text, now] = [document.getElementById("picture-time").textContent, performance.now()]
    if (text !== shown) [shown, since] = [text, now]
    window.longestStill = Math.max(window.longestStill, now - since)
  }, 20)
}"""


def write_workbook(path, values):
    """openpyxl would take a minute for a million cells, so only the empty book is its work."""
    openpyxl.Workbook().save(path)
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    rows = "".join(f'<row><c r="A{i}"><v>{x}</v></c></row>' for i, x in enumerate(values, 1))
    parts["xl/worksheets/sheet1.xml"] = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for name, content in parts.items():
            book.writestr(name, content)


def write_files(folder, count):
    values = np.random.default_rng(0).normal(24, 1, count).round(4)
    words = list(map(str, values.tolist()))
    column = "\n".join(["period", *words])
    texts = {
        "column.csv": column,
        "decimal comma.csv": column.replace(".", ","),
        "two columns.csv": "cell,period\n" + "".join(f"a,{word[:6]}\n" for word in words),
        "one line.csv": ",".join(words),
        "list.json": json.dumps({"period": values.tolist()}),
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    (folder / "column.csv.gz").write_bytes(gzip.compress(column.encode(), 1))
    np.save(folder / "array.npy", values)
    np.save(folder / "square, refused.npy", values.reshape(1000, -1))
    np.savez(folder / "arrays.npz", period=values)
    scipy.io.savemat(folder / "workspace.mat", {"period": values})
    write_workbook(folder / "book.xlsx", words)


def read_each(repeats=3):
    print("| file | values read | seconds | MB | seconds for a tenth |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as large, tempfile.TemporaryDirectory() as small:
        write_files(Path(large), 1_000_000)
        write_files(Path(small), 100_000)
        for path in sorted(Path(large).iterdir()):
            runs = [subprocess.check_output([sys.executable, "-c", READER, path]).split() for _ in range(repeats)]
            count, seconds, memory = (statistics.median(map(float, column)) for column in zip(*runs, strict=True))
            tenth = subprocess.check_output([sys.executable, "-c", READER, Path(small, path.name)]).split()[1]
            print(f"| {path.name} | {count:,.0f} | {seconds:.2f} | {memory:.0f} | {float(tenth):.2f} |", flush=True)


def upload_beside_a_visitor():
    """The slowest files that the page accepts: 100,000 rows and nearly 10 MB."""
    values = np.random.default_rng(0).normal(24, 1, 100_000).round(4).tolist()
    others = {f"x{i}": 0.5 for i in range(6)}
    files = {
        "wide.csv": "period" + ",x" * 15 + "".join(f"\n{x} h" + ", 0.5" * 15 for x in values),
        "records.json": json.dumps([{"period": x} | others for x in values]),
    }
    with serving() as server, chromium() as browser:
        watcher, uploader = (Visit(browser, f"{server.url}?speed=16", frugal=True) for _ in range(2))
        for name, text in [("no upload", ""), *files.items()]:
            watcher.page.evaluate(WATCH)
            said = uploader.upload(name, text.encode()) if text else watcher.animation_frames(3000)
            still = watcher.page.evaluate("longestStill")
            print(f"{name}: the other picture's clock stood for at most {still:.0f} ms.", (said or "")[:50])


if __name__ == "__main__":
    read_each()
    upload_beside_a_visitor()
