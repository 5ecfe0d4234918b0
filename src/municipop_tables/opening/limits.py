"""How much the reader takes. Brazil's census tracts by sex and age fit within each limit."""

from municipop_tables.errors import InputError

FILE_BYTES = 5_000_000_000
CELLS = 500_000_000
COLUMNS = 16_384
WORKBOOK_BYTES = 2_000_000_000  # unpacked
WORKBOOK_CELLS = 50_000_000
WORKBOOK_TEXT = 1_000_000_000  # bytes, with a shared text counted in each cell that shows it
COMBINATIONS = 200_000_000  # areas x years x sexes x age labels


def enforce(origin: str, found: int, limit: int, what: str) -> None:
    if found > limit:
        raise InputError(
            f"{origin} is too large: {found:,} {what}, and the limit is {limit:,}. Keep only the "
            "rows and columns that you need, or work on one larger area at a time."
        )
