"""What a reader should know about the data behind one page."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from municipop.data import boundaries, revisions
from municipop.data.censuses import census_totals
from municipop.errors import SourceUnavailable
from municipop.methods.arrays import ratio
from municipop.outlook.phrases import SAME, about, named, part_of, percent
from municipop.outlook.results import INTERVAL, Outlook, growth
from municipop.outlook.words import SMALL, sentence, terms
from municipop.projection.constants import vintage_for
from municipop.projection.intervals import HORIZONS
from municipop_press.myst import with_options

REDRAWN = 0.05  # of an area's earlier count, moved by a change of boundary
ABRUPT = 3.0  # points a year between an area's growth and the whole's
TOO_NARROW = ("1", "5")  # codes of the North and the Centre-West; see the blend's chapter


def cautions(outlook: Outlook) -> list[str]:
    """MyST paragraphs, each under a few bold words; only those that apply."""
    method = outlook.said["method"]
    checks: dict[str, Callable[[Outlook], str]] = {
        "The files": lambda _: reported(outlook, outlook.said["input"].warnings),
        "Census and control": _coverage,
        "Boundaries": _boundaries,
        "Abrupt change": _abrupt,
        "Small places": _small,
        "Sex and age": lambda _: reported(outlook, method.warnings + method.notes),
        "What the intervals leave out" if outlook.size > 1 else "Uncertainty": _left_out,
    }
    return [f"**{title}.** {text}" for title, check in checks.items() if (text := check(outlook))]


def reported(outlook: Outlook, messages: list[str]) -> str:
    """Messages of the journal as Markdown, less the name of the page's own territory."""
    bare = (message.removeprefix(f"{outlook.inputs.label}: ") for message in messages)
    return " ".join(
        with_options(short if short == whole else sentence(short))
        for short, whole in zip(bare, messages, strict=True)
    )


def _coverage(outlook: Outlook) -> str:
    inputs, say = outlook.inputs, terms(outlook)
    counts = np.array([inputs.earlier.sum(), inputs.later.sum()])
    before, now = inputs.control_totals(np.array(inputs.dates)) / counts - 1
    if abs(now) < SAME:
        return ""

    def apart(excess: float) -> str:
        return f"{percent(excess)} {'above' if excess > 0 else 'below'}"

    earlier = inputs.census_years[0]
    also = f" and {apart(before)} that of {earlier}" if earlier >= inputs.control_years[0] else ""
    scaled = (
        f"We scale every {say.area}'s count to it, although the true gap surely varies from place "
        "to place. Past growth is measured between the scaled counts."
        if outlook.size > 1
        else "We follow it, not the count."
    )
    return (
        f"{sentence(say.control)} is {apart(now)} the count of {outlook.base}{also}. "
        f"{scaled} The figures for {outlook.base} on this page are not the census's."
    )


def _boundaries(outlook: Outlook) -> str:
    inputs, names = outlook.inputs, outlook.areas["name"]
    earlier, later = inputs.census_years
    if inputs.state is None:
        return ""
    sentences = []
    if not inputs.own.people:
        counted = census_totals(earlier).reindex(names.index).to_numpy()
        moved = np.abs(inputs.earlier.sum(axis=(1, 2)) / counted - 1)
        if (new := np.isnan(counted)).any():
            sentences.append(
                f"The {earlier} census did not count {named(list(names[new]))} separately. We "
                "rebuild that count from the parent municipalities."
            )
        if (redrawn := np.flatnonzero(moved > REDRAWN)).size:
            most_first = redrawn[np.argsort(-moved[redrawn], kind="stable")]
            sentences.append(
                f"On the boundaries of {later}, the count of {earlier} changes by more than "
                f"{REDRAWN:.0%} in {named(list(names.iloc[most_first]))}. Only totals are known "
                "for such moves, so the ages of those who moved are inferred."
            )
    new_town = "5101837"
    parents = [x for x in boundaries.CREATED_AFTER_2022[new_town] if x in names.index]
    if parents and new_town not in names.index:
        sentences.append(
            "Boa Esperança do Norte became a municipality in 2025 and has no row here. Its people "
            f"are in those of {named(list(names[parents]))}."
        )
    return " ".join(sentences)


def _abrupt(outlook: Outlook) -> str:
    inputs, areas = outlook.inputs, outlook.areas
    earlier, later = inputs.adjusted_totals()
    overall = growth(earlier.sum(), later.sum(), inputs.gap)
    excess = (areas["past_growth"] - overall).abs()
    abrupt = areas["name"][
        excess[excess > ABRUPT].sort_values(ascending=False, kind="stable").index
    ]
    if abrupt.empty:
        return ""
    return (
        f"Between the censuses, growth was more than {ABRUPT:.0f} percentage points a year above "
        f"or below that of {terms(outlook).whole} in {named(list(abrupt))}. A mine, a dam, a new "
        "suburb or a miscount can do that, and no method here knows which it was or whether it "
        "will last."
    )


def _small(outlook: Outlook) -> str:
    small = int((outlook.areas["start"] < SMALL).sum())
    if not small or outlook.size == 1:
        return ""
    ages = ", and single age groups are rougher still" if outlook.people.shape[3] > 1 else ""
    return (
        f"{sentence(part_of(small, outlook.size, terms(outlook).areas))} "
        f"{'has' if small == 1 else 'have'} under {SMALL:,} people. One employer can change the "
        f"future of such a place{ages}."
    )


def _left_out(outlook: Outlook) -> str:
    say = terms(outlook)
    text = f"We take {say.control} as given, and it will be wrong too.{_other_revision(outlook)}"
    if outlook.size == 1:
        return text
    if outlook.inputs.state is None:
        text += (
            f" The {INTERVAL}% intervals come from past errors for Brazil's municipalities. Your "
            "areas may be steadier or far less steady."
        )
    elif outlook.areas.index[0].startswith(TOO_NARROW):
        text += (
            " The intervals do not allow for region, and in this part of Brazil they "
            "{ref}`proved too narrow <blend-intervals>` when tested on the census of 2022."
        )
    tested = HORIZONS[vintage_for(outlook.base)][1]
    if outlook.horizon - outlook.base > tested:
        text += (
            f" Errors were measured up to {tested} years after a census, so the intervals after "
            f"{outlook.base + tested} are extrapolated."
        )
    return f"{text} {reported(outlook, outlook.said['interval'].warnings)}".strip()


def _other_revision(outlook: Outlook) -> str:
    """How far the nearest other revision is from this one: a hint of the control's own error."""
    ours = outlook.inputs.revision
    if ours is None:
        return ""
    other = max(x for x in revisions.REVISIONS if x != ours)
    with suppress(SourceUnavailable):
        table = revisions.all_states(other)
        year = min(outlook.horizon, int(table["year"].max()))
        if year in outlook.years:
            rows = (table["year"] == year) & (table["state"] == outlook.inputs.state)
            theirs = table["population"][rows].sum()
            excess = float(ratio(theirs, outlook.totals[outlook.years == year].sum())) - 1
            return (
                f" For {year}, the {other} revision has {about(theirs)} people here, "
                f"{percent(excess)} {'more' if excess > 0 else 'fewer'}."
            )
    return ""
