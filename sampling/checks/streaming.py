"""Count a source's draws into a Tally: a long run in segments, on all cores."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from sampling.checks.cells import Cells
from sampling.checks.sources import BLOCK_VALUES, Block, Source
from sampling.checks.tally import Tally
from sampling.errors import BadInput

#: The values that one generator gives. A seed's result depends on this, and not on the cores.
SEGMENT_VALUES = 2**23
#: Below this many segments, starting other processes takes longer than it saves.
_LEAST_TO_SHARE = 6


def tally_of(
    source: Source,
    size: int,
    rng: np.random.Generator,
    cells_for: Callable[[Block], Sequence[Cells]],
    progress: Callable[[int], None] | None,
    workers: int | None,
) -> Tally:
    """`cells_for` is given the first block, whose width and precision are those of all."""
    progress = progress or _ignore
    first = source.draw(min(size, 1024), rng)  # small, until the width is known
    tally = Tally(cells := cells_for(first))
    tally.add(*first)
    progress(tally.n)
    segment = max(SEGMENT_VALUES // len(cells), 1024) if source.divisible else size
    _fill(tally, source, min(segment, size), rng, progress)
    if tally.n == size:
        return tally

    from joblib import Parallel, delayed

    entropy, starts = rng.integers(2**63, size=4).tolist(), range(segment, size, segment)
    jobs = 1 if len(starts) < _LEAST_TO_SHARE else workers or -1
    tasks = (
        delayed(_segment)(source, cells, min(segment, size - start), [*entropy, start // segment])
        for start in starts
    )
    for part in Parallel(jobs, return_as="generator", batch_size=1)(tasks):
        tally.merge(part)
        progress(part.n)
    return tally


def _ignore(count: int) -> None:
    pass


def _segment(source: Source, cells: Sequence[Cells], size: int, seed: list[int]) -> Tally:
    # Once glibc has freed a large block it keeps smaller ones, and need not map each afresh.
    np.empty(12 * BLOCK_VALUES)
    tally = Tally(cells, keep=0)
    _fill(tally, source, size, np.random.default_rng(seed), _ignore)
    return tally


def _fill(
    tally: Tally,
    source: Source,
    size: int,
    rng: np.random.Generator,
    progress: Callable[[int], None],
) -> None:
    rows = max(BLOCK_VALUES // len(tally.marginals), 1)
    while tally.n < size:
        block = source.draw(min(rows, size - tally.n), rng)
        if block.values.shape[1] != len(tally.marginals):
            raise BadInput("the draws must all have the same number of coordinates")
        tally.add(*block)
        progress(len(block.values))
