"""Usage: expand.py OUT_DIR. Writes the GNU Radio Companion definition of each blocks/NAME.yml.

GRC wants each parameter in seven places: the dialog, the checks, the documentation, and a
constructor and a callback in both Python and C++. A description here is a GRC definition that
has `class` in place of the templates, and whose parameters may have these keys too:

    group     stands for that group of groups.yml; `prefix` goes before its names, and the other
              keys are added to each member
    when      the condition, on enum parameters only, under which it is shown, checked and passed
    valid     the range check that GRC shows before running; a test compares it with the library's
    help      its line in the documentation
    argument  the block's name for it, if that is not its id; false for a choice made only in GRC
    fixed     true if it has no setter
    hide      by default it appears on the block when it differs from its default
"""
import sys
from pathlib import Path
from typing import Any, Iterator

import yaml

HERE = Path(__file__).resolve().parent
OWN_KEYS = ("when", "valid", "help", "argument", "fixed")
CPP_FUNCTIONS = {"real": "cpp_real", "int": "cpp_whole", "bool": "cpp_flag", "enum": "cpp_text",
                 "string": "cpp_text", "file_open": "cpp_text", "raw": "cpp_list",
                 "real_vector": "cpp_list", "complex_vector": "cpp_list"}

# A checksum, unlike hash(), is the same in every run.
STREAM_FROM_ID = "__import__('zlib').crc32(id.encode())"

Parameter = dict[str, Any]


def members(entry: Parameter) -> Iterator[Parameter]:
    if "group" not in entry:
        yield entry
        return
    added = dict(entry)
    text = (HERE / "groups.yml").read_text().replace("PREFIX", added.pop("prefix", ""))
    for member in yaml.safe_load(text)[added.pop("group")]:
        conditions = " and ".join(part["when"] for part in (added, member) if "when" in part)
        yield {**member, **added, **({"when": conditions} if conditions else {})}


def for_dialog(parameter: Parameter) -> Parameter:
    name, default = parameter["id"], parameter.get("default")
    if "hide" in parameter:
        shown = repr(parameter["hide"])
    elif parameter["dtype"] == "enum":
        shown = f"'part' if {name} == {parameter['options'][0]!r} else 'none'"
    elif parameter["dtype"].endswith("_vector"):
        shown = f"'part' if list({name}) == {default} else 'none'"
    else:
        shown = f"'part' if {name} == {default} else 'none'"
    if "when" in parameter:
        shown = f"({shown}) if {parameter['when']} else 'all'"
    kept = {key: value for key, value in parameter.items() if key not in OWN_KEYS}
    return {**kept, "hide": "${ " + shown + " }"}


def assertion(parameter: Parameter) -> str:
    check, _, remark = parameter["valid"].partition("  # ")
    if "when" in parameter:
        check = f"{check} if {parameter['when']} else True"
    return "${ " + check + (f"  # {remark}" if remark else "") + " }"


def python_value(parameter: Parameter) -> str:
    if parameter["id"] == "stream":
        return "${ " + STREAM_FROM_ID + " if stream() is None else stream }"
    pasted = "${" + parameter["id"] + "}"
    return f'"{pasted}"' if parameter["dtype"] == "enum" else pasted


def cpp_value(parameter: Parameter) -> str:
    if parameter["id"] == "stream":
        return "${ 'UINT64_C(%d)' % " + STREAM_FROM_ID + \
            " if stream() is None else cpp_whole(stream) }"
    return "${ " + f"{CPP_FUNCTIONS[parameter['dtype']]}({parameter['id']})" + " }"


def guarded(parameter: Parameter, text: str) -> str:
    return f"% if {parameter['when']}:\n{text}\n% endif" if "when" in parameter else text


def templates(block_class: str, passed: dict[str, Parameter]) -> dict[str, Any]:
    lines = (guarded(each, f"    {name}={python_value(each)},") for name, each in passed.items())
    return {
        "imports": "from gnuradio import qnoise",
        "make": f"qnoise.{block_class}(\n" + "\n".join(lines) + "\n)",
        "callbacks": [guarded(each, f"set_{name}({python_value(each)})\\") + "\n"
                      for name, each in passed.items() if not each.get("fixed")],
    }


def cpp_templates(block_class: str, header: str, passed: dict[str, Parameter]) -> dict[str, Any]:
    helpers = "<%!\n" + (HERE / "cpp_values.py").read_text() + "%>\\\n"
    entries = [(each, f'{{"{name}", {cpp_value(each)}}},') for name, each in passed.items()]
    initial = "\n".join(guarded(each, "    " + entry) for each, entry in entries)
    # One callback changes everything at once, and needs only one copy of the helpers.
    live = "\n".join(guarded(each, entry + " \\") for each, entry in entries
                     if not each.get("fixed") and each["dtype"] in ("real", "int"))
    return {
        "includes": [f"#include <gnuradio/qnoise/{header}.h>", "#include <cmath>"],
        "declarations": f"qnoise::{block_class}::sptr ${{id}};",
        "make": (f"{helpers}this->${{id}} = qnoise::{block_class}::make(qnoise::settings{{\n"
                 f"{initial}\n}});"),
        "callbacks": [helpers + "this->${id}->configure({\\\n" + live + "\n})"],
        "packages": ["gnuradio-qnoise"],
        "link": ["gnuradio::gnuradio-qnoise"],
    }


def definition(name: str, description: dict[str, Any]) -> dict[str, Any]:
    block_class = description.pop("class")
    parameters = [each for entry in description["parameters"] for each in members(entry)]
    passed = {each.get("argument", each["id"]): each for each in parameters
              if each.get("argument") is not False}
    command = {"domain": "message", "id": "command", "optional": True}
    helped = dict.fromkeys(f"{each['label']}: {each['help']}" for each in parameters
                           if "help" in each)
    return {
        "id": f"qnoise_{name}",
        "category": "[q-Gaussian Noise]",
        "flags": ["python", "cpp"],
        **description,
        "parameters": [for_dialog(each) for each in parameters],
        "inputs": description.get("inputs", []) + [command],
        "asserts": list(dict.fromkeys(assertion(each) for each in parameters if "valid" in each)),
        "templates": templates(block_class, passed),
        "cpp_templates": cpp_templates(block_class, name.removesuffix("_x"), passed),
        "documentation": "\n".join([description["documentation"], *helped]),
        "file_format": 1,
    }


def as_lines(dumper: yaml.SafeDumper, text: str) -> yaml.ScalarNode:
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, "|" if "\n" in text else None)


def main(out_dir: str) -> None:
    yaml.SafeDumper.add_representer(str, as_lines)
    for path in (HERE / "blocks").glob("*.yml"):
        expanded = definition(path.stem, yaml.safe_load(path.read_text()))
        (Path(out_dir) / f"{expanded['id']}.block.yml").write_text(
            f"# Written by gr-qnoise's grc/expand.py from grc/blocks/{path.name}.\n"
            + yaml.safe_dump(expanded, sort_keys=False, width=200))


if __name__ == "__main__":
    main(*sys.argv[1:])
