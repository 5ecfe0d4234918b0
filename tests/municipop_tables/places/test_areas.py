"""Codes, names and totals. The places are real and the counts are made up."""

import pytest

from municipop import InputError
from municipop_tables.brazil import register


def of_2010(result):
    return {area: people for (area, year), people in result[0].items() if year == 2010}


def test_codes_of_seven_and_six_digits_and_floats_are_one_series(read):
    counts, _ = read("cod,ano,pop\n5300108,2000,5\n530010,2010,6\n530010.0,2022,7\n")
    assert counts == {("5300108", 2000): 5, ("5300108", 2010): 6, ("5300108", 2022): 7}


def test_codes_that_break_the_check_digit_are_looked_up(read):
    assert of_2010(read("cod,2010\n220191,5\n311783,6\n")) == {"2201919": 5, "3117836": 6}


@pytest.mark.parametrize(
    "content",
    [
        "UF;COD. UF;COD. MUNIC;NOME DO MUNICÍPIO;2010\nRN;24;01701;Bom Jesus;5\n"
        "PI;22;1903;Bom Jesus;6\n",
        "Município;2010\nBom Jesus (RN);5\nBOM JESUS - PI;6\n",
        "Estado;Cidade;2010\nRio Grande do Norte;Bom Jesus;5\nPiaui;Bom Jesus;6\n",
        "Local;2010\nBrasil;11\nNordeste;11\nRio Grande do Norte;5\nBom Jesus;5\nPiauí;6\n"
        "Bom Jesus;6\n",
        "Município;2010\nRio Grande do Norte;\nBom Jesus;5\nPiauí;\nBom Jesus;6\n",
        "Município;2010\n24 Rio Grande do Norte;5\n240170 Bom Jesus;5\n220190 Bom Jesus;6\n"
        "Total;11\n",
        "Cód.;Local;2010\n1;Brasil;11\n2;Nordeste;11\n24;Rio Grande do Norte;5\n"
        "2401701;Bom Jesus;5\n2201903;Bom Jesus;6\n",
    ],
)
def test_namesakes_are_told_apart_by_their_state(read, content):
    result = read(content)
    assert of_2010(result) == {"2401701": 5, "2201903": 6}
    assert "Warning" not in result[1]


def test_a_name_of_several_municipalities_is_refused(read):
    with pytest.raises(
        InputError, match=r"row 3: Bom Jesus is the name of \d municipalities.*\(UF\)"
    ):
        read("Município,2010\nManaus,9\nBom Jesus,5\nCuritiba,8\n")


def test_bare_names_of_one_state(read):
    assert of_2010(read("Município,2010\nMossoró,9\nBom Jesus,5\n")) == {"2408003": 9, "2401701": 5}


def test_municipalities_that_bear_a_states_name(read):
    rows = "São Paulo,30\nSantos,10\nSão Paulo,20\nRio Grande do Norte,9\n"
    rows += "Espírito Santo,2\nNatal,4\nParaná,3\nParaná,7\nCuritiba,7\n"
    result = read(f"Local,2010\n{rows}")
    assert of_2010(result) == {
        "3548500": 10,
        "3550308": 20,
        "2403509": 2,
        "2408102": 4,
        "2408607": 3,
        "4106902": 7,
    }
    assert "Warning" not in result[1]


def test_a_capital_among_its_neighbours_is_not_its_state(read):
    counts = of_2010(read("Município,2010\nRio de Janeiro,60\nNiterói,5\nMaricá,2\n"))
    assert counts == {"3304557": 60, "3303302": 5, "3302700": 2}


def test_other_spellings_are_matched_and_said(read):
    result = read(
        "Município,2010\nMoji Mirim (SP),1\nEmbu (SP),2\nSanta Barbara do Oeste (SP),3\n"
        "Santos (SP),4\n"
    )
    assert of_2010(result) == {"3530805": 1, "3515004": 2, "3545803": 3, "3548500": 4}
    assert "Warning: export.csv: read Moji Mirim (SP) as Mogi Mirim" in result[1]


def test_a_municipality_newer_than_the_register_is_kept(read):
    result = read("cod,2010\n2408102,5\n2402006,6\n2499901,7\n510183,8\n")
    assert of_2010(result) == {"2408102": 5, "2402006": 6, "2499901": 7, "5101837": 8}
    assert "not in the register of municipalities, and kept as given: 2499901" in result[1]


def test_unknown_municipality_is_no_area_but_counts_towards_the_total(read):
    result = read(
        "Município;2010\n240810 Natal;50\n240200 Caicó;20\n240000 Município ignorado - RN;7\n"
        "Total;77\n"
    )
    assert of_2010(result) == {"2408102": 50, "2402006": 20}
    assert "(7 people in 2010): set aside, as rows whose area is unknown" in result[1]
    assert "differs" not in result[1]


def test_a_dash_for_a_whole_municipality_means_that_it_did_not_exist(read):
    counts, said = read("Município;2000;2010\n240615 Jundiá;-;3\n240810 Natal;7;8\n")
    assert counts == {("2406155", 2010): 3, ("2408102", 2000): 7, ("2408102", 2010): 8}
    assert "Jundiá" in said
    assert read("Setor;2000;2010\nA;-;3\nB;7;8\n")[0]["A", 2000] == 0


