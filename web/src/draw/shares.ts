import * as Plot from "@observablehq/plot";
import type { Draw } from "../figure";
import { type Scale, factor, readable, show } from "../format";
import { type Colours, ink, legend, orange, plot, widest, wrapped } from "./theme";

export interface Part {
  label: string;
  group: string;
  value: number;
}

/** A bar for each label, divided among the groups. */
export function stackedBars(
  parts: Part[],
  options: { axis: string; scale: Scale; colours: Colours; legendTitle?: string },
): Draw {
  const { scale, colours } = options;
  const labels = [...new Set(parts.map(({ label }) => label))];
  const total = (label: string) =>
    parts.reduce((sum, part) => sum + (part.label === label ? part.value || 0 : 0), 0);
  const longest = Math.max(...labels.map(total));
  const stacked = { y: "label", x: (part: Part) => (part.value || 0) * factor(scale) };
  const colour = (part: Part) => colours.get(part.group);
  return (width) => {
    const lines = (label: string) => wrapped(label, width * 0.3);
    const marginLeft = widest(labels.flatMap(lines)) + 12;
    const text = ({ value }: Part) =>
      (value / longest) * (width - marginLeft) > widest([show(value, scale)]) + 8
        ? show(value, scale)
        : "";
    const title = (part: Part) => `${part.label}\n${part.group}: ${show(part.value, scale)}`;
    const onBar = (part: Part) => (colour(part) === orange ? ink : "white");
    return [
      ...legend(colours, width, options.legendTitle),
      plot(width, {
        height: 38 * labels.length + 50,
        marginTop: 8,
        marginLeft,
        x: {
          label: options.axis,
          ticks: scale === "count" ? Math.min(5, longest) : 5,
          tickFormat: (tick: number) => readable(tick),
        },
        y: { type: "band", domain: labels, padding: 0.2 },
        color: { type: "identity" },
        marks: [
          Plot.axisY({
            label: null,
            tickSize: 0,
            text: (label: string) => lines(label).join("\n"),
          }),
          Plot.barX(parts, { ...stacked, fill: colour, stroke: "white", title }),
          Plot.text(parts, Plot.stackX({ ...stacked, text, fill: onBar, title })),
        ],
      }),
    ];
  };
}
