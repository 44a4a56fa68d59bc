import { descending, extent, groups, sort } from "d3";
import { curves } from "../draw/curves";
import { boxPlots, heatMap } from "../draw/distributions";
import { estimates } from "../draw/estimates";
import { blue, vermilion } from "../draw/theme";
import type { Chart, Draw } from "../figure";
import { axisLabel, count, heading, range, words } from "../format";
import { distinct, num, type Row, text, unitOf, where } from "../results";
import { type Axis, type Outcome, outcomeMenu, plainMenu, type Study } from "../study";
import { estimateIn, intervalsOf } from "./common";

const mostBoxes = 30;
const mostRows = 80;
const boxCaption = "Median, middle 50% (box) and middle 95% (whiskers) of";
const percentiles = (row: Row) => ["q025", "q25", "median", "q75", "q975"].map((q) => num(row, q));

function heatChart(study: Study, across: Axis, up: Axis): Chart {
  return {
    id: "heat-map",
    choices: [outcomeMenu(study.outcomes()), ...study.menus(across, up)],
    figure(picked) {
      const { name, scale, help } = study.outcome(picked.get("outcome"));
      const rows = study.rows("summary", picked, name);
      const tiles = rows.map((row) => ({
        x: across.levelOf(row),
        y: up.levelOf(row),
        value: num(row, "mean"),
      }));
      const label = axisLabel(name, scale);
      return {
        title: `${heading(name)} by ${words(across.name)} and ${words(up.name)}`,
        caption: `${help}.${study.runs > 1 ? ` Mean of ${count(study.runs, "run")} each.` : ""}`,
        rows,
        draw: heatMap(tiles, { xLabel: across.label, yLabel: up.label, label, scale }),
      };
    },
  };
}

/** Boxes where runs vary and there is room for them; otherwise a curve, or a dot for each level. */
function againstLevels(study: Study, rows: Row[], axis: Axis, outcome: Outcome): [Draw, string] {
  const { scale } = outcome;
  const labels = { xLabel: axis.label, yLabel: axisLabel(outcome.name, scale), scale };
  const varies = study.runs > 1;
  const runs = `${count(study.runs, "run")}.`;
  if (axis.numeric && varies && rows.length <= mostBoxes) {
    const boxes = rows.map((row) => ({
      label: String(parseFloat(axis.levelOf(row))),
      percentiles: percentiles(row),
    }));
    return [boxPlots(boxes, labels), `${boxCaption} ${runs}`];
  }
  const spread = (row: Row) => ({ low: num(row, "q025"), high: num(row, "q975") });
  if (axis.numeric) {
    const points = rows.map((row) => ({
      x: parseFloat(axis.levelOf(row)),
      y: num(row, "mean"),
      ...spread(row),
    }));
    const dots = rows.length <= mostBoxes;
    const draw = curves(
      sort(points, ({ x }) => x),
      { ...labels, dots },
    );
    return [draw, varies ? `Mean and middle 95% of ${runs}` : ""];
  }
  const items = rows.slice(0, mostRows).map((row) => ({
    label: axis.levelOf(row),
    value: num(row, "median"),
    ...spread(row),
    quartiles: varies ? ([num(row, "q25"), num(row, "q75")] as [number, number]) : undefined,
  }));
  const cut = rows.length > mostRows ? ` The first ${mostRows} of ${rows.length} are drawn.` : "";
  return [
    estimates(items, { axis: labels.yLabel, scale, span: [0] }),
    (varies ? `${boxCaption} ${runs}` : "") + cut,
  ];
}

export function levelChart(study: Study, axis: Axis): Chart {
  return {
    id: `by-${axis.name.replace(/\W+/g, "-")}`,
    choices: [outcomeMenu(study.outcomes()), ...study.menus(axis)],
    figure(picked) {
      const outcome = study.outcome(picked.get("outcome"));
      const rows = study.rows("summary", picked, outcome.name);
      const [draw, caption] = againstLevels(study, rows, axis, outcome);
      const title = `${heading(outcome.name)} by ${axis.name === "row" ? "scenario" : words(axis.name)}`;
      return { title, caption: `${outcome.help}. ${caption}`, rows, draw };
    },
  };
}

/** The unit that all of a key's values share. Without one they have only their written order. */
function sharedUnit(rows: Row[]): string | undefined {
  const units = new Set(rows.map((row) => unitOf(text(row, "value"))));
  return units.size === 1 ? [...units][0] : undefined;
}

