import { extent, group } from "d3";
import { curves, mostBands } from "../draw/curves";
import type { Chart, Figure, Picked } from "../figure";
import { axisLabel, heading, readable } from "../format";
import { num, type Row } from "../results";
import { type Axis, type Outcome, outcomeMenu, type Study } from "../study";

const mostCurves = 12;

/** The axis whose levels get a curve each. */
const comparedAxis = (study: Study): Axis | undefined =>
  [...study.axes].reverse().find((axis) => axis.numeric || axis.levels.length <= mostCurves);

function shownLevels({ levels }: Axis): Set<string | undefined> {
  const last = levels.length - 1;
  const few = [0, 0.2, 0.4, 0.6, 0.8, 1].map((share) => levels[Math.round(share * last)]);
  return new Set(levels.length <= mostCurves ? levels : few);
}

function describeBands(runs: number, curveCount: number): string {
  if (runs === 1) return "";
  if (curveCount > mostBands) {
    return `Means of ${readable(runs)} runs; the first and last have a band for the middle 95%.`;
  }
  if (curveCount > 1) return "Lines are means of the runs; bands hold the middle 95% of them.";
  return `Mean of ${readable(runs)} runs; the bands hold the middle 50% and 95% of them.`;
}

const isWhole = (years: number) => Math.abs(years - Math.round(years)) < 1e-6;

/** Each row of one curve with its time. A rate of the interval before its row goes at its start. */
function placed(rows: Row[], lags: boolean): { row: Row; year: number }[] {
  const years = rows.map((row) => num(row, "year"));
  // A long series may come with only some of its years.
  const yearly = years.every((year) => isWhole(year - (years[0] ?? 0)));
  const start = (i: number) => (yearly ? (years[i] ?? NaN) - 1 : years[i - 1]);
  return rows
    .map((row, i) => ({ row, year: (lags ? start(i) : years[i]) ?? NaN }))
    .slice(lags ? 1 : 0);
}

function timeAxis(rows: Row[]) {
  const years = rows.map((row) => num(row, "year"));
  const [first = 0, last = 0] = extent(years);
  const yearly = years.every((year) => isWhole(year - first));
  if (yearly || last - first > 2) {
    return { yearly, label: first === 0 ? "Years from the start" : "Year", at: (x: number) => x };
  }
  return {
    yearly,
    label: first === 0 ? "Days from the start" : `Days from the start of ${first}`,
    at: (year: number) => Number(((year - first) * 365).toFixed(4)),
  };
}

function overTime(study: Study, outcome: Outcome, picked: Picked): Figure {
  const axis = comparedAxis(study);
  const levels = axis && shownLevels(axis);
  const rows = study
    .rows("series", picked, outcome.name)
    .filter((row) => !axis || levels?.has(axis.levelOf(row)));
  const lags = study.results.facts.model === "network" && outcome.scale === "per_person_year";
  const time = timeAxis(rows);
  const byCurve = [...group(rows, (row) => axis?.levelOf(row)).values()];
  const points = byCurve
    .flatMap((curve) => placed(curve, lags))
    .map(({ row, year }) => ({
      x: time.at(year),
      y: num(row, "mean"),
      low: num(row, "q025"),
      high: num(row, "q975"),
      innerLow: num(row, "q25"),
      innerHigh: num(row, "q75"),
      group: axis?.levelOf(row),
    }));
  const start = study.has("effects") ? " All trials start from the same burn-in." : "";
  const meaning = outcome.help.replace(/, (at|over the interval that ends at) the row's time$/, "");
  const period = `Each point is the rate over the ${time.yearly ? "year" : "interval"} that starts there. `;
  const help = (meaning === heading(outcome.name) ? "" : `${meaning}. `) + (lags ? period : "");
  return {
    title: `${heading(outcome.name)} over time`,
    caption: help + describeBands(study.runs, levels?.size ?? 1) + start,
    rows,
    draw: curves(points, {
      xLabel: time.label,
      yLabel: axisLabel(outcome.name, outcome.scale),
      scale: outcome.scale,
      dots: points.length <= byCurve.length,
      ordered: axis?.numeric,
      legendTitle: axis?.numeric ? axis.label : "",
    }),
  };
}

/** Prevalence and incidence, each in a figure of its own. */
export function epidemicCurves(study: Study): Chart[] {
  return study
    .outcomes("series")
    .filter(({ name }) => name === "prevalence" || name === "incidence")
    .map((outcome) => ({
      id: outcome.name,
      choices: study.menus(comparedAxis(study)),
      figure: (picked) => overTime(study, outcome, picked),
    }));
}

export function otherCurves(study: Study): Chart[] {
  const others = study
    .outcomes("series")
    .filter(({ name }) => name !== "prevalence" && name !== "incidence");
  if (others.length === 0) return [];
  return [
    {
      id: "series",
      choices: [outcomeMenu(others), ...study.menus(comparedAxis(study))],
      figure: (picked) => overTime(study, study.outcome(picked.get("outcome"), "series"), picked),
    },
  ];
}
