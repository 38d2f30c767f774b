import re

import pytest

from conftest import ROOT

PAGES = ["reference/python.md", "auditing/code.md", "auditing/study.md"]
MANUAL = "".join((ROOT / "docs" / name).read_text("utf-8") for name in PAGES)
BLOCKS = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)


@pytest.mark.parametrize("block", range(6))
def test_the_manuals_code_runs(block, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert len(BLOCKS) == 6 and "assert" in BLOCKS[block]
    names = {}
    exec(compile(BLOCKS[block], "the manual", "exec"), names)  # noqa: S102
    for name in [name for name in names if name.startswith("test_")]:
        names[name]()


def test_the_manual_quotes_the_example_bound():
    (quoted,) = re.findall(r"```py\n(.*?)```", MANUAL, re.DOTALL)
    assert quoted in (ROOT / "examples/code/l1_bound.py").read_text("utf-8")
