/** The sentence that leads the page of a study. */
import { greatest, least } from "d3";
import { capital, count, interval, readable, show, showWithUnit, words } from "../format";
import { num, type Row, text, where } from "../results";
import type { Study } from "../study";
import { yearsOf } from "./alternatives";
import { estimateIn, isUncertain, spreadIn } from "./common";
import { departure, withTargets } from "./network";
import { strongestFirst } from "./uncertainty";

function confidence(row: Row = {}): string {
  const { low = NaN, high = NaN } = estimateIn(row, "estimate", "");
  return interval(low, high, "share", isUncertain(row) ? "95% uncertainty interval " : "95% CI ");
}

const summaryOf = (study: Study, name: string) => study.rows("summary", undefined, name)[0];

function stated(study: Study, name: string, withSpread = true): string {
  const row = summaryOf(study, name);
  const { scale } = study.outcome(name);
  const [low, high, kind] = spreadIn(row);
  const spread = interval(low, high, scale, `${kind} `);
  return showWithUnit(num(row, "mean"), scale) + (withSpread ? spread : "");
}

function pointAnswer(study: Study): string {
  const mean = (name: string) => num(summaryOf(study, name), "mean");
  const { model } = study.results.facts;
  if (model === "network") {
    const window = /means over ([^;]*)\.$/.exec(study.results.facts.about ?? "")?.[1];
    return (
      `Over ${window ?? "the last stretch of the run"}, prevalence is ${stated(study, "prevalence")} ` +
      `and incidence is ${stated(study, "incidence", false)}.`
    );
  }
  if (model === "homophily" && Number.isFinite(mean("impact"))) {
    const [before, after] = [mean("incidence_without_art"), mean("incidence")];
    return (
      `ART ${mean("impact") > 0 ? "raises" : "lowers"} incidence by ` +
      `${show(Math.abs(mean("impact")), "share")}, from ${show(before, "per_person_year")} ` +
      `to ${showWithUnit(after, "per_person_year")}.`
    );
  }
  if (model === "couples" && Number.isFinite(mean("external_share"))) {
    return `${stated(study, "external_share")} of new infections in serodiscordant couples come from outside the couple.`;
  }
  if (model === "risk-groups") {
    return `R0 is ${stated(study, "r0")}, and endemic prevalence is ${stated(study, "prevalence")}.`;
  }
  const [first, second] = study.outcomes().map(({ name }) => name);
  const clauses = [first, second].flatMap((name) =>
    name ? `${words(name)} is ${stated(study, name)}` : [],
  );
  return clauses.length > 0 ? `${capital(clauses.join(" and "))}.` : "";
}

function sweepAnswer(study: Study): string {
  const outcome = study.outcomes()[0];
  const rows = study.rows("summary", undefined, outcome?.name).filter((row) => row.mean !== null);
  const low = least(rows, (row) => num(row, "mean"));
  const high = greatest(rows, (row) => num(row, "mean"));
  if (!outcome || !low || !high) return "";
  const place = (row: Row) =>
    study.axes
      .map((axis) => (axis.numeric ? `${words(axis.name)} ` : "") + axis.levelOf(row))
      .join(", ");
  const [from, to] = [low, high].map((row) => showWithUnit(num(row, "mean"), outcome.scale));
  const subject = (study.runs > 1 ? "mean " : "") + words(outcome.name);
  const start = `Across ${count(rows.length, "scenario")}, ${subject}`;
  if (from === to) return `${start} stays at ${from}.`;
  return `${start} ranges from ${from} (${place(low)}) to ${to} (${place(high)}).`;
}

function alternativeAnswer(study: Study): string {
  const averted = where(study.rows("impact"), "measure", "share_of_infections_averted");
  const best = greatest(
    averted.filter((row) => row.estimate !== null),
    (row) => num(row, "estimate"),
  );
  if (!best) return sweepAnswer(study);
  const name = `“${text(best, "alternative")}”`;
  const share = show(num(best, "estimate"), "share");
  if (num(best, "estimate") <= 0) return "No alternative averts infections against the baseline.";
  const years = yearsOf(best) || "over the whole run";
  return averted.length === 1
    ? `Against the baseline, ${name} averts ${share} of infections ${years}${confidence(best)}.`
    : `Of ${count(averted.length, "alternative")}, ${name} averts the largest share: ` +
        `${share} of the baseline's infections ${years}${confidence(best)}.`;
}

function trialAnswer(study: Study): string {
  const rows = (measure: string) => where(study.rows("effects"), "measure", measure);
  const effect = (measure: string) => {
    const values = rows(measure).map((row) => num(row, "estimate"));
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return values.length === 1
      ? show(low, "share") + confidence(rows(measure)[0])
      : `${show(low, "share")} to ${show(high, "share")}`;
  };
  const scenarios = rows("direct_effect").length;
  const pool = scenarios > 1 ? count(scenarios, "scenario") : count(study.runs, "simulation");
  return (
    `Across ${pool}, a trial measures a ` +
    `fall in incidence of ${effect("direct_effect")}. With the indirect protection that it ` +
    `cannot see, the total effect is ${effect("total_effect")}.`
  );
}

function diagnosisAnswer(study: Study): string {
  const rows = withTargets(study.rows("network")).filter((row) => Number.isFinite(departure(row)));
  const furthest = greatest(rows, (row) => Math.abs(departure(row)));
  if (!furthest) return "The network has no targets to compare with.";
  return (
    `The simulated network is within ${show(Math.abs(departure(furthest)), "share")} of ` +
    (rows.length === 1
      ? "its target, which is "
      : `each of its ${count(rows.length, "target")}; the furthest is `) +
    `${words(text(furthest, "statistic"))}.`
  );
}

function calibrationAnswer(study: Study): string {
  const { reached, verdict = "" } = study.results.facts;
  if (reached !== "true") return verdict;
  const inputs = study.rows("calibration").map((row) => {
    const value = `${readable(num(row, "best"))} ${text(row, "unit")}`.trim();
    const spread = interval(num(row, "q025"), num(row, "q975"), "plain", "95% posterior interval ");
    return `${words(text(row, "input"))} ${value}${spread}`;
  });
  const fit = study.rows("fit");
  const near = fit.filter((row) => Math.abs(num(row, "z")) <= 2).length;
  const best = inputs.length <= 2 ? ` has ${inputs.join(" and ")}. It` : "";
  return (
    `The best fit${best} is within 2 standard deviations of ` +
    `${near} of ${count(fit.length, "target")}.`
  );
}

function strongestInput(study: Study): string {
  const outcome = study.outcomes()[0]?.name;
  const [row] = strongestFirst(study.rows("sensitivity", undefined, outcome), "prcc");
  if (!outcome || !row || row.prcc === null) return "";
  return ` Of the uncertain inputs, ${words(text(row, "input"))} moves ${words(outcome)} most.`;
}

export function studyAnswer(study: Study): string {
  if (study.has("fit")) return calibrationAnswer(study);
  if (!study.has("summary")) return "The study is too large for one page; see summary.csv.";
  if (study.results.kind === "diagnose") return diagnosisAnswer(study);
  if (study.has("effects")) return trialAnswer(study);
  if (study.swept.length > 0) return sweepAnswer(study);
  if (study.alternatives) return alternativeAnswer(study);
  return pointAnswer(study) + strongestInput(study);
}
