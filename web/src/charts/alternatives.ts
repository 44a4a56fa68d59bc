import { estimates } from "../draw/estimates";
import { coloursFor } from "../draw/theme";
import type { Chart } from "../figure";
import { axisLabel, count, heading, type Scale, show, withUnit, words } from "../format";
import { distinct, num, type Row, text, where } from "../results";
import { outcomeMenu, plainMenu, type Study } from "../study";
import { avertedCharts } from "./averted";
import { estimateIn, intervalsOf, isUncertain, noiseNote } from "./common";

const measureScale = (measure: string): Scale => (measure.startsWith("share") ? "share" : "plain");

/** Such as "from the start of 2027 to the end of 2066"; empty if the model names no years. */
export function yearsOf(row: Row | undefined): string {
  const moment = (year: number) =>
    year < 1000 ? `year ${year}` : `${Number.isInteger(year) ? "the start of " : ""}${year}`;
  const [from, years] = [+num(row, "from_year").toFixed(2), num(row, "years")];
  if (!(years > 0)) return "";
  return from >= 1000 && Math.abs(from + years - num(row, "to_year") - 1) < 0.005
    ? `from ${moment(from)} to the end of ${num(row, "to_year")}`
    : `over ${count(years, "year")} from ${moment(from)}`;
}

/** A cost for each of something averted has no upper limit if too many samples avert none. */
function openEnded(row: Row, scale: Scale): string | undefined {
  const low = num(row, "uncertainty_low");
  if (!isUncertain(row) || row.uncertainty_high !== null || Number.isNaN(low)) return undefined;
  return `${show(num(row, "estimate"), scale)} (${show(low, scale)} to no limit)`;
}

export function alternativeCharts(study: Study): Chart[] {
  const axis = study.alternatives;
  if (!axis || !study.has("differences")) return [];
  const items = (rows: Row[], column: string) =>
    rows.map((row) => estimateIn(row, column, text(row, "alternative")));
  const colours = coloursFor([""]);
  const caption = (rows: Row[], note = "") =>
    [
      `Each run is paired with the same run of the baseline. Lines are ${intervalsOf(rows)}.`,
      noiseNote(study, rows),
      isUncertain(rows[0]) && num(rows[0], "n") < 39 && "So few samples may cover less than 95%.",
      note,
    ]
      .filter(Boolean)
      .join(" ");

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
      const periods = new Set(rows.map(yearsOf));
      const years = periods.size === 1 ? yearsOf(rows[0]) : "";
      const label = (row: Row) =>
        [text(row, "alternative"), years ? "" : yearsOf(row)].filter(Boolean).join(", ");
      const bars = rows.map((row) => ({
        ...estimateIn(row, "estimate", label(row)),
        note: openEnded(row, scale),
      }));
      return {
        title: `${heading(measure)}, against the baseline${years ? `, ${years}` : ""}`,
        caption: caption(rows, study.results.facts.impact_note),
        rows,
        draw: estimates(bars, options),
      };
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
        caption: study.runs > 1 ? caption(rows) : "",
        rows,
        draw: estimates(items(rows, "difference"), { axis: label, scale: shown, reference: 0 }),
      };
    },
  };
  return [...(study.has("impact") ? [impact] : []), ...avertedCharts(study, axis), differences];
}
