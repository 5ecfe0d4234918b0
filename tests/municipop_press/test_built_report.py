"""``build --census --control``, from the user's files to the page and the PDF."""

import pandas as pd
from bs4 import BeautifulSoup
from pypdf import PdfReader

from municipop_tables.files import sha256

NAMES = ["=1+1", "<b>Hill</b>", "$x$", "#x", "{ref}`a` | [b](c)"]


def test_a_report_on_own_areas_keeps_their_names_as_text(cli, tmp_path):
    census, control = tmp_path / "my `census` <1>.csv", tmp_path / "$control$.csv"
    people = [400, 600, 900, 1500, 2600, 420, 780, 850, 1750, 2800]
    years = [2011] * 5 + [2021] * 5
    pd.DataFrame({"v1": NAMES * 2, "year": years, "v2": people, "v3": 1}).to_csv(
        census, index=False
    )
    homes = tmp_path / "homes.csv"
    pd.DataFrame({"area": NAMES, "year": 2021, "households": [140, 260, 283, 600, 951]}).to_csv(
        homes, index=False
    )
    control.write_text("year,population\n2011,6000\n2021,6600\n2031,7000\n2036,7123\n")

    out = tmp_path / "report"
    files = ["--census", census, "--control", control, "--households", homes]
    options = ["--column", "area=v1", "--column", "population=v2"]
    status, printed, said = cli("build", *files, *options, "--out", out)

    assert status == 0, said
    page, pdf = printed.splitlines()
    article = BeautifulSoup((out / "html/index.html").read_bytes(), "html.parser").article
    paper = " ".join(sheet.extract_text() for sheet in PdfReader(pdf).pages)
    assert page.endswith("index.html") and not article.select("b, .math")
    for text in (article.text, " ".join(paper.split())):
        assert [name for name in NAMES if name not in text] == []
        assert "7,123" in text and "2,234" in text  # the control's end; the households counted
    assert "censuses of 2011 and 2021 · own control" in paper
    colophon = (out / "html/book/reference/colophon.html").read_text(encoding="utf-8")
    assert sha256(census) in colophon and sha256(homes) in colophon
    assert "2024 revision" not in colophon
