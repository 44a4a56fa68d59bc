import { curves } from "../draw/curves";
import type { Chart, Picked } from "../figure";
import type { Scale } from "../format";
import { distinct, num, type Row, table, text, where } from "../results";
import type { Study } from "../study";
import { around } from "./common";

const shares = /\.(coverage|\w*adher\w+|suppression|share|concurrency)$/;

function describeAxis(key: string): { yLabel: string; scale: Scale } {
  if (shares.test(key)) return { yLabel: "Share (%)", scale: "share" };
  if (key.endsWith("_rate")) return { yLabel: "Per person-year", scale: "plain" };
  return { yLabel: key.endsWith(".duration") ? "Days" : "Value", scale: "plain" };
}

const request = (row: Row): string =>
  text(row, "key") + (row.group === "all" ? "" : `: ${text(row, "group")}`);

/** The first request that a warning names, or else a coverage. */
function leadingRow(study: Study, rows: Row[]): Row | undefined {
  for (const warning of study.results.warnings) {
    const named = where(rows, "key", warning.split(" ")[0] ?? "");
    const group = /^[^:]* for "([^"]*)"/.exec(warning)?.[1];
    if (named.length > 0) return where(named, "group", group ?? "all")[0] ?? named[0];
  }
  return rows.find((row) => text(row, "key").endsWith(".coverage")) ?? rows[0];
}

/** Too many rings would hide the line, so a long run has them now and then, and at each jump. */
function ringed(rows: Row[]): Row[] {
  const stride = Math.ceil(distinct(rows, "year").length / 35);
  const jumps = (row: Row, other: Row | undefined) =>
    Math.abs(num(other, "asked") / num(row, "asked") - 1) > 0.1;
  return rows.filter(
    (row, i) =>
      num(row, "year") % stride === 0 || jumps(row, rows[i - 1]) || jumps(row, rows[i + 1]),
  );
}

function askedAndRealised(study: Study, picked: Picked) {
  const rows = study
    .rows("realised", picked)
    .filter((row) => request(row) === picked.get("request"));
  const several = distinct(rows, "alternative").length > 1;
  const at = (row: Row) => ({
    x: num(row, "year"),
    group: several ? text(row, "alternative") : undefined,
  });
  const realised = rows.map((row) => {
    const { value, low, high } = around(num(row, "realised"), num(row, "se"));
    return { ...at(row), y: value, low, high };
  });
  return {
    title: "Asked against realised",
    caption:
      rows.length === 0
        ? "This scenario does not ask for it."
        : "Rings are what was asked. The line is what the runs gave in each calendar year" +
          (study.runs > 1 ? ", with the 95% Monte Carlo interval of their mean." : "."),
    rows,
    draw: curves(realised, {
      xLabel: realised.some(({ x }) => x >= 1000) ? "Year" : "Years from the start",
      ...describeAxis(text(rows[0], "key")),
      dots: distinct(rows, "year").length < 15,
      observed: ringed(rows).map((row) => ({ ...at(row), y: num(row, "asked") })),
    }),
  };
}

export function realisedCharts(study: Study): Chart[] {
  const rows = table(study.results, "realised");
  const leading = leadingRow(study, rows);
  if (!leading) return [];
  const options = [...new Set(rows.map(request))].map((value) => ({ value, label: value }));
  return [
    {
      id: "realised",
      choices: [
        { name: "request", label: "Key", options, initial: request(leading) },
        ...study.menus(study.alternatives),
      ],
      figure: (picked) => askedAndRealised(study, picked),
    },
  ];
}
