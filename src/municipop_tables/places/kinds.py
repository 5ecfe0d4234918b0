"""The kinds of place that a row can be about."""

AREA = "area"  # counted
LARGER = "larger"  # Brazil, a region or a state; its `area` is the start of its members' codes
TOTAL = "total"  # of the table, or of a part of it
UNKNOWN = "unknown"  # people whose municipality is not known
