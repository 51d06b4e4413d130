"""The subcommands' options and help."""

import argparse
from collections.abc import Callable
from importlib import metadata

from dwave_persist._cli import expand, reduce, solve
from dwave_persist._cli import option_values as values
from dwave_persist._readers import FORMATS, MAX_VERTICES, PROBLEMS
from dwave_persist._reduction import RULES

__all__ = ["build_parser"]

_EXAMPLES = """examples:
  dwave-persist reduce G70.txt
  dwave-persist reduce model.qubo --output small.lp --save model.reduction
  dwave-persist expand model.reduction bits.txt --output full.csv
  dwave-persist solve roads.csv --problem cut --json
  dwave-persist clique keller4.clq --sampler qpu

exit codes: 0 done, 1 bad file or failed sampler, 2 bad usage, 130 interrupted"""


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dwave-persist",
        description="Shrink QUBO and Ising models without losing the optimum, and solve what remains.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {_version()}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add_command(name: str, run: Callable[..., int], summary: str, usage: str) -> argparse.ArgumentParser:
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            usage=f"%(prog)s {usage} [options]",
            prog=f"dwave-persist {name}",
            allow_abbrev=False,
        )
        command.set_defaults(run=run)
        command.add_argument("--json", action="store_true", help="print one JSON object")
        command.add_argument("-q", "--quiet", action="store_true", help="show no progress on a terminal")
        return command

    command = add_command("reduce", reduce.run, "show what each rule removes, and write the rest", "FILE")
    command.add_argument(
        "-o",
        "--output",
        metavar="MODEL",
        help="write what remains: for dimod as .bqm, .json or .coo; or as a QUBO numbered from 0, in .qubo, "
        ".lp, or a dense matrix in .txt, .csv, .npy or .npz",
    )
    command.add_argument("--save", metavar="REDUCTION", help="store the reduction, for 'expand'")
    command.add_argument("--plot", metavar="PICTURE", help="draw the reduction: .png, .svg or .pdf")
    command.add_argument("--embed", action="store_true", help="search for embeddings of what remains")
    command.add_argument(
        "--embed-time",
        type=values.amount,
        metavar="SECONDS",
        help=f"for the search on each of three QPUs; implies --embed; default: {reduce.EMBED_SECONDS:g}",
    )
    _add_time_limit(command, "stop with the reduction found so far")
    _add_reading(command, with_problem=True)
    _add_reducing(command)

    summary = "turn samples of a reduced model into samples of the original"
    command = add_command("expand", expand.run, summary, "REDUCTION [SAMPLES]")
    command.add_argument("reduction", metavar="REDUCTION", help="the file from 'reduce --save'")
    command.add_argument(
        "samples",
        metavar="SAMPLES",
        nargs="?",
        help="bit strings or vectors with variable 0 first; a table with the variables as its header; a "
        "dimod SampleSet or other JSON; .npy; or a solver's lines of name and value; - for standard input; "
        "not needed if nothing remained",
    )
    command.add_argument("-o", "--output", metavar="SAMPLES", help="write .csv or .json; default: print CSV")
    _add_table_options(command.add_argument_group("reading the samples").add_argument)

    command = add_command("solve", solve.run_solve, "reduce a model, sample the rest, print the best", "FILE")
    command.add_argument("-o", "--output", metavar="SAMPLES", help="write all the samples: .csv or .json")
    command.add_argument("--split", action="store_true", help="split what remains into pieces that fit")
    command.add_argument("--tighten", action="store_true", help="lower penalties that are needlessly large")
    _add_time_limit(command, "for reducing and splitting; a sampler call that has begun is waited for")
    _add_reading(command, with_problem=True)
    _add_reducing(command)
    _add_sampling(command)

    command = add_command("clique", solve.run_clique, "find a maximum clique by splitting a graph", "FILE")
    command.add_argument("-o", "--output", metavar="SAMPLES", help="write 0 or 1 per vertex: .csv or .json")
    _add_time_limit(command, "stop with the best clique so far")
    _add_reading(command, with_problem=False)
    _add_sampling(command)
    return parser


