"""Let a result go into pandas, without importing it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Table(ABC):
    """A result that can be read as a table, so that ``pd.DataFrame(result)`` works."""

    @abstractmethod
    def to_dict(self) -> dict[str, NDArray[Any]]:
        """The columns, by name."""

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """The rows, which is what pandas asks an unknown object for."""
        columns = self.to_dict()
        for row in zip(*(column.tolist() for column in columns.values()), strict=True):
            yield dict(zip(columns, row, strict=True))


def by_walker(**arrays: NDArray[Any]) -> dict[str, NDArray[Any]]:
    """Columns from arrays with a row for each walker, led by the walker's number."""
    grids = np.broadcast_arrays(*arrays.values())
    walker = np.indices(grids[0].shape)[0]
    columns = zip(["walker", *arrays], [walker, *grids], strict=True)
    return {name: grid.flatten() for name, grid in columns}
