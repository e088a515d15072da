"""Names and counts inside sentences."""

from collections.abc import Sequence

NAME_MARK = "\0"  # on each side of a name in a sentence, for a page to set it apart. No name can hold it.


def printable(text: str) -> str:
    """Keep a name from a user's file from breaking a line or steering the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def counted(count: int, thing: str) -> str:
    """Write a number of things."""
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 6) -> str:
    """Join some names as a sentence would. A long list is cut short."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
