"""What an outlook says, as MyST sentences that hold whichever way its figures run."""

from typing import NamedTuple

import numpy as np

from municipop.methods.arrays import Integers, ratio
from municipop.outlook.phrases import SAME, about, compared, joined, named, part_of, percent
from municipop.outlook.results import INTERVAL, METHOD, Outlook
from municipop.plots.style import METHOD_NAMES
from municipop.projection.population import METHODS
from municipop_press.myst import plain

SMALL = 5_000  # people


class Terms(NamedTuple):
    """What a page calls its areas, all of them together, and their control."""

    area: str
    areas: str
    whole: str
    control: str


def terms(outlook: Outlook) -> Terms:
    inputs = outlook.inputs
    control = f"IBGE's {inputs.revision} revision" if inputs.revision else "the control"
    if inputs.state is None:
        return Terms("area", "areas", "the whole territory", control)
    whole = "the district" if inputs.state == "DF" else "the state"
    return Terms("municipality", "municipalities", whole, control)


def sentence(text: str) -> str:
    return text[0].upper() + text[1:]


def course(years: Integers, people: Integers) -> str:
    """The shape of a path, in words that follow "the population"."""
    start, end = people[0], people[-1]
    if np.ptp(people) <= SAME * start:
        return f"hardly changes, and stands at {end:,} in {years[-1]}"
    top, bottom = people.argmax(), people.argmin()
    peaks, dips = 0 < top < len(people) - 1, 0 < bottom < len(people) - 1
    if peaks and (not dips or top > bottom):
        turn, rises = f"peaks at {people[top]:,} in {years[top]} and then ", False
    elif dips:
        turn, rises = f"is lowest in {years[bottom]}, at {people[bottom]:,}, and then ", True
    else:
        turn, rises = "", end > start
    still = "still " if rises != (end > start) and abs(end - start) > SAME * start else ""
    return (
        f"{turn}{'rises' if rises else 'falls'} to {end:,} in {years[-1]}, "
        f"{still}{compared(end, start)} {years[0]}"
    )


def whole(outlook: Outlook) -> str:
    """The census, and the path that the control gives the larger area."""
    inputs, say = outlook.inputs, terms(outlook)
    people = outlook.totals.sum(axis=1)
    counted = round(inputs.later.sum())
    name = "the Federal District" if inputs.state == "DF" else inputs.state and inputs.label
    if outlook.size > 1:
        place = f"the {outlook.size:,} {say.areas}" + (f" of {name}" if name else "")
    else:
        only = plain(outlook.areas["name"].iloc[0])
        place = f"{name}, whose one {say.area} is {only}" if name else f"{only}, the only area"
    start = (
        f"{sentence(say.control)} starts from the same figure. In it"
        if people[0] == counted
        else f"{sentence(say.control)} has {people[0]:,} on 1 July of that year. From there"
    )
    return (
        f"The {outlook.base} census counted {counted:,} people in {place}. "
        f"{start} the population {course(outlook.years, people)}."
    )


def parts(outlook: Outlook) -> str:
    """How the blend shares that path out."""
    say, areas = terms(outlook), outlook.areas
    if outlook.size == 1:
        return (
            f"With one {say.area} there is nothing to share out. Every method returns "
            f"{say.control} unchanged, so this page has no ranking, no comparison of methods and "
            "no interval. That is not certainty: our intervals measure only the error of sharing "
            "out. With counts of your own, you can {ref}`project smaller areas <own_data>`."
        )
    losing, gaining = (areas["end"] < areas["start"]).sum(), (areas["end"] > areas["start"]).sum()
    count, how = (losing, "fewer") if losing else (gaining, "more")
    largest, last = areas.loc[areas["start"].idxmax()], areas.loc[areas["end"].idxmax()]
    before, after = (percent(largest[x] / areas[x].sum()) for x in ("start", "end"))
    steady = f"stays {after}" if after.startswith("under") else f"stays near {after}"
    share = steady if before == after else f"goes from {before} to {after}"
    overtaken = "" if last["end"] == largest["end"] else f" {plain(last['name'])} overtakes it."
    return (
        f"We share that total out with {{ref}}`the blend <blend>`. By {outlook.horizon}, "
        f"**{part_of(count, outlook.size, say.areas)} {'has' if count < 2 else 'have'} {how} "
        f"people** than in {outlook.base}. The largest, {plain(largest['name'])}, goes from about "
        f"{about(largest['start'])} to {about(largest['end'])} ({INTERVAL}% interval: "
        f"{about(largest['low'])} to {about(largest['high'])}). Its share of {say.whole} "
        f"{share}.{overtaken}"
    )