function oneWayTornado(study: Study, axis: Axis): Chart {
  return {
    id: "tornado",
    choices: [outcomeMenu(study.outcomes()), ...study.menus(axis)],
    figure(picked) {
      const { name, scale } = study.outcome(picked.get("outcome"));
      const rows = study.rows("summary", picked, name);
      const varied = rows.filter((row) => row.varied !== "baseline");
      const swings = groups(varied, (row) => text(row, "varied")).map(([key, own]) => {
        const [low = NaN, high = NaN] = extent(own, (row) => num(row, "mean"));
        const ends = sharedUnit(own) === undefined ? own : sort(own, (row) => num(row, "value"));
        const label = `${heading(key)}, ${text(ends[0], "value")} to ${text(ends.at(-1), "value")}`;
        return { label, low, high, ends: [ends[0], ends.at(-1)] };
      });
      const colours = new Map([
        ["At the start of the input's range", blue],
        ["At its end", vermilion],
      ]);
      const bars = sort(swings, (a, b) => descending(a.high - a.low, b.high - b.low)).flatMap(
        ({ label, ends }) =>
          [...colours.keys()].map((group, i) => ({ label, group, value: num(ends[i], "mean") })),
      );
      const reference = num(where(rows, "varied", "baseline")[0], "mean");
      const [least = NaN, most = NaN] = extent(rows, (row) => num(row, "mean"));
      return {
        title: `What moves ${words(name)} most`,
        caption:
          "Bars start at the baseline; one input changes at a time. " +
          `Over every value tried, the range is ${range(least, most, scale)}.`,
        rows,
        draw: estimates(bars, {
          axis: axisLabel(name, scale),
          scale,
          reference,
          bars: true,
          colours,
          // An axis of no width would stretch bars of no length across it.
          span: least === most ? [0] : [],
        }),
      };
    },
  };
}

function oneWayCurve(study: Study, axis: Axis): Chart {
  const keys = distinct(study.rows("summary"), "varied").filter((key) => key !== "baseline");
  return {
    id: "one-way",
    choices: [outcomeMenu(study.outcomes()), plainMenu("input", keys), ...study.menus(axis)],
    figure(picked) {
      const outcome = study.outcome(picked.get("outcome"));
      const key = picked.get("input") ?? "";
      const rows = where(study.rows("summary", picked, outcome.name), "varied", key);
      const unit = sharedUnit(rows);
      const own = {
        ...axis,
        label: heading(key) + (unit ? ` (${unit})` : ""),
        numeric: unit !== undefined,
        levelOf: (row: Row) => text(row, "value"),
      };
      const [draw, caption] = againstLevels(study, rows, own, outcome);
      return { title: `${heading(outcome.name)} by ${words(key)}`, caption, rows, draw };
    },
  };
}

export function ratioCharts(study: Study): Chart[] {
  const axis = study.swept.at(-1);
  const asked = /^\[reference\]/m.test(study.results.files["scenario.toml"] ?? "");
  if (!axis || !asked || !study.has("ratios") || axis.levels.length > mostRows) return [];
  return [
    {
      id: "ratios",
      choices: [outcomeMenu(study.outcomes("ratios")), ...study.menus(axis)],
      figure(picked) {
        const rows = study.rows("ratios", picked, picked.get("outcome"));
        const items = rows.map((row) => estimateIn(row, "ratio", axis.levelOf(row)));
        const references = distinct(rows, "reference");
        const against = references.length === 1 ? references[0] : "each scenario's reference";
        return {
          title: `${heading(picked.get("outcome") ?? "")} rate ratio by ${words(axis.name)}`,
          caption: `Against ${against}, with ${intervalsOf(rows)}.`,
          rows,
          draw: estimates(items, { axis: "Rate ratio", reference: 1 }),
        };
      },
    },
  ];
}

export function sweepCharts(study: Study): Chart[] {
  const oneWay = study.swept.find(({ name }) => name === "varied");
  const crossed = study.swept.filter((axis) => axis !== oneWay);
  const [across, up] = [crossed.at(-1), crossed.at(-2)];
  return [
    ...(oneWay ? [oneWayTornado(study, oneWay), oneWayCurve(study, oneWay)] : []),
    ...(across && up ? [heatChart(study, across, up)] : []),
    ...crossed.reverse().map((axis) => levelChart(study, axis)),
  ];
}
