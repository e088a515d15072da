"""What the rules on unused keys yield."""

from collections.abc import Iterator

from midas.scenario.dotted import KeyPath

# The path of a key or of a whole table, and a clause that follows "has no effect, since".
Unread = Iterator[tuple[KeyPath, str]]


def under(table: KeyPath, unread: Unread) -> Unread:
    """Put a table's path before those of its keys."""
    return (((*table, *path), reason) for path, reason in unread)


def keys(dotted: str, reason: str) -> Unread:
    """Give one reason for some dotted keys, which are written with spaces between them."""
    return ((tuple(key.split(".")), reason) for key in dotted.split())
