"""Reading when work was handed in.

nbgrader's own reader takes 03/01 for the first of March, and a zone that it does not know for UTC.
"""

import json
import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo, available_timezones

from relteach.course._reading import Unmarkable

_MOMENT = re.compile(r"(\d{4}-\d\d-\d\d)(?:T|\s+)(\d\d?)(:[\d:.]+)\s*(\S*)")


def timestamp_of(folder: Path) -> datetime | None:
    """In UTC, as the gradebook has it. None if the folder has no timestamp."""
    path = folder / "timestamp.txt"
    if not path.is_file():
        return None
    raw = path.read_bytes()[:200]
    if found := _MOMENT.fullmatch(raw.decode(json.detect_encoding(raw), "replace").strip()):
        day, hour, rest, zone = found.groups()
        with suppress(ValueError, OverflowError):
            local = datetime.fromisoformat(f"{day} {hour:0>2}{rest}")
            (offset,) = _offsets(zone, local)
            return local - offset
    raise Unmarkable(
        "timestamp.txt cannot be read as a date and time. Write it as 2027-03-01 09:15:00 UTC."
    )


def _offsets(zone: str, local: datetime) -> set[timedelta]:
    """All that the zone may mean. An abbreviation such as CST means several."""
    if zone.startswith(("+", "-")):
        moments = [datetime.fromisoformat(f"{local}{zone}")]
    elif zone in ("", "Z", "UTC"):
        moments = [local.replace(tzinfo=UTC)]
    elif "/" in zone and zone in _zones():
        moments = [local.replace(tzinfo=_zones()[zone])]
    else:
        everywhere = (local.replace(tzinfo=x) for x in _zones().values())
        moments = [x for x in everywhere if x.tzname() == zone]
    return {x.utcoffset() or timedelta() for x in moments}


@cache
def _zones() -> dict[str, ZoneInfo]:
    return {name: ZoneInfo(name) for name in available_timezones()}
