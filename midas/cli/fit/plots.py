"""The figures of fits, saved under their groups' names."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import midas
from midas.cli.fit.fitted import Fitted, by_series
from midas.cli.printing import printable
from midas.estimators.declaration import Method, Plot
from midas.files import file_name


def check_plot(path: Path) -> Path:
    """Refuse a figure's name before any work is done."""
    from midas.report.style import check_figure_name

    check_figure_name(path)
    return path


def save_plots(
    method: Method, fits: Sequence[Fitted], options: Mapping[str, Any], paths: Mapping[Plot, Path], *, each_year: bool
) -> None:
    """Draw each group's last year, or each of its years. A group's name goes into its file's name and its title."""
    if not paths:
        return
    from midas.report.style import allowing_missing_letters, literal, save_figure

    taken: set[str] = set()
    for fit in fits if each_year else [years[-1] for years in by_series(fits)]:
        parts = [str(value) for _, value in (fit.group.items() if each_year else fit.series)]
        ending = f"-{file_name('-'.join(parts))}" if parts else ""
        while ending.lower() in taken:
            ending += "_"
        taken.add(ending.lower())
        for plot, path in paths.items():
            target = path.with_name(f"{path.stem}{ending}{path.suffix}")
            if fit.failure:
                print(f"{printable(str(target))} was not drawn, as there is no estimate to show", file=sys.stderr)
                continue
            figure = method.draw(midas.plot, plot, fit.result, fit.sample and fit.sample.data, options)
            if fit.group:
                figure.suptitle(literal(printable(fit.label)))
            with allowing_missing_letters():
                save_figure(figure, target)
            print(f"wrote {printable(str(target))}", file=sys.stderr)
