import { estimates } from "../draw/estimates";
import { coloursFor } from "../draw/theme";
import type { Chart } from "../figure";
import { axisLabel, heading, type Scale, withUnit, words } from "../format";
import { distinct, type Row, text, where } from "../results";
import { outcomeMenu, plainMenu, type Study } from "../study";
import { estimateIn } from "./common";

const measureScale = (measure: string): Scale => (measure.startsWith("share") ? "share" : "plain");

export function alternativeCharts(study: Study): Chart[] {
  const axis = study.alternatives;
  if (!axis || !study.has("differences")) return [];
  const items = (rows: Row[], column: string) =>
    rows.map((row) => estimateIn(row, column, text(row, "alternative")));
  const colours = coloursFor([""]);
  const caption = "Each run is paired with the same run of the baseline; lines are 95% intervals.";

  const impact: Chart = {
    id: "impact",
    choices: [
      plainMenu("measure", distinct(study.rows("impact"), "measure")),
      ...study.menus(axis),
    ],
    figure(picked) {
      const measure = picked.get("measure") ?? "";
      const rows = where(study.rows("impact", picked), "measure", measure);
      const scale = measureScale(measure);
      const options = { axis: axisLabel(measure, scale), scale, reference: 0, bars: true, colours };
      const draw = estimates(items(rows, "estimate"), options);
      return { title: `${heading(measure)}, against the baseline`, caption, rows, draw };
    },
  };
  const differences: Chart = {
    id: "differences",
    choices: [outcomeMenu(study.outcomes("differences")), ...study.menus(axis)],
    figure(picked) {
      const { name, scale } = study.outcome(picked.get("outcome"));
      const rows = study.rows("differences", picked, name);
      const label =
        scale === "share" ? withUnit(heading(name), "percentage points") : axisLabel(name, scale);
      // Points of a percentage are scaled as a rate is: by 100, with no percent sign.
      const shown = scale === "share" ? "per_person_year" : scale;
      return {
        title: `Change in ${words(name)} from the baseline`,
        caption: study.runs > 1 ? caption : "",
        rows,
        draw: estimates(items(rows, "difference"), { axis: label, scale: shown, reference: 0 }),
      };
    },
  };
  return study.has("impact") ? [impact, differences] : [differences];
}
