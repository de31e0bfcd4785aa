"""An evaluator on many points: in pieces, which go to the workers, show progress and are saved in the checkpoint."""

from contextlib import closing
from functools import partial

import numpy as np

from ..._compiled.library import LANES
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.run import Run
from ..arithmetic.batches import Array
from ..arithmetic.storing import from_text, to_text
from ..evaluators.replay import Evaluator

_PIECE_SECONDS = {False: 1.0, True: 0.2}  # in NumPy, and in the compiled loops
SAVED_FROM_SECONDS = 0.5


def _pieces(evaluator: Evaluator, count: int, run: Run) -> list[slice]:
    """The same for any number of workers, where they are long enough to be saved."""
    seconds = evaluator.seconds(count)
    n_pieces = int(seconds / _PIECE_SECONDS[evaluator.is_compiled]) + 1
    if seconds < SAVED_FROM_SECONDS and (evaluator.is_compiled or run.workers.share(seconds)):
        n_pieces += -n_pieces % run.workers.jobs
    n_pieces += n_pieces > 1 and n_pieces % 2
    length = -(-count // n_pieces // LANES) * LANES or LANES
    return [slice(start, start + length) for start in range(0, count, length)]


def _name(evaluator: Evaluator, p: int, points: Array) -> str:
    from hashlib import sha256

    return sha256(b"%d %d " % (p, evaluator.axis.variable) + points.astype("<i8").tobytes()).hexdigest()


def evaluated(evaluator: Evaluator, p: int, points: Array, run: Run, checkpoint: Checkpoint | None) -> Array:
    """The points are the same on every run, so a run that resumes finds its earlier values under their hash."""
    count = points.shape[1]
    evaluator.prepare_for(count)
    seconds, values = evaluator.seconds(count), np.empty((evaluator.degree + 1, count), dtype=np.int64)
    if checkpoint is None or not checkpoint.is_kept or seconds < SAVED_FROM_SECONDS:
        checkpoint = Checkpoint()
    waiting = []
    with checkpoint.reading() as state:
        saved = state.setdefault("values", {})
        for piece in _pieces(evaluator, count, run):
            name = _name(evaluator, p, points[:, piece]) if checkpoint.is_kept else ""
            if name in saved:
                values[:, piece] = from_text(saved[name], "<i8").reshape(len(values), -1)
            else:
                waiting.append((name, piece))
    share = run.workers.map_compiled if evaluator.is_compiled else run.workers.map
    results = share(partial(evaluator.at, p), (points[:, piece] for _, piece in waiting), seconds * (len(waiting) > 1))
    with closing(results), run.progress("evaluating", "points", count) as advance:
        for (name, piece), found in zip(waiting, results):
            values[:, piece] = found
            advance(found.shape[1])
            if checkpoint.is_kept:
                saved[name] = to_text(found, "<i8")
                checkpoint.save(lambda: state)
    return values
