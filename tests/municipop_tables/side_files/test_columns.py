import pytest
import xlsxwriter

from municipop import InputError
from municipop_tables.brazil import register
from municipop_tables.read import read_columns

CROSSWALK = ({"from": "area", "to": "area"}, {"share": "number"})
BIRTHS = ({"area": "area", "year": "integer", "births": "number"},)


def test_a_brazilian_crosswalk_under_a_title(saved):
    path = saved(
        "Desmembramentos\n\nDe;Para;Parcela\n150680;150680;0,950\n150680;1504752;5%\nFonte: IBGE\n",
        encoding="cp1252",
    )
    rows = read_columns(path, *CROSSWALK)
    assert rows.to_dict("index") == {
        4: {"from": "1506807", "to": "1506807", "share": 0.95},
        5: {"from": "1506807", "to": "1504752", "share": 0.05},
    }


def test_births_with_thousands_a_dash_and_an_unknown_municipality(saved):
    path = saved(
        "Município;Ano;Nascimentos\n240810 Natal;2023;9.876\n241490 Viçosa;2023;-\n"
        "240000 Ignorado;2023;3\nTotal;;9.879\n"
    )
    assert read_columns(path, *BIRTHS).values.tolist() == [
        ["2408102", 2023, 9876],
        ["2414902", 2023, 0],
    ]


def test_a_workbook_with_numbers_for_labels(saved):
    rows = read_columns(
        saved([["Region", "Year", "rate"], [13007, 2030, None]]),
        {"region": "text", "year": "integer"},
        {"rate": "number"},
    )
    assert rows.fillna(-1).values.tolist() == [["13007", 2030, -1]]


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("from,share\nA,1\n", "no column 'to'"),
        ("from,to,shares\nA,B,1\n", "'shares' meant as 'share'"),
        ("from,to,share\nA,B,1\n,C,1\n", "row 3: from is blank"),
        ("from,to,share\nA,B,half\n", "row 2, column share: 'half' is not a number"),
        ("from,to,share\nA,B,0,5\n", "row 2.*more cells than the header"),
        ("from,to,share\n", "no rows"),
    ],
)
def test_faults(saved, content, complaint):
    with pytest.raises(InputError, match=f"export.csv.*{complaint}"):
        read_columns(saved(content), *CROSSWALK)


GROUPS = {"area": "area", "group": "text"}, {"share": "share"}
SAO_PAULO, GUARULHOS, NATAL, SANTA_CRUZ = "3550308", "3518800", "2408102", "2411205"


@pytest.mark.parametrize(
    ("content", "areas"),
    [
        ("Município;Grupo\nSão Paulo;A\nGuarulhos (SP);A\n", [SAO_PAULO, GUARULHOS]),
        ("Município;Grupo\nGuarulhos;A\nSão Paulo;A\n", [GUARULHOS, SAO_PAULO]),
        ("Município;Grupo\nSão Paulo;A\n351880;A\n", [SAO_PAULO, GUARULHOS]),
        ("Município;Grupo\nSão Paulo;-\nSão Paulo;A\n351880;A\n", [SAO_PAULO, GUARULHOS]),
        (
            "UF;Município;Grupo\nSP;São Paulo;-\nSP;São Paulo;A\nSP;Guarulhos;A\n",
            [SAO_PAULO, GUARULHOS],
        ),
        (
            "area;group;share\nSão Paulo;A;0,4\nSão Paulo;B;0,6\nGuarulhos;A;1\n",
            [SAO_PAULO] * 2 + [GUARULHOS],
        ),
        ("Município;Grupo\nNatal;A\nParaná;A\nSão Tomé;A\n", [NATAL, "2408607", "2412906"]),
        ("Município;Grupo\nSão Paulo;A\n", [SAO_PAULO]),
        ("Município;Grupo\nSão Paulo;A\n355030;A\n351880;A\n", [SAO_PAULO, GUARULHOS]),
        ("Município;Grupo\nRio Grande do Norte;A\nNatal;A\n", [NATAL]),
        ("Município;Grupo\nSanta Cruz;A\nNatal;A\n", [SANTA_CRUZ, NATAL]),
        ("UF;Município;Grupo\nRN;Santa Cruz;A\nSP;São Paulo;A\n", [SANTA_CRUZ, SAO_PAULO]),
        ("Município;Grupo\nNatal;A\nNenhures;A\n", [NATAL, "Nenhures"]),
        ("UF;Código;Grupo\n24;08102;A\n35;50308;A\n", [NATAL, SAO_PAULO]),
    ],
)
def test_names_are_those_of_the_runs_municipalities(saved, content, areas):
    assert (
        read_columns(saved(content), *GROUPS, [x for x in areas if x.isdecimal()])["area"].tolist()
        == areas
    )


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("UF;Município;Grupo\nPotiguar;Santa Cruz;A\n", "row 2: 'Potiguar' is no state"),
        ("Município;Grupo\nNatal;A\nSanta Cruz;A\nGuarulhos;A\n", "row 3: Santa Cruz is the name"),
        ("area;group;Parcelas\n240810;A;0,5\n", "'Parcelas' meant as 'share'"),
    ],
)
def test_what_could_be_read_two_ways_is_refused(saved, content, complaint):
    with pytest.raises(InputError, match=complaint):
        read_columns(saved(content), *GROUPS, [SAO_PAULO, GUARULHOS, NATAL, SANTA_CRUZ])


@pytest.mark.parametrize("note", ["Obs: conferir", "Fonte:;IBGE, 2022", "Notas\nVer o anexo"])
@pytest.mark.parametrize("areas", [[NATAL, SANTA_CRUZ], ["Hill", "Port"], ["Fonte 2", "Port"]])
def test_rows_below_a_note_are_read(saved, note, areas):
    path = saved(f"area;group\n{areas[0]};A\n{note}\n{areas[1]};B\n{note}\n")
    assert read_columns(path, *GROUPS, areas).values.tolist() == [[areas[0], "A"], [areas[1], "B"]]


