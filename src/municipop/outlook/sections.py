"""The sections that the state pages and the report share. Each shows itself, heading and all."""

import numpy as np
import pandas as pd

from municipop.data import bundled
from municipop.errors import SourceUnavailable
from municipop.methods.arrays import ratio
from municipop.outlook import words
from municipop.outlook.cautions import cautions, reported
from municipop.outlook.phrases import joined
from municipop.outlook.results import INTERVAL, METHOD, Outlook, growth
from municipop.plots import attach, download, figure, prose, table
from municipop.plots import outlook as draw
from municipop.plots.lookup import lookup_data
from municipop.plots.maps import choropleth
from municipop.plots.style import METHOD_NAMES

EXTREMES = 5  # areas listed at each end of the ranking
FEW = 16  # up to this many, all are listed
GROWTH_AHEAD = (-1, -0.5, -0.25, 0, 0.25, 0.5, 1)  # a projection's rates lie closer than a census's
UNITS = "k is a thousand people and M a million."


def summary(outlook: Outlook) -> None:
    prose(f"{words.whole(outlook)}\n\n{words.parts(outlook)}")
    say = words.terms(outlook)
    caption = f"{words.sentence(say.whole)} at a glance, on 1 July."
    table(at_a_glance(outlook), _label("tab", outlook, "glance"), caption, {"Per household": ".2f"})
    if outlook.size == 1:
        inputs = outlook.inputs
        years = np.arange(max(inputs.census_years[0], inputs.control_years[0]), outlook.horizon + 1)
        counts = np.array([inputs.earlier.sum(), inputs.later.sum()])
        path = inputs.control_totals(years + 0.5)
        drawing = draw.total_figure(inputs.census_years, counts, years, path)
        caption = f"The censuses and {say.control}; {UNITS}"
        figure(drawing, _label("fig", outlook, "total"), caption)


def where(outlook: Outlook) -> None:
    """The map of growth, and the fastest growers and shrinkers."""
    if outlook.size == 1:
        return
    say, span = words.terms(outlook), f"{outlook.base} to {outlook.horizon}"
    prose(f"## Growth and decline\n\n{words.direction(outlook)}")
    if not _map(outlook):
        areas = outlook.areas[outlook.areas["start"] > 0]
        overall = growth(areas["start"].sum(), areas["end"].sum(), outlook.horizon - outlook.base)
        labels = (f"People in {outlook.base} (logarithmic scale)", "Growth, % a year")
        drawing = draw.sizes_figure(areas["start"], areas["growth"], float(overall), labels)
        caption = f"Projected growth from {span} against size. Each dot is one {say.area}."
        figure(drawing, _label("fig", outlook, "growth"), caption)
    rows = ranking(outlook)
    which = (
        f"The {say.areas}, from the highest projected growth to the lowest"
        if len(rows) != 2 * EXTREMES or outlook.size <= FEW
        else f"The {EXTREMES} highest and the {EXTREMES} lowest rates of projected growth"
    )
    caption = (
        f"{which}. Low and high bound the {INTERVAL}% interval for {outlook.horizon}. Growth is in "
        f"percent a year: ahead, from {span}, and before, between the censuses."
    )
    table(
        rows, _label("tab", outlook, "ranking"), caption, dict.fromkeys(rows.columns[-2:], "+.1f")
    )


def ages(outlook: Outlook) -> None:
    if outlook.old_age is None:
        prose(
            "## Ages\n\nThere are no pyramids on this page, and nothing on ageing or schools. They "
            f"need the {outlook.base} census in five-year age groups, up to 50 and over at least."
        )
        return
    prose(f"## Ageing and school age\n\n{words.ages(outlook)}")
    people = outlook.people.sum(axis=1)
    groups = {
        "Aged 5 to 19": outlook.school.sum(axis=1),
        f"Aged {outlook.old_age} and over": outlook.old.sum(axis=1),
    }
    caption = f"The young and the old in {words.terms(outlook).whole}; {UNITS}"
    if people.shape[1] == 2:
        caption = (
            f"The pyramid of {outlook.horizon} (filled) over that of {outlook.base} (outline); the "
            f"top bar is an open age group. {caption}"
        )
    figure(draw.ages_figure(outlook.years, people, groups), _label("fig", outlook, "ages"), caption)


