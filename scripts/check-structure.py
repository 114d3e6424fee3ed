#!/usr/bin/env python3
"""Fails if the sources import in a circle or against the order in lib.rs, or a line of Rust is too long."""

from __future__ import annotations

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MAX_COLUMNS = 110

Module = tuple[str, ...]
Imports = dict[str, set[str]]


def module_of(file: Path) -> Module:
    parts = file.relative_to(ROOT / "src").with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib", "main") else parts


def is_test(module: Module) -> bool:
    return any(part == "tests" or part.startswith("test_") for part in module)


def expand(tree: str) -> Iterator[str]:
    """The paths in `a::{b, c::{d, e}}`."""
    while innermost := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        paths = ",".join(innermost[1] + item.strip() for item in innermost[2].split(",") if item.strip())
        tree = tree[: innermost.start()] + paths + tree[innermost.end() :]
    for path in tree.split(","):
        yield path.split(" as ")[0].strip()


def paths_in(source: str) -> Iterator[str]:
    code = re.sub(r"//.*", "", re.split(r"#\[cfg\(test\)\]\nmod \w+ \{", source)[0])
    for tree in re.findall(r"\buse ((?:crate|super)::[^;]+);", code):
        yield from expand(tree)
    yield from re.findall(r"(?<![\w:])(?:crate|super)(?:::\w+)+", code)


def resolve(path: str, module: Module) -> Module:
    parts = path.split("::")
    if parts[0] == "crate":
        return tuple(parts[1:])
    while parts and parts[0] == "super":
        module = module[:-1]
        parts = parts[1:]
    return module + tuple(parts)


def rust_imports() -> Imports:
    """Which module uses which of its siblings, itself or through its children."""
    files = {module_of(file): file for file in (ROOT / "src").rglob("*.rs")}
    imports: Imports = {}
    for module, file in files.items():
        if is_test(module):
            continue
        for path in paths_in(file.read_text()):
            target = resolve(path, module)
            for depth in range(1, min(len(module), len(target)) + 1):
                if module[:depth] != target[:depth]:
                    if target[:depth] in files:
                        imports.setdefault("::".join(module[:depth]), set()).add("::".join(target[:depth]))
                    break
    return imports


def web_imports() -> Imports:
    imports: Imports = {}
    for file in (ROOT / "web/src").rglob("*.ts"):
        paths = re.findall(r'from "(\.[^"]+)"', file.read_text())
        targets = {str((file.parent / path).resolve().relative_to(ROOT)) for path in paths}
        imports[str(file.relative_to(ROOT).with_suffix(""))] = targets
    return imports


def faults() -> Iterator[str]:
    rust = rust_imports()
    for imports in (rust, web_imports()):
        try:
            graphlib.TopologicalSorter(imports).prepare()
        except graphlib.CycleError as circle:
            yield f"these import in a circle: {' -> '.join(reversed(circle.args[1]))}"
    layers = re.findall(r"^mod (\w+);", (ROOT / "src/lib.rs").read_text(), re.MULTILINE)
    for depth, layer in enumerate(layers):
        for used in rust.get(layer, set()) & set(layers[depth + 1 :]):
            yield f"{layer} uses {used}, which lib.rs declares after it"
    for file in sorted((ROOT / "src").rglob("*.rs")):
        for number, line in enumerate(file.read_text().splitlines(), 1):
            if len(line) > MAX_COLUMNS:
                yield f"{file.relative_to(ROOT)}:{number} has over {MAX_COLUMNS} columns"


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
