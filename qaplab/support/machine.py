"""What this process may use. In a container that is less than the host has."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

GROUPS, MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
WORKER_BYTES = 250_000_000


def free_memory() -> int:
    """In bytes."""
    return min([psutil.virtual_memory().available, *_room_in_groups()])


def usable_cores() -> int:
    """As many as the quota allows, and as have room for a process each."""
    from loky import cpu_count

    return max(1, min(cpu_count(), free_memory() // WORKER_BYTES))


def _room_in_groups() -> Iterator[int]:
    """Under the limit of this process's control group, and of each above it. Cached files would give way."""
    with suppress(OSError):
        for controller, group in re.findall(r"^\d+:(|memory):/(.*)$", MEMBERSHIP.read_text(), re.MULTILINE):
            limit, usage = ("limit_in_bytes", "usage_in_bytes") if controller else ("max", "current")
            for folder in (GROUPS / controller / part for part in (Path(group), *Path(group).parents)):
                with suppress(OSError, ValueError):  # there is no limit
                    room = int((folder / f"memory.{limit}").read_text()) - int((folder / f"memory.{usage}").read_text())
                    cached = re.findall(r"inactive_file (\d+)", (folder / "memory.stat").read_text())
                    yield max(0, room + max(map(int, cached), default=0))