def test_districts_under_their_municipality(read):
    result = read(
        "Cód.,Município e Distrito,2010\n2402006,Caicó (RN),9\n240200605,Caicó,7\n"
        "240200610,Laginhas,2\n"
    )
    assert of_2010(result) == {"240200605": 7, "240200610": 2}
    assert "Warning" not in result[1]


def test_mesoregions_are_checks(read):
    result = read(
        "Cód.,Local,2010\n2404,Leste Potiguar (RN),90\n2408102,Natal (RN),50\n"
        "2403251,Parnamirim (RN),30\n"
    )
    assert of_2010(result) == {"2408102": 50, "2403251": 30}
    assert (
        "row 2: Leste Potiguar (RN), 2010 is 90 and differs from the sum of its areas, 80"
        in result[1]
    )


@pytest.mark.parametrize(
    "labels",
    [
        ["Norte", "Sul", "Centro"],
        ["007", "7", "07"],
        ["NA", "None", "-"],
        ["Santarém", "Lagoa", "Faro"],
        ["=1+1", "<b>", "#x"],
        ["東京", "Київ", "Côte"],
        ["1.1", "1.10", "1.2"],
        ["Brasil", "Acre", "Fonte Nova"],
        ["Fonte Grande", "Notas Altas", "Todos os Santos"],
    ],
    ids=lambda x: x[0],
)
def test_any_label_will_do_for_ones_own_areas(read, labels):
    rows = "".join(f"{label},2010,{n}\n" for n, label in enumerate(labels, start=4))
    assert of_2010(read(f"area,year,population\n{rows}")) == dict(
        zip(labels, [4, 5, 6], strict=True)
    )


def test_an_area_in_square_kilometres_is_no_label(read):
    assert of_2010(
        read("Bairro;Área;População 2010;Densidade\nSé;2,1;500;238\nBrás;3,5;700;200\n")
    ) == {"Sé": 500, "Brás": 700}


def test_a_row_number_is_no_code(read):
    counts, _ = read("id,name,year,population\n1,A,2010,5\n2,B,2010,6\n3,A,2020,7\n4,B,2020,8\n")
    assert counts["A", 2020] == 7


def test_the_same_neighbourhood_name_in_two_towns(read):
    counts = of_2010(read("Município,Bairro,2010\nNatal,Centro,5\nNatal,Tirol,6\nCaicó,Centro,7\n"))
    assert counts == {"Centro (Natal)": 5, "Tirol": 6, "Centro (Caicó)": 7}


@pytest.mark.parametrize(
    "rows",
    [
        "A,1203\nB,2301\nC,507\nD,608\nTotal,4619",
        "Kent,4619\nA,1203\nB,2301\nC,507\nD,608",
        "Kent,4619\nEast,3504\nA,1203\nB,2301\nWest,1115\nC,507\nD,608",
        "A,1203\nB,2301\nEast,3504\nC,507\nD,608\nWest,1115",
        "A,1203\nB,2301\nSubtotal,3504\nC,507\nD,608\nSubtotal,1115\nTOTAL GERAL,4619",
        "A,1203\nB,2301\nC,507\nD,608\n,4619",
    ],
)
def test_totals_are_never_counted_twice(read, rows):
    result = read(f"district,2010\n{rows}\n")
    assert of_2010(result) == {"A": 1203, "B": 2301, "C": 507, "D": 608}
    assert "differs" not in result[1]


@pytest.mark.parametrize("label", ["Total", "North", ""])
def test_a_regions_own_row(read, label):
    result = read(f"region,area,2010\nNorth,{label},11\nNorth,A,5\nNorth,B,6\nSouth,C,7\n")
    assert of_2010(result) == {"A": 5, "B": 6, "C": 7}
    assert "differs" not in result[1]


def test_a_total_that_its_areas_fall_short_of(read):
    assert (
        "Warning: export.csv, row 4: Total, 2010 is 20 and differs"
        in read("ward,2010\nA,5\nB,6\nTotal,20\n")[1]
    )


def test_codes_rounded_by_a_spreadsheet_are_refused(read):
    with pytest.raises(InputError, match="row 2: a spreadsheet has rounded the code"):
        read("setor;2010\n2,40810E+14;5\n2,40811E+14;6\n")


def test_one_state_can_be_kept(read):
    assert of_2010(read("cod,2010\n2408102,5\n2507507,6\n", state="PB")) == {"2507507": 6}


@pytest.mark.parametrize("codes", [("2.408.102", "2.402.006"), ("2,408102E+06", "2,402006E+06")])
def test_codes_that_a_spreadsheet_has_formatted(read, codes):
    assert of_2010(read("cod;2010\n{};5\n{};6\n".format(*codes))) == {"2408102": 5, "2402006": 6}


def test_a_first_row_with_no_code_and_a_count_like_a_year_is_no_header(read):
    counts = of_2010(read("cod,municipio,2010\n,Viçosa,1822\n2408102,Natal,5\n2402006,Caicó,6\n"))
    assert counts == {"2414902": 1822, "2408102": 5, "2402006": 6}


@pytest.mark.parametrize("state", ["RN", "PB", "MG", "TO", "SP", "GO"])
def test_a_states_bare_names_include_those_that_are_also_a_states(read, state):
    names = register().query("state == @state")["name"]
    people = {code: 1000 + number**2 for number, code in enumerate(names.index)}
    rows = "".join(f"{name};{people[code]}\n" for code, name in names.items())
    assert of_2010(read(f"Município;2010\n{rows}")) == people
