"""Simulated downloads from learning platforms.

`moodle`, `canvas`, `blackboard` and `plain` take {student: work} and give {name in the download:
bytes}, which `save` writes as a ZIP or a folder. Work is a notebook's bytes, or {file name: bytes}.
Students are numbered in order from `first`: Moodle's participant number, or Canvas's user id.

    save(tmp_path / "submissions.zip", canvas({"Ana López": notebook}, late=["Ana López"]))
"""

import io
import re
import zipfile


def _files(work):
    return {"hw.ipynb": work} if isinstance(work, bytes) else work


def moodle(work, first=4711, joint="/"):
    """Students are full names. Moodle's versions have the `joint` "/", "_/" or "_"."""
    return {
        f"{student}_{number}_assignsubmission_file{joint}{name}": content
        for number, (student, files) in enumerate(work.items(), first)
        for name, content in _files(files).items()
    }


def canvas(work, first=1234, late=(), upload=98765):
    """Students are "First Last" or "Last, First". Attachments are numbered from `upload`."""
    entries = {}
    for user, (student, files) in enumerate(work.items(), first):
        given, _, family = student.partition(" ")
        squashed = re.sub(r"\W", "", student if "," in student else family + given).lower()
        for name, content in _files(files).items():
            start = f"{squashed}_LATE" if student in late else squashed
            entries[f"{start}_{user}_{upload + len(entries)}_{name}"] = content
    return entries


def blackboard(work, names=None, title="Homework_9", time="2025-03-01-10-15-00"):
    """Students are usernames, and `names` has their full names. Join two for two attempts."""
    entries = {}
    for username, files in work.items():
        start = f"{title}_{username}_attempt_{time}"
        receipt = [
            f"Name: {(names or {}).get(username, username)} ({username})",
            f"Assignment: {title}",
            f"Date Submitted: {time}",
            "",
            "Files:",
        ]
        for name, content in _files(files).items():
            entries[f"{start}_{name}"] = content
            receipt += [f"\tOriginal filename: {name}", f"\tFilename: {start}_{name}"]
        entries[f"{start}.txt"] = "\n".join(receipt).encode()
    return entries


def plain(work):
    """A folder for each student."""
    return {
        f"{student}/{name}": content
        for student, files in work.items()
        for name, content in _files(files).items()
    }


def zipped(entries, date=(2025, 3, 2, 12, 0, 0)):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in entries.items():
            archive.writestr(zipfile.ZipInfo(name, date), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def save(path, entries, **options):
    """Write a ZIP if the path ends in .zip, and else a folder. Returns the path."""
    files = {"": zipped(entries, **options)} if path.suffix == ".zip" else entries
    for name, content in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(content)
    return path
