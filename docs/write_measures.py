"""Write the table of performance measures in results.md from their declarations: python -m docs.write_measures"""

import inspect
import re
from pathlib import Path

from midas.performance.measures import MEASURES

PAGE = Path(__file__).with_name("results.md")
_HEAD = "| Measure | Definition |\n|---|---|\n"


def page() -> str:
    """Return the page, with a row for the first paragraph of each measure's docstring."""
    rows = ""
    for name, measure in MEASURES.items():
        definition = (inspect.getdoc(measure.function) or measure.label).partition("\n\n")[0]
        rows += f"| `{name}` | {' '.join(definition.split())} |\n"
    before, after = PAGE.read_text("utf-8").split(_HEAD)
    return before + _HEAD + rows + re.sub(r"\A(\|.*\n)*", "", after)


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
