"""The public names: each is in the manual, and tells its public address."""

import pickle
import re
from pathlib import Path

import pytest

import omissions as om

DOCS = Path(__file__).parents[2] / "docs"
MODULES = {om: "api.md", om.priors: "priors.md", om.checks: "api.md", om.models: "api.md"}


@pytest.mark.parametrize("module", MODULES)
def test_every_public_name_is_in_the_manual(module):
    text = (DOCS / MODULES[module]).read_text(encoding="utf-8")
    assert [name for name in module.__all__ if not re.search(rf"`(om\.)?{name}\b", text)] == []


@pytest.mark.parametrize("module", MODULES)
def test_no_public_class_names_a_private_module(module):
    classes = [each for name in module.__all__ if isinstance(each := getattr(module, name), type)]
    assert {each.__module__ for each in classes} == {module.__name__}
    assert pickle.loads(pickle.dumps(classes)) == classes
