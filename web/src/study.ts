import type { Choice, Picked } from "./figure";
import { heading, type Scale, withUnit, words } from "./format";
import { distinct, listedFact, type Results, type Row, table, text, unitOf } from "./results";

export interface Outcome {
  name: string;
  scale: Scale;
  help: string;
  headline: boolean;
}

/** One way in which a study's scenarios differ. */
export interface Axis {
  name: string;
  /** With its unit, if its levels share one. */
  label: string;
  levels: string[];
  numeric: boolean;
  levelOf: (row: Row) => string;
}

function makeAxis(name: string, rows: Row[], levelOf = (row: Row) => text(row, name)): Axis {
  const levels = [...new Set(rows.map(levelOf))];
  const units = new Set(levels.map(unitOf));
  const unit = units.size === 1 ? [...units][0] : undefined;
  const label = withUnit(name === "row" ? "Scenario" : heading(name), unit);
  return { name, label, levels, numeric: unit !== undefined, levelOf };
}

function findAxes(labels: string[], rows: Row[]): Axis[] {
  const oneWay = labels.includes("varied") && labels.includes("value");
  const change = (row: Row) =>
    row.varied === "baseline" ? "baseline" : `${words(text(row, "varied"))} ${text(row, "value")}`;
  const axes = labels
    .filter((name) => !oneWay || name !== "value")
    // Where an alternative overrides a swept key, its twin column tells the scenarios apart.
    .filter((name) => !labels.includes(`swept.${name}`))
    .map((name) => makeAxis(name, rows, oneWay && name === "varied" ? change : undefined))
    .filter(({ levels }) => levels.length > 1);
  // A label that follows from another, as a region does from its country, is no axis of its own.
  const follows = (axis: Axis, other: Axis) =>
    new Set(rows.map((row) => `${axis.levelOf(row)}\n${other.levelOf(row)}`)).size ===
    other.levels.length;
  for (const axis of [...axes].reverse()) {
    if (axes.some((other) => other !== axis && follows(axis, other))) {
      axes.splice(axes.indexOf(axis), 1);
    }
  }
  return axes;
}

/** Among headline outcomes, these are what a study is usually about. */
const leading = /^(impact|prevalence|\w+_effect)$/;
const weight = ({ name, headline }: Outcome) => (headline ? 1 + Number(leading.test(name)) : 0);

/** The results of `run`, `diagnose` or `calibrate`, cut by scenario and outcome. */
export class Study {
  readonly axes: Axis[];
  /** The axes other than the alternatives. */
  readonly swept: Axis[];
  readonly alternatives: Axis | undefined;
  /** Runs of each scenario. */
  readonly runs: number;

  constructor(readonly results: Results) {
    this.axes = findAxes(listedFact(results, "labels"), table(results, "summary"));
    this.alternatives = this.axes.find(({ name }) => name === "alternative");
    this.swept = this.axes.filter((axis) => axis !== this.alternatives);
    this.runs = Number(results.facts.samples ?? 1) * Number(results.facts.replicates ?? 1);
  }

  has(name: string): boolean {
    return table(this.results, name).length > 0;
  }

  /** The outcomes that a table has rows about, headlines first. */
  outcomes(name = "summary"): Outcome[] {
    const present = new Set(distinct(table(this.results, name), "outcome"));
    return table(this.results, "outcomes")
      .filter((row) => row.file === (name === "series" ? name : "summary"))
      .map((row) => ({
        name: text(row, "outcome"),
        scale: text(row, "scale") as Scale,
        help: text(row, "help"),
        headline: row.headline === 1,
      }))
      .filter((outcome) => present.has(outcome.name))
      .sort((a, b) => weight(b) - weight(a));
  }

  outcome(name: string | undefined, file = "summary"): Outcome {
    const found = this.outcomes(file).find((outcome) => outcome.name === name);
    return found ?? { name: name ?? "", scale: "plain", help: "", headline: false };
  }

  /** A table's rows at the picked level of each axis, and about the outcome if one is given. */
  rows(name: string, picked: Picked = new Map(), outcome?: string): Row[] {
    const fixed = this.axes.filter((axis) => picked.has(`axis ${axis.name}`));
    return table(this.results, name).filter(
      (row) =>
        (outcome === undefined || row.outcome === outcome) &&
        fixed.every((axis) => axis.levelOf(row) === picked.get(`axis ${axis.name}`)),
    );
  }

  /** A menu for each axis that a figure does not itself show. */
  menus(...shown: (Axis | undefined)[]): Choice[] {
    return this.axes
      .filter((axis) => !shown.includes(axis))
      .map(({ name, label, levels, numeric }) => ({
        name: `axis ${name}`,
        label,
        options: levels.map((value) => ({ value, label: value })),
        initial: levels[numeric ? Math.floor(levels.length / 2) : 0],
      }));
  }
}

export const outcomeMenu = (outcomes: Outcome[]): Choice => ({
  name: "outcome",
  label: "Outcome",
  options: outcomes.map(({ name }) => ({ value: name, label: heading(name) })),
});

export const plainMenu = (name: string, values: string[]): Choice => ({
  name,
  label: heading(name),
  options: values.map((value) => ({ value, label: heading(value) })),
});
