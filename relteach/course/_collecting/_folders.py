"""Choosing each sender's folder in `submitted/`. Two people never get the same one."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from relteach.course._collecting._matching import Directory, Match, are_rivals, match_all
from relteach.course._collecting._names import folder_name, same_key, unused
from relteach.course._collecting._senders import Sender


@dataclass(frozen=True)
class Place:
    folder: str
    is_their_id: bool
    flag: str = ""
    is_unmatched: bool = False


def stable_name(sender: Sender) -> str:
    """What stays the same for this person from one assignment to the next."""
    if sender.platform == "canvas":
        return f"{sender.name}-{sender.platform_id}"
    if sender.is_nameless:
        return sender.typed_id or sender.name
    return sender.platform_id if sender.platform == "blackboard" else sender.name


def shared_names(senders: list[Sender]) -> set[str]:
    """The keys of the folder names that several people on one platform would have."""
    times = Counter(
        (x.platform, x.platform == "folder" and bool(x.attempts), folder_key(x)) for x in senders
    )
    return {key for (*_, key), n in times.items() if n > 1}


def folder_key(sender: Sender) -> str:
    return same_key(folder_name(stable_name(sender)))


class Folders:
    """`existing` are the folders in `submitted/`. `shared` is from `shared_names`, for all term."""

    def __init__(self, directory: Directory, existing: list[str], shared: set[str]) -> None:
        self._directory, self._shared = directory, shared
        self._spelling = {same_key(name): name for name in existing}

    def places(self, senders: list[Sender]) -> dict[Sender, Place]:
        """For all who handed in one assignment."""
        has_roster = bool(self._directory.people)
        matches = match_all(senders, self._directory) if has_roster else {}
        places = {
            sender: Place(match.person.id, match.person.is_their_id, _flag(match))
            for sender, match in matches.items()
            if match.person
        }
        rostered = {same_key(person.id) for person in self._directory.people}
        holders = defaultdict[str, list[Sender]](list)
        for sender in senders:
            holders[same_key(sender.folder)].append(sender)
        for sender in sorted(senders, key=lambda x: x.is_nameless):
            if sender in places:
                continue
            folder = sender.folder
            if not folder or same_key(folder) in rostered or sender.was_renamed:
                folder = self._new_folder(sender, rostered, holders)
                holders[same_key(folder)].append(sender)
            places[sender] = self._own_place(sender, folder, matches.get(sender))
        return places

    def _new_folder(
        self, sender: Sender, rostered: set[str], holders: dict[str, list[Sender]]
    ) -> str:
        name = folder_name(stable_name(sender))
        is_shared = same_key(name) in self._shared
        if sender.platform == "moodle" and is_shared:
            name = f"{name}-{sender.platform_id}"
        elif sender.is_nameless and is_shared:
            name = folder_name(sender.name)
        held = holders.get(same_key(name), [])
        # A file that only claims an id never takes the place of that person's own work.
        if same_key(name) in rostered or any(
            are_rivals(sender, x) or (sender.is_nameless and x is not sender) for x in held
        ):
            name = unused(name, rostered | holders.keys())
        return self._spelling.get(same_key(name), name)

    def _own_place(self, sender: Sender, folder: str, match: Match | None) -> Place:
        is_id = sender.platform in ("blackboard", "folder") and " " not in folder
        is_id = is_id and same_key(folder) == same_key(stable_name(sender)) and not match
        if match:
            return Place(folder, False, match.remark, is_unmatched=True)
        if sender.is_nameless:
            if same_key(folder) == same_key(folder_name(sender.typed_id)):
                return Place(folder, is_id, "known only by the id in the notebook")
            return Place(folder, False, "nothing says who sent it", is_unmatched=True)
        has_namesake = folder_key(sender) in self._shared
        return Place(folder, is_id, "has a namesake in the class" * has_namesake)


def _flag(match: Match) -> str:
    has_left = match.person is not None and match.person.has_left
    return "no longer on the roster" if has_left else match.remark
