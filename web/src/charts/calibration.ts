import { groups, pairs } from "d3";
import { curves } from "../draw/curves";
import { histogram } from "../draw/distributions";
import { estimates } from "../draw/estimates";
import type { Chart, Figure } from "../figure";
import { axisLabel, heading, range, withUnit, words } from "../format";
import { num, type Row, text } from "../results";
import type { Study } from "../study";
import { around } from "./common";

const dataAround = (row: Row) => around(num(row, "value"), num(row, "sd"));

/**
 * A row of a flow's series covers the time since the row before. Its middle is drawn half a year
 * early, so that a calendar year stands at its own number, as its target does.
 */
function byCalendarYear(series: Row[], twelveMonths: boolean): Row[] {
  return pairs(series, (before, row) => ({
    ...row,
    year: twelveMonths ? num(row, "year") - 1 : (num(before, "year") + num(row, "year") - 1) / 2,
  }));
}

function fitOverTime(study: Study, name: string, rows: Row[]): Omit<Figure, "title" | "rows"> {
  const { scale } = study.outcome(name, "series");
  const flow = rows.some((row) => Number.isFinite(num(row, "from")));
  const recorded = study.rows("series", undefined, name);
  const series = flow ? byCalendarYear(recorded, scale !== "per_person_year") : recorded;
  const points = (series.length > 0 ? series : rows).map((row) => ({
    x: num(row, "year"),
    y: num(row, series.length > 0 ? "mean" : "fitted"),
    low: num(row, "q025"),
    high: num(row, "q975"),
  }));
  const observed = rows.map((row) => ({
    x: num(row, "year"),
    y: num(row, "value"),
    ...dataAround(row),
    group: "Data",
  }));
  return {
    caption:
      "Rings are the data, with 1.96 standard deviations on either side. The line is the best " +
      `fit${study.runs > 1 ? ", and the band is the spread of its single runs (the middle 95%)" : ""}.` +
      (flow
        ? " A rate stands at the number of its calendar year, so 2020 marks that year's middle."
        : ""),
    draw: curves(points, {
      xLabel: flow ? "Calendar year" : "Year",
      yLabel: axisLabel(name, scale),
      scale,
      observed,
    }),
  };
}

function fitAtEnd(study: Study, name: string, rows: Row[]): Omit<Figure, "title" | "rows"> {
  const { scale } = study.outcome(name);
  const items = rows.flatMap((row) => [
    { label: "Data", ...dataAround(row) },
    { label: "Best fit", value: num(row, "fitted"), low: num(row, "q025"), high: num(row, "q975") },
  ]);
  return {
    caption:
      "The data with 1.96 standard deviations on either side, and the best fit" +
      `${study.runs > 1 ? " with the spread of its single runs (the middle 95%)" : ""}.`,
    draw: estimates(items, { axis: axisLabel(name, scale), scale }),
  };
}

function posteriorChart(study: Study, input: Row): Chart {
  const key = text(input, "input");
  const values = study.rows("posterior").map((row) => num(row, key));
  const middle = (prefix: string) =>
    range(num(input, `${prefix}q025`), num(input, `${prefix}q975`));
  return {
    id: `posterior-${key.replace(/\W+/g, "-")}`,
    figure: () => ({
      title: `Posterior of ${words(key)}`,
      caption:
        `The uncertainty that the data leave: 95% of it lies from ${middle("")}, ` +
        `against ${middle("prior_")} in the prior.`,
      rows: study.rows("posterior"),
      draw: histogram(values, {
        xLabel: withUnit(heading(key), text(input, "unit")),
        yLabel: "Draws",
        mark: { value: num(input, "best"), label: "Best fit" },
      }),
    }),
  };
}

export function calibrationCharts(study: Study): Chart[] {
  const dated = (row: Row) => Number.isFinite(num(row, "year"));
  const fits = groups(study.rows("fit"), dated, (row) => text(row, "outcome")).flatMap(
    ([overTime, outcomes]) =>
      outcomes.map(([name, rows]) => ({
        id: `fit-${name}${overTime ? "-by-year" : ""}`,
        figure: () => ({
          title: `${heading(name)}: the fit against the data`,
          rows,
          ...(overTime ? fitOverTime : fitAtEnd)(study, name, rows),
        }),
      })),
  );
  return [...fits, ...study.rows("calibration").map((input) => posteriorChart(study, input))];
}
