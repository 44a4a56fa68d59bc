import { button, h } from "../dom";
import { saveCsv } from "../download";
import { count, heading, readable } from "../format";
import { type Cell, listedFact, type Results, type Row } from "../results";

const rowsWhenClosed = 100;
const rowsWhenOpen = 1000;

function cellText(column: string, cell: Cell | undefined): string {
  if (typeof cell !== "number") return cell ?? "";
  const isYear = ["year", "from_year", "to_year", "discounted_to"].includes(column);
  return isYear ? String(cell) : readable(cell, 4);
}

function htmlTable(rows: Row[]): HTMLElement {
  const columns = Object.keys(rows[0] ?? {}).map((name) => ({
    name,
    className: rows.some((row) => typeof row[name] === "number")
      ? "number"
      : rows.some((row) => String(row[name]).length > 40)
        ? "prose"
        : "",
  }));
  const head = columns.map(({ name, className }) => h("th", { className, scope: "col" }, name));
  const body = rows.map((row) =>
    h(
      "tr",
      {},
      ...columns.map(({ name, className }) => h("td", { className }, cellText(name, row[name]))),
    ),
  );
  return h(
    "div",
    { className: "scroll", tabIndex: 0 },
    h("table", {}, h("thead", {}, h("tr", {}, ...head)), h("tbody", {}, ...body)),
  );
}

function tableBox(name: string, rows: Row[], size: number, open: boolean): HTMLElement {
  const shown = rows.slice(0, open ? rowsWhenOpen : rowsWhenClosed);
  const whole = rows.length === size;
  const note =
    shown.length < size ? `${readable(shown.length)} are shown; ${name}.csv has all. ` : "";
  const download = () => saveCsv(whole ? name : `${name}-part`, rows);
  return h(
    "details",
    { open, id: `table-${name}` },
    h("summary", {}, heading(name), h("span", { className: "note" }, count(size, "row"))),
    htmlTable(shown),
    h(
      "p",
      { className: "note" },
      note,
      button(whole ? "CSV" : `CSV of ${count(rows.length, "row")}`, download),
    ),
  );
}

export function tableSection(results: Results, open: string[]): HTMLElement {
  const all = [...results.tables].filter(([name]) => !name.startsWith("figure_"));
  const rank = (name: string) => (open.includes(name) ? 0 : name === "summary" ? 1 : 2);
  const carried = all.filter(([, rows]) => rows.length > 0).sort(([a], [b]) => rank(a) - rank(b));
  const elsewhere = [
    ...all.filter(([name, rows]) => rows.length === 0 && results.sizes.get(name)).map(([n]) => n),
    ...listedFact(results, "streamed", ","),
  ].map((name) => `${name}.csv`);
  return h(
    "section",
    { className: "tables" },
    h("h2", {}, "Tables"),
    results.tables.has("outcomes") &&
      h("p", { className: "note" }, "Here shares are fractions, and rates are per person-year."),
    ...carried.map(([name, rows]) =>
      tableBox(name, rows, results.sizes.get(name) ?? 0, open.includes(name)),
    ),
    elsewhere.length > 0 &&
      h("p", { className: "note" }, `Only in the result folder: ${elsewhere.join(", ")}.`),
  );
}
