import "../page.css";
import type { Story } from "../charts/common";
import { reproduceStory } from "../charts/reproduce";
import { scanStory } from "../charts/scan";
import { studyStory } from "../charts/study-story";
import * as survey from "../charts/survey";
import { button, embedded, h } from "../dom";
import { save } from "../download";
import { FigureView } from "../figure";
import { capital, count } from "../format";
import { aboutText, keyFigureItems, warningBox } from "../parts";
import { type PackedResults, type Results, unpack } from "../results";
import { tableSection } from "./tables";

const stories = new Map<string, (results: Results) => Story>([
  ["run", studyStory],
  ["diagnose", studyStory],
  ["calibrate", studyStory],
  ["scan", scanStory],
  ["reproduce", reproduceStory],
  ["survey targets", survey.targetStory],
  ["survey mean", survey.meanStory],
  ["survey durations", survey.durationStory],
  ["survey regress", survey.regressionStory],
  ["survey dilution", survey.dilutionStory],
]);

function describeWork({ kind, facts, tables }: Results): string {
  const size = (fact: string, noun: string) =>
    Number(facts[fact]) > 1 ? count(Number(facts[fact]), noun) : "";
  const parts = tables.has("outcomes")
    ? [
        `${facts.model} model`,
        size("scenarios", "scenario"),
        size("samples", "sample"),
        size("replicates", "replicate"),
      ]
    : [];
  return [`epitie ${kind}`, ...parts].filter(Boolean).join(" · ");
}

function inputSection({ facts, files, kind }: Results): HTMLElement {
  const file = (name: string, title: string) => {
    const content = files[name];
    return (
      content !== undefined &&
      h(
        "details",
        { className: "file" },
        h("summary", {}, title, h("span", { className: "note" }, name)),
        h("pre", {}, content),
        h(
          "p",
          {},
          button("Download", () => save(name, content, "application/toml")),
        ),
      )
    );
  };
  return h(
    "section",
    {},
    h("h2", {}, "Inputs, and how to repeat this"),
    facts.command !== undefined && h("pre", { className: "command" }, facts.command),
    ...(facts.columns?.split("\n") ?? []).map((line) =>
      h("p", { className: "note" }, `Read ${line}`),
    ),
    file("scenario.toml", kind === "survey targets" ? "The scenario" : "Every value used"),
    file("calibrated.toml", "The best fit"),
  );
}

function showReport(results: Results): void {
  const story = stories.get(results.kind)?.(results) ?? {
    answer: "",
    charts: [],
    tables: [...results.tables.keys()],
  };
  const views = story.charts.map(
    (chart, i) => new FigureView(i ? chart : { ...chart, wide: true }),
  );
  const elements = views.map(({ element }) => element);
  document.title = results.title || capital(`${results.facts.model ?? results.kind} results`);
  document.body.append(
    h(
      "main",
      { className: "report" },
      h("p", { className: "kicker" }, describeWork(results)),
      h("h1", {}, document.title),
      h("p", { className: "answer" }, story.answer),
      h("p", { className: "note about" }, aboutText(results)),
      h("dl", { className: "key-figures" }, ...keyFigureItems(story.keyFigures ?? [])),
      h("div", { className: "figures" }, ...elements.slice(0, 1)),
      ...warningBox(results.warnings),
      h("div", { className: "figures" }, ...elements.slice(1)),
      tableSection(results, story.tables ?? []),
      inputSection(results),
      h("footer", { className: "note" }, `Made with epitie ${results.facts.version ?? ""}`),
    ),
  );
  // Each in a task of its own, so that a fault in one figure does not cost the reader the rest.
  for (const view of views) queueMicrotask(() => view.update());
}

showReport(unpack(embedded("results") as PackedResults));
addEventListener("beforeprint", () => {
  for (const box of document.querySelectorAll<HTMLDetailsElement>(".file, .warnings")) {
    box.open = true;
  }
});
