import { estimates } from "../draw/estimates";
import type { Chart } from "../figure";
import { heading, readable } from "../format";
import { distinct, num, type Row, text } from "../results";
import type { Study } from "../study";
import { around } from "./common";

/** How far a statistic is from its target, as a share of it. */
export const departure = (row: Row): number =>
  num(row, "mean") === num(row, "target")
    ? 0
    : (num(row, "mean") - num(row, "target")) / Math.abs(num(row, "target") || NaN);

export const withTargets = (rows: Row[]): Row[] => rows.filter((row) => row.target !== null);

export function targetCharts(study: Study): Chart[] {
  if (withTargets(study.rows("network")).length === 0) return [];
  return [
    {
      id: "network",
      choices: study.menus(),
      figure(picked) {
        const rows = withTargets(study.rows("network", picked));
        const layers = distinct(rows, "layer").length;
        const items = rows.map((row) => ({
          label: heading((layers > 1 ? `${text(row, "layer")}: ` : "") + text(row, "statistic")),
          ...around(departure(row), num(row, "sd") / Math.abs(num(row, "target") || NaN)),
          note: `${readable(num(row, "mean"))} vs ${readable(num(row, "target"))}`,
        }));
        const axis = "Departure from the target (%)";
        return {
          title: "The network against its targets",
          caption:
            "Simulated mean, with 1.96 standard deviations on either side. " +
            "At the right: simulated vs target; durations are in days.",
          rows,
          draw: estimates(items, { axis, scale: "share", reference: 0, span: [-0.1, 0.1] }),
        };
      },
    },
  ];
}

function sizeLabel(row: Row): string {
  const [from, to] = [num(row, "size_from"), num(row, "size_to")];
  if (Number.isNaN(to)) return `${readable(from)} or more`;
  return from === to ? readable(from) : `${readable(from)} to ${readable(to)}`;
}

export function structureCharts(study: Study): Chart[] {
  if (!study.has("degrees")) return [];
  const options = { axis: "People (%)", scale: "share", reference: 0, bars: true } as const;
  return [
    {
      id: "degrees",
      choices: study.menus(),
      figure(picked) {
        const rows = study.rows("degrees", picked);
        const bars = rows
          .filter((row) => num(row, "female") + num(row, "male") > 0)
          .flatMap((row) => {
            const label = `${text(row, "degree")} partner${text(row, "degree") === "1" ? "" : "s"}`;
            return [
              { label, group: "Women", value: num(row, "female") },
              { label, group: "Men", value: num(row, "male") },
            ];
          });
        return { title: "Partners at one time", rows, draw: estimates(bars, options) };
      },
    },
    {
      id: "components",
      choices: study.menus(),
      figure(picked) {
        const rows = study.rows("components", picked);
        const bars = rows
          .map((row) => ({ label: sizeLabel(row), value: num(row, "share_of_people") }))
          .filter(({ value }) => value > 0);
        return {
          title: "People by the size of their component",
          caption: "A component is everyone who is linked through current partnerships.",
          rows,
          draw: estimates(bars, options),
        };
      },
    },
  ];
}
