"""The lower bounds that CI installs are those of every dependency."""

import sys
import tomllib
from subprocess import check_output

from packaging.requirements import Requirement

from tests.known import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
REQUIRED = {found.name: found.specifier for found in map(Requirement, PROJECT["dependencies"])}


def test_ci_pins_each_dependency_to_its_lower_bound():
    lines = check_output([sys.executable, ".ci/oldest.py"], cwd=ROOT, text=True).split()
    pins = dict(line.split("==") for line in lines)
    assert {name: f">={pins[name]}" for name in REQUIRED} == REQUIRED


def test_the_pulp_that_has_no_add_variable_is_not_allowed():
    assert "3.3.0" not in REQUIRED["pulp"]


def test_the_citation_names_this_version():
    citation = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nversion: {PROJECT['version']}\n" in citation
