"""An evaluator on many points: in pieces, which go to the workers, show progress and are saved in the checkpoint."""

from contextlib import closing
from functools import partial

import numpy as np

from ..._compiled.library import LANES
from ..._jobs.run import Run
from ..._jobs.shelf import Shelf
from ..arithmetic.batches import Array
from ..evaluators.replay import Evaluator

_PIECE_SECONDS = {False: 1.0, True: 0.2}  # in NumPy, and in the compiled loops
_SHORT_SECONDS = 0.5  # up to here the pieces follow the number of workers


def _pieces(evaluator: Evaluator, count: int, run: Run) -> list[slice]:
    """The same for any number of workers, unless the work is short, so that a run may resume with another number."""
    seconds = evaluator.seconds(count)
    n_pieces = int(seconds / _PIECE_SECONDS[evaluator.is_compiled]) + 1
    if seconds < _SHORT_SECONDS and (evaluator.is_compiled or run.workers.share(seconds)):
        n_pieces += -n_pieces % run.workers.jobs
    n_pieces += n_pieces > 1 and n_pieces % 2
    length = -(-count // n_pieces // LANES) * LANES or LANES
    return [slice(start, start + length) for start in range(0, count, length)]


def _label(points: Array) -> str:
    from hashlib import sha256

    return sha256(points.astype("<i8").tobytes()).hexdigest()


def evaluated(evaluator: Evaluator, p: int, points: Array, run: Run, shelf: Shelf) -> Array:
    """The shelf belongs to this evaluator and this prime. It keeps each piece under the hash of its points."""
    count = points.shape[1]
    evaluator.prepare_for(count)
    seconds, values = evaluator.seconds(count), np.empty((evaluator.degree + 1, count), dtype=np.int64)
    waiting = []
    for piece in _pieces(evaluator, count, run):
        label = _label(points[:, piece]) if shelf.is_kept else ""
        if saved := shelf.get(label):
            values[:, piece] = saved[0]
        else:
            waiting.append((label, piece))
    share = run.workers.map_compiled if evaluator.is_compiled else run.workers.map
    results = share(partial(evaluator.at, p), (points[:, piece] for _, piece in waiting), seconds * (len(waiting) > 1))
    n_saved = count - sum(points[:, piece].shape[1] for _, piece in waiting)
    with closing(results), run.progress("evaluating", "points", count, n_saved) as advance:
        for (label, piece), found in zip(waiting, results):
            values[:, piece] = found
            advance(found.shape[1])
            shelf.put_if_worthwhile(label, [found], seconds)
    return values
