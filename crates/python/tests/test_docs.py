"""The examples in the docstrings and the manual."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pytest
import tempering

CRATE = Path(__file__).parents[1]


def test_docstrings():
    names = [it.name for it in pkgutil.iter_modules(tempering.__path__, "tempering.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(it.attempted for it in results) > 20 and not any(it.failed for it in results)


@pytest.mark.parametrize("page", [CRATE / "README.md", CRATE / "../../docs/python.md"])
def test_pages(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {})
