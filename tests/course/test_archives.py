"""Archives as others make them, and finding the notebook among what was handed in."""

import io
import stat
import struct
import tracemalloc
import zipfile
import zlib

import pytest
from support.collecting import Desk, files_in, notebook
from support.downloads import moodle, plain, save, zipped
from support.tiny import NAME, Work, write_exercise

from relteach import InputError
from relteach.course._archives import Allowance, zip_members
from relteach.course._collecting import _download
from relteach.course._finding import find_notebook
from relteach.course._reading import Unmarkable
from relteach.course._restore import named_student

ANA = notebook("s1")
_FLAGS, _SIZE = 8, 24  # places in an entry of a ZIP's list of files


@pytest.fixture
def desk(tmp_path_factory):
    return Desk(tmp_path_factory)


def patched(archive, place, value):
    at = archive.rindex(b"PK\x01\x02") + place
    return archive[:at] + value + archive[at + len(value) :]


def names_in(archive):
    return [x.name for x in zip_members(io.BytesIO(archive), "a.zip", Allowance(100, 10))]


def find(tmp_path, files):
    return find_notebook(save(tmp_path / "submitted" / "s1" / "T1", files), "T1", NAME)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("Győző Ű 李", "utf-8"), ("Muñoz", "cp437"), ("Hélène", "cp437"), ("Anaïs", "cp437")),
        *(("Álvaro João", "cp850"), ("Szűcs Győző", "cp852"), ("Őri Ágnes", "cp852")),
    ],
)
def test_names_without_the_utf8_flag(name, encoding):
    raw = f"{name}\\hw".encode(encoding)
    archive = zipped({"x" * len(raw): b""}).replace(b"x" * len(raw), raw)
    assert names_in(archive) == [f"{name}/hw"]


def test_a_name_repeated_in_unicode():
    entry, packed = zipfile.ZipInfo("Gy_z_"), io.BytesIO()
    field = b"\x01" + struct.pack("<I", zlib.crc32(b"Gy_z_")) + "Győző".encode()
    entry.extra = b"up" + struct.pack("<H", len(field)) + field
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(entry, b"")
    assert names_in(packed.getvalue()) == ["Győző"]


def test_nothing_is_written_outside_the_course(desk):
    paths = (
        "../up",
        "s1/../../../../up",
        str(desk.outside / "abs"),
        "C:\\x",
        "s1\\..\\..\\..\\..\\b",
    )
    source = save(desk.outside / "all.zip", plain({"s1": ANA}) | dict.fromkeys(paths, ANA))
    with zipfile.ZipFile(source, "a") as archive:
        link = zipfile.ZipInfo("s1/link")
        link.external_attr = (stat.S_IFLNK | 0o777) << 16
        archive.writestr(link, str(desk.outside))
    assert "Not collected (6)" in desk.collect(source)
    assert desk.work() == {"s1": {"hw.ipynb": ANA}}
    assert {x.name for x in desk.outside.iterdir()} == {"all.zip", "course"}


def test_links_in_a_folder_are_not_followed(desk):
    source = save(desk.outside / "all", plain({"s1": ANA}))
    (source / "s1" / "solution.ipynb").symlink_to(desk.root / "source" / "T1" / NAME)
    (source / "s2").symlink_to(desk.root / "source")
    assert "Not collected (2)" in desk.collect(source)
    assert desk.work() == {"s1": {"hw.ipynb": ANA}}


GOOD = zipped(plain({"s1": ANA, "s2": ANA}))


