"""Fails if the modules of a crate import each other in a circle.

A name that a module only re-exports counts as coming from the file that defines it. Unit tests are left out.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

Module = tuple[str, ...]


def code_of(file: Path) -> str:
    """The file without its comments and its unit tests."""
    code = file.read_text(encoding="utf-8").split("#[cfg(test)]\nmod tests {")[0]
    return re.sub(r"(?m)^\s*//.*", "", code)


def paths(tree: str) -> Iterator[Module]:
    """`a::{b, c::d}` gives `a::b` and `a::c::d`."""
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        flat = ",".join(group[1] + item.strip() for item in group[2].split(",") if item.strip())
        tree = tree[: group.start()] + flat + tree[group.end() :]
    return (tuple(path.split(" as ")[0].strip().split("::")) for path in tree.split(","))


class Crate:
    """The modules under one `src` folder."""

    def __init__(self, source: Path) -> None:
        self.code: dict[Module, str] = {}
        for file in source.rglob("*.rs"):
            module = file.relative_to(source).with_suffix("").parts
            if not {"tests", "providers"} & set(module[:-1]) and module[-1] != "tests":
                self.code[module[:-1] if module[-1] in ("mod", "lib", "main") else module] = code_of(file)

    def home(self, module: Module, path: Module) -> Module | None:
        """The module that defines what `path` names in `module`; `None` if another crate does."""
        if path[0] not in ("crate", "super", "self") and (*module, path[0]) not in self.code:
            return None
        for name in path:
            if name in ("crate", "super", "self"):
                module = {"crate": (), "super": module[:-1], "self": module}[name]
            elif (*module, name) in self.code:
                module = (*module, name)
            else:
                trees = re.findall(r"(?m)^(?:pub\S* )?use ([^;]+);", self.code[module])
                onward = next((path for tree in trees for path in paths(tree) if path[-1] == name), None)
                return self.home(module, onward) if onward else module
        return module

    def needs(self, module: Module) -> set[Module]:
        """The other modules whose items this one uses."""
        code = re.sub(r"(?m)^\s*pub\S* (use [^;]+;|mod \w+ \{[^$]*?^\})", "", self.code[module])
        used = [path for tree in re.findall(r"\buse ([^;]+);", code) for path in paths(tree)]
        code = re.sub(r"\buse [^;]+;|pub\(in [\w:]+\)", "", code)
        used += [tuple(path.split("::")) for path in re.findall(r"(?<![\w:$])[a-z_]+(?:::\w+)+", code)]
        return {home for path in used if (home := self.home(module, path)) not in (None, module)}


def main() -> int:
    """Prints a circle of each crate that has one."""
    status = 0
    for source in sorted(Path().glob("*/src")):
        crate = Crate(source)
        graph = {module: crate.needs(module) for module in crate.code}
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            circle = " needs ".join("::".join(("crate", *module)) for module in reversed(error.args[1]))
            print(f"{source}: {circle}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
