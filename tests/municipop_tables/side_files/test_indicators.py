"""Series of births, deaths, voters and the user's own. Places are real and counts made up."""

import pandas as pd
import pytest

from municipop_tables import journal
from municipop_tables.errors import InputError, MissingYear
from municipop_tables.read import read_indicator

NATAL, CAICO = "2408102", "2402006"


def never():
    raise AssertionError("the court's codes are not needed")


@pytest.fixture
def series(saved):
    def run(content, name, codes=never):
        source = saved(content, encoding="latin-1") if isinstance(content, str) else content
        with journal.keep(quiet=True) as said:
            table = read_indicator(source, name, electoral_codes=codes)
        assert list(table) == ["area", "year", "value"]
        values = {(area, year): value for area, year, value in table.to_numpy().tolist()}
        return values, "\n".join(said.notes), "\n".join(said.warnings), table.attrs

    return run


def tabnet(title, period, rows):
    return f" {title}\n{period}\n{rows} Fonte: inventada\n Nota:\n 1. Dados de 2024, 2025.\n"


def test_tabnet_with_years_across(series):
    rows = (
        '"Município";"2023";"2024";"Total"\n" MUNICIPIO IGNORADO - RN";3;-;3\n'
        '"240200 CAICO";700;-;700\n"240810 NATAL";9000;8800;17800\n"Total";9703;8800;18503\n'
    )
    title = "Nascim p/resid.mãe por Município e Ano do nascimento"
    values, _, warned, attrs = series(tabnet(title, "Período:2023-2024", rows), "births")
    assert values == {
        (CAICO, 2023): 700,
        (CAICO, 2024): 0,
        (NATAL, 2023): 9000,
        (NATAL, 2024): 8800,
    }
    assert "IGNORADO - RN (3 births in 2023)" in warned and "\n" not in warned
    assert attrs == {"origin": "export.csv", "municipal_election": False}


@pytest.mark.parametrize(
    "rows",
    [
        '"Município";"Óbitos_p/Residênc"\n"240200 CAICO";500\n"240810 NATAL";6000\n"Total";6500\n',
        '"Município";"Masc";"Fem";"Ign";"Total"\n"240200 CAICO";300;200;-;500\n'
        '"240810 NATAL";3100;2899;1;6000\n"Total";3400;3099;1;6500\n',
    ],
)
def test_tabnet_with_one_year_in_the_title(series, rows):
    title = "Óbitos p/Residênc por Município"
    values, _, warned, _ = series(tabnet(title, "Período:2023", rows), "deaths")
    assert (values, warned) == ({(CAICO, 2023): 500, (NATAL, 2023): 6000}, "")
    with pytest.raises(InputError, match="adds up the years 2022-2023"):
        series(tabnet(title, "Período:2022-2023", rows), "deaths")
    with pytest.raises(InputError, match="counts deaths, not births"):
        series(tabnet(title, "Período:2023", rows), "births")
    for part in ("Capítulo CID-10: II. Neoplasias\nPeríodo:2023", "Período:Jan-Jun/2023"):
        assert "all deaths of a year" in series(tabnet(title, part, rows), "deaths")[2]
    by_place = tabnet("Óbitos p/Ocorrênc por Município", "Período:2023", rows)
    assert "place of residence" in series(by_place, "deaths")[2]


@pytest.mark.parametrize(
    "content",
    [
        "area,year,value\n007,2011,50\n007,2021,60.5\nK2,2011,\nK2,2021,80\n",
        "code;ano;schools;Pupils\n007;2011;1;50\n007;2021;1;60,5\nK2;2011;2;NA\nK2;2021;2;80\n",
        ",area,name,year,v1\n0,007,A,2011,50\n1,007,A,2021,60.5\n2,K2,B,2021,80\n",
        "district,2011,2021\n007,50,60.5\nK2,,80\n",
        "area,pupils_2011,schools_2011,pupils_2021,schools_2021\n007,50,1,60.5,1\nK2,...,2,80,2\n",
    ],
)
def test_ones_own_series_in_which_blank_is_unknown(series, content):
    values, _, warned, _ = series(content, "pupils")
    assert (values, warned) == ({("007", 2011): 50, ("007", 2021): 60.5, ("K2", 2021): 80}, "")


