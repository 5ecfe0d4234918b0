// The look-up's downloads, in the package's tidy format.
window.municipopCsv = (() => {
  "use strict";

  // As in tables/safety.py: an apostrophe stops a spreadsheet from running a name as a formula.
  function field(value) {
    if (typeof value !== "string") return value ?? "";
    const safe = value.replace(/^'*[=+\-@\t\r]/, "'$&");
    return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  }

  function download(town, suffix, columns, rows) {
    const table = [["area", "name", ...columns], ...rows.map((row) => [town.code, town.name, ...row])];
    const text = table.map((row) => `${row.map(field).join(",")}\n`).join("");
    const link = document.createElement("a");
    // The byte-order mark makes Excel read the accents.
    link.href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
    link.download = `${town.code}_${suffix}.csv`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  function totals(town) {
    const rows = town.years.map((year, k) => [year, ...town.series.map((name) => town[name][k])]);
    download(town, "totals", ["year", ...town.series], rows);
  }

  function bySexAndAge(town) {
    const cells = ["male", "female"].flatMap((sex) => town.ages.map((age) => [sex, age]));
    const rows = town.years.flatMap((year, k) =>
      cells.map((cell, position) => [year, ...cell, town.pyramids[k][position]]),
    );
    download(town, "by_sex_and_age", ["year", "sex", "age", "population"], rows);
  }

  return { totals, bySexAndAge };
})();
