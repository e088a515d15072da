"""Templates to fill in, and small example files. The README.md beside them says where each came from."""

from importlib import resources
from pathlib import Path

from midas.errors import naming_keywords
from midas.files import PathLike, write_texts


@naming_keywords
def write_examples(folder: PathLike = "examples", *, overwrite: bool = False) -> list[Path]:
    """Copy the templates, the examples and their README to a folder, and return the paths."""
    files = sorted(resources.files(__name__).iterdir(), key=lambda file: file.name)
    texts = {
        Path(folder, file.name): file.read_text("utf-8")
        for file in files
        if file.name.endswith((".csv", ".md", ".toml"))
    }
    return write_texts(texts, overwrite=overwrite)
