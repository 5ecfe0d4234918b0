"""The layouts of particular publishers, with made-up counts."""

import pandas as pd
import pytest

from municipop_tables.errors import InputError
from municipop_tables.read import read_table

TRUTH = {("1400100", 2022): 413_486, ("1400027", 2022): 13_927, ("1600303", 2022): 442_933}
TOWNS = [
    ("RR", 14, "00100", "Boa Vista"),
    ("RR", 14, "00027", "Amajari"),
    ("AP", 16, "00303", "Macapá"),
]
ROWS = [(*town, f"{town[1]}{town[2]}", n) for town, n in zip(TOWNS, TRUTH.values(), strict=True)]
STATES = [("RR", 14, "Roraima", 427_413), ("AP", 16, "Amapá", 442_933)]
BRAZIL = 870_346


def lines(header, row, end=""):
    rows = (row.format(uf=a, state=b, rest=c, name=d, code=e, n=n) for a, b, c, d, e, n in ROWS)
    return "\n".join([header, *rows, end])


def census_of_2022():
    title = [["", "Censo Demográfico 2022: População e Domicílios - Primeiros Resultados"], []]
    counts = ["POP. COLETADA", "POP. IMPUTADA", "POP. TOTAL"]
    return {
        "Municípios": [*title, ["", "UF", "COD. UF", "COD. MUNIC", "NOME DO MUNICÍPIO", *counts]]
        + [["", *x[:4], x[5] - 90, 90, x[5]] for x in ROWS]
        + [["", "Brasil", "", "", "", BRAZIL - 270, 270, BRAZIL], [], ["", "Fonte: IBGE"]],
        "UF": [*title, ["", "UF", "COD. UF", *counts]]
        + [["", uf, code, n - 90, 90, n] for uf, code, _, n in STATES]
        + [["", "Brasil", "-", BRAZIL - 180, 180, BRAZIL]],
    }


def estimates():
    title = ["ESTIMATIVAS DA POPULAÇÃO RESIDENTE COM DATA DE REFERÊNCIA EM 1º DE JULHO DE 2022"]
    return {
        "BRASIL E UFs": [title, ["BRASIL E UNIDADES DA FEDERAÇÃO", "", "POPULAÇÃO ESTIMADA"]]
        + [["Brasil", "", BRAZIL], ["Região Norte", "", BRAZIL]]
        + [[f"{name}(1)", "", n] for _, _, name, n in STATES],
        "MUNICÍPIOS": [
            title,
            ["UF", "COD. UF", "COD. MUNIC", "NOME DO MUNICÍPIO", "POPULAÇÃO ESTIMADA"],
        ]
        + [[*x[:4], f"{x[5]:,}(2)".replace(",", ".")] for x in ROWS]
        + [[], ["Fonte: IBGE"], ["(2) População judicial: 12.345 habitantes."]],
    }


