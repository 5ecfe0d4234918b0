import pytest

from municipop import read_table
from municipop_tables import journal


@pytest.fixture
def saved(tmp_path):
    """Save text as a file; a list of rows, or a dict of such lists, becomes a workbook."""

    def save(content, name=None, encoding="utf-8"):
        if isinstance(content, str):
            path = tmp_path / (name or "export.csv")
            path.write_bytes(content.encode(encoding))
            return path
        import pandas as pd

        path = tmp_path / (name or "export.xlsx")
        sheets = content if isinstance(content, dict) else {"Tabela": content}
        with pd.ExcelWriter(path, engine="odf" if path.suffix == ".ods" else "xlsxwriter") as book:
            for sheet, rows in sheets.items():
                pd.DataFrame(dict(enumerate(row)) for row in rows).to_excel(
                    book, sheet_name=sheet, header=False, index=False
                )
        return path

    return save


@pytest.fixture
def read(saved):
    """Read content as ({(area, year, sex, age): count}, all that the reader said)."""

    def run(*contents, **options):
        files = [
            x if hasattr(x, "suffix") else saved(x, f"{n}.csv" if n else None)
            for n, x in enumerate(contents)
        ]
        with journal.keep(quiet=True) as said:
            table = read_table(files, **options)
        keys = [key for key in ("area", "year", "sex", "age") if key in table]
        measure = "population" if "population" in table else "households"
        counts = dict(
            zip(table[keys].itertuples(index=False, name=None), table[measure], strict=True)
        )
        return counts, "\n".join([*said.notes, *(f"Warning: {x}" for x in said.warnings)])

    return run