@pytest.mark.parametrize(
    ("archive", "message"),
    [
        (patched(GOOD, _SIZE, b"\xfe\xff\xff\xff"), "limit of 4,096 MB"),
        (patched(GOOD, _SIZE, b"\x05\0\0\0"), "not of its stated size"),
        (patched(GOOD, _FLAGS, b"\x01"), "password"),
        (zipped({f"s{i}/hw.ipynb": ANA for i in range(11)}), "limit of 10 files"),
        (zipped({"x" * 20_000: b""}), "limit of 10 files"),
        (zipped({"a/" * 21 + "hw.ipynb": ANA}), "more than 20 deep"),
        (GOOD[:-30], "cut short"),
        (ANA, "is no ZIP"),
        (zipped({"notes.txt": b"x"}), "nobody's work"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_a_bad_download_is_refused_before_anything_is_written(desk, monkeypatch, archive, message):
    monkeypatch.setattr(_download, "MOST_FILES", 10)
    (desk.outside / "all.zip").write_bytes(archive)
    before = desk.everything()
    with pytest.raises(InputError, match=message):
        desk.collect(desk.outside / "all.zip", "id,name\ns1,Ana")
    assert desk.everything() == before


def test_a_bad_inner_zip_costs_only_its_sender(desk):
    good = deep = zipped({"hw.ipynb": ANA})
    for _ in range(3):
        deep = zipped({"again.zip": deep})
    bad = {
        "password": patched(good, _FLAGS, b"\x01"),
        "cut short": good[:-30],
        "limit of 200 MB": patched(good, _SIZE, b"\0\0\0\x7f"),
        "stated size": patched(zipped({"hw.ipynb": b" " * 30_000_000}), _SIZE, b"\x05\0\0\0"),
        "limit of 3 ZIPs": deep,
        "no ZIP": b"Rar!\x1a\x07",
    }
    desk.collect(moodle({x: {"hw.zip": y} for x, y in (bad | {"Ana": good}).items()}))
    assert named_student(find_notebook(desk.course.submission("T1", "Ana"), "T1", NAME)[0]) == "s1"
    tracemalloc.start()
    try:
        for reason in bad:
            with pytest.raises(Unmarkable, match=reason):
                find_notebook(desk.course.submission("T1", reason), "T1", NAME)
        assert tracemalloc.get_traced_memory()[1] < 10_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", ["hw.txt", "hw.json", "hw", "hw.pdf", "hw.zip"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_notebook_under_any_name(tmp_path, name, encoding):
    files = {name: ANA.decode().encode(encoding), "data.json": b'{"a": 1}', "x.txt": b"{"}
    saved, flags = find(tmp_path, files)
    assert (named_student(saved), flags) == ("s1", [f"file is named {name!r}"])


def test_a_notebook_in_a_zip_brings_its_modules(tmp_path):
    inner = {"hw.ipynb": ANA, "tools.py": b"x = 1", "big.py": b"#" * 21 * 2**20, "aux.py": b""}
    inner |= {"../up.py": b"", "sub/other.py": b"", ".ipynb_checkpoints/hw.ipynb": notebook("x")}
    files = {"work.zip": zipped({f"work/{x}": y for x, y in inner.items()})}
    saved, _ = find(tmp_path, files)
    assert (named_student(saved), saved.files) == ("s1", {"tools.py": b"x = 1"})
    assert files_in(tmp_path / "submitted" / "s1" / "T1") == files


def test_a_blank_copy_is_not_marked_in_place_of_work_that_cannot_be_read(desk):
    blank = (desk.root / "release" / "T1" / NAME).read_bytes()
    with pytest.raises(Unmarkable, match=r"mine\.zip is damaged.*Only a blank"):
        find(desk.root, {NAME: blank, "mine.zip": GOOD[:-30]})


@pytest.mark.parametrize("is_released", [True, False])
def test_spare_copies_beside_the_work(tmp_path, is_released):
    exercise = write_exercise(tmp_path / "exercises")
    folder = tmp_path / "submitted" / "s1" / "T1"
    if is_released:
        Work(exercise, "x", solved=False).save(tmp_path / "release" / "T1" / NAME)
    blank = Work(exercise, "s1", solved=False)
    blank.save(folder / NAME)
    Work(exercise, "s1").save(folder / "mine.ipynb")
    Work(exercise, "s1").set("total-answer", "total = 0").save(folder / "mine-checkpoint.ipynb")
    assert find_notebook(folder, "T1", NAME)[1] == ["file is named 'mine.ipynb'"]
    blank.add("total = 77").save(folder / NAME)
    with pytest.raises(Unmarkable, match="Several notebooks"):
        find_notebook(folder, "T1", NAME)
