import { curves, mostBands } from "../draw/curves";
import type { Chart, Figure, Picked } from "../figure";
import { axisLabel, heading, readable } from "../format";
import { num } from "../results";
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

function overTime(study: Study, outcome: Outcome, picked: Picked): Figure {
  const axis = comparedAxis(study);
  const levels = axis && shownLevels(axis);
  const rows = study
    .rows("series", picked, outcome.name)
    .filter((row) => !axis || levels?.has(axis.levelOf(row)));
  const points = rows.map((row) => ({
    x: num(row, "year"),
    y: num(row, "mean"),
    low: num(row, "q025"),
    high: num(row, "q975"),
    innerLow: num(row, "q25"),
    innerHigh: num(row, "q75"),
    group: axis?.levelOf(row),
  }));
  const start = study.has("effects") ? " All trials start from the same burn-in." : "";
  const help = outcome.help === heading(outcome.name) ? "" : `${outcome.help}. `;
  return {
    title: `${heading(outcome.name)} over time`,
    caption: help + describeBands(study.runs, levels?.size ?? 1) + start,
    rows,
    draw: curves(points, {
      xLabel: points[0]?.x === 0 ? "Years from the start" : "Year",
      yLabel: axisLabel(outcome.name, outcome.scale),
      scale: outcome.scale,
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
