"""The builder, tried on tiny books."""

import json
import os
import sys

import pytest
from support.tiny_book import cell, snapshot, tiny_book

from relteach import InputError
from relteach.publish import BookError
from relteach.publish._build import build_from


def test_a_read_only_book_builds_with_this_python_in_awkward_folders(tmp_path, monkeypatch):
    slow_line = "import sys, time\nprint('ran with', end=' '); time.sleep(0.5); print(sys.prefix);"
    chapter = cell(slow_line) + "\n## Cost\n{eval}`6 * 7` forints"
    book = tiny_book(tmp_path / "a könyv forrása", chapter)
    for path in (*book.iterdir(), book):
        path.chmod(0o555)
    before = snapshot(book)
    decoy = tmp_path / "jupyter" / "kernels" / "python3"
    decoy.mkdir(parents=True)
    kernel = {"argv": ["no-such-python"], "display_name": "Another", "language": "python"}
    (decoy / "kernel.json").write_text(json.dumps(kernel))
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    monkeypatch.setenv("PATH", os.defpath)
    out, progress = tmp_path / "año 1" / "mi libro", []

    index = build_from(book, out, on_page=lambda *pages: progress.append(pages))

    page = (out / "en" / "12-pumps.html").read_text("utf-8")
    assert index == out / "index.html"
    assert f"ran with {sys.prefix}" in page
    assert ">42</span> forints" in page
    assert '<span class="section-number">12.1. </span>Cost' in page
    assert progress == [(0, 2), (1, 2), (2, 2)]
    assert snapshot(book) == before
    book.chmod(0o755)


def test_a_failing_cell_is_named_and_the_earlier_book_stays_whole(tmp_path):
    out = tmp_path / "out"
    build_from(tiny_book(tmp_path / "good", cell("1 + 1")), out)
    before = snapshot(out)
    with pytest.raises(BookError, match=r"12-pumps\.md: a cell raised ZeroDivisionError") as caught:
        build_from(tiny_book(tmp_path / "bad", cell("share = 1 / 0")), out)
    assert "share = 1 / 0" in str(caught.value)
    assert isinstance(caught.value, InputError)
    assert snapshot(out) == before


def test_a_warning_in_a_hidden_cell_is_enough_to_fail(tmp_path):
    chapter = cell("import warnings\nwarnings.warn('the seal leaks')", tag="remove-output")
    with pytest.raises(BookError, match=r"12-pumps\.md.*stderr.*the seal leaks"):
        build_from(tiny_book(tmp_path / "book", chapter), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_every_fault_in_the_prose_is_reported_with_its_page(tmp_path):
    faults = {
        "{ref}`sec-nowhere`": "sec-nowhere",
        "{eval}`undefined_rate`": "undefined_rate",
        "{terms}`corte`": "Spanish | Hungarian",
        "![](pump.svg)": "no alternative text",
    }
    book = tiny_book(tmp_path / "book", cell("pass") + "\n" + "\n\n".join(faults))
    (book / "pump.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg"/>')
    with pytest.raises(BookError) as caught:
        build_from(book, tmp_path / "out")
    lines = str(caught.value).splitlines()
    for cause in faults.values():
        assert any(line.startswith("12-pumps.md") and cause in line for line in lines), cause


def test_a_folder_without_a_book_is_refused(tmp_path):
    with pytest.raises(BookError, match=r"no _config\.yml"):
        build_from(tmp_path, tmp_path / "out")