def direction(outlook: Outlook) -> str:
    """For how many areas the interval settles the sign of the change."""
    say, areas = terms(outlook), outlook.areas
    above, below = (areas["low"] > areas["start"]).sum(), (areas["high"] < areas["start"]).sum()
    open_ended = outlook.size - above - below
    subject = f"The {INTERVAL}% interval for {outlook.horizon}"
    if open_ended == outlook.size:
        return (
            f"{subject} includes the population of {outlook.base} in every {say.area}. "
            "Any of them could end larger or smaller than it began."
        )
    rest = f" The other {open_ended:,} could end larger or smaller than they began."
    rest = {0: "", 1: " The remaining one could go either way."}.get(open_ended, rest)
    side, count = ("above", above) if above else ("below", below)
    other_side = f", and wholly below it in {below:,}" if above and below else ""
    return (
        f"{subject} lies wholly {side} the population of {outlook.base} in "
        f"{part_of(count, outlook.size, say.areas)}{other_side}.{rest}"
    )


def ages(outlook: Outlook) -> str:
    say, base, horizon = terms(outlook), outlook.base, outlook.horizon
    ends = [0, -1]
    old, school, totals = outlook.old[ends], outlook.school[ends], outlook.totals[ends]
    shares, pupils = old.sum(axis=1) / totals.sum(axis=1), school.sum(axis=1)
    text = (
        f"People aged {outlook.old_age} and over are {percent(shares[0])} of {say.whole} in "
        f"{base} and {percent(shares[1])} in {horizon}. People of school age, taken here as "
        f"5 to 19, number about {about(pupils[1])} in {horizon}, "
        f"{compared(pupils[1], pupils[0])} {base}."
    )
    gap = np.sign(outlook.old.sum(axis=1) - outlook.school.sum(axis=1))
    if gap[0] <= 0 < gap[-1]:
        year = outlook.years[np.flatnonzero(gap <= 0)[-1] + 1]
        text += f" By {year} the older group is the larger."
    if outlook.size == 1:
        return text
    fewer = int((school[1] < school[0]).sum())
    text += f"\n\nThe school-age population falls in {part_of(fewer, outlook.size, say.areas)}."
    aged = ratio(old[1], totals[1], empty=np.nan)
    youngest, oldest = np.nanargmin(aged), np.nanargmax(aged)
    if percent(aged[youngest]) != percent(aged[oldest]):
        names = outlook.areas["name"]
        text += (
            f" In {horizon} the share aged {outlook.old_age} and over runs from "
            f"{percent(aged[youngest])} in {plain(names.iloc[youngest])} to "
            f"{percent(aged[oldest])} in {plain(names.iloc[oldest])}."
        )
    return text


def methods(outlook: Outlook) -> str:
    say, start = terms(outlook), outlook.totals[0]
    ends = np.array([path[-1] for path in outlook.methods.values()])
    agree = int(((ends > start).all(axis=0) | (ends < start).all(axis=0)).sum())
    spread = np.median(ratio(np.ptp(ends, axis=0), ends[0])[ends[0] > 0])
    text = (
        f"The methods share out the same total. They agree on the direction of change to "
        f"{outlook.horizon} in {part_of(agree, outlook.size, say.areas)}. In the median "
        f"{say.area}, the gap between the highest and the lowest result is {percent(spread)} of "
        f"the {METHOD}'s. They all read the same two censuses, so agreement is no proof."
    )
    if absent := [METHOD_NAMES[x] for x in METHODS if x not in outlook.methods]:
        why = "" if outlook.old_age else ": cohort methods need five-year ages"
        text += f" {joined(absent)} cannot run on these data{why}."
    return text


def households(outlook: Outlook) -> str:
    assert outlook.households is not None
    say, base, horizon = terms(outlook), outlook.base, outlook.horizon
    homes, people = outlook.households[[0, -1]], outlook.totals[[0, -1]]
    count = homes.sum(axis=1)
    before, after = (f"{size:.1f}" for size in people.sum(axis=1) / count)
    size = f"stays near {after}" if before == after else f"goes from {before} to {after}"
    text = (
        f"{sentence(say.whole)} has about {about(count[1])} households in {horizon}, "
        f"{compared(count[1], count[0])} {base}. The average household {size} people."
    )
    losing = people[1] < people[0]
    gaining = losing & (homes[1] > homes[0])
    if gaining.sum() > 1:
        text += (
            f" Households increase in {part_of(gaining.sum(), losing.sum(), say.areas)} "
            "that lose people."
        )
    elif gaining.any() and outlook.size > 1:
        only = named(list(outlook.areas["name"][gaining]))
        text += f" {only} gains households while it loses people."
    return (
        text
        + " These figures follow {ref}`the household method <households>` and have no interval."
    )
