"""Refuses work that cannot fit in memory, before it starts."""

from contextlib import suppress
from pathlib import Path

from rankings.core.errors import RankingsError

_NOT_WORTH_CHECKING = 200e6  # bytes; small fits are spared the import of psutil
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_memory() -> int:
    """Free memory, within the limits of the container and of the process."""
    import psutil

    process = psutil.Process()
    used = process.memory_info()
    room = [psutil.virtual_memory().available]
    for limit_file in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            room.append(int(Path(limit_file).read_text()) - used.rss)
    with suppress(AttributeError):  # only some systems have process limits
        address_space = process.rlimit(psutil.RLIMIT_AS)[0]
        if address_space != psutil.RLIM_INFINITY:
            room.append(address_space - used.vms)
    return int(min(room))


def require_memory(needed: float) -> None:
    """Raises RankingsError unless `needed` bytes are free."""
    if needed > _NOT_WORTH_CHECKING and needed > (free := available_memory()):
        raise RankingsError(
            f"This fit needs at least {needed / 1e9:.1f} GB of memory and {free / 1e9:.1f} GB is "
            "free. Fit a shorter period or a part of the data, or use a larger machine."
        )
