"""Running a state-space model by matrix products over blocks of steps."""

from dataclasses import dataclass

import numpy as np

from roughlift.checks import Floats
from roughlift.samplers.base import Draw, Scratch, chunks
from roughlift.samplers.state_space import StateSpace, decays


@dataclass(frozen=True)
class Blocks:
    """A model advanced by a block of steps at a time.

    With the state x and the block's normals z, step by step in one row, the block's values are
    x @ readout + z @ to_values[block], and the next state is decayed x + z @ to_state[block].
    """

    speeds: Floats
    to_values: Floats
    to_state: Floats

    @property
    def length(self) -> int:
        return int(self.to_values.shape[2])

    @property
    def readout(self) -> Floats:
        return decays(self.speeds, np.arange(1.0, self.length + 1))


def blocks_of(model: StateSpace, steps: int, longest: int) -> Blocks:
    """Blocks of near `longest` steps that cover the grid with little overhang."""
    count = -(-steps // longest)
    length = -(-steps // count)
    width = length * len(model.direct)
    response = model.response(length).T
    to_values = np.zeros((length, len(model.direct), length))
    for step in range(length):
        to_values[step, :, step:] = response[:, : length - step]
    remaining = decays(model.speeds, np.arange(length - 1.0, -1, -1))
    to_state = np.einsum("ni,nr->irn", remaining, model.gain, order="C")
    return Blocks(
        model.speeds,
        np.broadcast_to(to_values.reshape(width, length), (count, width, length)),
        np.broadcast_to(to_state.reshape(width, -1), (count, width, len(model.speeds))),
    )


class BlockMap:
    """Takes a tile of several blocks in four matrix products, with no loop over its steps."""

    def __init__(self, blocks: Blocks, steps: int, step: float) -> None:
        self.blocks, self.step, self.readout = blocks, step, blocks.readout
        count, width, _ = blocks.to_values.shape
        self.normals_per_step = width // blocks.length
        self.dimension = steps * self.normals_per_step
        group = min(count, 8 if self.normals_per_step <= 2 else 4)
        self.tile = group * blocks.length
        self.chunk = max(128, 2**15 // (group * max(width, len(blocks.speeds))))
        # carry[n, i, j]: what state n keeps at the start of block i of what it got at j.
        lags = np.subtract.outer(np.arange(group + 1), np.arange(group + 1))
        kept = decays(blocks.speeds, blocks.length * np.arange(group + 1.0))
        self.carry = np.ascontiguousarray(np.tril(kept[:, np.abs(lags)]))

    def fill(
        self,
        draw: Draw,
        scratch: Scratch,
        values: Floats,
        increments: Floats | None,
        start: int = 0,
        state: Floats | None = None,
    ) -> Floats:
        """Also resumes at a `start` that is a whole number of tiles, and returns the state."""
        paths, length = len(values), self.blocks.length
        _, width, size = self.blocks.to_state.shape
        group = self.tile // length
        normals = scratch("normals", group, paths, width)
        fresh, inherited = scratch("values", 2, paths, group, length)
        kicks = scratch("kicks", group + 1, size, paths)
        states = scratch("states", size, group + 1, paths)
        state = np.zeros((size, paths)) if state is None else state
        for columns in chunks(values.shape[1], self.tile):
            steps = columns.stop - columns.start
            first, count = (start + columns.start) // length, -(-steps // length)
            these, z = slice(first, first + count), normals[:count]
            draw(z)
            kicks[0] = state
            np.matmul(self.blocks.to_state[these].mT, z.mT, out=kicks[1 : count + 1])
            np.matmul(
                self.carry[:, : count + 1, : count + 1],
                kicks[: count + 1].swapaxes(0, 1),
                out=states[:, : count + 1],
            )
            state = states[:, count]
            np.matmul(z, self.blocks.to_values[these], out=fresh.swapaxes(0, 1)[:count])
            np.matmul(
                states[:, :count].transpose(1, 2, 0),
                self.readout,
                out=inherited.swapaxes(0, 1)[:count],
            )
            np.add(_flat(fresh, steps), _flat(inherited, steps), out=values[:, columns])
            if increments is not None:
                brownian = z[:, :, :: self.normals_per_step].swapaxes(0, 1)
                np.multiply(brownian, np.sqrt(self.step), out=fresh[:, :count])
                increments[:, columns] = _flat(fresh, steps)
        return state.copy()


def _flat(tile: Floats, steps: int) -> Floats:
    return tile.reshape(len(tile), -1)[:, :steps]
