"""Let the cases of a scenario share the tables in which they do not differ, so that a large sweep fits in memory."""

import hashlib
from typing import Any

from midas.scenario.case import Case
from midas.scenario.distributions import Drawn
from midas.scenario.dotted import NAMED_TABLES, Document, KeyPath
from midas.scenario.draw_table import Tabled
from midas.schema.section import Section

_NAMED_PATHS = {(table,) for table in NAMED_TABLES}


class SharedTables:
    """Checks cases. A table that an earlier case had in the same place is not built again."""

    def __init__(self) -> None:
        self._sections: dict[bytes, Section] = {}
        self._given_keys: dict[frozenset[str], set[str]] = {}
        self._draws: dict[Drawn | Tabled, Drawn | Tabled] = {}
        self._last: Case | None = None

    def validate(self, settings: Document, draws: list[Drawn | Tabled]) -> Case:
        """Do as `Case.model_validate`. The checks that span tables are made for every case."""
        unknown: dict[bytes, KeyPath] = {}
        drawn = [self._draws.setdefault(draw, draw) for draw in draws]
        case = Case.model_validate(self._with_known(settings, (), (), unknown) | {"drawn": drawn})
        for digest, path in unknown.items():
            if isinstance(section := _at(case, path), Section):
                self._sections[digest] = section
                self._share_given_keys(section)
        self._share_given_keys(case)
        for table in NAMED_TABLES if self._last else ():
            if _identities(earlier := getattr(self._last, table)) == _identities(getattr(case, table)):
                vars(case)[table] = earlier
        self._last = case
        return case

    def _with_known(self, table: Document, path: KeyPath, kinds: tuple[Any, ...], unknown: dict[bytes, KeyPath]) -> Any:
        """Put sections in place of tables. The `kinds` above a table decide, with its path, which class it has."""
        if path and path not in _NAMED_PATHS:
            digest = hashlib.blake2b(repr((path, kinds, table)).encode(), digest_size=16).digest()
            if digest in self._sections:
                return self._sections[digest]
            unknown[digest] = path
        kinds = (*kinds, table.get("kind"))
        return {
            name: self._with_known(value, (*path, name), kinds, unknown) if isinstance(value, dict) else value
            for name, value in table.items()
        }

    def _share_given_keys(self, section: Section) -> None:
        """pydantic keeps a set of the keys that were given, which is larger than the section's values."""
        given = section.model_fields_set
        object.__setattr__(section, "__pydantic_fields_set__", self._given_keys.setdefault(frozenset(given), given))


def _at(node: Any, path: KeyPath) -> Any:
    for name in path:
        node = node.get(name) if isinstance(node, dict) else getattr(node, name, None)
    return node


def _identities(sections: dict[str, Section]) -> list[tuple[str, int]]:
    return [(name, id(section)) for name, section in sections.items()]
