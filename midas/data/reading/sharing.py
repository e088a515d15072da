"""One set of options, for several files that are read together."""

from collections.abc import Sequence

from midas.data.reading.options import ReadOptions, several
from midas.data.reading.roles import names_present, no_such_column
from midas.data.reading.source import Source
from midas.data.reading.table import open_table


def share_columns(files: Sequence[tuple[Source, ReadOptions]]) -> list[ReadOptions]:
    """Leave each file the named columns that it has, to find the rest unaided. Refuse a name that none has."""
    if not any(options.columns for _, options in files):
        return [options for _, options in files]
    tables = [open_table(source, options) for source, options in files]
    present = [{role: names_present(table, role) for role in table.options.columns} for table in tables]
    for role, names in tables[0].options.columns.items():
        if lacking := [name for name in several(names) if not any(name in by_role[role] for by_role in present)]:
            raise no_such_column(tables, role, lacking)
    return [
        table.options.changed(columns={role: names[0] for role, names in by_role.items() if names})
        for table, by_role in zip(tables, present, strict=True)
    ]
