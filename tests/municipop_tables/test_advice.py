"""The option that a refusal advises works when it is typed as shown."""

import ast
import re
import shlex

import pandas as pd
import pytest

from municipop_tables.errors import InputError, without_reading_options
from municipop_tables.read import read_table

TENS = "".join(f"A,2010,{x}-{x + 9},10\n" for x in range(0, 80, 10)) + "A,2010,80+,10\n"
# The content, what to put in place of the message's capitals, and the people then read.
CASES = {
    "no counts": ("area,year,v1,v2\nA,2010,5,6\n", "v2", 6),
    "two counts": ("area,year,pop,people\nA,2010,5,6\n", "", 6),
    "two years": (
        "area,ano,periodo,pop\nA,2010,2011,5\nA,2020,2011,6\nB,2010,2012,1\nB,2020,2012,1\n",
        "",
        13,
    ),
    "not a year": ("area,time,y1,pop\nA,first,2010,5\n", "y1", 5),
    "decimal mark": ("area,2010\nA,1.234\nB,2.345\n", "", 3579),
    "encoding": ("area,2010\nКиїв,5\n", "cp1251", 5),
    "sheets": ({"My plan": [["area", 2010], ["A", 5]], "New": [["area", 2010], ["A", 6]]}, "", 5),
    "ten-year groups": (f"area,year,age,population\n{TENS}", "", 90),
}


@pytest.mark.parametrize("case", CASES)
def test_in_python(saved, case):
    content, word, people = CASES[case]
    path = saved(content, encoding="cp1251")
    with pytest.raises(InputError) as refusal:
        read_table(path)
    name, value = re.search(r"`(\w+)=(.+?)`", str(refusal.value)).groups()
    value = ast.literal_eval(re.sub("HEADER|NAME", word, value))
    assert read_table(path, **{name: value})["population"].sum() == people


@pytest.mark.parametrize("case", CASES)
def test_on_the_command_line(cli, saved, tmp_path, case):
    content, word, people = CASES[case]
    arguments = ["convert", saved(content, encoding="cp1251"), "--out", tmp_path / "out.csv"]
    status, _, said = cli(*arguments)
    advice = re.search(r"--\w+ ('.*?'|[^\s.]+)", re.sub("HEADER|NAME", word, said))[0]
    assert (status, cli(*arguments, *shlex.split(advice))[0]) == (1, 0)
    assert pd.read_csv(tmp_path / "out.csv")["population"].sum() == people


@pytest.mark.parametrize("case", list(CASES)[:-1])
def test_no_option_is_advised_where_none_can_be_given(saved, case):
    with without_reading_options(), pytest.raises(InputError) as refusal:
        read_table(saved(CASES[case][0], encoding="cp1251"))
    assert not re.search(r"`\w+=|or give", str(refusal.value))


def test_the_sign_advised_for_a_blank_works(read):
    content = "area,year,population\nA,2010,5\nA,2020,\nB,2010,6\nB,2020,7\n"
    with pytest.raises(InputError, match=r"row 3.*with \.\.\. if the area did not exist"):
        read(content)
    assert len(read(content.replace(",\n", ",...\n"))[0]) == 3
