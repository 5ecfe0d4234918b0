"""One small census, with made-up counts, in the shapes that exports come in."""

import itertools

import pytest

from municipop import InputError

TOWNS = {"2408102": "Natal", "2402006": "Caicó"}
SEXES = {"male": "Homens", "female": "Mulheres"}
AGES = {x: f"{x} a {x + 4} anos" for x in range(0, 60, 5)} | {60: "60 anos ou mais"}
YEARS = (2010, 2022)
KEYS = list(itertools.product(TOWNS, YEARS, SEXES, AGES))
TRUTH = {key: 1013 + 37 * number for number, key in enumerate(KEYS)}
TITLE = [
    ["Tabela 9999 - População residente, por sexo e idade"],
    ["Variável - População residente (Pessoas)"],
]
NOTES = [
    ["Fonte: IBGE - Censo Demográfico"],
    [],
    ["Notas"],
    ["1 - Dados de 2010, 2022."],
    ["Legenda"],
    ["Símbolo", "Significado"],
    ["-", "Zero.\nEx: nenhum, ou 0"],
    ["0", "Arredondado"],
    ["X", "Inibido"],
]


def n(*wanted):
    """The people in the cells that match; None matches anything."""
    return sum(
        y for x, y in TRUTH.items() if all(w in (None, k) for w, k in zip(wanted, x, strict=False))
    )


def text(rows, separator=";"):
    return "".join(separator.join(f'"{x}"' for x in row) + "\r\n" for row in rows)


def merged(rows, columns):
    """Blank the labels that repeat the row above, as merged cells do."""
    result = []
    for above, row in zip([[None] * columns, *rows], rows, strict=False):
        same = len(
            list(
                itertools.takewhile(lambda x: x[0] == x[1], zip(above[:columns], row, strict=False))
            )
        )
        result.append([""] * same + row[same:])
    return result


def with_total(labels):
    return {None: "Total", **labels}.items()


def sidra_ages_down():
    columns = [(y, s, label) for y in YEARS for s, label in with_total(SEXES)]
    places = [("24", "Rio Grande do Norte", None), *((x, f"{y} (RN)", x) for x, y in TOWNS.items())]
    stub = ["Cód.", "Unidade da Federação e Município", "Idade"]
    header = [
        [*stub, "Ano x Sexo"],
        [*stub, *(x[0] for x in columns)],
        [*stub, *(x[2] for x in columns)],
    ]
    body = [
        [c, name, label, *(n(area, y, s, a) for y, s, _ in columns)]
        for c, name, area in places
        for a, label in with_total(AGES)
    ]
    return header, body


def sidra_csv():
    header, body = sidra_ages_down()
    return text(TITLE + header + body + NOTES)


def sidra_workbook():
    header, body = sidra_ages_down()
    header[1][3:] = [2010, "", "", 2022, "", ""]
    return {"Tabela": TITLE + merged(header, 3) + merged(body, 3) + NOTES[:1], "Notas": NOTES[2:]}


def sidra_everything_across():
    columns = list(itertools.product(YEARS, SEXES, AGES))
    rows = [["Nível", "Cód.", "Município", "Ano x Sexo x Idade"]]
    across = merged([[y, SEXES[s], AGES[a]] for y, s, a in columns], 2)
    rows += [["", "", "", *labels] for labels in zip(*across, strict=True)]
    rows += [["MU", x, name, *(n(x, *c) for c in columns)] for x, name in TOWNS.items()]
    return text(TITLE + rows + NOTES, ",")


def sidra_with_units_and_percentages():
    stub = ["Município", "Ano", "Sexo", "Idade"]
    names = ["População residente", "", "População residente - percentual do total geral", ""]
    body = [
        [f"{TOWNS[x]} (RN)", y, SEXES[s], AGES[a], people, "Pessoas", "1,25", "%"]
        for (x, y, s, a), people in TRUTH.items()
    ]
    return text(TITLE[:1] + [[*stub, "Variável"], [*stub, *names]] + body + NOTES)


def sidra_one_table_under_another():
    rows = []
    for variable, year, sex in itertools.product(("(Pessoas)", "- percentual (%)"), YEARS, SEXES):
        rows += [
            TITLE[0],
            [f"Variável - População residente {variable}"],
            [f"Ano - {year}"],
            [f"Sexo - {SEXES[sex]}"],
        ]
        rows += [["Cód.", "Município", "Idade"], ["Cód.", "Município", *AGES.values()]]
        rows += [
            [x, name, *(n(x, year, sex, a) if "P" in variable else "3,5" for a in AGES)]
            for x, name in TOWNS.items()
        ]
        rows += [NOTES[0], []]
    return text(rows + NOTES[2:])


