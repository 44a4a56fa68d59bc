import type { Estimate } from "../draw/estimates";
import type { Chart } from "../figure";
import { num, type Row } from "../results";
import type { Study } from "../study";

export interface KeyFigure {
  label: string;
  value: string;
  note: string;
  help: string;
}

/** What a page says about one kind of results. The first chart leads. */
export interface Story {
  answer: string;
  keyFigures?: KeyFigure[];
  charts: Chart[];
  /** The tables that are shown open. */
  tables?: string[];
}

/** With drawn inputs, the question is what they leave uncertain, so that interval is the one shown. */
export const isUncertain = (row: Row | undefined): boolean => row?.uncertainty_low !== undefined;

/** A row's estimate, with its uncertainty interval, or else with that in `low` and `high`. */
export const estimateIn = (row: Row, column: string, label: string): Estimate => ({
  label,
  value: num(row, column),
  low: num(row, isUncertain(row) ? "uncertainty_low" : "low"),
  high: num(row, isUncertain(row) ? "uncertainty_high" : "high"),
});

/** The name of the intervals that `estimateIn` takes from these rows. */
export const intervalsOf = (rows: Row[]): string =>
  isUncertain(rows[0])
    ? "95% uncertainty intervals, over the samples of the inputs"
    : "95% confidence intervals, of Monte Carlo error only";

/** How much of the intervals' variance is chance in the runs, and whether it is still in them. */
export function noiseNote(study: Study, rows: Row[]): string {
  const most = Math.max(...rows.map((row) => num(row, "noise_share") || 0));
  if (!(most > 0)) return "";
  const share = `${Math.round(100 * most)}% of the variance`;
  if (study.results.facts.replicates === "1") {
    return `They include chance in the runs, which is at most about ${share}.`;
  }
  const rest = most > 0.8 ? ", though at that share some is left; add replicates" : "";
  return `Chance in the runs, up to ${share} between samples, has been taken out${rest}.`;
}

/** The limits of a row of summary.csv, and what to call them. */
export const spreadIn = (row: Row | undefined): [number, number, string] =>
  isUncertain(row)
    ? [num(row, "uncertainty_low"), num(row, "uncertainty_high"), "95% uncertainty interval"]
    : [num(row, "q025"), num(row, "q975"), "95% of runs:"];

/** A value with 1.96 standard errors on either side. */
export const around = (value: number, se: number) => ({
  value,
  low: value - 1.96 * se,
  high: value + 1.96 * se,
});
