"""Usage: expand.py EXTENSIONS_DIR OUT_DIR. Writes the GNU Radio Companion definition of each
blocks/NAME.yml.

GRC wants each parameter in the dialog, the documentation, and a constructor and a callback in both
Python and C++. A description here is a GRC definition that has `class` in place of the templates,
and whose parameters are as fields.py explains. It may also have `bypass: true`; an `objection`
to show as an error unless it is empty; and `released_defaults`, for a file that leaves out a field
whose default has since changed.
"""
import re
import sys
from pathlib import Path
from typing import Any

import built_package
import yaml
from fields import Field, all_of, dialog_fields, is_filled, is_set

HERE = Path(__file__).resolve().parent
OWN_KEYS = ("row", "when", "idle", "help", "argument", "fixed", "only_if_set")
CPP_FUNCTIONS = {"real": "cpp_real", "int": "cpp_whole", "bool": "cpp_flag", "enum": "cpp_text",
                 "string": "cpp_text", "file_open": "cpp_text", "raw": "cpp_raw",
                 "real_vector": "cpp_list", "complex_vector": "cpp_list"}

# Passed even when blank, so that leaving them out is an error.
REQUIRED = ("noise_file", "model", "constellation_object")

# A checksum, unlike hash(), is the same in every run.
STREAM_FROM_ID = "__import__('zlib').crc32(id.encode())"


def for_dialog(field: Field) -> Field:
    name, default = field["id"], field.get("default")
    if "hide" in field:
        shown = repr(field["hide"])
    elif field["dtype"] in ("enum", "bool") or not default:
        shown = f"'none' if {is_set({**field, 'when': ''}, '')} else 'part'"
    elif field["dtype"].endswith("_vector"):
        shown = f"'part' if list({name}) == {default} else 'none'"
    else:
        shown = f"'part' if {name} == {repr(default) if field['dtype'] == 'string' else default}"
        shown += " else 'none'"
    applies = all_of(is_set(field, "") if field.get("only_if_set") else field["when"],
                     field.get("idle") and f"not ({field['idle']})")
    kept = {key: value for key, value in field.items() if key not in OWN_KEYS}
    shown = f"({shown}) if {applies} else 'all'" if applies else shown
    return {**kept, "hide": "${ " + shown + " }"}


def python_value(parameter: Field) -> str:
    if parameter["id"] == "stream":
        return "${ " + STREAM_FROM_ID + " if stream() is None else stream }"
    pasted = "${" + parameter["id"] + (" or None}" if parameter["id"] in REQUIRED else "}")
    return f'"{pasted}"' if parameter["dtype"] == "enum" else pasted


def cpp_value(parameter: Field) -> str:
    if parameter["id"] == "stream":
        return "${ 'UINT64_C(%d)' % " + STREAM_FROM_ID + \
            " if stream() is None else cpp_whole(stream) }"
    return "${ " + f"{CPP_FUNCTIONS[parameter['dtype']]}({parameter['id']})" + " }"


def guarded(parameter: Field, text: str) -> str:
    always = parameter["id"] in ("stream", *REQUIRED)
    passed = all_of(parameter["when"], "" if always else is_filled(parameter))
    return f"% if {passed}:\n{text}\n% endif" if passed else text


def templates(block_class: str, passed: list[Field], attended: str) -> dict[str, Any]:
    lines = (guarded(each, f"    {each['argument']}={python_value(each)},") for each in passed)
    return {
        "imports": f"<% from gnuradio.qnoise._companion import attend; attend({attended}) %>"
                   "from gnuradio import qnoise",
        # The editor shows only this class's docstring if its name follows the last full stop.
        "make": "\n".join([f"qnoise.{block_class}(", *lines, f")  # a qnoise.{block_class}"]),
        "callbacks": [guarded(each, f"set_{each['argument']}({python_value(each)})\\") + "\n"
                      for each in passed if not each.get("fixed")],
    }


def cpp_templates(block_class: str, header: str, passed: list[Field]) -> dict[str, Any]:
    helpers = "<%!\n" + (HERE / "cpp_values.py").read_text() + "%>\\\n"
    entries = [(each, f'{{"{each["argument"]}", {cpp_value(each)}}},') for each in passed]
    initial = "\n".join(guarded(each, "    " + entry) for each, entry in entries)
    # One callback changes everything at once, and needs only one copy of the helpers.
    live = "\n".join(guarded(each, entry + " \\") for each, entry in entries
                     if not each.get("fixed") and each["dtype"] in ("real", "int", "raw"))
    return {
        "includes": [f"#include <gnuradio/qnoise/{header}.h>", "#include <cmath>"],
        "declarations": f"qnoise::{block_class}::sptr ${{id}};",
        "make": (f"{helpers}this->${{id}} = qnoise::{block_class}::make(qnoise::settings{{\n"
                 f"{initial}\n}});"),
        "callbacks": [helpers + "this->${id}->configure({\\\n" + live + "\n})"],
        "packages": ["gnuradio-qnoise"],
        "link": ["gnuradio::gnuradio-qnoise"],
    }


def definition(name: str, description: dict[str, Any], package: Any) -> dict[str, Any]:
    block_class = description.pop("class")
    widest = getattr(package, re.sub(r"\$\{ .*", "", block_class.replace("${type.suffix}", "c")))
    rows = {each["name"]: package._rows.Row(**each) for each in widest._parameters}
    fields = dialog_fields(description["parameters"], rows)
    passed = [each for each in fields if "argument" in each]
    attended = (f"id, {description.pop('bypass', False)}, "
                f"{description.pop('released_defaults', {})}, {description.pop('objection', None)}")
    command = {"domain": "message", "id": "command", "optional": True}
    # The editor adds the class's docstring, which has the rows.
    helped = [f"{each['label']}: {each['help']}" for each in fields if "help" in each]
    return {
        "id": f"qnoise_{name}",
        "category": "[q-Gaussian Noise]",
        "flags": ["python", "cpp"],
        **description,
        "parameters": [for_dialog(each) for each in fields],
        "inputs": description.get("inputs", []) + [command],
        "templates": templates(block_class, passed, attended),
        "cpp_templates": cpp_templates(block_class, name.removesuffix("_x"), passed),
        "documentation": "\n".join([description["documentation"], *helped]),
        "file_format": 1,
    }


def as_lines(dumper: yaml.SafeDumper, text: str) -> yaml.ScalarNode:
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, "|" if "\n" in text else None)


def main(extensions_dir: str, out_dir: str) -> None:
    package = built_package.load(extensions_dir)
    yaml.SafeDumper.add_representer(str, as_lines)
    for path in (HERE / "blocks").glob("*.yml"):
        expanded = definition(path.stem, yaml.safe_load(path.read_text()), package)
        (Path(out_dir) / f"{expanded['id']}.block.yml").write_text(
            f"# Written by gr-qnoise's grc/expand.py from grc/blocks/{path.name}.\n"
            + yaml.safe_dump(expanded, sort_keys=False, width=200))


if __name__ == "__main__":
    main(*sys.argv[1:])
