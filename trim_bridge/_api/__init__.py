"""The public functions. Each reads its input, makes a cycle or an oracle, and finishes it."""
