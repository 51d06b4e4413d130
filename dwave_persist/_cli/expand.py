"""``dwave-persist expand``."""

from argparse import Namespace

from dwave_persist._cli.errors import CommandError
from dwave_persist._cli.output import print_json, print_text, warn
from dwave_persist._cli.paths import check_outputs, path_or_stdin, suffix, write_files
from dwave_persist._cli.samples import SAMPLE_SUFFIXES, read_sample_file, sample_file
from dwave_persist._files import encode_label
from dwave_persist._reduction import Reduction

__all__ = ["run"]


def run(options: Namespace) -> int:
    if options.reduction == options.samples == "-":
        raise CommandError("standard input can hold the reduction or the samples, but not both")
    check_outputs([options.reduction, options.samples], (options.output, SAMPLE_SUFFIXES))
    reduction = Reduction.from_file(path_or_stdin(options.reduction, options.output))
    if options.samples is not None:
        reading = {name: getattr(options, name) for name in ("header", "delimiter", "encoding", "index")}
        given = read_sample_file(path_or_stdin(options.samples, options.output), reduction.bqm, **reading)
    elif left := reduction.bqm.num_variables:
        raise CommandError(
            f"{left:,} variables remain in {options.reduction}, so give a file of their samples"
        )
    else:
        given = {}
    samples = reduction.expand(given)
    if not len(samples):
        warn(f"{options.samples} holds no sample")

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
        print_text(sample_file(samples, ".csv").decode().removesuffix("\n"))
    return 0
