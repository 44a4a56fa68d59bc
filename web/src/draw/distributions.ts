import * as Plot from "@observablehq/plot";
import { extent, format } from "d3";
import type { Draw } from "../figure";
import { factor, range, type Scale, show } from "../format";
import { blue, ink, nothingToDraw, plot, ramp, sequential, valueAxis } from "./theme";
import { vermilion, widest } from "./theme";

interface Labels {
  xLabel: string;
  yLabel: string;
}

/** As many of the labels as fit along `room` pixels. */
function spaced(labels: string[], room: number, each: number): string[] {
  const step = Math.ceil((labels.length * each) / room);
  return labels.filter((_, i) => i % step === 0);
}

export interface Box {
  label: string;
  /** The 2.5th, 25th, 50th, 75th and 97.5th percentiles. */
  percentiles: number[];
}

export function boxPlots(boxes: Box[], options: Labels & { scale: Scale }): Draw {
  const { scale } = options;
  const domain = boxes.map(({ label }) => label);
  const part = (i: number) => (box: Box) => (box.percentiles[i] ?? NaN) * factor(scale);
  const title = ({ label, percentiles: [low = NaN, , median = NaN, , high = NaN] }: Box) =>
    `${options.xLabel}: ${label}\nMedian ${show(median, scale)} (${range(low, high, scale)})`;
  return (width) => [
    plot(width, {
      x: {
        type: "band",
        domain,
        label: options.xLabel,
        padding: domain.length < 5 ? 0.65 : 0.4,
        ticks: spaced(domain, width - 66, widest(domain) + 8),
      },
      y: { ...valueAxis(options.yLabel, boxes.map(part(4))), zero: true },
      marks: [
        Plot.ruleX(boxes, { x: "label", y1: part(0), y2: part(4), stroke: blue }),
        Plot.barY(boxes, { x: "label", y1: part(1), y2: part(3), fill: "#d6e8f3", stroke: blue }),
        Plot.tickY(boxes, { x: "label", y: part(2), stroke: blue, strokeWidth: 2.5 }),
        Plot.tip(boxes, Plot.pointerX({ x: "label", y: part(2), title })),
      ],
    }),
  ];
}

export interface Tile {
  x: string;
  y: string;
  value: number;
}

export function heatMap(tiles: Tile[], options: Labels & { label: string; scale: Scale }): Draw {
  const { scale } = options;
  const xs = [...new Set(tiles.map(({ x }) => x))];
  const ys = [...new Set(tiles.map(({ y }) => y))].reverse();
  const fill = (tile: Tile) => tile.value * factor(scale);
  const [least, most] = extent(tiles, fill);
  if (least === undefined) return nothingToDraw;
  const domain = [least, most > least ? most : least + 1];
  const color = { type: "linear", interpolate: sequential, domain, label: options.label } as const;
  const decimals = 2 - Math.floor(Math.log10(Math.max(-least, most) || 1));
  const rounded = format(`,.${Math.max(0, decimals)}f`);
  const text = (tile: Tile) => (Number.isFinite(tile.value) ? rounded(fill(tile)) : "");
  const onTile = (tile: Tile) => ((fill(tile) - least) / (most - least) > 0.55 ? "white" : ink);
  const title = (tile: Tile) =>
    `${options.xLabel}: ${tile.x}\n${options.yLabel}: ${tile.y}\n${show(tile.value, scale)}`;
  const at = { x: "x", y: "y" };

  return (width) => {
    const marginLeft = Math.min(widest(ys) + 14, width * 0.4);
    const height = Math.min(440, Math.max(140, 34 * ys.length));
    const written =
      height / ys.length > 15 && (width - marginLeft) / xs.length > widest(tiles.map(text)) + 6;
    const band = { type: "band", padding: 0, round: false, tickSize: 0 } as const;
    const xTicks = spaced(xs, width - marginLeft, widest(xs) + 8);
    return [
      ramp(color, width),
      plot(width, {
        height: height + 70,
        marginLeft,
        marginRight: 4,
        x: { ...band, domain: xs, label: options.xLabel, ticks: xTicks },
        y: {
          ...band,
          domain: ys,
          label: options.yLabel,
          labelAnchor: "top",
          ticks: spaced(ys, height, 15),
        },
        color: { type: "identity" },
        marks: [
          Plot.cell(
            tiles.filter(({ value }) => Number.isFinite(value)),
            {
              ...at,
              fill: (tile: Tile) => sequential((fill(tile) - least) / (most - least || 1)),
              inset: written ? 0.5 : -0.2,
            },
          ),
          written ? Plot.text(tiles, { ...at, text, fill: onTile }) : null,
          Plot.tip(tiles, Plot.pointer({ ...at, title })),
        ],
      }),
    ];
  };
}

export function histogram(
  values: number[],
  options: Labels & { mark?: { value: number; label: string } },
): Draw {
  const marked = options.mark && Number.isFinite(options.mark.value) ? [options.mark] : [];
  const thresholds = Math.min(30, Math.ceil(Math.sqrt(values.length)) + 2);
  const [low = 0, high = 0] = extent(values);
  const bar = { fill: "#8fbfdd", stroke: blue, strokeWidth: 0.6, insetLeft: 0, insetRight: 0 };
  const toTheRight = marked.some(({ value }) => value < (low + high) / 2);
  if (!values.some(Number.isFinite)) return nothingToDraw;
  return (width) => [
    plot(width, {
      height: 240,
      x: { label: options.xLabel, ticks: width / 80, inset: 4 },
      y: { label: options.yLabel, grid: true, ticks: 5, insetTop: 18 },
      marks: [
        Plot.rectY(values, { ...Plot.binX({ y: "count" }, { thresholds }), ...bar }),
        Plot.ruleY([0]),
        Plot.ruleX(marked, { x: "value", stroke: vermilion, strokeWidth: 2 }),
        Plot.text(marked, {
          x: "value",
          text: "label",
          frameAnchor: "top",
          textAnchor: toTheRight ? "start" : "end",
          dx: toTheRight ? 6 : -6,
        }),
      ],
    }),
  ];
}

export function scatter(points: [number, number][], options: Labels): Draw {
  const fillOpacity = points.length > 1000 ? 0.2 : 0.6;
  return (width) => [
    plot(width, {
      x: { label: options.xLabel, ticks: width / 80, inset: 6 },
      y: valueAxis(
        options.yLabel,
        points.map(([, y]) => y),
      ),
      marks: [Plot.dot(points, { fill: blue, fillOpacity, r: 2.5 })],
    }),
  ];
}
