import pytest

from trim_bridge._compiled import library
from trim_bridge._core import costs


@pytest.fixture(scope="session", autouse=True)
def warm_cache():
    """Compile the loops once, so that no test depends on whether an earlier one did."""
    library.loops()


@pytest.fixture(params=["compiled", "plain"])
def either_path(request, monkeypatch):
    """Send even a tiny problem to the compiled loops; or hide Numba."""
    if request.param == "plain":
        monkeypatch.setenv("TRIM_BRIDGE_HIDE", "numba")
    else:
        monkeypatch.setattr(costs, "WORTH_LOADING", 0)
        monkeypatch.setattr("trim_bridge._algebra.groebner.bases.PLAIN_ALLOWANCE", 0)


@pytest.fixture
def force(monkeypatch):
    """Name the route that is tried first."""
    return lambda route: monkeypatch.setenv("_TRIM_BRIDGE_ROUTE", route)


@pytest.fixture
def hide(monkeypatch):
    """Make engines look absent, here and in commands that the test starts."""
    return lambda *names: monkeypatch.setenv("TRIM_BRIDGE_HIDE", ",".join(names))


@pytest.fixture(params=["all engines", "wheels alone"])
def either_install(request, hide):
    if request.param == "wheels alone":
        hide("cddlib", "phcpy", "phc", "gfan", "numba")


@pytest.fixture
def in_tmp(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path
