"""Splitting of models and graphs that are larger than the child sampler.

``composite`` is the public face. ``clique_search`` and ``model_search`` are the two searches; both work under
a ``run.Run``, which holds the limits and calls the child through a ``port.Port``, and both spread over an
executor through ``dispatch``.
"""