def _add_time_limit(command: argparse.ArgumentParser, meaning: str) -> None:
    command.add_argument("--time-limit", type=values.amount, metavar="SECONDS", help=meaning)


def _add_reading(command: argparse.ArgumentParser, with_problem: bool) -> None:
    command.add_argument("file", metavar="FILE", help="may be compressed; - for standard input")
    add = command.add_argument_group("reading").add_argument
    add(
        "--format",
        type=str.lower,
        choices=FORMATS,
        metavar="NAME",
        help=f"{', '.join(FORMATS)}; default: detect",
    )
    if with_problem:
        add(
            "--problem",
            type=lambda text: text.lower().replace("_", "-"),
            choices=[name.replace("_", "-") for name in PROBLEMS],
            help="what the file poses; default: cut for rudy, clique for DIMACS, a model file's own",
        )
        add("--maximize", action="store_true", help="the file's QUBO or Ising objective is to be maximised")
    add(
        "--weights",
        type=values.column,
        default=True,
        metavar="COLUMN",
        help="an edge list's weights: name or number",
    )
    add("--no-weights", dest="weights", action="store_false", help="ignore the weights of edges and vertices")
    add("--repeats", choices=["sum", "first"], help="what to do with a pair that is listed more than once")
    add("--ends", metavar="A,B", help="the columns of an edge list's two ends: names, or numbers from 1")
    _add_table_options(add)
    add("--text-labels", action="store_true", help="an edge list's vertices are names, not numbers")
    add("--comments", action=argparse.BooleanOptionalAction, help="skip rows like #ai,ml; default: detect")
    add("--max-vertices", type=values.count(0), metavar="N", help=f"in a header; default: {MAX_VERTICES}")


def _add_table_options(add: Callable[..., object]) -> None:
    add("--header", action=argparse.BooleanOptionalAction, help="the first row holds names; default: detect")
    add("--delimiter", metavar="MARK", help="a character, or tab, space, comma, semicolon; default: detect")
    add("--index", type=values.count(1), metavar="N", help="which of a file's problems or sheets, from 1")
    add("--encoding", metavar="NAME", help="of names in the file, if not UTF-8")


def _add_reducing(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("reducing").add_argument
    add("--strict", action="store_true", help="keep every optimum, not just one")
    add("--rules", type=values.rules, metavar="A,B", help=f"some of {', '.join(RULES)}; default: all")
    add("--keep-structure", action="store_true", help="add no coupling")
    add(
        "--effort",
        type=values.amount,
        default=1.0,
        metavar="X",
        help="scales the work budget; inf for no limit",
    )


def _add_sampling(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("sampling").add_argument
    add(
        "--sampler",
        type=values.sampler,
        default="sa",
        metavar="NAME",
        help="sa (simulated annealing, the default), tabu, descent, exact, qpu (the solver in your Ocean "
        "configuration), or MODULE:NAME of any dimod sampler",
    )
    add(
        "--num-reads",
        type=values.count(1),
        metavar="N",
        help="reads in each sampler call; default: 10, QPU: 100",
    )
    add("--seed", type=values.count(0), metavar="N", help="makes a sampler that takes a seed repeatable")
    add(
        "--param",
        type=values.parameter,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="another keyword for the sampler, such as num_sweeps=100; VALUE is JSON or text",
    )
    add = command.add_argument_group("splitting").add_argument
    add(
        "--max-size",
        type=values.count(1),
        metavar="N",
        help="variables in a piece; default: what fits the sampler",
    )
    add("--pruning", choices=["none", "persistency", "full"], help="default: full")
    add("--no-heuristics", action="store_true", help="let every gain come from reduction or the sampler")
    add("--max-child-calls", type=values.count(0), metavar="N", help="call the sampler at most this often")


def _version() -> str:
    try:
        return metadata.version("dwave-persist")
    except metadata.PackageNotFoundError:
        return "(not installed)"
