import * as Plot from "@observablehq/plot";
import { extent, range, ticks as linearTicks } from "d3";
import type { Draw } from "../figure";
import { factor, interval, readable, type Scale, show } from "../format";
import { type Colours, coloursFor, grey, legend, nothingToDraw, plot } from "./theme";
import { widest, wrapped } from "./theme";

export interface Estimate {
  label: string;
  value: number;
  low?: number;
  high?: number;
  /** With these, the estimate is drawn as a box. */
  quartiles?: [number, number];
  group?: string;
  /** Stands at the right, in place of the value and its interval. */
  note?: string;
}

export interface EstimateOptions {
  axis: string;
  scale?: Scale;
  /** Where to draw the line of no effect, from which any bars start. */
  reference?: number;
  bars?: boolean;
  log?: boolean;
  /** Values that the axis must take in. */
  span?: number[];
  colours?: Colours;
}

type Placed = Estimate & { y: number };

/** Gives each label a band one unit high, which its estimates share. */
function placed(estimates: Estimate[], labels: string[]): Placed[] {
  return labels.flatMap((label, band) => {
    const own = estimates.filter((estimate) => estimate.label === label);
    return own.map((estimate, i) => ({
      ...estimate,
      y: band + (0.84 * (i - (own.length - 1) / 2)) / own.length,
    }));
  });
}

/** Round numbers among the values, with 1 always one of them. */
export function logTicks(values: number[], count: number): number[] {
  const [low = 1, high = 1] = extent(values);
  if (high / low < 3) return linearTicks(low, high, count);
  const powers = range(Math.floor(Math.log10(low)), Math.log10(high) + 1);
  const steps = powers.length > count ? [1] : [1, 2, 5];
  return powers
    .filter((power) => power % Math.ceil(powers.length / count / 2) === 0)
    .flatMap((power) => steps.map((step) => step * 10 ** power))
    .filter((tick) => tick >= low && tick <= high);
}

/** A row for each label: dots, boxes or bars, with their intervals. */
export function estimates(all: Estimate[], options: EstimateOptions): Draw {
  const { scale = "plain", reference } = options;
  const labels = [...new Set(all.map(({ label }) => label))];
  const rows = placed(all, labels);
  const depth = rows.length / labels.length;
  const colours = options.colours ?? coloursFor(all.map(({ group }) => group ?? ""));
  const colour = ({ group }: Estimate) => colours.get(group ?? "") ?? grey;
  const x = (value = NaN) => (options.log && value <= 0 ? NaN : value * factor(scale));
  const note = ({ note, value, low = NaN, high = NaN }: Estimate) =>
    note ?? show(value, scale) + interval(low, high, scale, "");
  const shortNote = (row: Estimate) => (row.note ? "" : show(row.value, scale));
  const title = (row: Estimate) => [row.label, row.group, note(row)].filter(Boolean).join("\n");
  const at = { x: (row: Estimate) => x(row.value), y: "y" };
  const half = 0.3 / depth;
  const thick = { y1: (row: Placed) => row.y - half, y2: (row: Placed) => row.y + half };
  const ends = rows.flatMap(({ value, low, high }) => [value, low, high]);
  const reach = [...ends, reference, ...(options.span ?? [])].map((value) => x(value));
  const boxes = rows.filter((row) => row.quartiles);

  return (width) => {
    if (!rows.some((row) => Number.isFinite(x(row.value)))) return nothingToDraw(width);
    const labelRoom = Math.min(widest(labels), width * 0.34);
    const lines = labels.map((label) => wrapped(label, labelRoom + 1));
    const marginLeft = Math.min(widest(lines.flat()), width * 0.45) + 12;
    const written = marginLeft + widest(rows.map(note)) < width * 0.62 ? note : shortNote;
    const band = Math.max(30, 18 * depth + 8, ...lines.map(({ length }) => 13 * length + 8));
    const axis = wrapped(options.axis, width - 8);
    const marginBottom = 30 + 13 * axis.length;
    const marks = [
      Plot.ruleX(options.span ?? [], { x: x, stroke: "none" }),
      options.bars
        ? Plot.rect(rows, { ...thick, x1: x(reference ?? 0), x2: at.x, fill: colour })
        : null,
      Plot.ruleX([reference ?? NaN], { x: x, stroke: grey }),
      Plot.ruleY(rows, {
        y: "y",
        x1: (row: Estimate) => x(row.low),
        x2: (row: Estimate) => x(row.high),
        stroke: options.bars ? "currentColor" : colour,
        strokeWidth: 1.5,
      }),
      Plot.rect(boxes, {
        ...thick,
        x1: (row: Estimate) => x(row.quartiles?.[0]),
        x2: (row: Estimate) => x(row.quartiles?.[1]),
        fill: "#d6e8f3",
        stroke: colour,
      }),
      Plot.ruleX(boxes, { ...thick, x: at.x, stroke: colour, strokeWidth: 2.5 }),
      options.bars || boxes.length > 0 ? null : Plot.dot(rows, { ...at, fill: colour, r: 4.5 }),
      Plot.text(rows, { y: "y", text: written, frameAnchor: "right", textAnchor: "start", dx: 12 }),
      Plot.axisY(labels.keys(), { text: (i: number) => lines[i]?.join("\n"), tickSize: 0 }),
      Plot.tip(rows, Plot.pointerY({ ...at, title })),
    ];
    const marginRight = widest(rows.map(written)) + 18;
    const tickCount = Math.min(7, Math.max(2, (width - marginLeft - marginRight) / 60));
    const ticks = options.log ? logTicks(reach, tickCount) : tickCount;
    const fits = widest(axis) < width - 2 * Math.abs(marginLeft - marginRight);
    return [
      ...legend(colours, width),
      plot(width, {
        height: band * labels.length + marginBottom + 8,
        marginTop: 8,
        marginBottom,
        marginLeft,
        marginRight,
        x: { type: options.log ? "log" : "linear", inset: 8, axis: null },
        y: { domain: [labels.length - 0.5, -0.5], label: null },
        color: { type: "identity" },
        marks: [
          Plot.gridX({ ticks }),
          ...marks,
          Plot.axisX({ ticks, tickFormat: (tick: number) => readable(tick, 4), label: null }),
          Plot.text([axis.join("\n")], {
            frameAnchor: "bottom",
            dx: fits ? 0 : (marginRight - marginLeft) / 2,
            dy: marginBottom - 3,
          }),
        ],
      }),
    ];
  };
}
