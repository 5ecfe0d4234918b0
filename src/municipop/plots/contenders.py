"""Names and colours for what the backtest scores, and its tables' headings."""

from municipop.plots.style import GREY, METHOD_COLOURS, METHOD_NAMES, RED

NAMES = METHOD_NAMES | {
    "aibi_paper": "AiBi, papers' form",
    "projpeq_paper": "ProjPeq, papers' form",
    "duchesne_raw": "Duchesne, raw",
    "duchesne_region": "Duchesne, regional prior",
    "duchesne_neighbours": "Duchesne, neighbours' prior",
    "constant_share": "Constant share",
    "ibge_estimates": "IBGE's estimates",
}
COLOURS = METHOD_COLOURS | {"constant_share": GREY, "ibge_estimates": RED}
HEADINGS = {
    "median_error_percent": "Median error",
    "mean_error_percent": "Mean error",
    "bias_percent": "Bias",
    "beyond_10_percent": "Beyond 10%",
    "covered_percent": "Covered",
}
MEDIAN, MEAN, BIAS, BEYOND, COVERED = HEADINGS
