/** What alternatives avert by year, sex and age, and the chance that they are worth their cost. */
import { curves } from "../draw/curves";
import { estimates } from "../draw/estimates";
import { coloursFor } from "../draw/theme";
import type { Chart } from "../figure";
import { heading } from "../format";
import { distinct, num, type Row, text, where } from "../results";
import { type Axis, plainMenu, type Study } from "../study";
import { estimateIn, intervalsOf, noiseNote } from "./common";

function byYear(study: Study, axis: Axis): Chart {
  return {
    id: "averted-by-year",
    choices: [
      plainMenu("measure", distinct(study.rows("averted"), "measure")),
      ...study.menus(axis),
    ],
    figure(picked) {
      const measure = picked.get("measure") ?? "";
      const rows = where(study.rows("averted", picked), "measure", measure).filter(
        (row) => row.year !== "all" && row.sex === "all" && row.age_group === "all",
      );
      const points = rows.map((row) => {
        const { value, low, high } = estimateIn(row, "estimate", "");
        return { x: num(row, "year"), y: value, low, high, group: axis.levelOf(row) };
      });
      return {
        title: `${heading(measure)} in each year`,
        caption: `In the simulated population. Bands are ${intervalsOf(rows)}. ${noiseNote(study, rows)}`,
        rows,
        draw: curves(points, { xLabel: "Year", yLabel: heading(measure), levels: axis.levels }),
      };
    },
  };
}

function byAge(study: Study): Chart {
  const all = study.rows("averted");
  const options = distinct(all, "alternative").map((value) => ({ value, label: value }));
  const alternative = { name: "alternative", label: "Alternative", options };
  return {
    id: "averted-by-age",
    choices: [
      plainMenu("measure", distinct(all, "measure")),
      alternative,
      ...study.menus(study.alternatives),
    ],
    figure(picked) {
      const measure = picked.get("measure") ?? "";
      const rows = where(study.rows("averted", picked), "measure", measure).filter(
        (row) =>
          text(row, "alternative") === picked.get("alternative") &&
          row.year === "all" &&
          row.sex !== "all" &&
          row.age_group !== "all",
      );
      const sex = (row: Row) => (row.sex === "male" ? "Men" : "Women");
      const items = rows.map((row) => ({
        ...estimateIn(row, "estimate", text(row, "age_group")),
        group: sex(row),
      }));
      const colours = coloursFor(["Women", "Men"]);
      return {
        title: `${heading(measure)}, by sex and age`,
        caption: `Over all the years compared, by age at the time. Lines are ${intervalsOf(rows)}. ${noiseNote(study, rows)}`,
        rows,
        draw: estimates(items, { axis: heading(measure), reference: 0, bars: true, colours }),
      };
    },
  };
}

function acceptability(study: Study, axis: Axis, column: "cost_effective" | "best"): Chart {
  return {
    id: column === "best" ? "best-choice" : "cost-effective",
    choices: study.menus(axis),
    figure(picked) {
      const rows = study.rows("acceptability", picked).filter((row) => row[column] !== null);
      // The thresholds that a study chooses itself rise by ratios, after one of 0.
      const log = study.results.facts.thresholds !== "given";
      const points = rows
        .filter((row) => !log || num(row, "threshold") > 0)
        .map((row) => ({
          x: num(row, "threshold"),
          y: num(row, column),
          group: axis.levelOf(row),
        }));
      const labels = { xLabel: "What averting a DALY is worth", yLabel: "Chance (%)" };
      return {
        title: `Chance of being ${column === "best" ? "the best choice" : "cost-effective"}`,
        caption:
          "The share of samples of the inputs in which the DALYs averted, at that worth, less the " +
          `extra cost, come to more than ${column === "best" ? "for any other choice" : "nothing"}.` +
          (study.results.facts.replicates === "1" && study.results.facts.deterministic !== "true"
            ? " With one run of each, it includes chance in the runs."
            : ""),
        rows,
        draw: curves(points, { ...labels, scale: "share", log, dots: !log, levels: axis.levels }),
      };
    },
  };
}

export function avertedCharts(study: Study, axis: Axis): Chart[] {
  const priced = study.has("acceptability");
  return [
    ...(priced ? [acceptability(study, axis, "cost_effective")] : []),
    ...(priced && axis.levels.length > 2 ? [acceptability(study, axis, "best")] : []),
    ...(study.has("averted") ? [byYear(study, axis), byAge(study)] : []),
  ];
}
