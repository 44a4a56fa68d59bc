import { sort } from "d3";
import { histogram, scatter } from "../draw/distributions";
import { estimates } from "../draw/estimates";
import { blue, vermilion } from "../draw/theme";
import type { Chart } from "../figure";
import { axisLabel, count, factor, heading, withUnit, words } from "../format";
import { listedFact, num, type Row, text, unitOf } from "../results";
import { outcomeMenu, plainMenu, type Study } from "../study";
import { estimateIn } from "./common";

export const strongestFirst = (rows: Row[], column: string): Row[] =>
  sort(rows, (row) => -Math.abs(num(row, column) || 0));

function rankTornado(study: Study): Chart {
  return {
    id: "sensitivity",
    choices: [outcomeMenu(study.outcomes("sensitivity")), ...study.menus()],
    figure(picked) {
      const outcome = picked.get("outcome") ?? "";
      const rows = strongestFirst(study.rows("sensitivity", picked, outcome), "prcc");
      const bars = rows.map((row) => ({
        ...estimateIn(row, "prcc", heading(text(row, "input"))),
        group: num(row, "prcc") < 0 ? "Lowers it" : "Raises it",
      }));
      const colours = new Map([
        ["Lowers it", blue],
        ["Raises it", vermilion],
      ]);
      const axis = "Partial rank correlation";
      return {
        title: `What moves ${words(outcome)} most`,
        caption: "Each input's effect with the others held, and its 95% confidence interval.",
        rows,
        draw: estimates(bars, { axis, reference: 0, span: [-1, 1], bars: true, colours }),
      };
    },
  };
}

function sobolChart(study: Study): Chart {
  return {
    id: "sobol",
    choices: [outcomeMenu(study.outcomes("sobol")), ...study.menus()],
    figure(picked) {
      const outcome = picked.get("outcome") ?? "";
      const rows = strongestFirst(study.rows("sobol", picked, outcome), "total");
      const index = (row: Row, column: string, group: string) => ({
        label: heading(text(row, "input")),
        group,
        value: num(row, column),
        low: num(row, `${column}_low`),
        high: num(row, `${column}_high`),
      });
      const bars = rows.flatMap((row) => [
        index(row, "first", "Alone"),
        index(row, "total", "With its interactions"),
      ]);
      const axis = "Share of the variance (%)";
      return {
        title: `Where the variance of ${words(outcome)} comes from`,
        caption: "First-order and total Sobol indices, with 95% confidence intervals.",
        rows,
        draw: estimates(bars, { axis, scale: "share", reference: 0, bars: true }),
      };
    },
  };
}

function inputScatter(study: Study): Chart {
  const inputs = plainMenu("input", listedFact(study.results, "sampled"));
  return {
    id: "samples",
    choices: [outcomeMenu(study.outcomes()), inputs, ...study.menus()],
    figure(picked) {
      const { name, scale } = study.outcome(picked.get("outcome"));
      const key = picked.get("input") ?? "";
      const all = study.rows("replicates", picked);
      const column = all[0] && `${key} (input)` in all[0] ? `${key} (input)` : key;
      const rows = all.map((row) => ({ [column]: row[column] ?? null, [name]: row[name] ?? null }));
      const xLabel = withUnit(heading(key), unitOf(text(rows[0], column)));
      return {
        title: `${heading(name)} against ${words(key)}`,
        caption: `A dot for each of ${count(rows.length, "run")}; the other inputs vary too.`,
        rows,
        draw: scatter(
          rows.map((row) => [num(row, column), num(row, name) * factor(scale)]),
          { xLabel, yLabel: axisLabel(name, scale) },
        ),
      };
    },
  };
}

export function sensitivityCharts(study: Study): Chart[] {
  if (!study.has("sensitivity")) return [];
  return [
    rankTornado(study),
    ...(study.has("sobol") ? [sobolChart(study)] : []),
    ...(study.has("replicates") ? [inputScatter(study)] : []),
  ];
}

export function spreadCharts(study: Study): Chart[] {
  if (study.runs < 10 || study.axes.length > 0 || !study.has("replicates")) return [];
  return [
    {
      id: "spread",
      choices: [outcomeMenu(study.outcomes())],
      figure(picked) {
        const { name, scale, help } = study.outcome(picked.get("outcome"));
        const rows = study.rows("replicates");
        const values = rows.map((row) => num(row, name) * factor(scale));
        return {
          title: `${heading(name)} from run to run`,
          caption: `${help}.`,
          rows: rows.map((row) => ({ replicate: num(row, "replicate"), [name]: num(row, name) })),
          draw: histogram(values, { xLabel: axisLabel(name, scale), yLabel: "Runs" }),
        };
      },
    },
  ];
}
