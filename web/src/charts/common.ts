import type { Estimate } from "../draw/estimates";
import type { Chart } from "../figure";
import { num, type Row } from "../results";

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

/** A row's estimate, with the interval in its columns `low` and `high`. */
export const estimateIn = (row: Row, column: string, label: string): Estimate => ({
  label,
  value: num(row, column),
  low: num(row, "low"),
  high: num(row, "high"),
});

/** A value with 1.96 standard errors on either side. */
export const around = (value: number, se: number) => ({
  value,
  low: value - 1.96 * se,
  high: value + 1.96 * se,
});