def test_a_note_that_runs_on_like_a_row_is_named(saved, caplog):
    path = saved("area,group\nHill,A\nSource: ours\nProvisional, to be revised\n")
    assert len(read_columns(path, *GROUPS, ["Hill"])) == 1
    assert "row 4 is taken as part of a note" in caplog.text


@pytest.mark.parametrize(
    ("header", "cells", "shares", "warning"),
    [
        ("Parcela (%)", ["50", "100"], [0.5, 1], ""),
        ("Parcela em %", ["0,5", "40%"], [0.5, 0.4], "1 is read as 100%"),
        ("% parcela", ["50%", "2,5"], [0.5, 0.025], ""),
        ("Parcela", ["0,5", "-"], [0.5, -1], "row 3, column share: '-' is read as a blank"),
        ("Parcela", ["n/a", "1"], [-1, 1], "row 2, column share: 'n/a' is read as a blank"),
    ],
)
def test_shares(saved, caplog, header, cells, shares, warning):
    path = saved(f"area;grupo;{header}\nHill;A;{cells[0]}\nPort;A;{cells[1]}\n")
    assert read_columns(path, *GROUPS)["share"].fillna(-1).tolist() == shares
    warned = " ".join(x.message for x in caplog.records if x.levelname == "WARNING")
    assert warning in warned if warning else not warned


def test_ages_as_labels(saved):
    columns = {"age": "age", "rate": "share"}
    path = saved("Faixa etária;Taxa de chefia (%)\n15 a 24 anos;10\n25-59;45\n60+;62,5\n")
    assert read_columns(path, columns).values.tolist() == [[15, 0.1], [25, 0.45], [60, 0.625]]
    with pytest.raises(InputError, match="row 2: 'jovens' is not an age"):
        read_columns(saved("idade;taxa\njovens;0,1\n"), columns)


@pytest.mark.parametrize(
    ("content", "areas"),
    [
        (
            "Município;Grupo\nSão Paulo;-\nGuarulhos;A\nRio Grande do Norte;-\nSanta Cruz;A\n",
            [GUARULHOS, SANTA_CRUZ],
        ),
        ("Município;Grupo\nNatal;A\nParaná;-\nCuritiba;A\n", [NATAL, "4106902"]),
        ("UF;Município;Grupo\nPB;João Pessoa;A\n;Santa Cruz;A\n", ["2507507", "2513208"]),
        ("UF;Município;Grupo\nParaiba (PB);Santa Cruz;A\n", ["2513208"]),
    ],
)
def test_headings_and_merged_cells_give_the_state(saved, content, areas):
    run = [SAO_PAULO, GUARULHOS, NATAL, SANTA_CRUZ, "2408607"]
    assert read_columns(saved(content), *GROUPS, run)["area"].tolist() == areas


def test_a_capital_that_could_be_a_heading_is_pointed_out(saved, caplog):
    read_columns(saved("area;group\nSão Paulo;A\n351880;A\n"), *GROUPS, [SAO_PAULO, GUARULHOS])
    assert "row 2: São Paulo is read as the municipality" in caplog.text


@pytest.mark.parametrize(
    "foot",
    [
        "Fonte: CAERN\nAno;2024",
        "Notas:\nNatal;inclui a zona norte",
        "Obs.: incluído em 2024;x\nFonte - CAERN;2024",
        "Notas:\n1;Inclui a zona rural",
        "Total;\nFonte: CAERN",
    ],
)
def test_a_foot_of_several_cells_is_not_a_row(saved, foot):
    path = saved(f"area;group\n240810;A\n{foot}\n")
    assert read_columns(path, *GROUPS, [NATAL]).values.tolist() == [[NATAL, "A"]]


@pytest.mark.parametrize("rows", ["2030;1,5%", ";(%)\n2030;1,5"])
def test_a_rate_per_thousand_is_not_taken_in_percent(saved, rows):
    with pytest.raises(InputError, match="birth_rate.* cannot be in percent"):
        read_columns(
            saved(f"ano;natalidade\n{rows}\n"), {"year": "integer", "birth_rate": "number"}
        )


def test_a_workbooks_errors_mixed_percentages_and_other_sheets_are_named(tmp_path, caplog):
    with xlsxwriter.Workbook(path := tmp_path / "groups.xlsx") as book:
        sheet = book.add_worksheet()
        rows = [["area", "group", "share (%)"], ["Hill", "A", 0.5], ["Port", "A", 80], ["Bay", "A"]]
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        sheet.write_formula("C4", "=1/0", None, "#DIV/0!")
        book.add_worksheet("More").write_row(0, 0, ["Cape", "B"])
    read_columns(path, *GROUPS)
    for words in ("as a blank in cell C4", "0.5 is read as 0.5%", "the sheet More lacks"):
        assert words in caplog.text


@pytest.mark.parametrize("order", ["area", "name"])
@pytest.mark.parametrize(
    "run", [["RJ"], ["RN"], ["GO", "TO", "SP"], ["PR", "RN", "ES", "MG", "PB"]]
)
def test_a_national_list_of_names_and_states_loses_none_of_the_run(order, run):
    table = register().reset_index().sort_values(order)
    ours = table["area"][table["state"].isin(run)]
    file = table[["state", "name"]].set_axis(["UF", "Município"], axis=1).assign(grupo="A")
    found = read_columns(file, *GROUPS, ours)["area"]
    assert found[found.isin(ours)].tolist() == ours.tolist()
