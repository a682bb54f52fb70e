"""Decision trees as flat arrays, which a model file can hold and a kernel can walk."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints, kernel


@dataclass(frozen=True, eq=False)
class Trees:
    """Trees whose outputs add up. Every array but `roots` has an entry for each node.

    A row goes to a node's first child if its value in `columns` is at most the threshold, and
    otherwise to the second. A leaf's column is -1. A row without the value goes both ways, in
    the proportions that the taught rows did: `shares` is the first child's.
    """

    roots: Ints
    columns: Ints
    thresholds: Floats
    children: Ints
    shares: Floats
    outputs: Floats

    def __post_init__(self) -> None:
        # The kernel checks no index, and these arrays may come from a file.
        if not (self._is_well_shaped() and self._is_well_linked()):
            raise ValueError("these arrays do not describe trees")

    def predict(self, table: Floats) -> Floats:
        """For each row, the sum of the outputs of the leaves that it reaches."""
        if self.columns.max() >= table.shape[1]:
            raise ValueError("the trees ask for a column that the table lacks")
        nodes = (self.columns, self.thresholds, self.children, self.shares, self.outputs)
        return _walk(table, self.roots, *nodes)

    def _is_well_shaped(self) -> bool:
        nodes = len(self.columns)
        whole = (self.roots, self.columns, self.children)
        real = (self.thresholds, self.shares, self.outputs)
        return (
            all(array.dtype == np.int32 for array in whole)
            and all(array.dtype == np.float32 and np.isfinite(array).all() for array in real)
            and self.roots.ndim == 1
            and self.columns.shape == self.thresholds.shape == self.shares.shape == (nodes,)
            and self.children.shape == (nodes, 2)
            and self.outputs.shape[:-1] == (nodes,)
            and self.outputs.size > 0
        )

    def _is_well_linked(self) -> bool:
        """Whether each node is reached in just one way, so that no walk can loop."""
        reached = np.concatenate([self.roots, self.children[self.columns >= 0].ravel()])
        return np.array_equal(np.sort(reached), np.arange(len(self.columns)))


@kernel
def _walk(
    table: Floats,
    roots: Ints,
    columns: Ints,
    thresholds: Floats,
    children: Ints,
    shares: Floats,
    outputs: Floats,
) -> Floats:
    sums = np.zeros((len(table), outputs.shape[1]))
    put_off = np.zeros(len(columns), dtype=np.int32)
    weights = np.zeros(len(columns))
    for row in range(len(table)):
        for root in roots:
            put_off[0], weights[0], waiting = root, 1.0, 1
            while waiting:
                waiting -= 1
                node, weight = put_off[waiting], weights[waiting]
                while columns[node] >= 0:
                    value = table[row, columns[node]]
                    if np.isnan(value):
                        put_off[waiting] = children[node, 1]
                        weights[waiting] = weight * (1 - shares[node])
                        waiting += 1
                        weight *= shares[node]
                    node = children[node, 1 if value > thresholds[node] else 0]
                for output in range(outputs.shape[1]):
                    sums[row, output] += weight * outputs[node, output]
    return sums
