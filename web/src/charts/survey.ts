import { greatest, least } from "d3";
import { curves } from "../draw/curves";
import { estimates } from "../draw/estimates";
import type { Chart, Figure } from "../figure";
import { capital, count, heading, interval, readable, show, words } from "../format";
import { distinct, num, type Results, type Row, table, text, where } from "../results";
import { plainMenu } from "../study";
import { around, estimateIn, type Story } from "./common";

const mostRows = 80;
const intervals = "Lines are 95% confidence intervals.";
const fixed = (id: string, figure: Figure): Chart => ({ id, figure: () => figure });
const stated = (row: Row | undefined, column: string) =>
  readable(num(row, column)) + interval(num(row, "low"), num(row, "high"));
const statistic = (rows: Row[], name: string) => where(rows, "statistic", name)[0];

export function meanStory(results: Results): Story {
  const rows = table(results, "means");
  const [low, high] = [least, greatest].map((pick) => pick(rows, (row: Row) => num(row, "mean")));
  const items = rows.slice(0, mostRows).map((row) => estimateIn(row, "mean", text(row, "group")));
  const subject = results.title.replace(/^Mean/, "The mean");
  return {
    answer:
      rows.length === 1
        ? `${subject} is ${stated(low, "mean")}.`
        : `${subject} ranges from ${readable(num(low, "mean"))} in group “${text(low, "group")}” ` +
          `to ${readable(num(high, "mean"))} in group “${text(high, "group")}”.`,
    charts: [
      fixed("means", {
        title: results.title,
        caption: intervals + (rows.length > mostRows ? ` The first ${mostRows} are drawn.` : ""),
        rows,
        draw: estimates(items, { axis: results.title }),
      }),
    ],
    tables: ["means"],
  };
}

export function durationStory(results: Results): Story {
  const rows = table(results, "curve");
  const found = (name: string) => statistic(table(results, "durations"), name);
  const points = rows.map((row) => ({
    x: num(row, "time"),
    y: num(row, "survival"),
    low: num(row, "low"),
    high: num(row, "high"),
  }));
  const median = Number.isFinite(num(found("median"), "estimate"))
    ? `The median duration is ${stated(found("median"), "estimate")}`
    : "The curve does not fall to its median";
  const labels = { xLabel: "Duration (in the unit of the data)", yLabel: "Still going on (%)" };
  return {
    answer: `${median}. If the hazard is constant, the mean is ${stated(found("mean_by_likelihood"), "estimate")}.`,
    charts: [
      fixed("curve", {
        title: "How long they last",
        caption: `Kaplan-Meier curve of ${count(num(found("n"), "estimate"), "spell")}, with its 95% band.`,
        rows,
        draw: curves([{ x: 0, y: 1, low: 1, high: 1 }, ...points], {
          ...labels,
          scale: "share",
          steps: true,
        }),
      }),
    ],
    tables: ["durations"],
  };
}

const withoutIntercept = (rows: Row[]) => rows.filter((row) => row.term !== "(Intercept)");

function ratioFigure(rows: Row[]): Figure {
  const items = rows.slice(0, mostRows).map((row) => estimateIn(row, "ratio", text(row, "term")));
  const draw = estimates(items, { axis: "Rate ratio (log scale)", reference: 1, log: true });
  return { title: "Rate ratios", caption: intervals, rows, draw };
}

export function regressionStory(results: Results): Story {
  const all = table(results, "coefficients");
  const terms = withoutIntercept(all);
  const clearest = greatest(terms, (row) => Math.abs(num(row, "estimate") / num(row, "se")) || 0);
  return {
    answer: clearest
      ? `The clearest association is with ${text(clearest, "term")}: a rate ratio of ${stated(clearest, "ratio")}.`
      : `The rate is ${stated(all[0], "ratio")}.`,
    charts: [fixed("coefficients", ratioFigure(clearest ? terms : all))],
    tables: ["coefficients", "fit"],
  };
}

