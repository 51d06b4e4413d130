"""``dwave-persist expand``."""

import sys
from argparse import Namespace

from dwave_persist._cli.errors import CommandError
from dwave_persist._cli.inputs import path_or_stdin
from dwave_persist._cli.output import check_outputs, print_json, suffix, write_files
from dwave_persist._cli.sample_files import SAMPLE_SUFFIXES, read_sample_file, sample_file
from dwave_persist._files import encode_label
from dwave_persist._reduction import Reduction

__all__ = ["run"]


def run(options: Namespace) -> int:
    check_outputs([options.reduction, options.samples], (options.output, SAMPLE_SUFFIXES))
    reduction = Reduction.from_file(sys.stdin.buffer if options.reduction == "-" else options.reduction)
    left = reduction.bqm.num_variables
    if options.samples is None and left:
        raise CommandError(
            f"{left:,} variables remain in {options.reduction}, so give a file of their samples"
        )
    given = {} if options.samples is None else read_sample_file(path_or_stdin(options.samples), reduction.bqm)
    try:
        samples = reduction.expand(given)
    except ValueError as error:
        raise CommandError(f"{options.samples}: {error}") from None

    if options.output:
        write_files({options.output: sample_file(samples, suffix(options.output))})
    if options.json:
        record = samples.record
        print_json(
            {
                "vartype": samples.vartype.name,
                "variables": list(map(encode_label, samples.variables)),
                "samples": record.sample.tolist(),
                "energies": record.energy.tolist(),
                "num_occurrences": record.num_occurrences.tolist(),
            }
        )
    elif not options.output:
        sys.stdout.write(sample_file(samples, ".csv").decode())
    return 0
