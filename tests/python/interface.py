"""Lists, one fact a line, what programs can rely on in the install on the paths.

At a release, save the output as tests/stored/interface-VERSION.txt.
"""
import dataclasses
import inspect
import re
import tempfile

from gnuradio import qnoise

from support import PREFIX, cli, run

HEADERS = sorted((PREFIX / "include" / "qnoise").glob("*.h"))


def c_functions():
    with tempfile.NamedTemporaryFile("r") as prototypes:
        run("gcc", "-std=c11", "-fsyntax-only", f"-I{PREFIX}/include", "-aux-info", prototypes.name,
            "-xc", "-", input="".join(f'#include "{header}"\n' for header in HEADERS).encode())
        for header, prototype in re.findall(r"/(qnoise/\w+\.h):.*?\*/ (.*?);", prototypes.read()):
            yield f"{header}: {prototype}"


def c_types():
    for header in HEADERS:
        text = re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.S)
        for name in re.findall(r"^#define (QNOISE_\w+) ", text, re.M):
            yield f"qnoise/{header.name}: {name}"
        for kind, body, name in re.findall(r"typedef (struct|enum) \{(.*?)\} (\w+);", text, re.S):
            members = [" ".join(part.split()) for part in re.split(
                ";" if kind == "struct" else ",", body) if part.strip()]
            for place, member in enumerate(members):
                yield f"qnoise/{header.name}: {name} {place}: {member}"


def block_symbols():
    library = next(PREFIX.glob("lib*/**/libgnuradio-qnoise.so"))
    for symbol in run("nm", "-DC", "--defined-only", "-j", library).stdout.decode().splitlines():
        if symbol.startswith("gr::qnoise::"):
            yield "c++ " + symbol.replace("std::__cxx11::", "std::")


def parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = "by name" if parameter.kind >= parameter.KEYWORD_ONLY else place
        yield f"python {name} {place}: {parameter.replace(annotation=parameter.empty)}"


def python_names(prefix, holder, names):
    """The blocks are left to tests/stored/blocks-VERSION.yml."""
    for name in names:
        member = getattr(holder, name)
        yield f"python {prefix}{name}"
        if inspect.isfunction(member):
            yield from parameters(prefix + name, member)
        elif inspect.ismodule(member):
            yield from python_names(f"{name}.", member, member.__all__)
        elif dataclasses.is_dataclass(member):
            yield from (f"python {name}.{field.name}" for field in dataclasses.fields(member))
        if inspect.isclass(member) and not member.__module__.endswith("_blocks"):
            yield from python_names(f"{name}.", member, [
                own for own in vars(member)
                if own[0] != "_" or own == "__init__" and not dataclasses.is_dataclass(member)])


def flags():
    for command in re.findall(r"^  (\w+) ", cli("--help").stdout.decode(), re.M):
        text = cli(command, "--help").stdout.decode()
        for letter, name, value in re.findall(r"^  (?:(-\w), )?(--[\w-]+)( \S)?", text, re.M):
            for flag in filter(None, (letter, name)):
                yield f"qnoise {command} {flag}{' VALUE' if value else ''}"


def facts():
    return list(dict.fromkeys([*c_functions(), *c_types(), *block_symbols(),
                               *python_names("", qnoise, [*qnoise.__all__, "plot"]), *flags()]))


if __name__ == "__main__":
    print(*facts(), sep="\n")