SHAPES = {
    "IBGE's census workbook": census_of_2022(),
    "IBGE's estimates": estimates(),
    "IBGE Cidades": lines(
        "Roraima | Municípios\n\nMunicípio [-];Código [-];Gentílico [-];Área Territorial - "
        "km² [2024];População no último censo - pessoas [2022];Densidade - hab/km² [2022]",
        "{name};{code};de {name};5687.037;{n};72.71",
        "\nNotas:\nFontes:",
    ),
    "Ipeadata": lines(
        '"População residente - total"\n"Sigla";"Código";"Município";"2022";',
        "{uf};{code};{name};{n};",
    ),
    "Atlas Brasil": lines(
        f"Territorialidades,População total 2022\nBrasil,{BRAZIL}",
        "{name} ({uf}),{n}",
        " \nElaboração: Atlas.",
    ),
    "sidrar, with clean names": lines(
        "nivel_territorial_codigo;nivel_territorial;valor;municipio_codigo;municipio;ano_codigo;ano;variavel",
        "6;Município;{n};{code};{name} ({uf});2022;2022;População residente",
    ),
    "an agency's own codes": lines(
        "Id_Municipio,Municipio,UF,Populacao 2022", "9{rest},{name},{uf},{n}.0"
    ),
    "its own codes and IBGE's": lines(
        "municipio,id_unidade,codigo_ibge,populacao_2022", "{name},{rest},{code},{n}"
    ),
    "codes under an unknown header": lines("geocmu,2022", "{code:.6},{n}"),
    "states with padded codes": lines(
        "codigo,nome,2022\n1400000,Roraima,427413\n1600000,Amapá,442933", "{code},{name},{n}"
    ),
    "states by abbreviation": lines("local,2022\nRR,427413\nAP,442933", "{name} - {uf},{n}"),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_publishers_layout_gives_the_same_counts(read, shape):
    counts, said = read(SHAPES[shape])
    assert counts == TRUTH
    assert "Warning" not in said


def test_a_frame_from_sidrapy():
    rows = [["Valor", "Município (Código)", "Ano"], *([str(x[5]), x[4], "2022"] for x in ROWS)]
    table = read_table(pd.DataFrame(rows, columns=["V", "D1C", "D2N"]))
    assert table["population"].sum() == BRAZIL


def test_the_counties_of_the_united_states(read):
    counts, _ = read(
        "SUMLEV,STATE,COUNTY,STNAME,CTYNAME,POPESTIMATE2020\n040,35,000,Newland,Newland,7311\n"
        "050,35,001,Newland,Ash County,4210\n050,35,003,Newland,Elm County,3101\n"
        "040,24,000,Oldland,Oldland,9057\n050,24,001,Oldland,Ash County,8033\n"
        "050,24,005,Oldland,Oak County,1024\n"
    )
    assert sorted(counts.values()) == [1024, 3101, 4210, 8033]


@pytest.mark.parametrize(
    "rows",
    [
        "{0};{1}0\nHomens;{1}1\nMulheres;{2}9",
        "{0};\nTotal;{1}0\nHomens;{1}1\nMulheres;{2}9",
        "{0};{1}0\nHomens;{1}1\nMulheres;{2}9\nUrbana;{1}0\nRural;0",
        "{0};{1}0\nHomens;{1}1\nMulheres;{2}9\nUrbana;9\nHomens;1\nMulheres;8\nRural;5\nHomens;4\nMulheres;1",
    ],
)
def test_sexes_listed_under_each_place(read, rows):
    rows = rows.replace("{1}0", "{3}")
    body = "\n".join(rows.format(*x) for x in [("Alfa", 7, 6, 140), ("Beta", 5, 3, 90)])
    counts, said = read(f"Distritos, situação e sexo;2010\n{body}\n")
    assert [counts[x, 2010, y] for x in ("Alfa", "Beta") for y in ("male", "female")] == [
        71,
        69,
        51,
        39,
    ]
    assert "Warning" not in said


def test_ages_listed_under_each_sex_and_place(read):
    ages = [f"{x} a {x + 4} anos" for x in range(0, 60, 5)] + ["60 anos ou mais"]
    rows = [["Municípios, sexo e grupos de idade", 2010]]
    for town, each in (("Natal (RN)", 30), ("Caicó (RN)", 4)):
        rows += [[town, 13 * (2 * each + 1)], *([age, 2 * each + 1] for age in ages)]
        for sex, people in (("Homens", each), ("Mulheres", each + 1)):
            rows += [[sex, 13 * people], *([age, people] for age in ages)]
    counts, said = read(rows)
    assert (len(counts), counts["2402006", 2010, "female", 60]) == (52, 5)
    assert "Warning" not in said


def test_each_sex_in_a_file_of_its_own_by_a_sign(read):
    men, women = (f"area,year,sex,population\nA,2010,{x}\n" for x in ("1,5", "2,7"))
    assert read(women, men)[0] == {("A", 2010, "male"): 5, ("A", 2010, "female"): 7}
    with pytest.raises(InputError, match="row 2: 'M' alone could be either sex"):
        read(men.replace(",1,", ",M,"))


def test_rates_are_not_people(read):
    with pytest.raises(InputError, match="every figure is below 1"):
        read("area,2010\nA,0.0421\nB,0.0017\n")
