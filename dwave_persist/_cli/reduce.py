"""``dwave-persist reduce``."""

import importlib.util
import io
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import dimod

from dwave_persist._cli.errors import CommandError
from dwave_persist._cli.inputs import read_model, reduce_model, reduction_facts
from dwave_persist._cli.model_files import MODEL_SUFFIXES, ModelFile, model_file
from dwave_persist._cli.output import print_json, print_rows, print_text, warn
from dwave_persist._cli.paths import check_outputs, suffix, write_files
from dwave_persist._cli.picture import PICTURE_SUFFIXES, picture_file
from dwave_persist._cli.qpu_fit import CHIPS, Chip, Fit, counted_fit, searched_fit
from dwave_persist._cli.suggestions import command_line, on_same_model
from dwave_persist._reduction import Reduction

__all__ = ["EMBED_SECONDS", "run"]

EMBED_SECONDS = 10.0


def run(options: Namespace) -> int:
    outputs = (options.output, MODEL_SUFFIXES), (options.save, ()), (options.plot, PICTURE_SUFFIXES)
    check_outputs([options.file], *outputs)
    if options.plot and not importlib.util.find_spec("matplotlib"):
        raise CommandError('--plot needs matplotlib: pip install "dwave-persist[plot]"')
    bqm, problem = read_model(options)
    reduction = reduce_model(bqm, options)
    model = _write(reduction, options)
    is_negated = problem.scale < 0 and not problem.is_graph
    next_step, next_command = _next_step(reduction, options)

    if options.json:
        report = {**problem.facts(), "maximize": is_negated, **_report(bqm, reduction, problem.left_out)}
        report["embedding"] = {chip.family: fit.facts() for chip, fit in _fits(reduction.bqm, options)}
        print_json({**report, "written": _written_facts(model, options), "next": next_command})
    else:
        print_rows(problem.rows())
        if is_negated:
            print_rows(
                [("note", "the objective is negated, so that its maximum is minus the minimum energy")]
            )
        print_text(f"\n{reduction}\n".replace("More effort", "A higher --effort"))
        if reduction.bqm.num_variables:
            _print_fits(reduction.bqm, options)
        print_rows([*_written_rows(model, options), ("next", next_step), ("", next_command)])
    if options.output and not options.save:
        warn(
            f"samples of {options.output} cannot be expanded to the original variables; "
            "add --save FILE to keep the way back"
        )
    return 0


def _write(reduction: Reduction, options: Namespace) -> ModelFile | None:
    files, model = {}, None
    if options.output:
        model = model_file(reduction.bqm, options.output)
        files[options.output] = model.content
    if options.save:
        reduction.to_file(stored := io.BytesIO())
        files[options.save] = stored.getvalue()
    if options.plot:
        files[options.plot] = picture_file(reduction, suffix(options.plot))
    write_files(files)
    return model


def _written_rows(model: ModelFile | None, options: Namespace) -> Iterator[tuple[str, str]]:
    if model:
        yield "wrote", f"{options.output}: what remains"
        yield from (("", f"- {note}") for note in model.notes)
    for path, content in [(options.save, "the way back"), (options.plot, "the picture")]:
        if path:
            yield "wrote", f"{path}: {content}"


def _written_facts(model: ModelFile | None, options: Namespace) -> dict[str, Any]:
    about = model and {
        "file": options.output,
        "vartype": model.vartype.name,
        "offset": model.offset,
        "numbered": model.is_numbered,
        "notes": model.notes,
    }
    return {"model": about, "reduction": options.save, "plot": options.plot}


def _next_step(reduction: Reduction, options: Namespace) -> tuple[str, str]:
    """What to do, and its command."""
    if not reduction.bqm.num_variables:
        step = "Nothing remains: the model is solved. To print the answer:"
        return step, command_line("expand", [options.save]) if options.save else on_same_model(
            "solve", options
        )
    if options.save:
        model = options.output or "what remains (--output writes it)"
        step = f"Sample {model}, keep the result in a file SAMPLES, and run:"
        return step, command_line("expand", [options.save, "SAMPLES"])
    return "To sample elsewhere, give --output and --save. To sample here:", on_same_model("solve", options)


def _report(bqm: dimod.BinaryQuadraticModel, reduction: Reduction, left_out: int) -> dict[str, Any]:
    outcome, left = reduction._reduced, reduction.bqm.num_variables
    return {
        "vartype": bqm.vartype.name,
        "num_variables_before": bqm.num_variables + left_out,
        "num_variables_after": left,
        "num_interactions_before": bqm.num_interactions,
        "num_interactions_after": reduction.bqm.num_interactions,
        "lower_bound": reduction.lower_bound,
        "error_bound": reduction.error_bound,
        "solved": not left,
        **reduction_facts(reduction),
        "rules": {
            rule: {"removed": count, "seconds": outcome.seconds[rule]}
            for rule, count in outcome.removed.items()
        },
        "clique_embedding": {
            chip.family: {"capacity": chip.clique, "fits": left <= chip.clique} for chip in CHIPS
        },
    }


def _searches(options: Namespace) -> bool:
    return options.embed or options.embed_time is not None


def _fits(bqm: dimod.BinaryQuadraticModel, options: Namespace) -> Iterator[tuple[Chip, Fit]]:
    seconds = EMBED_SECONDS if options.embed_time is None else options.embed_time
    for chip in CHIPS:
        yield chip, searched_fit(bqm, chip, seconds) if _searches(options) else counted_fit(bqm, chip)


def _print_fits(bqm: dimod.BinaryQuadraticModel, options: Namespace) -> None:
    print_rows([("QPU", "fits, if it has no defects")])
    is_possible = False
    for chip, fit in _fits(bqm, options):
        print_rows([(str(chip), fit)])
        is_possible |= fit.fits is not False
    if is_possible and not _searches(options):
        print_rows([("", "--embed searches for an embedding, and prints its qubits")])
    print_text("")