function actsChart(predicted: Row[], by: "sex" | "duration"): Chart[] {
  const all = predicted.filter((row) => (row.duration !== null) === (by === "duration"));
  const bySex = all.some((row) => row.sex !== "all");
  const shown = bySex ? all.filter((row) => row.sex !== "all") : all;
  if (shown.length === 0) return [];
  const figure = (outcome: string): Figure => {
    const rows = where(shown, "outcome", outcome);
    const points = rows.map((row) => ({
      x: num(row, "degree"),
      y: num(row, "acts"),
      low: num(row, "low"),
      high: num(row, "high"),
      group: capital(text(row, by)),
    }));
    return {
      title: `Predicted ${words(outcome)} by degree${by === "duration" ? " and duration" : ""}`,
      caption: "Mean over people, with all partners together. Bands are 95% confidence intervals.",
      rows,
      draw: curves(points, {
        xLabel: "Degree (partners in the month)",
        yLabel: `${heading(outcome)} per month`,
        dots: true,
        ordered: by === "duration",
        legendTitle: by === "duration" ? "Duration" : "",
      }),
    };
  };
  return [
    {
      id: `acts-by-${by}`,
      choices: [plainMenu("outcome", distinct(shown, "outcome"))],
      figure: (picked) => figure(picked.get("outcome") ?? ""),
    },
  ];
}

export function dilutionStory(results: Results): Story {
  const ratios = withoutIntercept(table(results, "ratios"));
  const [two] = where(ratios, "term", "degree 2");
  const exponent = statistic(table(results, "dilution"), "dilution");
  const contrast = two
    ? `With two partners, people have ${stated(two, "ratio")} times the ` +
      `${words(text(two, "outcome"))} that they have with one. `
    : "";
  const predicted = table(results, "predicted");
  return {
    answer: `${contrast}The dilution exponent is ${stated(exponent, "estimate")}.`,
    charts: [
      ...actsChart(predicted, "sex"),
      ...actsChart(predicted, "duration"),
      {
        id: "ratios",
        choices: [plainMenu("outcome", distinct(ratios, "outcome"))],
        figure: (picked) => ratioFigure(where(ratios, "outcome", picked.get("outcome") ?? "")),
      },
    ],
    tables: ["dilution"],
  };
}

export function targetStory(results: Results): Story {
  const targets = table(results, "targets");
  const value = (name: string) => num(statistic(targets, name), "estimate");
  const chart = (id: string, title: string, names: RegExp, axis: string): Chart[] => {
    const rows = targets.filter((row) => names.test(text(row, "statistic")));
    const items = rows.map((row) => ({
      label: heading(text(row, "statistic").replace(/^age_share_|_days/, "")),
      ...around(num(row, "estimate"), num(row, "se")),
    }));
    const draw = estimates(items, {
      axis,
      scale: axis.endsWith("(%)") ? "share" : "plain",
      span: [0],
    });
    return rows.length > 0 ? [fixed(id, { title, caption: intervals, rows, draw })] : [];
  };
  const concurrency = Number.isFinite(value("concurrency_male") + value("concurrency_female"))
    ? `; ${show(value("concurrency_male"), "share")} of men and ` +
      `${show(value("concurrency_female"), "share")} of women have more than one`
    : "";
  return {
    answer: Number.isFinite(value("mean_degree"))
      ? `People have ${readable(value("mean_degree"))} current partners on average${concurrency}.`
      : "The survey does not show how many partners people have at one time; the warnings say why.",
    charts: [
      ...chart("shares", "Concurrency, condoms and HIV", /^(concurrency|condom|hiv)/, "Share (%)"),
      ...chart("degree", "Current partners", /^mean_degree/, "Partners per person"),
      ...chart("duration", "Length of partnerships", /^duration_days/, "Mean duration (days)"),
      ...chart("ages", "Ages", /^age_share/, "Share of each sex (%)"),
    ],
    tables: ["change_counts"],
  };
}
