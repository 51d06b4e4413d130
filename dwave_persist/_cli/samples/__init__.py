"""Files of samples: written as CSV or JSON, and read in the forms that solvers and people leave them in."""

from dwave_persist._cli.samples.reading import read_sample_file
from dwave_persist._cli.samples.writing import SAMPLE_SUFFIXES, sample_file

__all__ = ["SAMPLE_SUFFIXES", "read_sample_file", "sample_file"]
