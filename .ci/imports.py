"""Holds the source to the architecture: the order of its folders, no circles, and a small core.

A name counts as coming from the file that defines it, so re-exports are no imports.
"""

import re
import sys
from collections.abc import Callable, Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LIBRARY, BINARY = ROOT / "src/lib.rs", ROOT / "src/bin/wkr/main.rs"
CORE, CHECK = ROOT / "src/core", ROOT / "src/suite/check"
BASE, SUITE, LAB = ROOT / "src/base", ROOT / "src/suite", ROOT / "src/lab"
UNIT_TESTS = ROOT / "src/tests"
# What one can read beside the paper in an afternoon.
MOST_CORE_LINES = 2300
# All of a check that the code behind a refutation may use.
TRUSTED = [CHECK / "refute", CHECK / "request.rs", CHECK / "streams.rs"]
USE = re.compile(r"^(pub(?:\(\w+\))? )?use ([^;]+);", re.MULTILINE)
# The type and the body of an `impl` that is of no trait.
IMPL = re.compile(r"^impl(?:<.*?>)? (\w+)(?:<[^<>]*>)? \{((?s:.*?))^\}", re.MULTILINE)


def code(file: Path) -> str:
    """Without comments, and without the unit tests at its end."""
    return re.sub(r"//.*", "", file.read_text().split("#[cfg(test)]\nmod tests {")[0])


def paths(tree: str) -> Iterator[list[str]]:
    """Each path of a use tree such as `a::{b, c::{d, self}}`."""
    prefixes: list[list[str]] = [[]]
    path: list[str] = []
    for token in re.findall(r"\w+|[{},]", re.sub(r" as \w+", "", tree)) + [","]:
        if token == "{":
            prefixes.append(prefixes[-1] + path)
        elif token in ",}" and path:
            yield prefixes[-1] + [name for name in path if name != "self"]
        if token == "}":
            prefixes.pop()
        path = [] if token in "{}," else [*path, token]


def child(module: Path, name: str) -> Path | None:
    files = [module.parent / f"{name}.rs", module.parent / name / "mod.rs"]
    return next((file for file in files if file.exists() and re.search(rf"\bmod {name};", code(module))), None)


def parent(file: Path) -> Path:
    folder = file.parents[1] if file.name == "mod.rs" else file.parent
    files = [folder / "mod.rs", folder / "lib.rs", folder / "main.rs", folder.with_suffix(".rs")]
    return next(own for own in files if own.exists())


def definer(file: Path, path: list[str]) -> Path | None:
    """The file that defines what `path` names in `file`, unless another crate does."""
    module = file
    for index, name in enumerate(path):
        imported = [own for _, tree in USE.findall(code(module)) for own in paths(tree) if own[-1] == name]
        if name == "crate":
            module = BINARY if BINARY.parent in file.parents else LIBRARY
        elif name == "super":
            module = parent(module)
        elif below := child(module, name):
            module = below
        elif imported and imported[0] != path and len(imported[0]) > 1:
            return definer(module, imported[0] + path[index + 1 :])
        else:
            return module if index > 0 else None
    return module


def imports(file: Path) -> set[Path]:
    text = code(file)
    used = [path for public, tree in USE.findall(text) if not public for path in paths(tree)]
    modules = {path[-1] for path in used} | set(re.findall(r"\bmod (\w+);", text)) | {"crate", "super"}
    written = [path.split("::") for path in re.findall(r"\b[a-z_]+(?:::\w+)+", USE.sub("", text))]
    found = {definer(file, path) for path in used + [path for path in written if path[0] in modules]}
    return {other for other in found if other and other != file}


def is_within(file: Path, *places: Path) -> bool:
    return any(file.is_relative_to(place) for place in places)


def layer(file: Path) -> Path:
    """The folder of `src` that holds the file."""
    return ROOT / "src" / file.relative_to(ROOT / "src").parts[0]


def added_methods(file: Path) -> Iterator[tuple[str, Path]]:
    """Each method that the file adds to a type of another layer, and the file of that type."""
    for name, body in IMPL.findall(code(file)):
        home = definer(file, [name])
        if home and home != LIBRARY and layer(home) != layer(file):
            for method in re.findall(r"\bfn (\w+)", body):
                yield method, home


def hidden_imports(files: list[Path], is_barred: Callable[[Path, Path], bool]) -> Iterator[str]:
    """A method that a later layer adds to a type can be called without an import."""
    for file in files:
        for method, home in added_methods(file):
            if is_within(home, BASE, CORE):
                yield f"{file} adds `{method}` to a type of {home}"
            for caller in files:
                if is_barred(caller, file) and f".{method}(" in code(caller):
                    yield f"{caller} calls `{method}` of {file}"


def main() -> None:
    table = (ROOT / "docs/changing/architecture.md").read_text().split("## Modules")[1]
    rows = re.findall(r"^\|([^|]+)\|", table, re.MULTILINE)
    order = [ROOT / "src" / name for row in rows for name in re.findall(r"`([\w/.]+)`", row)]
    files = [file for file in sorted(LIBRARY.parent.rglob("*.rs")) if not is_within(file, LIBRARY, UNIT_TESTS)]
    graph = {file: imports(file) - set(UNIT_TESTS.iterdir()) for file in files}

    def rank(file: Path) -> int:
        """A layer's own mod.rs ranks with its last module, and a path through lib.rs with `study`."""
        place = ROOT / "src/study" if file == LIBRARY else file.parent if file.name == "mod.rs" else file
        return max(index for index, module in enumerate(order) if is_within(place, module) or module.parent == place)

    def is_barred(file: Path, other: Path) -> bool:
        is_untrusted = is_within(other, CHECK) and not is_within(other, *TRUSTED)
        if is_within(file, *TRUSTED) and is_untrusted:
            return True
        if is_within(file, LAB) and is_within(other, SUITE):
            return True
        return rank(other) > rank(file)

    faults = [f"{file} imports {other}" for file in graph for other in graph[file] if is_barred(file, other)]
    faults += hidden_imports(files, is_barred)
    core_lines = sum(len(file.read_text().splitlines()) for file in CORE.rglob("*.rs"))
    if core_lines > MOST_CORE_LINES:
        faults.append(f"{CORE} has {core_lines} lines, past its limit of {MOST_CORE_LINES}")
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        faults.append("a circle: " + " <- ".join(map(str, error.args[1])))
    sys.exit("\n".join(faults).replace(f"{ROOT}/", "") or None)


if __name__ == "__main__":
    main()
