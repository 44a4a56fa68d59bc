import * as Plot from "@observablehq/plot";
import { interpolateViridis, interpolateYlGnBu, max } from "d3";
import { svg } from "../dom";
import { readable } from "../format";

export const font = '"Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif';
export const ink = "#1f2933";
export const grey = "#66707a";
// From Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
export const blue = "#0072b2";
export const vermilion = "#d55e00";
export const green = "#009e73";
export const orange = "#e69f00";
const palette = [blue, vermilion, green, "#cc79a7", orange, "#56b4e9", "#000000"];

/** From light to dark, so that it also reads in grey. */
export const sequential = (t: number): string => interpolateYlGnBu(0.06 + 0.88 * t);

export type Colours = Map<string, string>;

/** What others are compared with is grey. Ordered groups run from dark to light. */
export function coloursFor(groups: Iterable<string>, ordered = false): Colours {
  const all = [...new Set(groups)];
  const others = all.filter((name) => !/^(baseline|pinned)$/i.test(name));
  const graded = others.length > palette.length || (ordered && others.length > 2);
  const colour = (i: number) =>
    graded ? interpolateViridis((0.85 * i) / (others.length - 1)) : palette[i];
  return new Map(
    all.map((name) => [name, (others.includes(name) && colour(others.indexOf(name))) || grey]),
  );
}

const ruler = document.createElement("canvas").getContext("2d");

export function textWidth(text: string, size = "12px"): number {
  if (!ruler) return 7 * text.length;
  ruler.font = `${size} ${font}`;
  return ruler.measureText(text).width;
}

export const widest = (texts: string[]): number =>
  texts.reduce((most, text) => Math.max(most, textWidth(text)), 0);

export function wrapped(text: string, width: number, size = "12px"): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, size) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

export const plotHeight = (width: number): number =>
  Math.round(Math.min(360, Math.max(240, width * 0.55)));

const style = { fontFamily: font, fontSize: "12px", color: ink, overflow: "visible" };

export function plot(width: number, options: Plot.PlotOptions): Element {
  return Plot.plot({
    width,
    height: plotHeight(width),
    marginLeft: 48,
    marginRight: 18,
    marginTop: 28,
    marginBottom: 42,
    style,
    ...options,
    ...(options.projection
      ? {}
      : {
          x: { labelAnchor: "center", labelArrow: "none", ...options.x },
          y: { labelArrow: "none", ...options.y },
        }),
  });
}

/** A vertical axis whose labels fit the margin, and which has a range even if all values are 0. */
export function valueAxis(label: string, values: number[]): Plot.ScaleOptions {
  const largest = max(values, Math.abs) ?? 0;
  const tickFormat = largest >= 1e5 ? "~s" : (tick: number) => readable(tick, 4);
  return {
    label,
    grid: true,
    nice: true,
    ticks: 6,
    tickFormat,
    domain: largest ? undefined : [0, 1],
  };
}

/** Swatches as SVG, so that they download with the figure. A lone group needs none. */
export function legend(colours: Colours, width: number, title = ""): Element[] {
  if (colours.size < 2) return [];
  const drawing = svg("svg", { width, "font-size": 12, "font-family": font, fill: ink });
  let x = title ? textWidth(title) + 12 : 0;
  let y = 14;
  if (title) drawing.append(svg("text", { y, fill: grey }, title));
  for (const [name, fill] of colours) {
    const room = 30 + textWidth(name);
    if (x > 0 && x + room - 14 > width) [x, y] = [0, y + 18];
    drawing.append(
      svg("rect", { x, y: y - 10, width: 11, height: 11, rx: 2, fill }),
      svg("text", { x: x + 16, y }, name),
    );
    x += room;
  }
  drawing.setAttribute("height", String(y + 10));
  drawing.setAttribute("viewBox", `0 0 ${width} ${y + 10}`);
  return [drawing];
}

export function ramp(color: Plot.ScaleOptions, width: number): Element {
  const size = {
    width: Math.min(width, 300),
    marginLeft: 8,
    marginRight: 16,
    ticks: 5,
    height: 56,
    marginBottom: 28,
  };
  return Plot.legend({ color, style, ...size });
}

export const nothingToDraw = (width: number): Element[] => [
  svg(
    "svg",
    { width, height: 60, "font-family": font, "font-size": 13, fill: grey },
    svg("text", { y: 34 }, "There are no defined values to draw."),
  ),
];
