"""``dwave-persist reduce``."""

import importlib.util
import io
import json
from argparse import Namespace

import dimod
import numpy as np

from dwave_persist._cli.errors import CommandError
from dwave_persist._cli.inputs import read_model, reduce_model
from dwave_persist._cli.output import check_outputs, print_json, print_rows, suffix, write_files
from dwave_persist._reduction import Reduction

__all__ = ["run"]

#: The largest clique that minorminer.busclique embeds in each family's full-size graph without defects.
CLIQUE_SIZES = {("Chimera", 16): 64, ("Pegasus", 16): 180, ("Zephyr", 12): 184}


def run(options: Namespace) -> int:
    check_outputs(
        [options.file],
        (options.output, (".bqm", ".json", ".coo")),
        (options.save, ()),
        (options.plot, (".png", ".svg", ".pdf")),
    )
    if options.plot and not importlib.util.find_spec("matplotlib"):
        raise CommandError('--plot needs matplotlib: pip install "dwave-persist[plot]"')
    bqm, about = read_model(options)
    reduction = reduce_model(bqm, options)

    files = {}
    if options.output:
        files[options.output] = _model_file(reduction.bqm, suffix(options.output))
    if options.save:
        reduction.to_file(stored := io.BytesIO())
        files[options.save] = stored.getvalue()
    if options.plot:
        files[options.plot] = _picture(reduction, suffix(options.plot))
    write_files(files)

    if options.json:
        print_json({**about, "maximize": options.maximize, **_report(bqm, reduction)})
    else:
        print_rows(about.items())
        _print_summary(reduction, options.maximize)
    return 0


def _report(bqm: dimod.BinaryQuadraticModel, reduction: Reduction) -> dict[str, object]:
    outcome, left = reduction._reduced, reduction.bqm.num_variables
    return {
        "vartype": bqm.vartype.name,
        "num_variables_before": bqm.num_variables,
        "num_variables_after": left,
        "num_interactions_before": bqm.num_interactions,
        "num_interactions_after": reduction.bqm.num_interactions,
        "lower_bound": reduction.lower_bound,
        "error_bound": reduction.error_bound,
        "solved": not left,
        "rules": {
            rule: {"removed": count, "seconds": outcome.seconds[rule]}
            for rule, count in outcome.removed.items()
        },
        "clique_embedding": {
            family.lower(): {"capacity": size, "fits": left <= size}
            for (family, _), size in CLIQUE_SIZES.items()
        },
    }


def _print_summary(reduction: Reduction, negated: bool) -> None:
    if negated:
        print_rows([("note", "the objective is negated, so that its maximum is minus the minimum energy")])
    print(f"\n{reduction}\n")
    left = reduction.bqm.num_variables
    if not left:
        print("Nothing remains: the model is solved, and 'dwave-persist solve' prints the answer.")
        return
    print(f"{'clique embedding':<16}{'holds':>8}{'fits':>12}")
    for (family, shape), size in CLIQUE_SIZES.items():
        print(f"{f'{family} {family[0]}{shape}':<16}{size:>8}{'yes' if left <= size else 'no':>12}")
    print("These are ideal graphs. A real QPU holds a smaller clique, but a much larger sparse model.")


def _model_file(bqm: dimod.BinaryQuadraticModel, kind: str) -> bytes:
    if kind == ".bqm":
        with bqm.to_file() as file:
            return file.read()
    if kind == ".json":
        return json.dumps(bqm.to_serializable()).encode()
    if not all(isinstance(v, int) and v >= 0 for v in bqm.variables):
        raise CommandError("a .coo file needs variables that are numbers from 0; write .bqm or .json")
    # dimod's COO writer rounds to six decimals, and its reader skips a number with an exponent.
    terms = [*((v, v, bias) for v, bias in bqm.linear.items()), *bqm.iter_quadratic()]
    lines = [f"# vartype={bqm.vartype.name}", f"# offset={float(bqm.offset)!r}"]
    lines += [f"{min(u, v)} {max(u, v)} {np.format_float_positional(bias, trim='-')}" for u, v, bias in terms]
    return "\n".join([*lines, ""]).encode()


def _picture(reduction: Reduction, kind: str) -> bytes:
    from matplotlib.figure import Figure

    from dwave_persist import plot

    if len(reduction._reduced.original.linear) > plot._MAX_LAID_OUT:
        figure = Figure((6, 3.2), layout="constrained")
        plot.draw_rule_shares(reduction, ax=figure.add_subplot())
    else:
        figure = Figure((11, 6), layout="constrained")
        graph, shares = figure.subplots(1, 2, width_ratios=(2, 1))
        plot.draw_reduction(reduction, ax=graph)
        plot.draw_rule_shares(reduction, ax=shares).set_box_aspect(1)
    figure.savefig(picture := io.BytesIO(), format=kind[1:], dpi=150)
    return picture.getvalue()
