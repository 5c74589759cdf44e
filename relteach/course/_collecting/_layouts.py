"""The names that Moodle, Canvas and Blackboard give to the files in a download."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime

from relteach.course._archives import Member
from relteach.course._collecting._senders import Attempt, Download, Files, Sender
from relteach.course._origins import Platform

_PATTERNS: dict[Platform, re.Pattern[str]] = {
    "moodle": re.compile(r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission_[a-z]+(_(?P<file>.*))?"),
    "blackboard": re.compile(
        r"(?P<id>.+?_.+?)_attempt_(?P<time>\d{4}(-\d\d){5})((?P<receipt>\.txt)|_(?P<file>.+))"
    ),
    "canvas": re.compile(
        r"(?P<name>.*?)_(?P<late>(?:LATE|late)_)?(?P<id>[1-9]\d*)_"
        r"((?P<upload>[1-9]\d*)_(?P<file>.+)|(?P<page>(text|link)\.html))"
    ),
}
_RECEIPT_NAME = re.compile(r"[^:\n]*: *(?P<name>.*) \((?P<username>[^()\n]+)\)\s*")
_UPLOADED_AGAIN = re.compile(r"(.+)-\d{1,2}(\.(?:ipynb|zip|py))")
_STRAY = (
    "its name does not say who sent it. If it is someone's work, put it in a folder named by "
    "their id, and collect the folder that holds that one"
)

Found = list[tuple[re.Match[str], Member]]


def platform_of(members: list[Member]) -> Platform | None:
    """The platform that named at least half of what could be work, if one did."""
    tops = {x.parts[0] for x in members}
    work = {x.parts[0] for x in members if x.parts[1:] or x.name.endswith((".ipynb", ".zip"))}
    for platform, pattern in _PATTERNS.items():
        matches = [match for top in tops if (match := pattern.fullmatch(top))]
        named = {match[0] for match in matches}
        # A student's own fig_1_2_a.png has the form of Canvas's names.
        is_most = named and len(named & work if platform == "canvas" else named) >= len(
            work - named
        )
        if is_most and (platform != "canvas" or _are_canvas_numbers(matches)):
            return platform
    return None


def is_named_by_a_platform(name: str) -> bool:
    return any(pattern.fullmatch(name) for pattern in _PATTERNS.values())


def _are_canvas_numbers(matches: list[re.Match[str]]) -> bool:
    """In ana_2025_11_hw.ipynb and bo_2025_11_hw.ipynb they are not: many names share them."""
    return 3 * len({x["id"] for x in matches}) > 2 * len({x["name"] for x in matches})


def platform_download(
    platform: Platform, members: list[Member], notebook_name: str, usernames: Iterable[str]
) -> Download:
    download, by_id = Download(platform, []), defaultdict[str, Found](list)
    for member in members:
        match = _PATTERNS[platform].fullmatch(member.parts[0])
        if match and (platform != "blackboard" or _time(match)):
            by_id[match["id"]].append((match, member))
        else:
            download.strays[member.name] = _STRAY
    if platform == "blackboard":
        download.senders = _from_blackboard(by_id, list(usernames))
        return download
    for number, found in by_id.items():
        attempts = (
            [Attempt(_files(found))] if platform == "moodle" else _uploads(found, notebook_name)
        )
        download.senders.append(Sender(platform, found[-1][0]["name"], number, attempts))
    return download


def _files(found: Found) -> Files:
    return [(_own_path(match, member), member) for match, member in found]


def _own_path(match: re.Match[str], member: Member) -> tuple[str, ...]:
    first = match["file"] or match.groupdict().get("page")
    return (*([first] if first else []), *member.parts[1:]) or ("submission",)


def _uploads(found: Found, notebook_name: str) -> list[Attempt]:
    """Canvas calls a second hw.ipynb hw-1.ipynb. Files of other names belong together."""
    versions = defaultdict[tuple[str, ...], Found](list)
    for match, member in sorted(found, key=lambda pair: int(pair[0]["upload"] or 0)):
        *folders, name = _own_path(match, member)
        again = None if folders or name == notebook_name else _UPLOADED_AGAIN.fullmatch(name)
        versions[(*folders, again[1] + again[2] if again else name)].append((match, member))

    def attempt(chosen: dict[tuple[str, ...], Found], flags: list[str]) -> Attempt:
        latest = {path: uploads[-1] for path, uploads in chosen.items()}
        files = [
            # A module can be imported only by its first name.
            (path if path[-1].endswith(".py") or path == (notebook_name,) else _own_path(*x), x[1])
            for path, x in latest.items()
        ]
        late = ["Canvas calls it late"] * any(match["late"] for match, _ in latest.values())
        order = max(int(match["upload"] or 0) for match, _ in latest.values())
        return Attempt(files, order=order or None, flags=late + flags)

    earlier = [attempt({path: [x]}, []) for path, same in versions.items() for x in same[:-1]]
    flags = [
        f"{len(same)} uploads of {path[-1]!r}; the last was taken"
        for path, same in versions.items()
        if len(same) > 1
    ]
    return [*sorted(earlier, key=lambda x: x.order), attempt(versions, flags)]


def _time(match: re.Match[str]) -> datetime | None:
    with suppress(ValueError):
        return datetime.strptime(match["time"], "%Y-%m-%d-%H-%M-%S")
    return None


def _from_blackboard(by_start: dict[str, Found], usernames: list[str]) -> list[Sender]:
    """Each name starts with TITLE_USERNAME, and both may have underscores of their own."""
    signed = {start: x for start, found in by_start.items() if (x := _signed(start, found))}
    titles = {start[: -len(username)] for start, (_, username) in signed.items()}
    titles = titles or {_shared_title(list(by_start), usernames)}
    senders: dict[str, Sender] = {}
    for start, found in by_start.items():
        title = max((x for x in titles if start.startswith(x)), key=len, default="")
        name, username = signed.get(start) or ("", start.removeprefix(title))
        sender = senders.setdefault(username, Sender("blackboard", name or username, username))
        for time in {match["time"] for match, _ in found}:
            own = [(match, member) for match, member in found if match["time"] == time]
            sender.attempts.append(
                Attempt(
                    _files([(match, member) for match, member in own if not match["receipt"]]),
                    order=int(time.replace("-", "")),
                    time=_time(own[0][0]),
                    receipt=next((member for match, member in own if match["receipt"]), None),
                )
            )
        sender.attempts.sort(key=lambda attempt: attempt.order)
    return list(senders.values())


def _signed(start: str, found: Found) -> tuple[str, str] | None:
    """The name and the username in the first line of a receipt, in any language."""
    for match, member in found:
        if match["receipt"]:
            raw = next(member.pieces(1000), b"").partition(b"\n")[0]
            try:
                line = raw.decode()
            except UnicodeDecodeError:
                line = raw.decode("cp1252", "replace")
            said = _RECEIPT_NAME.fullmatch(line)
            if said and start.endswith(f"_{said['username']}"):
                return said["name"], said["username"]
    return None


def _shared_title(starts: list[str], usernames: list[str]) -> str:
    """With no receipts: what all names start with, or less if that leaves known usernames."""
    first = min(starts, default="")
    titles = [first[: i + 1] for i in reversed(range(len(first) - 1)) if first[i] == "_"]
    titles = [title for title in titles if all(start.startswith(title) for start in starts)]
    known = {username.casefold() for username in usernames}
    return max(
        titles, key=lambda x: sum(y[len(x) :].casefold() in known for y in starts), default=""
    )
