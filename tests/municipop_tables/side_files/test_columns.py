import pytest

from municipop import InputError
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
