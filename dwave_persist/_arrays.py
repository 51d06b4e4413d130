"""Holds the two names that pickles of release 0.1 look up here. See ``_reduction/pickling.py``."""


class ModelArrays:
    pass


class ExactTerms:
    pass