def methods(outlook: Outlook) -> None:
    if outlook.size == 1:
        return
    say, areas = words.terms(outlook), outlook.areas.reset_index()
    prose(
        f"## The methods side by side\n\n{words.methods(outlook)} "
        "{ref}`The book's backtest <backtest>` scores each against a later census."
    )
    roles = {
        areas["growth"].idxmin(): "Lowest growth",
        areas["growth"].idxmax(): "Highest growth",
    }
    largest = areas["start"].idxmax()
    roles[largest] = f"Largest, {roles[largest].lower()}" if largest in roles else "Largest"
    censuses = np.array(outlook.inputs.adjusted_totals())
    places = [
        draw.Place(
            role,
            areas.at[row, "name"],
            censuses[:, row],
            outlook.interval[0][outlook.marks, row],
            outlook.interval[1][outlook.marks, row],
            {method: path[:, row] for method, path in outlook.methods.items()},
        )
        for row, role in reversed(roles.items())
    ]
    years = outlook.years[outlook.marks]
    figure(
        draw.methods_figure(outlook.inputs.census_years, years, places, INTERVAL),
        _label("fig", outlook, "methods"),
        f"Each method's path, over the {METHOD}'s interval. The censuses are scaled to "
        f"{say.control}. Each panel has its own scale, which need not start at zero; {UNITS}",
    )
    rows = comparison(outlook)
    caption = (
        f"Each method in {outlook.horizon}: how many {say.areas} shrink, the people in the "
        "largest, the median gap from the blend, and the share of results inside its interval."
    )
    table(rows, _label("tab", outlook, "methods"), caption, {rows.columns[2]: ".1f"})


def households(outlook: Outlook) -> None:
    homes, said = outlook.households, outlook.said["households"]
    if homes is None:
        text = f"Households are left out. {reported(outlook, said.notes)}"
    else:
        text = f"{words.households(outlook)} {reported(outlook, said.warnings)}"
    prose(f"## Households\n\n{text}")


def provenance(outlook: Outlook) -> None:
    """For the report, which stands apart from the book: what was read, and what was done."""
    read = "\n".join(f"- {reported(outlook, [note])}" for note in outlook.said["input"].notes)
    prose(
        "## How this was made\n\n"
        "The blend is the default method of *Projecting Brazil's Municipalities*. It moves "
        "each area's share of the control by three signals, as far as the files give them: its "
        "own past growth, its region's, and its share of young women. The movement fades with "
        "time. Cohort ratios supply the ages, where the censuses have them. The constants were "
        "estimated on Brazil's municipalities, and have not been tested elsewhere."
        + (f"\n\nCheck that the files were understood as you meant them:\n\n{read}" if read else "")
    )


def warnings(outlook: Outlook) -> None:
    prose("## Read with care\n\n" + "\n".join(f"- {text}" for text in cautions(outlook)))


def downloads(outlook: Outlook) -> None:
    """The full result as files and, for a state, as the look-up page's data."""
    say, state = words.terms(outlook), outlook.inputs.state
    every = "every year" if np.diff(outlook.years).max() == 1 else "every fifth year"
    places = f"every {say.area} and " if outlook.size > 1 else ""
    span = f"{places}{every} from {outlook.base} to {outlook.horizon}"
    look_up = " {ref}`The look-up <lookup>` shows one municipality at a time." if state else ""
    prose(f"## The full result\n\nThe files hold {span}.{look_up}")
    stem = f"{state or 'projection'}_{outlook.base}_{outlook.horizon}"
    totals, cells = outlook.table(), outlook.table(by_age=True)
    extras = [
        text for x, text in (("low", "intervals"), ("households", "households")) if x in totals
    ]
    download(totals, f"{stem}_totals.csv", joined(["Totals", *extras]))
    if detail := " and ".join(x for x in ("sex", "age") if x in cells):
        name = f"{stem}_by_{detail.replace(' and ', '_')}.parquet"
        download(cells, name, f"People by {detail}")
    if state:
        homes = totals if "households" in totals else None
        packed = lookup_data(state, cells, totals, homes, outlook.census(), INTERVAL)
        attach(f"lookup/{state}.json", packed)


