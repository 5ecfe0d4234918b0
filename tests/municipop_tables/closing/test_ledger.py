"""Every row is counted, is a total that was checked, or is named with its people."""

import numpy as np
import pandas as pd
import pytest

from municipop_tables import brazil, journal
from municipop_tables.errors import InputError
from municipop_tables.read import read_table

OLD_NAMES = {
    "3530805": "Moji Mirim",
    "3530607": "Moji das Cruzes",
    "3515004": "Embu",
    "3303807": "Parati",
    "3108909": "Brasópolis",
}


def counts(random, years):
    first = random.lognormal(9, 1) + 500
    return np.array([int(first * random.uniform(0.8, 1.3)) for _ in years])


def own_areas(random, years):
    """Districts under totals at uneven depths, listed in one of the orders that people use."""
    rows, truth, below = [], {}, random.random() < 0.3
    marked = random.random() < 0.3

    def branch(depth, code):
        if depth > 2 or (depth and random.random() < 0.4):
            truth[f"Place {code}"] = people = counts(random, years)
            rows.append((f"Place {code}", 9, people))
            return people
        position = len(rows)
        people = sum(branch(depth + 1, code + x) for x in "abcd"[: random.integers(2, 5)])
        if depth or random.random() < 0.6:
            row = ("Subtotal" if marked else f"Place {code}", depth, people)
            rows.insert(len(rows) if below else position, row)
        return people

    branch(0, "x")
    sheets = [rows]
    if random.random() < 0.3 and not marked:  # the totals on a sheet of their own
        tops = [x for x in rows if x[1] == 0 or len(x[0]) == len("Place xa")]
        if all(x[1] < 9 for x in tops):
            sheets = [tops, [x for x in rows if x[1] == 9]][:: random.choice([1, -1])]
    elif random.random() < 0.3:
        sheets = [rows[: len(rows) // 2], rows[len(rows) // 2 :]]
    # Names that give nothing of the hierarchy away.
    names = {x[0]: f"Ward {n}k" for n, x in zip(random.permutation(len(rows)), rows, strict=True)}
    names["Subtotal"] = "Subtotal"
    sheets = [[({"district": names[x]}, y) for x, _, y in sheet] for sheet in sheets]
    return sheets, {names[x]: y for x, y in truth.items()}, None


def municipalities(random, years):
    """With their states and Brazil, by code or by name, some codes blank and some names old."""
    register, with_codes = brazil.register(), random.random() < 0.7
    sheets, truth = [[], []], {}
    apart = int(random.random() < 0.5)
    states = random.choice(["SP", "RJ", "MG", "RN", "RR"], 2, replace=False)
    for state in states:
        own = register[register["state"] == state]
        codes = {*random.choice(own.index, 6), *(x for x in OLD_NAMES if x in own.index)}
        truth |= (people := {code: counts(random, years) for code in sorted(codes)})
        larger = {"uf": state} if apart else {"uf": state, "municipio": brazil.STATES[state][1]}
        if apart or with_codes:
            code = {"codigo": brazil.STATES[state][0]} if with_codes else {}
            sheets[apart].append((code | larger, sum(people.values())))
        for code in people:
            name = OLD_NAMES.get(code, own["name"][code])
            labels = {"uf": state, "municipio": name.upper() if random.random() < 0.2 else name}
            written = "" if random.random() < 0.15 else code[: random.choice([6, 7])]
            sheets[0].append((({"codigo": written} if with_codes else {}) | labels, people[code]))
    if apart:
        sheets[1].append(
            (dict.fromkeys(sheets[1][0][0], "-") | {"uf": "Brasil"}, sum(truth.values()))
        )
    state = random.choice([None, *states])
    kept = {x: y for x, y in truth.items() if not state or register["state"][x] == state}
    return [sheet for sheet in sheets if sheet], kept, state


def disguised(seed, folder):
    random = np.random.default_rng(seed)
    years = [2010, 2022][random.integers(2) :]
    sheets, truth, state = (own_areas if seed % 2 else municipalities)(random, years)
    tables = [pd.DataFrame(x | dict(zip(years, y, strict=True)) for x, y in z) for z in sheets]
    if random.random() < 0.5:
        tables = [x.melt([*x.columns[: -len(years)]], years, "ano", "populacao") for x in tables]
    if random.random() < 0.25:
        with pd.ExcelWriter(folder / "all.xlsx", engine="xlsxwriter") as book:
            for number, table in enumerate(tables):
                table.to_excel(book, sheet_name=f"Plan{number}", index=False)
        return [folder / "all.xlsx"], years, truth, state
    files, separator = [], random.choice([",", ";", "\t"])
    for number, table in enumerate(tables):
        lines = table.to_csv(index=False, sep=separator).splitlines()
        for _ in range(random.choice([0, 0, 0, 1, 2])):  # stray quotation marks
            cells = lines[row := random.integers(1, len(lines))].split(separator)
            place = random.integers(len(cells))
            cells[place] = random.choice(['"{}', '{}"']).format(cells[place])
            lines[row] = separator.join(cells)
        files.append(folder / f"{number}.csv")
        files[-1].write_text("\n".join(["Contagem", "", *lines, "Fonte: inventada"]), "utf-8")
    return files, years, truth, state


def outcome(seed, folder):
    files, years, truth, state = disguised(seed, folder)
    try:
        with journal.keep(quiet=True):
            table = read_table(files, state=state)
    except InputError:
        return "refused"
    found = {(x.strip('"'), y): z for x, y, z in table[["area", "year", "population"]].to_numpy()}
    known = {(x, y): z for x in truth for y, z in zip(years, truth[x], strict=True)}
    return "right" if found == known else "wrong"


def test_a_disguised_table_comes_back_or_is_refused(tmp_path):
    outcomes = [outcome(seed, tmp_path) for seed in range(80)]
    assert [seed for seed, x in enumerate(outcomes) if x == "wrong"] == []
    assert outcomes.count("right") > 40  # most others have a stray quotation mark


@pytest.mark.parametrize(
    ("content", "options", "named"),
    [
        (
            "cod,nome,2010\n2408102,Natal,5\n2402006,Caicó,6\n,Vila,70\n",
            {"state": "RN"},
            "Vila (70",
        ),
        ("cod,nome,2010\n2408102,Natal,5\n2402006,Caicó,6\n25,Paraíba,70\n", {}, "Paraíba (70"),
        ("ward,2010\nA,5\nSoma,70\nB,6\nTotal Park,8\n", {}, "Soma (70"),
        ("ward,2010\nA,5\nB,6\n,70\n", {}, "row 4 (70)"),
        ("Z,2010,70\n\nward,year,population\nA,2010,5\nB,2010,6\n", {}, "row 1 (Z: 70)"),
        ("ward,year,population\nA,2010,5\nB,2010,6\nTotal,2020,70\n", {}, "(70 people in 2020)"),
        ("ward,2010\nA,5\nUnknown,30\nB,6\nUnknown,70\n", {}, "(70 people in 2010), Unknown (30"),
    ],
)
def test_what_is_neither_counted_nor_checked_is_a_warning(read, content, options, named):
    people, said = read(content, **options)
    assert sum(people.values()) == 11
    assert named in said.partition("Warning")[2]


def test_what_was_not_asked_for_is_a_note(read, saved):
    _, said = read("cod,2010\n2408102,5\n2507507,6\n2504009,7\n", state="RN")
    assert "Campina Grande, João Pessoa), with 13 people in 2010" in said
    assert "Warning" not in said
    assert "the sheet Notas" in read({"A": [["ward", 2010], ["A", 5]], "Notas": [["x", 1]]})[1]


def test_an_area_without_the_total_that_others_have_is_refused(read):
    with pytest.raises(InputError, match="row 4: this area has no row for the category Total"):
        read("area;Cor;2010\nA;Total;9\nA;Parda;4\nB;Parda;7\n")