def sidra_areas_across():
    stub = ["Ano", "Sexo", "Idade"]
    rows = [[*stub, "Município"], [*stub, *(f"{name} (RN)" for name in TOWNS.values())]]
    rows += [
        [y, SEXES[s], AGES[a], *(n(x, y, s, a) for x in TOWNS)]
        for y, s, a in itertools.product(YEARS, SEXES, AGES)
    ]
    return text(TITLE + rows + NOTES)


def sidra_by_situation(categories):
    rows = [["Cód.", "Situação do domicílio", "Ano", "Sexo", "Grupo de idade", "Valor"]]
    for (x, y, s, a), people in TRUTH.items():
        parts = {"Total": people, "Urbana": people - 100, "Rural": 100}
        rows += [[x, part, y, SEXES[s], AGES[a], parts[part]] for part in categories]
    return text(rows)


def sidra_api():
    rows = [
        [
            "NC",
            "NN",
            "MN",
            "V",
            "D1C",
            "D1N",
            "D2C",
            "D2N",
            "D3C",
            "D3N",
            "D4C",
            "D4N",
            "D5C",
            "D5N",
        ]
    ]
    kinds = ("Município", "Variável", "Ano", "Sexo", "Idade")
    rows += [
        [
            "Nível Territorial (Código)",
            "Nível Territorial",
            "Unidade de Medida",
            "Valor",
            *(x for k in kinds for x in (f"{k} (Código)", k)),
        ]
    ]
    rows += [
        [
            6,
            "Município",
            "Pessoas",
            people,
            x,
            f"{TOWNS[x]} - RN",
            93,
            "População residente",
            y,
            y,
            4 + (s == "female"),
            SEXES[s],
            93070 + a,
            AGES[a],
        ]
        for (x, y, s, a), people in TRUTH.items()
    ]
    return text(rows, ",")


def datasus_records():
    rows = ["MUNIC_RES,ANO,SEXO,SITUACAO,FXETARIA,POPULACAO"]
    for (x, y, s, a), people in TRUTH.items():
        age = f"{a:02}{a + 4 if a < 60 else 99:02}"
        rows += [
            f"{x[:6]},{y},{1 + (s == 'female')},{k},{age},{v}" for k, v in ((1, people - 9), (2, 9))
        ]
    return "\n".join(rows)


def compound_headers(name):
    columns = list(itertools.product(SEXES, AGES))
    rows = [["", "code_muni", "ANO", *(name(s, a) for s, a in columns)]]
    rows += [
        [k, f"{x}.0", y, *(n(x, y, *c) for c in columns)]
        for k, (x, y) in enumerate(itertools.product(TOWNS, YEARS))
    ]
    return text(rows, "\t")


def a_sheet_for_each_year():
    header = ["Código IBGE", "Sexo", *(f"{a}-{a + 4}" if a < 60 else "60+" for a in AGES)]
    return {
        str(y): [header]
        + [
            [int(x), "HM"[s == "female"], *(n(x, y, s, a) for a in AGES)]
            for x in TOWNS
            for s in SEXES
        ]
        for y in YEARS
    }


def areas_as_headings():
    rows = [["Idade", 2010, "", 2022, ""], ["", *[*SEXES.values()] * 2]]
    for area, name in TOWNS.items():
        rows += [[f"{name} (RN)"]] + [
            [label, *(n(area, y, s, a) for y in YEARS for s in SEXES)] for a, label in AGES.items()
        ]
    return rows


