"""Publishing and serving never harm what the reader keeps in the folder."""

from http.client import HTTPConnection
from pathlib import Path
from threading import Thread

import pytest

from relteach import InputError
from relteach.publish import build_book, serve
from relteach.publish._serve import open_server
from relteach.publish._site import Site


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def texts(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


@pytest.fixture
def site(tmp_path):
    site = Site(tmp_path / "out", "en")
    site.publish(write(tmp_path / "first", {"index.html": "first", "old/page.html": "old"}))
    return site


def test_a_rebuild_replaces_its_own_files_and_keeps_the_readers(site, tmp_path):
    mine = {"notes.txt": "beside", "en/notes.txt": "inside", "en/old/mine.txt": "deeper"}
    write(site.out, mine)
    for edition in "second", "third":
        site.publish(write(tmp_path / edition, {"index.html": edition}))
        found = texts(site.out)
        assert found["en/index.html"] == edition
        assert "en/old/page.html" not in found
        assert mine.items() <= found.items()
    assert sorted(path.name for path in site.out.iterdir()) == ["en", "index.html", "notes.txt"]


@pytest.mark.parametrize("name", ["index.html", "en/essay.html", "en"])
def test_someone_elses_site_is_refused_before_any_page_runs(tmp_path, name):
    write(tmp_path, {name: "mine"})
    with pytest.raises(InputError, match="choose another folder"):
        build_book(tmp_path, on_page=lambda *_: pytest.fail("The build began."))
    assert texts(tmp_path) == {name: "mine"}


@pytest.mark.parametrize("name", ["index.html", "en/index.html", "en/new.html"])
def test_an_edited_or_clashing_file_is_not_overwritten(site, tmp_path, name):
    before = texts(write(site.out, {name: "mine"}))
    with pytest.raises(InputError, match=Path(name).name):
        site.publish(write(tmp_path / "second", {"index.html": "second", "new.html": "new"}))
    assert texts(site.out) == before


def test_a_swap_that_fails_puts_the_earlier_book_back(site, tmp_path, monkeypatch):
    before, rename = texts(site.out), Path.rename

    def refuse_the_new_edition(path, target):
        if path.name == "new":
            raise PermissionError(13, "Permission denied")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", refuse_the_new_edition)
    with pytest.raises(InputError, match="Permission denied"):
        site.publish(write(tmp_path / "second", {"index.html": "second"}))
    assert texts(site.out) == before


def test_a_file_is_not_a_folder(tmp_path):
    write(tmp_path, {"report": "mine"})
    with pytest.raises(InputError, match="report is not a folder"):
        build_book(tmp_path / "report" / "book")


def test_the_book_is_served_to_this_computer_alone(site):
    with open_server(site.out, 0) as server:
        host, port = server.server_address
        assert host == "127.0.0.1"
        Thread(target=server.handle_request, daemon=True).start()
        connection = HTTPConnection(host, port)
        connection.request("GET", "/en/")
        assert connection.getresponse().read() == b"first"
        connection.close()
        with pytest.raises(InputError, match=f"Port {port} cannot be used"):
            serve(site.out, port)


def test_serving_needs_a_book_and_a_real_port(site, tmp_path):
    with pytest.raises(InputError, match="Build it first"):
        serve(tmp_path / "nothing", 0)
    with pytest.raises(InputError, match="80000"):
        serve(site.out, 80000)


def test_a_book_from_a_newer_release_is_left_alone(site):
    record = site.edition / ".relteach-files.json"
    record.write_text(record.read_text().replace('"format": 1', '"format": 2'))
    with pytest.raises(InputError, match="newer relteach"):
        site.check()
