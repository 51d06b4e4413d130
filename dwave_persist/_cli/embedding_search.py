"""minorminer's search, in a process of its own.

Within a pass over the variables, which can take minutes, it heeds neither its time limit nor Ctrl-C.
"""

import faulthandler
import json
import subprocess
import sys

__all__ = ["find_chains"]

_LONGEST_WAIT = 1e6  # seconds
_OVERTIME = 1.5  # lets a search that has an embedding finish its pass


def find_chains(size: int, edges: list, couplers: list, seconds: float) -> dict[int, list[int]]:
    """The qubits of the variables 0 to ``size - 1``; empty if none were found in time."""
    job = json.dumps([[*edges, *((i, i) for i in range(size))], couplers, min(seconds, _LONGEST_WAIT)])
    ended = subprocess.run([sys.executable, "-P", __file__], input=job, capture_output=True, text=True)
    if ended.returncode and "Timeout (" not in ended.stderr:
        raise OSError(f"the search for an embedding failed: {ended.stderr.strip().rpartition(chr(10))[2]}")
    return {} if ended.returncode else dict(json.loads(ended.stdout))


def _search() -> None:
    import minorminer

    edges, couplers, seconds = json.load(sys.stdin)
    faulthandler.dump_traceback_later(_OVERTIME * seconds + 0.1, exit=True)  # a timer that needs no GIL
    chains = minorminer.find_embedding(edges, couplers, timeout=seconds, random_seed=0)
    faulthandler.cancel_dump_traceback_later()
    json.dump(list(chains.items()), sys.stdout)


if __name__ == "__main__":
    _search()
