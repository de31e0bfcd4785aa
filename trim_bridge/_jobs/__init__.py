"""The running of a job: its settings, workers, checkpoints, progress and notes."""
