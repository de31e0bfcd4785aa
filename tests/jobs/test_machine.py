"""Limits of the machine are met early, and with their figures."""

import os
import resource
import subprocess
import sys

import pytest

import trim_bridge as tb
from trim_bridge._compiled import storage
from trim_bridge._text import source


def test_a_cap_on_memory_counts_what_is_mapped():
    script = "import numpy; from trim_bridge._jobs.machine import available_bytes; print(available_bytes())"
    cap = 2**30
    result = subprocess.run(
        [sys.executable, "-c", script],
        capture_output=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (cap, cap)),
    )
    assert 0 < int(result.stdout) < cap - 2**25


def test_a_file_past_the_limit_is_refused_unread(tmp_path, monkeypatch):
    with open(path := tmp_path / "huge", "wb") as file:
        file.truncate(2**31 + 1)
    monkeypatch.setattr(source, "_PIECE_BYTES", "reading would fail on this")
    with pytest.raises(tb.LimitError, match="size limit"):
        tb.mixed_volume(path)


@pytest.mark.parametrize(("mode", "is_trusted"), [(0o755, True), (0o775, False), (0o757, False)])
def test_a_cache_folder_that_others_may_write_is_not_used(mode, is_trusted, tmp_path):
    tmp_path.chmod(mode)
    assert storage._is_trusted(str(tmp_path)) == is_trusted
