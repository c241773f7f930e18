"""Each public name documents itself, with an example that runs."""

import doctest
import inspect
import re
import shutil

import pytest

import exactauction
import verify
import verify.strategies
from exactauction.cli.app import app
from tests.known import EXAMPLES

PUBLIC = {
    name: getattr(home, name)
    for home in (exactauction, verify, verify.strategies)
    for name in home.__all__
}
FUNCTIONS = [name for name, thing in PUBLIC.items() if inspect.isfunction(thing)]
CLASSES = [name for name, thing in PUBLIC.items() if inspect.isclass(thing)]


def section(thing, *titles):
    pattern = rf"^(?:{'|'.join(titles)}):\n((?: .*\n|\n)*)"
    return "".join(re.findall(pattern, f"{inspect.getdoc(thing)}\n", re.M))


def unmentioned(names, text):
    return [name for name in names if not re.search(rf"\b{name}\b", text)]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_its_arguments_its_result_and_its_errors(name):
    function = PUBLIC[name]
    signature = inspect.signature(function)
    assert unmentioned(signature.parameters, section(function, "Args")) == []
    assert section(function, "Returns") or signature.return_annotation is None
    assert section(function, "Raises")
    assert ">>>" in section(function, "Example")


@pytest.mark.parametrize("name", CLASSES)
def test_a_result_documents_its_fields(name):
    kind = PUBLIC[name]
    fields = getattr(kind, "__dataclass_fields__", getattr(kind, "_fields", ()))
    public = [field for field in fields if not field.startswith("_")]
    assert unmentioned(public, section(kind, "Attributes", "Args")) == []


@pytest.mark.parametrize("name", [n for n in FUNCTIONS + CLASSES if ">>>" in PUBLIC[n].__doc__])
def test_the_example_runs(name, folder):
    shutil.copytree(EXAMPLES, "examples")
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {}, name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example).failed == 0


@pytest.mark.parametrize("name", app.list_commands(None))
def test_a_command_has_a_whole_summary_an_example_and_every_default(cli, name):
    assert not app.get_command(None, name).get_short_help_str(60).endswith("...")
    text = cli(name, "--help").out
    assert f"  exactauction {name} " in text
    silent = []
    for part in text.split("\n\n"):
        heading, *options = re.split(r"\n  (?=-)", part)
        silent += [
            option.split()[0]
            for option in options
            if re.match(r"(-\w, )?--[\w-]+ [^ /]", option)  # it takes a value
            and not re.search("default|required", heading + option, re.I)
        ]
    assert silent == []
