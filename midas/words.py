"""Names and counts inside sentences."""

import re
from collections.abc import Sequence

NAME_MARK = "\0"  # on each side of a name in a sentence, for a page to set it apart. No name can hold it.
_NOT_UTF8 = re.compile("[\ud800-\udfff]")


def printable(text: str) -> str:
    """Keep a name from a user's file from breaking a line or steering the terminal."""
    return "".join(character if character.isprintable() else " " for character in encodable(text))


def encodable(text: str) -> str:
    """Put the replacement character for each byte of a path or an argument that is not UTF-8."""
    return text if text.isascii() else _NOT_UTF8.sub("\N{REPLACEMENT CHARACTER}", text)


def shortened(text: str, most: int = 60) -> str:
    """Cut a user's text to a length that a message can quote."""
    return text if len(text) <= most else text[: most - 3] + "..."


def counted(count: int, thing: str) -> str:
    """Write a number of things."""
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 6) -> str:
    """Join some names as a sentence would. A long list is cut short."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def cancel_command(jobs: Sequence[str], cluster: str | None) -> str:
    """Write the command that ends some of Slurm's jobs. On another cluster, their numbers are those of other jobs."""
    return " ".join(["scancel", *([f"--clusters={cluster}"] if cluster else []), *jobs])
