import pytest


@pytest.fixture
def hide(monkeypatch):
    """Make engines look absent, here and in commands that the test starts."""
    return lambda *names: monkeypatch.setenv("TRIM_BRIDGE_HIDE", ",".join(names))


@pytest.fixture(params=["all engines", "wheels alone"])
def either_install(request, hide):
    if request.param == "wheels alone":
        hide("cddlib", "phcpy", "phc", "gfan")


@pytest.fixture
def in_tmp(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path
