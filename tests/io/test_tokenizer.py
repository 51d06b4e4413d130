import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dwave_persist._native import text


@given(st.from_regex(r"[+-]?([0-9]{1,25}\.?[0-9]{0,25}|\.[0-9]{1,20})([eE][+-]?[0-9]{1,3})?", fullmatch=True))
def test_numbers_round_as_in_python(cell):
    (value,) = text.tokenize(cell.encode(), " ").values
    assert value == float(cell) if math.isfinite(float(cell)) else math.isnan(value)


def test_every_double_survives_being_printed():
    values = np.random.default_rng(0).integers(0, 0x7FF << 52, 5000).view(np.float64)
    assert np.array_equal(text.tokenize(" ".join(map(repr, values.tolist())).encode(), " ").values, values)


@pytest.mark.parametrize(
    "cell", ["-", ".", "1e", "1e+", "e5", "1.2.3", "0x10", "inf", "1_0", "1,", "9" * 2000]
)
def test_other_cells_are_words(cell):
    tokens = text.tokenize(f"1 {cell}".encode(), " ")
    assert math.isnan(tokens.values[1])
    assert tokens.flags.tolist() == [text.WORD]


@given(st.text('12 ,.\n\n"#e', max_size=60), st.sampled_from(" ,"))
def test_chunks_give_the_same_tokens_as_one_call(characters, delimiter):
    whole = text.tokenize(characters.encode(), delimiter)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text, "_CHUNK", 3)
        np.testing.assert_equal(text.tokenize(characters.encode(), delimiter), whole)
