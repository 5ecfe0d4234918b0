// The look-up's downloads, in the package's tidy format.
window.municipopCsv = (() => {
  "use strict";

  // Where the comma marks decimals, a spreadsheet expects semicolons between the fields.
  const decimal = book.number(0.5, 1)[1];
  const separator = decimal === "," ? ";" : ",";
  const TOTALS = ["population", "low", "high", "households", "household_size", "households_low", "households_high", "dwellings"];

  // As in municipop_tables/safety.py: an apostrophe stops a spreadsheet from running a name as a formula.
  function field(value) {
    if (typeof value !== "string") return String(value).replace(".", decimal);
    const safe = value.replace(/^'*[=+\-@\t\r]/, "'$&");
    return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  }

  function download(town, suffix, columns, rows) {
    const table = [["area", "name", ...columns], ...rows.map((row) => [town.code, town.name, ...row])];
    const text = table.map((row) => `${row.map(field).join(separator)}\n`).join("");
    const link = document.createElement("a");
    // The byte-order mark makes Excel read the accents.
    link.href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
    link.download = `${town.code}_${suffix}.csv`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  function totals(town) {
    const columns = TOTALS.filter((name) => town[name]);
    const rows = town.years.map((year, k) => [year, ...columns.map((name) => town[name][k])]);
    download(town, "totals", ["year", ...columns], rows);
  }

  // The labels have a dash, because a spreadsheet takes 6-14 with a hyphen for a date.
  function byBand(town) {
    const series = [town.band_population, town.band_low, town.band_high];
    const label = (row) => window.municipopCharts.ageLabel(town.bands, row);
    const rows = town.years.flatMap((year, k) =>
      town.bands.map((age, row) => [year, age, ...series.map((each) => each[k][row]), label(row)]),
    );
    download(town, "bands", ["year", "age", "population", "low", "high", "ages"], rows);
  }

  function bySexAndAge(town) {
    const cells = ["male", "female"].flatMap((sex) => town.ages.map((age) => [sex, age]));
    const rows = town.years.flatMap((year, k) =>
      cells.map((cell, position) => [year, ...cell, town.cells[k][position]]),
    );
    download(town, "by_sex_and_age", ["year", "sex", "age", "population"], rows);
  }

  return { totals, byBand, bySexAndAge };
})();
