"""The command ``backtest``."""

from municipop.cli import shared
from municipop_tables import journal


def backtest(out: shared.Out) -> None:
    """Score every method against the censuses of 2010 and 2022, by size, region and age."""
    from municipop.backtest.scores import INTERVAL, scores
    from municipop.backtest.trials import REVISION
    from municipop.record import record
    from municipop_tables.write import check_destination, write_table

    check_destination(out)
    with journal.keep() as said:
        table = scores()
    table.attrs["record"] = record("backtest", {"revision": REVISION, "interval": INTERVAL}, said)
    write_table(table, out)
    journal.note(f"Wrote {len(table):,} scores to {out}.")
