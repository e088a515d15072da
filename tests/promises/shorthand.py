"""The short form in which surface.txt is written. `HEAD` gives its rules."""

import re
from collections import defaultdict

HEAD = """\
# What midas promises. `python -m tests.promises.surface` rewrites this file. No promise may go.
#
# Three rules expand it to one line for each promise:
#   1. An indented line continues the line above, after a space.
#   2. `a{b | c}` stands for the two lines `ab` and `ac`.
#   3. `<name>` stands for each entry in turn of the list `<name> = b | c`. The lists come first.
#
# To share something more, add a list by hand, and rewrite. A rewrite uses each list wherever all of its entries hold,
# and adds to it a new promise that all of its users make.
"""
WIDTH = 120
# What a promise has in common with its neighbours: its command, its function or object, its table or its kind.
STEMS = [
    r"command midas(?: [a-z-]+)*? (?=--|<|argument )",
    r"command midas (?:fit )?",
    r"python \S*?(?=\([^)\s]\S*\)(?: |$))",
    r"python [\w.]*\w(?=<)",
    r"(?:python|key) \S*\.",
    r"choice \S*=",
    r"\w+ ",
]


def statements(text):
    """Return the lists by name, and the other statements, each on one line."""
    lines = [line for line in re.sub(r"\n +", " ", text).splitlines() if line and not line.startswith("#")]
    lists = dict(line.split(" = ", 1) for line in lines if line.startswith("<"))
    return {name: entries.split(" | ") for name, entries in lists.items()}, [line for line in lines if line[0] != "<"]


def expand(text):
    """Return the set of promises that a short form stands for."""
    lists, pending = statements(text)
    promises = set()
    while pending:
        line = pending.pop()
        if match := re.search(r"\{([^{}]* \| [^{}]*)\}|<[a-z-]+>", line):
            entries = match[1].split(" | ") if match[1] else lists[match[0]]
            pending += [line[: match.start()] + entry + line[match.end() :] for entry in entries]
        else:
            promises.add(line)
    return promises


def between(lines, before, after):
    """Return what stands between two ends, in the lines that have both."""
    matching = (line for line in lines if line.startswith(before) and line.endswith(after))
    return {line[len(before) : len(line) - len(after)] for line in matching}


def use_list(name, entries, lines, new):
    """Put a list's name wherever all of its entries hold, in `lines` and the `new` among them. Return its entries."""
    ends = [
        (line[: match.start()], line[match.end() :])
        for line in sorted(lines)
        for match in re.finditer(re.escape(entries[0]), line)
    ]
    uses = [(before, after) for before, after in ends if all(before + entry + after in lines for entry in entries)]
    if len(uses) > 1:
        entries = sorted({*entries, *set.intersection(*(between(new, *use) for use in uses))} - {""})
    for before, after in uses:
        replaced = {before + entry + after for entry in entries}
        if replaced <= new:
            new.add(before + name + after)
        lines -= replaced
        new -= replaced
        lines.add(before + name + after)
    return entries


def wrapped(opening, entries, closing=""):
    """Lay out entries with bars between them, breaking lines only at a bar."""
    lines = [opening + entries[0]]
    for entry in entries[1:]:
        if len(f"{lines[-1]} | {entry}{closing}") > WIDTH:
            lines.append("   ")
        lines[-1] += f" | {entry}"
    return "\n".join(lines) + closing + "\n"


def shorten(promises, earlier):
    """Return the short form of some promises, with the lists of an earlier short form."""
    lines, new = set(promises), set(promises) - expand(earlier)
    lists = {name: use_list(name, entries, lines, new) for name, entries in statements(earlier)[0].items()}
    by_stem = defaultdict(list)
    for line in sorted(lines):
        stem = next(match[0] for pattern in STEMS if (match := re.match(pattern, line)))
        by_stem[stem].append(line.removeprefix(stem))
    sections = defaultdict(str, lists="".join(wrapped(f"{name} = ", entries) for name, entries in lists.items()))
    for stem, ends in sorted(by_stem.items()):
        sections[stem.split()[0]] += wrapped(f"{stem}{{", ends, "}") if len(ends) > 1 else wrapped(stem, ends)
    text = "\n".join([HEAD, *sections.values()])
    assert expand(text) == set(promises), "A promise holds a bar, a brace or a <name>, which the short form cannot."
    return text
