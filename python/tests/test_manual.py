import re

import pytest

from conftest import ROOT

MANUAL = "".join((ROOT / "docs" / name).read_text("utf-8") for name in ["reference/python.md", "auditing/code.md"])
BLOCKS = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)


@pytest.mark.parametrize("block", range(4))
def test_the_manuals_code_runs(block):
    assert len(BLOCKS) == 4 and "assert" in BLOCKS[block]
    names = {}
    exec(compile(BLOCKS[block], "the manual", "exec"), names)  # noqa: S102
    for name in [name for name in names if name.startswith("test_")]:
        names[name]()