SHAPES = {
    "sidra csv": sidra_csv,
    "sidra workbook": sidra_workbook,
    "everything across": sidra_everything_across,
    "units and percentages": sidra_with_units_and_percentages,
    "stacked tables": sidra_one_table_under_another,
    "areas across": sidra_areas_across,
    "total, urban and rural": lambda: sidra_by_situation(["Total", "Urbana", "Rural"]),
    "urban and rural alone": lambda: sidra_by_situation(["Urbana", "Rural"]),
    "sidra api": sidra_api,
    "datasus records": datasus_records,
    "M_0_4": lambda: compound_headers(
        lambda s, a: f"{s[0].upper()}_{a}_{a + 4 if a < 60 else 'plus'}"
    ),
    "Homens de 0 a 4 anos": lambda: compound_headers(lambda s, a: f"{SEXES[s]} de {AGES[a]}"),
    "a sheet a year": a_sheet_for_each_year,
    "areas as headings": areas_as_headings,
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_census(read, shape):
    counts, said = read(SHAPES[shape]())
    assert counts == TRUTH
    assert "Warning" not in said or shape == "datasus records"
    assert f"2 municipalities, sex and ages to 60+; {n(None, 2010):,} people in 2010" in said


def test_one_year_alone_in_its_header_row(read):
    header = [["Município", "Ano x Sexo"], ["", 2022], ["", "Homens", "Mulheres"]]
    counts, said = read(TITLE + header + [["Natal (RN)", 4, 5]])
    assert counts == {("2408102", 2022, "male"): 4, ("2408102", 2022, "female"): 5}
    assert "title" not in said


def test_an_open_document_spreadsheet(read, saved):
    assert read(saved(sidra_workbook(), "census.ods"))[0] == TRUTH


def tabnet(year, sex):
    rows = [["Município", *AGES.values(), "Idade ignorada", "Total"]]
    rows += [
        [f"{x[:6]} {name.upper()}", *(n(x, year, sex, a) for a in AGES), "-", n(x, year, sex)]
        for x, name in TOWNS.items()
    ]
    rows += [["Total", *(n(None, year, sex, a) for a in AGES), "-", n(None, year, sex)]]
    label = {"male": "Masculino", "female": "Feminino"}[sex]
    return (
        " População Residente - Rio Grande do Norte\nPopulação por Município e Faixa Etária\n"
        f"Sexo: {label}\nPeríodo:{year}\n{text(rows)} Fontes:\n \n 1991, 2000 e 2010: IBGE\n"
    )


def test_a_tabnet_file_for_each_year_and_sex(read, saved):
    files = [saved(tabnet(y, s), f"A{y}{len(s)}.csv", "latin-1") for y in YEARS for s in SEXES]
    counts, said = read(*files)
    assert counts == TRUTH
    assert "Warning" not in said


def test_one_sex_alone_is_refused(read):
    with pytest.raises(InputError, match="only men. Give the file of the other sex"):
        read(tabnet(2010, "male"))


def test_a_large_export_in_several_files_that_overlap(read):
    header, body = sidra_ages_down()
    counts, said = read(text(TITLE + header + body[:31] + NOTES), text(TITLE + header + body[30:]))
    assert counts == TRUTH
    assert "repeats" in said


def test_files_pasted_one_after_another(read):
    header, body = sidra_ages_down()
    assert read(text(header + body[:20] + header + body[20:]))[0] == TRUTH


def test_sex_from_the_names_of_a_pair_of_files(read, saved):
    files = [
        saved(f"bairro,2010\nSé,{x}\n", f"{y}.csv") for x, y in ((5, "homens"), (7, "mulheres"))
    ]
    counts, said = read(*files)
    assert counts == {("Sé", 2010, "male"): 5, ("Sé", 2010, "female"): 7}
    assert "Took the sex from the names" in said


def test_a_part_of_the_population_is_pointed_out(read):
    assert "Warning: export.csv counts only Urbana" in read(sidra_by_situation(["Urbana"]))[1]


def test_percentages_are_not_people(read):
    rows = [
        ["Variável - População residente - percentual do total geral (%)"],
        ["Município", 2010],
        ["Natal (RN)", "25,4"],
    ]
    with pytest.raises(InputError, match="not a count of people"):
        read(text(rows))


def test_a_missing_header_is_named(read):
    with pytest.raises(InputError, match="export.csv, row 1.*no header"):
        read(text(sidra_ages_down()[1] + NOTES))


def projection_sheet(title, extra):
    rows = [[title], ["Projeção da população por sexo e idade, em 1º de julho - 2010/2022"], []]
    for sex, label in (*SEXES.items(), (None, "Total")):
        rows += [[f"POPULAÇÃO {label.upper()} - GRUPOS ETÁRIOS"], ["GRUPO ETÁRIO", *YEARS]]
        rows += [[y, *(n(extra, x, sex, a) for x in YEARS)] for a, y in with_total(AGES)] + [[]]
    return rows + NOTES[:1]


def projection_workbook():
    return {
        "BRASIL": projection_sheet("BRASIL", None),
        "RN": projection_sheet("RIO GRANDE DO NORTE", "2408102"),
        "PB": projection_sheet("PARAÍBA", "2402006"),
    }


def projection_of_2024():
    rows = [
        ["Projeções das Populações, Revisão 2024"],
        [],
        ["IDADE", "SEXO", "CÓD.", "SIGLA", "LOCAL", *YEARS],
    ]
    for place, area in (
        ((0, "BR", "Brasil"), None),
        ((24, "RN", "Rio Grande do Norte"), "2408102"),
        ((25, "PB", "Paraíba"), "2402006"),
    ):
        for sex, label in ((None, "Ambos"), *SEXES.items()):
            rows += [
                [a, label, *place, *(n(area, y, sex, a) if a in AGES else 0 for y in YEARS)]
                for a in range(61)
            ]
    return {"1) POP_IDADE SIMPLES": rows, "NOTAS": NOTES[2:4]}


@pytest.mark.parametrize("workbook", [projection_workbook, projection_of_2024])
def test_a_state_is_taken_from_a_projection_workbook(read, saved, workbook):
    path = saved(workbook())
    assert read(path, role="control", state="RN")[0] == {
        x[1:]: y for x, y in TRUTH.items() if x[0] == "2408102"
    }
    with pytest.raises(InputError, match="holds 3 areas.*state"):
        read(path, role="control")
    with pytest.raises(InputError, match="no rows for Ceará"):
        read(path, role="control", state="CE")


@pytest.mark.parametrize(
    "content",
    [
        "year,population\n2020,1900\n2025,2100\n",
        "Ano;População (mil pessoas)\n2020;1,9\n2025;2,1\n",
        "2020,2025\n1900,2100\n",
        "Local,2020,2025\nLisboa,1900,2100\n",
        "Projeção municipal\n\nAno;Total\n01/07/2020;1900\n01/07/2025;2100\n",
    ],
)
def test_a_control_of_totals_every_fifth_year(read, content):
    assert read(content, role="control")[0] == {(2020,): 1900, (2025,): 2100}


def test_a_control_cut_short_is_refused(read):
    rows = [f"{y},{a},900" for y in YEARS for a in AGES][:-2]
    with pytest.raises(InputError, match="2022 has ages to 50.*cut short"):
        read("\n".join(["year,age,population", *rows]), role="control")


def test_a_column_and_a_sheet_can_be_named(read, saved):
    path = saved(
        {
            "Old": [["Zone", "Head", "v01", "v02"], ["A", "Ana", 1, 2]],
            "New": [["Zone", "Head", "v01", "v02"], ["A", "Rui", 3, 4]],
        }
    )
    with pytest.raises(InputError, match="'v01', 'v02'.*columns="):
        read(path, year=2022)
    with pytest.raises(InputError, match="given twice.*sheet="):
        read(path, year=2022, columns={"population": "v01"})
    assert read(path, year=2022, sheet="new", columns={"population": "V02", "area": "#2"})[0] == {
        ("Rui", 2022): 4
    }
    with pytest.raises(InputError, match="no sheet '3'. Use one of Old, New"):
        read(path, sheet="3")
    with pytest.raises(InputError, match="no column 'Zona'"):
        read(path, sheet=1, year=2022, columns={"population": "v01", "area": "Zona"})


def test_the_year_comes_from_an_option_or_a_title_but_never_a_file_name(read, saved):
    body = "bairro,população\nSé,10\n"
    with pytest.raises(InputError, match="POP2025.csv gives no year.*year"):
        read(saved(body, "POP2025.csv"))
    with pytest.raises(InputError, match="gives no year"):
        read(f"Population exported on 2024-03-01\n{body}")
    assert read(f"Estimativas da população em 1º de julho de 2021\n{body}")[0] == {("Sé", 2021): 10}
    assert read(body, body.replace("10", "12"), year=[2010, 2022])[0] == {
        ("Sé", 2010): 10,
        ("Sé", 2022): 12,
    }
    with pytest.raises(InputError, match="its own years"):
        read("bairro,2010\nSé,10\n", year=2022)


def test_years_that_tabnet_added_together_are_refused(read):
    with pytest.raises(InputError, match="adds up the years 2010-2012"):
        read("Período:2010-2012\nMunicípio;População_residente\n240810 NATAL;27\n", year=2010)


@pytest.mark.parametrize(
    "rows",
    [
        "UF;Ano;Ano;Valor\nBahia;2018;2030;50\nBahia;2018;2040;60",
        "UF;Ano;2030;2040\nBahia;2018;50;60",
    ],
)
def test_sidras_projection_gives_the_revision_as_a_year_too(read, rows):
    assert read(rows, role="control", state="BA")[0] == {(2030,): 50, (2040,): 60}


def test_sexes_listed_among_the_ages(read):
    rows = [["Idade", 2010]]
    for sex, label in with_total(SEXES):
        rows += [[label if a is None else y, n(None, 2010, sex, a)] for a, y in with_total(AGES)]
    assert read(text(rows))[0] == {(2010, s, a): n(None, 2010, s, a) for s in SEXES for a in AGES}


def test_households_from_sidra(read):
    rows = [
        ["Variável - Domicílios particulares permanentes ocupados (Unidades)"],
        ["Município", "Ano"],
        ["Município", 2022],
        ["Natal (RN)", 270],
    ]
    assert read(text(rows), role="households")[0] == {("2408102", 2022): 270}
    with pytest.raises(InputError, match="no column of population"):
        read(text(rows), role="census")
