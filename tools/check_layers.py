#!/usr/bin/python3
"""Checks that each folder of lib/ includes only the folders before it, and that the blocks,
programs and bindings include only the public headers."""
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def layer_order() -> list[str]:
    listed = re.findall(r"set\(layers ([a-z ]+)\)", (ROOT / "lib/CMakeLists.txt").read_text())
    return listed[0].split()


def public_header_layers(layers: list[str]) -> dict[str, int]:
    """A public header belongs to the last layer that defines one of its functions."""
    defined = {name: rank for rank, layer in enumerate(layers)
               for source in (ROOT / "lib" / layer).glob("*.c")
               for name in re.findall(r"^\w[^(;=]*?\b(qnoise_\w+)\(", source.read_text(), re.M)}
    return {header.name: max((defined.get(name, 0) for name in
                              re.findall(r"QNOISE_API[^(;]*?(qnoise_\w+)\(", header.read_text())),
                             default=0)
            for header in (ROOT / "include/qnoise").glob("*.h")}


def main() -> int:
    layers = layer_order()
    public = public_header_layers(layers)
    files = [(path, rank) for rank, layer in enumerate(layers)
             for path in (ROOT / "lib" / layer).rglob("*.[ch]")]
    files += [(ROOT / "include/qnoise" / name, rank) for name, rank in public.items()]
    files += [(path, len(layers)) for folder in ("lib/blocks", "apps", "python/bindings")
              for path in (ROOT / folder).rglob("*") if path.suffix in (".c", ".cc", ".h")]
    faults = 0
    for path, rank in files:
        for include in re.findall(r'^#include [<"](.+)[>"]', path.read_text(), re.M):
            folder, _, name = include.partition("/")
            if folder in layers:
                allowed = layers.index(folder) <= rank < len(layers)
            else:
                allowed = folder != ".." and (folder != "qnoise" or public[name] <= rank)
            if not allowed:
                print(f"{path.relative_to(ROOT)}: may not include {include}")
                faults += 1
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
