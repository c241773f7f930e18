"""What holds for every command: help, errors, exit codes and imports."""

import pytest

from exactauction import InternalError
from exactauction.cli import solve
from exactauction.cli.app import app
from tests.known import EXAMPLES

FIGURE = EXAMPLES / "figure1.json"


@pytest.mark.parametrize("command", app.list_commands(None))
def test_every_command_has_help(cli, command):
    result = cli(command, "--help")
    assert result.code == 0
    assert result.out.startswith(f"Usage: exactauction {command}")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve missing.json", "missing.json: No such file"),
        ("certify bad.json", "bad.json: values[0][1]: -1 is negative"),
        ("solve .", "Is a directory"),
        ("solve good.json --certificate good.json", "would destroy its content"),
        ("solve good.json --csv nowhere/out.csv", "its folder does not exist"),
        ("solve good.json --json --csv -", "only one result"),
        ("solve good.json --bogus", "--bogus"),
        ("certify good.json --time-limit nan", "--time-limit"),
        ("randomize good.json --tick 2", "no multiple of the tick 2"),
        ("hunt truthfull", "did you mean truthful"),
        ("hunt lemma-4 --mechanism exactauction:solve", "takes no other"),
        ("gate --mechanism absent:function", "cannot load"),
        ("gate --command ./absent", "cannot start"),
        ("prove --bidders 1 --items 1 lemma-4", "the claims that can be proved"),
        ("audit missing.jsonl", "missing.jsonl: No such file"),
    ],
)
def test_bad_input_gets_one_line_and_exit_code_2(cli, file, arguments, message):
    file("good.json", {"values": [[1]]})
    file("bad.json", {"values": [[1, -1]]})
    result = cli(*arguments.split())
    assert (result.code, result.out, result.err.count("\n")) == (2, "", 1)
    assert message in result.err


@pytest.mark.parametrize(
    ("error", "code"), [(ZeroDivisionError, 4), (InternalError, 4), (KeyboardInterrupt, 130)]
)
def test_a_crash_of_our_own_is_never_a_verdict(cli, monkeypatch, error, code):
    def crash(*_, **__):
        raise error

    monkeypatch.setattr(solve, "solve", crash)
    assert cli("solve", FIGURE)[:2] == (code, "")


def test_solving_a_small_file_loads_no_solver_or_compiler(python):
    script = (
        f"import sys; from exactauction.cli import run; run(['solve', {str(FIGURE)!r}]);"
        "print({'numba', 'numpy', 'z3', 'pulp', 'hypothesis', 'verify'} & set(sys.modules))"
    )
    assert python("-c", script).out.endswith("\nset()\n")


def test_a_users_own_verify_module_breaks_nothing(python, file):
    file("verify.py", "from exactauction import solve as mine")
    assert python("-m", "exactauction", "certify", FIGURE).code == 0
    assert python("-m", "exactauction", "gate", "--mechanism=verify:mine", "--examples=9").code == 0
