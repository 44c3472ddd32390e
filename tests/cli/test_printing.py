import json

import numpy as np
import pandas as pd

from drifter.cli.printing import print_table, to_json


def test_json_is_strict_and_plain():
    value = {"a": np.array([1.0, np.nan]), np.int64(2): np.float32("inf"), "t": pd.DataFrame({"x": [1]})}
    assert json.loads(to_json(value)) == {"a": [1, None], "2": None, "t": [{"x": 1}]}


def test_a_table_has_text_on_the_left_and_numbers_on_the_right(capsys):
    print_table(pd.DataFrame({"name": ["[b]\nx"], "value": [0.5]}))
    assert capsys.readouterr().out == "name   value\n-----  -----\n[b] x    0.5\n"
