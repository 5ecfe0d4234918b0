"""The command ``reproduce``."""

from municipop.cli import shared
from municipop_tables import journal


def reproduce(out: shared.Out) -> None:
    """Redo every published table, figure and claim, and write how close each comes."""
    from municipop.backtest import ledger
    from municipop.record import record
    from municipop_tables.write import check_destination, write_table

    check_destination(out)
    with journal.keep() as said:
        rows = ledger.reproduce().rows
    rows.attrs["record"] = record("reproduce", {}, said)
    write_table(rows, out)
    counts = ", ".join(
        f"{count} {status}" for status, count in rows["status"].value_counts().items()
    )
    journal.note(f"Wrote {len(rows)} rows to {out}: {counts}.")