def at_a_glance(outlook: Outlook) -> pd.DataFrame:
    """The whole territory in the first year, the last, and round years between."""
    people = outlook.totals.sum(axis=1)
    columns = {"Year": outlook.years, "People": people}
    if outlook.old_age:
        columns["Aged 5–19"] = outlook.school.sum(axis=1)
        columns[f"Aged {outlook.old_age}+"] = outlook.old.sum(axis=1)
    if outlook.households is not None:
        columns["Households"] = outlook.households.sum(axis=1)
        columns["Per household"] = ratio(people, columns["Households"], empty=np.nan)
    step = 10 if outlook.horizon - outlook.base > 15 else 5
    rows = pd.DataFrame(columns)
    return rows[(rows["Year"] % step == 0) | rows["Year"].isin([outlook.base, outlook.horizon])]


def ranking(outlook: Outlook) -> pd.DataFrame:
    areas = outlook.areas.sort_values("growth", ascending=False, kind="stable")
    if outlook.size > FEW and (areas := areas.dropna(subset="growth")).shape[0] > 2 * EXTREMES:
        areas = pd.concat([areas.head(EXTREMES), areas.tail(EXTREMES)])
    titles = [words.terms(outlook).area.capitalize(), str(outlook.base), str(outlook.horizon)]
    titles += ["Low", "High", "Ahead, %", "Before, %"]
    return areas.set_axis(titles, axis=1).reset_index(drop=True)


def comparison(outlook: Outlook) -> pd.DataFrame:
    areas = outlook.areas
    start, end, low, high = (areas[x].to_numpy() for x in ("start", "end", "low", "high"))
    rows = {}
    for method, path in outlook.methods.items():
        result, other = path[-1].round(), method != METHOD
        rows[METHOD_NAMES[method]] = {
            "Shrinking": (result < start).sum(),
            "The largest": result[start.argmax()],
            "Gap, %": (
                100 * np.median(np.abs(result[end > 0] / end[end > 0] - 1)) if other else np.nan
            ),
            "Inside, %": (100 * np.mean((low <= result) & (result <= high)) if other else np.nan),
        }
    return pd.DataFrame(rows).T.rename_axis("Method")


def _map(outlook: Outlook) -> bool:
    """Draw the map, if the areas are Brazilian municipalities and their outlines are at hand."""
    areas = outlook.areas
    unknown = int((bundled.register().index.get_indexer(areas.index) < 0).sum())
    if unknown and outlook.inputs.state is None:
        return False
    label = f"Growth, % a year\n{outlook.base} to {outlook.horizon}"
    largest = areas["name"][[areas["start"].idxmax()]].map(draw.drawable)
    try:
        drawing = choropleth(areas["growth"], label, GROWTH_AHEAD, names=largest)
    except SourceUnavailable:
        prose("The map is left out for want of the outlines, which `municipop fetch` downloads.")
        return False
    caption = f"Projected growth by municipality, from {outlook.base} to {outlook.horizon}."
    if "2605459" in areas.index:
        caption += " Fernando de Noronha is drawn larger and nearer the coast than it is."
    if unknown:
        caption += f" The outlines are those of 2022, and lack {unknown:,} of the municipalities."
    figure(drawing, _label("fig", outlook, "growth"), caption)
    return True


def _label(kind: str, outlook: Outlook, name: str) -> str:
    return f"{kind}-{'state' if outlook.inputs.state else 'report'}-{name}"
