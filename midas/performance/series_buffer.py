"""Turn blocks of replicates into whole series, through the disk once they outgrow a few megabytes."""

import tempfile
from collections import defaultdict
from typing import Any, Self

import numpy as np

from midas.errors import InputError

_BYTES_IN_MEMORY = 4_000_000


class SeriesBuffer:
    """Takes arrays of (procedure, replicate, ..., stock) block by block, and gives one procedure and stock whole.

    A quantile needs every replicate's value, but only of one series at a time.
    """

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY)  # noqa: SIM115 (closed by __exit__)
        self._blocks: dict[str, list[tuple[int, tuple[int, ...]]]] = defaultdict(list)
        self._end = 0
        self.names = self._blocks.keys()  # a view, which grows with them

    def add(self, name: str, values: np.ndarray) -> None:
        """Append some replicates to a series."""
        by_series = np.ascontiguousarray(np.moveaxis(values, -1, 1), float)
        try:
            self._file.seek(self._end)
            self._file.write(by_series.tobytes())
            self._file.flush()
        except OSError as error:
            raise InputError(
                f"{tempfile.gettempdir()} cannot hold a summary's working file: {error.strerror}. "
                "Set TMPDIR to a folder with more room."
            ) from None
        self._blocks[name].append((self._end, by_series.shape))
        self._end += by_series.nbytes

    def series(self, name: str, procedure: int, stock: int) -> np.ndarray:
        """Return all that was added for a procedure and stock, with replicates on the first axis."""
        pieces = []
        for start, (_, stocks, *shape) in self._blocks[name]:
            size = 8 * int(np.prod(shape))
            self._file.seek(start + (procedure * stocks + stock) * size)
            pieces.append(np.frombuffer(self._file.read(size)).reshape(shape))
        return np.concatenate(pieces)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: Any) -> None:
        self._file.close()
