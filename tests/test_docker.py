"""The image's pins keep step with pyproject.toml. docker/build builds and tries the image itself."""

import re
import tomllib

from packaging.requirements import Requirement

from helpers import ROOT


def test_every_dependency_is_pinned_within_its_range():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    lines = (ROOT / "docker" / "requirements.txt").read_text().lower().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    for requirement in map(Requirement, project["dependencies"] + extras["cdd"] + extras["plot"]):
        assert pins[requirement.name.lower()] in requirement.specifier


def test_every_debian_package_is_pinned():
    installs = re.findall(r"--no-install-recommends \\\n((?: {8}.*\n)+)", (ROOT / "docker" / "Dockerfile").read_text())
    packages = "".join(installs).replace("\\", "").split()
    assert all(re.fullmatch(r"'[\w-]+=\d\S+'", package) for package in packages)
    assert {"libcdd0d", "phcpack", "python3-phcpy", "gfan"} <= {package[1:].split("=")[0] for package in packages}
