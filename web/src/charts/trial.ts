import { curves } from "../draw/curves";
import { estimates } from "../draw/estimates";
import type { Chart } from "../figure";
import { count, heading } from "../format";
import { num, text } from "../results";
import type { Study } from "../study";
import { estimateIn, intervalsOf } from "./common";

export function trialCharts(study: Study): Chart[] {
  if (!study.has("effects")) return [];
  const compared = study.axes.at(-1);
  const axis = compared && compared.levels.length <= 7 ? compared : undefined;
  const effects: Chart = {
    id: "effects",
    choices: study.menus(axis),
    figure(picked) {
      const rows = study
        .rows("effects", picked)
        .filter((row) => text(row, "measure").endsWith("_effect"));
      const items = rows.map((row) => ({
        ...estimateIn(row, "estimate", heading(text(row, "measure"))),
        group: axis && (axis.numeric ? `${axis.label} ` : "") + axis.levelOf(row),
      }));
      return {
        title: "Effects on incidence",
        caption:
          "Direct: treated against placebo. Indirect: placebo against the same community with an " +
          "inert intervention. Total: treated against that community. " +
          `Lines are ${intervalsOf(rows)}, from ${count(study.runs, "trial")}. ` +
          "They hold for the community that the trials start from; another seed gives another.",
        rows,
        draw: estimates(items, { axis: "Fall in incidence (%)", scale: "share", reference: 0 }),
      };
    },
  };
  const survival: Chart = {
    id: "survival",
    choices: study.menus(),
    figure(picked) {
      const rows = study.rows("survival", picked);
      const points = rows.map((row) => ({
        x: num(row, "time"),
        y: num(row, "survival"),
        low: num(row, "low"),
        high: num(row, "high"),
        group: heading(text(row, "arm")),
      }));
      const labels = { xLabel: "Years since recruitment", yLabel: "Still uninfected (%)" };
      return {
        title: "Staying uninfected, by arm",
        caption: "Kaplan-Meier curves of all trials pooled, with 95% bands.",
        rows,
        draw: curves(points, { ...labels, scale: "share", steps: true, zoom: true }),
      };
    },
  };
  return study.has("survival") ? [effects, survival] : [effects];
}