def test_a_frame(series):
    frame = pd.DataFrame({"area": [240810], "year": [2024], "value": [5]})
    assert series(frame, "meters")[0] == {(NATAL, 2024): 5}


def test_refusals_advise_no_option_that_cannot_reach_the_file(series):
    with pytest.raises(InputError, match="which column holds pupils.*'a', 'b'.*Head it `value`"):
        series("area,year,a,b\nA,2020,1,2\n", "pupils")
    with pytest.raises(MissingYear, match=r"Add a column `year`\.$"):
        series("area,value\nA,1\n", "pupils")
    with pytest.raises(InputError, match=r"no column of areas. Head it `area`\.$"):
        series("year,value\n2020,1\n", "pupils")


COURT = {"17612": NATAL, "16390": CAICO}
HEADER = (
    "ANO_ELEICAO;NM_TIPO_ELEICAO;NR_TURNO;SG_UF;CD_MUNICIPIO;NM_MUNICIPIO;NR_ZONA;DS_CARGO;"
    "QT_APTOS;QT_COMPARECIMENTO;ST_VOTO_EM_TRANSITO\n"
)


def court(office, voters, year=2026, turn=1, kind="Eleição Ordinária"):
    zones = ['"17612";"NATAL";1', '"17612";"NATAL";2', '"016390";"CAICÓ";25']
    return "".join(
        f'{year};"{kind}";{turn};"RN";{zone};"{office}";999;{count};"N"\n'
        for zone, count in zip(zones, voters, strict=True)
    )


OF_STATE = court("Deputado Estadual", (98, 199, 40)) + court("Governador", (99, 200, 40))
PRESIDENT = court("Presidente", (100, 200, 41)) + court("Presidente", (1, 2, 3), turn=2)


def test_a_general_election_counts_each_voter_once(series):
    others = (
        '2026;"Eleição Ordinária";1;"ZZ";"29955";"LISBOA";1;"Presidente";999;70;"N"\n'
        '2026;"Eleição Ordinária";1;"RN";"17612";"NATAL";1;"Presidente";9;7;"S"\n'
        '2026;"Eleição Ordinária";1;"RN";"11111";"NOVA";9;"Presidente";999;55;"N"\n'
    ) + court("Presidente", (5, 5, 5), kind="Eleição Suplementar")
    content = HEADER + OF_STATE + PRESIDENT + others + PRESIDENT
    values, noted, warned, attrs = series(content, "turnout", lambda: COURT)
    assert values == {(NATAL, 2026): 300, (CAICO, 2026): 41}
    assert "77 voters abroad or in transit" in noted and "NOVA 11111 (55 voters)" in warned
    assert not attrs["municipal_election"]


def test_a_states_file_has_no_president(series):
    values, noted, warned, _ = series(HEADER + OF_STATE, "turnout", lambda: COURT)
    assert (values, warned) == ({(NATAL, 2026): 299, (CAICO, 2026): 40}, "")
    assert "Governador" in noted


def test_a_municipal_election_is_flagged(series):
    rows = court("Vereador", (7, 8, 9), 2024) + court("Prefeito", (7, 8, 9), 2024)
    values, _, warned, attrs = series(HEADER + rows, "turnout", lambda: COURT)
    assert values == {(NATAL, 2024): 15, (CAICO, 2024): 9}
    assert attrs["municipal_election"] and "not comparable" in warned


@pytest.mark.parametrize(
    ("content", "name", "complaint"),
    [
        (HEADER + PRESIDENT, "births", "counts voters, not births"),
        (HEADER + court("Presidente", (1, 2, 3), turn=2), "turnout", "no first round"),
        (HEADER + PRESIDENT + court("Presidente", (1, 2, 3)), "turnout", "row 8.*given twice"),
        (HEADER.replace("COMPARECIMENTO", "VOTOS") + PRESIDENT, "turnout", "detalhe_votacao"),
    ],
    ids=range(4),
)
def test_files_of_the_court_that_cannot_serve(series, content, name, complaint):
    with pytest.raises(InputError, match=complaint):
        series(content, name, lambda: COURT)
