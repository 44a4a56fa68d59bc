import type { Chart } from "../figure";
import { heading, range, show } from "../format";
import { num, type Results, where } from "../results";
import { Study } from "../study";
import { alternativeCharts } from "./alternatives";
import { studyAnswer } from "./answers";
import { calibrationCharts } from "./calibration";
import { isUncertain, type KeyFigure, spreadIn, type Story } from "./common";
import { structureCharts, targetCharts } from "./network";
import { realisedCharts } from "./realised";
import { epidemicCurves, otherCurves } from "./series";
import { smallModelCharts } from "./small-models";
import { levelChart, ratioCharts, sweepCharts } from "./sweep";
import { trialCharts } from "./trial";
import { sensitivityCharts, spreadCharts } from "./uncertainty";

/** The headline outcomes of a single scenario. A trial's are pooled over its runs. */
export function keyFigures(study: Study): KeyFigure[] {
  if (study.axes.length > 0) return [];
  const headlines = study.outcomes().filter(({ headline }) => headline);
  const pooled = (name: string) => where(study.rows("effects"), "measure", name)[0];
  return headlines
    .filter(({ name }) => !study.has("effects") || pooled(name))
    .map(({ name, scale, help }) => {
      const row = pooled(name) ?? study.rows("summary", undefined, name)[0];
      const confident = pooled(name) && !isUncertain(row);
      const [low, high, kind] = confident
        ? [num(row, "low"), num(row, "high"), "95% CI"]
        : spreadIn(row);
      const value = num(row, pooled(name) ? "estimate" : "mean");
      const spread = `${kind} ${range(low, high, scale).replaceAll(" ", "\u00a0")}`;
      const notes = [
        scale === "per_person_year" && "per 100 person-years",
        name === "extinct" ? "of runs end with nobody infected" : high > low && spread,
      ];
      return {
        label: heading(name),
        help,
        value: show(value, scale),
        note: notes.filter(Boolean).join("\n"),
      };
    });
}

/** Whatever the study was asked comes first, then the epidemic, then the checks. */
export function studyCharts(study: Study): Chart[] {
  const curves = epidemicCurves(study);
  const compared = alternativeCharts(study);
  const diagnosis = study.results.kind === "diagnose";
  const alternatives = compared.length > 0 ? study.alternatives : undefined;
  return [
    ...calibrationCharts(study),
    ...(diagnosis ? targetCharts(study) : []),
    ...trialCharts(study),
    ...sweepCharts(study),
    ...ratioCharts(study),
    ...sensitivityCharts(study),
    ...curves,
    ...compared,
    ...(alternatives ? [levelChart(study, alternatives)] : []),
    ...smallModelCharts(study),
    ...(diagnosis ? structureCharts(study) : targetCharts(study)),
    ...realisedCharts(study),
    ...otherCurves(study),
    ...spreadCharts(study),
  ];
}

export function studyStory(results: Results): Story {
  const study = new Study(results);
  return {
    answer: studyAnswer(study),
    keyFigures: keyFigures(study),
    charts: study.has("summary") ? studyCharts(study) : [],
    tables: ["calibration"],
  };
}
