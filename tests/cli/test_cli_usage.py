"""Help, mistakes, the standard streams, and the safety of files."""

import io
import itertools
import json
import os
import sys

import numpy as np
import pytest
from cli_support import start

from dwave_persist._cli import main, solve


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("", 2, "COMMAND"),
        ("reduce model.coo --rules magic", 2, "unknown rule 'magic'"),
        ("reduce model.coo --effort -1", 2, "zero or more"),
        ("solve model.coo --sampler oracle", 2, "choose from sa"),
        ("solve model.coo --num-reads 0", 2, "whole number from 1"),
        ("reduce missing.txt", 1, "missing.txt: No such file"),
        ("reduce graph.txt", 1, "--problem cut|clique|independent-set"),
        ("reduce graph.txt --problem cut --maximize", 1, "--maximize is for"),
        ("reduce graph.txt --format dimacs", 1, "graph.txt: there is no line 'p edge"),
        ("reduce model.coo -o small.xls", 1, "must end in .bqm"),
        ("reduce model.coo -o model.coo", 1, "overwrite an input"),
        ("reduce model.coo -o small.bqm --save nowhere/r", 1, "folder does not exist"),
        ("clique model.coo", 1, "poses the problem 'ising'"),
        ("expand - -", 1, "but not both"),
        ("expand model.coo", 1, "not a stored reduction"),
        ("clique graph.txt --param sweeps=3", 1, "no keyword sweeps"),
        ("clique graph.txt --sampler nowhere:Sampler", 1, "cannot start"),
        ("clique graph.txt --sampler builtins:dict", 1, "not a dimod sampler"),
        ("solve model.coo --rules symmetry --param num_sweeps=many", 1, "the sampler sa failed"),
        ("solve model.coo --rules symmetry --sampler dimod:NullSampler", 1, "no sample"),
    ],
)
def test_a_mistake_gets_a_message_and_writes_nothing(run, folder, arguments, status, cause):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert cause in run(*arguments.split(), status=status)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_names_from_a_file_stay_text(run, folder):
    names = ["=1+1", "\x1b[2J", "energy", "New York"]
    (folder / "g.csv").write_text(
        "source,target\n" + "".join(f"{u},{v}\n" for u, v in itertools.combinations(names, 2))
    )
    text = run("clique", "g.csv", "-o", "best.csv")
    assert all(shown in text for shown in ("\\x1b[2J", "=1+1", "'New York'"))
    assert "\x1b" not in text
    header = (folder / "best.csv").read_text().splitlines()[0].split(",")
    assert sorted(header) == sorted(["'=1+1", "\\x1b[2J", "'energy", "New York", "energy", "num_occurrences"])
    run("reduce", "g.csv", "--problem", "clique", "--rules", "", "--save", "r")
    assert run("expand", "r", "best.csv", "--json")["energies"] == [-4]


def test_progress_shows_on_a_terminal_only(capsys, monkeypatch):
    for is_terminal, flags, shown in [(False, [], False), (True, [], True), (True, ["--quiet"], False)]:
        monkeypatch.setattr(sys.stderr, "isatty", lambda answer=is_terminal: answer)
        main(["reduce", "model.coo", "--json", *flags])
        out, err = capsys.readouterr()
        assert ("variables removed" in err) == shown
        assert json.loads(out)["num_variables_before"] == 12


@pytest.mark.parametrize("command", ["reduce", "expand", "solve", "clique"])
def test_help(run, command):
    assert command in run("--help")
    assert run(command, "--help").startswith(f"usage: dwave-persist {command}")


@pytest.mark.parametrize("command", ["solve - --problem cut -o x.csv", "reduce - --problem cut --save x.csv"])
@pytest.mark.parametrize("is_piped", [False, True])
def test_the_file_behind_standard_input_is_not_replaced(run, folder, monkeypatch, command, is_piped):
    (folder / "x.csv").write_text(content := "a,b,1\nb,c,2\n")
    with io.TextIOWrapper(io.BytesIO(content.encode())) if is_piped else open("x.csv") as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        assert "x.csv: this would overwrite" in run(*command.split(), status=1)
    assert (folder / "x.csv").read_text() == content


def test_a_second_name_of_the_input_is_not_replaced(run):
    os.link("model.coo", "link.coo")
    assert "overwrite an input" in run("reduce", "model.coo", "-o", "link.coo", status=1)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_reported_by_name_and_the_answer_still_printed(run, capsys, folder):
    assert "/dev/full: No space" in run("reduce", "model.coo", "-o", "s.bqm", "--save", "/dev/full", status=1)
    assert not (folder / "s.bqm").exists()
    os.symlink("/dev/full", "full.csv")
    assert main(["solve", "model.coo", "-o", "full.csv"]) == 1
    out, err = capsys.readouterr()
    assert "yes, proven" in out
    assert "full.csv: No space" in err


def test_errors_beyond_reading_name_the_file_too(run, folder, monkeypatch):
    (folder / "huge.txt").write_text("a b 1e308\nc d 1e308\n")
    assert "huge.txt: " in run("solve", "huge.txt", "--problem", "cut", status=1)

    def exhaust(*_):
        raise MemoryError

    monkeypatch.setattr(solve, "reduce_model", exhaust)
    assert "model.coo: out of memory" in run("solve", "model.coo", status=1)


@pytest.mark.skipif(os.name != "posix", reason="needs pipes that break")
def test_the_module_reads_standard_input_and_ends_quietly_on_a_closed_pipe():
    path = np.arange(40_000).repeat(2)[1:-1].reshape(-1, 2)
    with start("solve", "-", "--problem", "cut") as process:
        np.savetxt(process.stdin, path, "%d")
        process.stdin.close()
        assert process.stdout.readline() == b"file          -\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)
