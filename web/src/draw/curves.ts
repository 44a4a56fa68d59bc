import * as Plot from "@observablehq/plot";
import { extent, sort } from "d3";
import type { Draw } from "../figure";
import { factor, interval, readable, type Scale, show } from "../format";
import { logTicks } from "./estimates";
import { coloursFor, ink, legend, nothingToDraw, plot, valueAxis } from "./theme";

export interface Point {
  x: number;
  y: number;
  low?: number;
  high?: number;
  innerLow?: number;
  innerHigh?: number;
  group?: string;
}

export interface CurveOptions {
  xLabel: string;
  yLabel: string;
  scale?: Scale;
  legendTitle?: string;
  ordered?: boolean;
  steps?: boolean;
  dots?: boolean;
  /** Let the vertical axis start above 0. */
  zoom?: boolean;
  /** A logarithmic horizontal axis. */
  log?: boolean;
  /** All the groups that there could be, so that each has the same colour in every figure. */
  levels?: string[];
  /** Data to set against the curves, drawn as rings with whiskers. */
  observed?: Point[];
}

export const mostBands = 4;

/** A line for each group, with bands; among many groups, only the first and last have them. */
export function curves(points: Point[], options: CurveOptions): Draw {
  const { scale = "plain", observed = [] } = options;
  const groups = new Set(points.map((point) => point.group ?? ""));
  const palette = coloursFor(options.levels ?? [...groups], options.ordered);
  const colours = new Map([...palette].filter(([name]) => groups.has(name)));
  const colour = (point: Point) => colours.get(point.group ?? "") ?? ink;
  const scaled = (field: keyof Point) => (point: Point) => Number(point[field]) * factor(scale);
  const title = ({ group, x, y, low = NaN, high = NaN }: Point) =>
    `${group ? `${group}\n` : ""}${options.xLabel}: ${+x.toPrecision(6)}\n` +
    show(y, scale) +
    interval(low, high, scale, "");
  const along = { x: "x", z: "group", curve: options.steps ? "step-after" : "linear" } as const;
  const names = [...colours.keys()];
  // Where alternatives share their history, it shows in the colour of the baseline.
  const firstOnTop = sort(points, ({ group }) => -names.indexOf(group ?? ""));
  const banded = points.filter(
    ({ group }) => names.length <= mostBands || group === names[0] || group === names.at(-1),
  );
  const band = (low: keyof Point, high: keyof Point, fillOpacity: number) =>
    Plot.areaY(banded, { ...along, y1: scaled(low), y2: scaled(high), fill: colour, fillOpacity });
  const at = { x: "x", y: scaled("y") };
  const [first = 0, last = 0] = extent(points, (point) => point.x);
  const mostTicks = points.every(({ x }) => Number.isInteger(x)) ? Math.min(10, last - first) : 10;
  // Years have no thousands separator.
  const xTick = (x: number) => (x >= 1000 ? String(x) : readable(x, 4));

  return (width) => {
    if (![...points, ...observed].some(({ y }) => Number.isFinite(y))) return nothingToDraw(width);
    const marks = [
      band("low", "high", colours.size > 2 ? 0.1 : 0.16),
      colours.size === 1 && band("innerLow", "innerHigh", 0.22),
      !options.zoom && Plot.ruleY([0], { strokeOpacity: 0.5 }),
      Plot.line(firstOnTop, { ...along, ...at, stroke: colour, strokeWidth: 2 }),
      options.dots && Plot.dot(points, { ...at, fill: colour, r: 3 }),
      Plot.ruleX(observed, { x: "x", y1: scaled("low"), y2: scaled("high"), stroke: colour }),
      Plot.dot(observed, { ...at, fill: "white", stroke: colour, r: 3.5 }),
      Plot.tip([...points, ...observed], Plot.pointer({ ...at, title })),
    ];
    return [
      ...legend(colours, width, options.legendTitle),
      plot(width, {
        x: {
          label: options.xLabel,
          type: options.log ? "log" : undefined,
          tickFormat: xTick,
          ticks: options.log
            ? logTicks([first, last], width / 160)
            : Math.min(mostTicks || 1, width / 70),
        },
        y: valueAxis(options.yLabel, [...points, ...observed].map(scaled("y"))),
        color: { type: "identity" },
        marks: marks.map((mark) => mark || null),
      }),
    ];
  };
}
