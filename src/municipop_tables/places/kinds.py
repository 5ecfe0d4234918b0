"""The kinds of place that a row can be about. Only the first is counted."""

from collections.abc import Callable

# Whether a place has a row of the same year, sex and age as any of some others. If not, the two
# may be one place under two labels.
Clash = Callable[[int, list[int]], bool]

AREA = "area"
LARGER = "larger"  # Brazil, a region or a state; its `area` is the start of its members' codes
TOTAL = "total"  # of the table, or of a part of it
SUBTOTAL = "subtotal"  # named like an area, but the sum of others
UNKNOWN = "unknown"  # people whose municipality is not known
ELSEWHERE = "elsewhere"  # an area of a state that is not wanted
STATELESS = "stateless"  # a state is wanted, and this area's cannot be told
UNWANTED = "unwanted"  # any other place that was not asked for; these may overlap
