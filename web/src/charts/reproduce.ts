import { extent, sort } from "d3";
import { curves } from "../draw/curves";
import { estimates } from "../draw/estimates";
import { stackedBars } from "../draw/shares";
import { blue, grey, vermilion } from "../draw/theme";
import type { Chart } from "../figure";
import { capital, heading, readable } from "../format";
import { distinct, num, type Results, type Row, table, text, where } from "../results";
import type { Story } from "./common";

const mostRows = 25;
const verdicts = new Map([
  ["Agrees", blue],
  ["Differs", vermilion],
  ["Needs data", grey],
]);

function verdictOf(row: Row): string {
  const verdict = capital(text(row, "verdict"));
  return [...verdicts.keys()].find((kind) => verdict.startsWith(kind.slice(0, 5))) ?? verdict;
}

const tally = (rows: Row[], verdict: string) =>
  rows.filter((row) => verdictOf(row) === verdict).length;

function verdictChart(rows: Row[]): Chart {
  const colours = new Map(verdicts);
  for (const row of rows) if (!colours.has(verdictOf(row))) colours.set(verdictOf(row), "black");
  const parts = distinct(rows, "study").flatMap((label) =>
    [...colours.keys()].map((group) => ({
      label,
      group,
      value: tally(where(rows, "study", label), group),
    })),
  );
  return {
    id: "verdicts",
    figure: () => ({
      title: "Verdicts by study",
      rows: parts.map(({ label, group, value }) => ({ study: label, verdict: group, n: value })),
      draw: stackedBars(parts, { axis: "Published quantities", scale: "count", colours }),
    }),
  };
}

function ratioCharts(all: Row[]): Chart[] {
  const ratio = (row: Row) => num(row, "ours") / num(row, "published");
  const comparable = all.filter((row) => ratio(row) > 0 && Number.isFinite(ratio(row)));
  if (comparable.length === 0) return [];
  const options = distinct(comparable, "study").map((value) => ({ value, label: value }));
  const colours = new Map([...verdicts].filter(([verdict]) => tally(comparable, verdict) > 0));
  const chart: Chart = {
    id: "comparison",
    wide: true,
    choices: [{ name: "study", label: "Study", options }],
    figure(picked) {
      const rows = where(comparable, "study", picked.get("study") ?? "");
      const furthest = sort(rows, (row) => -Math.abs(Math.log(ratio(row)))).slice(0, mostRows);
      const cut = rows.length > mostRows ? ` These are the ${mostRows} furthest apart.` : "";
      const items = furthest.map((row) => ({
        label: text(row, "quantity"),
        value: ratio(row),
        group: verdictOf(row),
        note: `${readable(num(row, "ours"))} vs ${readable(num(row, "published"))}`,
      }));
      const axis = "Ours over published (log scale)";
      return {
        title: "Ours against the published values",
        caption: `At the right: ours vs published.${cut} The table has every quantity.`,
        rows,
        draw: estimates(items, { axis, reference: 1, log: true, span: [0.8, 1.25], colours }),
      };
    },
  };
  return [chart];
}

/** A table `figure_NAME` has x and y, and perhaps series, low, high and published. */
function paperFigure(results: Results, name: string): Chart {
  const rows = table(results, name);
  const fact = (part: string) => results.facts[`${name}.${part}`];
  const points = rows.map((row) => ({
    x: num(row, "x"),
    y: num(row, "y"),
    low: num(row, "low"),
    high: num(row, "high"),
    group: text(row, "series"),
  }));
  const observed = points
    .map(({ x, group }, i) => ({ x, group, y: num(rows[i], "published") }))
    .filter(({ y }) => Number.isFinite(y));
  const labels = { xLabel: fact("x") ?? "x", yLabel: fact("y") ?? "y" };
  const [least = 0, most = 0] = extent(points, ({ y }) => y);
  const named = rows.some((row) => typeof row.x === "string");
  const items = rows.flatMap((row, i) => {
    const label = text(row, "x");
    const { y, low, high, group } = points[i] ?? {};
    const published = { label, group: `Published ${group}`.trim(), value: num(row, "published") };
    const ours = { label, group: group || "Ours", value: y ?? NaN, low, high };
    return Number.isFinite(published.value) ? [ours, published] : [ours];
  });
  const rings = observed.length > 0 && !named ? "Rings are the published values." : "";
  return {
    id: name.replaceAll("_", "-"),
    figure: () => ({
      title: fact("title") ?? heading(name),
      caption: `${fact("caption") ?? ""} ${rings}`,
      rows,
      draw: named
        ? estimates(items, { axis: labels.yLabel })
        : curves(points, {
            ...labels,
            observed,
            zoom: least > most / 2,
            ordered: distinct(rows, "series").length > 4,
          }),
    }),
  };
}

export function reproduceStory(results: Results): Story {
  const rows = table(results, "comparison");
  const [agree, differ, need] = [...verdicts.keys()].map((verdict) => tally(rows, verdict));
  const figures = [...results.tables.keys()].filter((name) => name.startsWith("figure_"));
  return {
    answer:
      `Of ${rows.length} published quantities, ours agree with ${agree} and differ from ${differ}` +
      (need ? `; ${need} need${need === 1 ? "s" : ""} data that are not public.` : "."),
    charts: [
      verdictChart(rows),
      ...ratioCharts(rows),
      ...sort(figures, (name) => results.facts[`${name}.title`]).map((name) =>
        paperFigure(results, name),
      ),
    ],
    tables: ["comparison"],
  };
}
