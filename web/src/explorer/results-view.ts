import { studyAnswer } from "../charts/answers";
import { keyFigures, studyCharts } from "../charts/study-story";
import { h } from "../dom";
import { FigureView } from "../figure";
import { capital, count } from "../format";
import { aboutText, keyFigureItems, warningBox } from "../parts";
import type { Results } from "../results";
import { Study } from "../study";
import { type LiveRun, sideBySide } from "./live-run";

function progressText({ error, finished, layout, replicates, activity }: LiveRun): string {
  if (error !== undefined) return "";
  if (!layout) return `${capital(activity || "starting")}…`;
  if (!finished) return `${replicates.length} of ${count(layout.runs, "run")}…`;
  return layout.runs > 1 ? count(layout.runs, "run") : "";
}

/** The answer and the figures. Those of earlier values stay, faded, until new ones arrive. */
export class ResultsView {
  readonly element = h("div", { id: "results" });
  readonly status = h("span", { className: "note", id: "status" });
  readonly grid = h("div", { className: "figures" });
  private readonly problem = h("p", { className: "problem", role: "alert", hidden: true });
  private readonly answer = h("p", { className: "answer" });
  private readonly about = h("p", { className: "note about" });
  private readonly numbers = h("dl", { className: "key-figures" });
  private readonly warnings = h("div");
  private readonly views = new Map<string, FigureView>();

  constructor() {
    this.element.append(
      this.problem,
      this.answer,
      this.about,
      this.numbers,
      this.grid,
      this.warnings,
    );
  }

  show(run: LiveRun, pinned: LiveRun | undefined): void {
    const error = run.error ?? (pinned?.error && `the pinned run failed: ${pinned.error}`);
    this.problem.hidden = error === undefined;
    this.problem.textContent = error ?? "";
    this.status.textContent = progressText(run);
    this.element.ariaBusy = String([run, pinned ?? run].some((r) => !r.finished && !r.error));

    const results = run.results();
    const parts = [...this.views.values()].map(({ element }) => element);
    for (const part of [this.answer, this.about, this.numbers, this.warnings, ...parts]) {
      part.classList.add("stale");
    }
    if (!results) return;
    const other = pinned?.results();
    this.showNumbers(results, other);
    this.showFigures(new Study(other ? sideBySide(results, other) : results), run.finished);
    if (!run.finished) return;
    this.warnings.replaceChildren(...warningBox(results.warnings));
    this.about.textContent = aboutText(results);
    for (const part of [this.about, this.warnings]) part.classList.remove("stale");
  }

  private showNumbers(results: Results, pinned: Results | undefined): void {
    const study = new Study(results);
    const before = pinned ? keyFigures(new Study(pinned)) : [];
    const figures = keyFigures(study).map((figure) => {
      const old = before.find(({ label }) => label === figure.label);
      return old ? { ...figure, note: `${figure.note}\nPinned: ${old.value}`.trim() } : figure;
    });
    this.answer.textContent = studyAnswer(study);
    this.numbers.replaceChildren(...keyFigureItems(figures));
    for (const part of [this.answer, this.numbers]) part.classList.remove("stale");
  }

  private showFigures(study: Study, finished: boolean): void {
    const charts = studyCharts(study).filter(({ id }) => id !== "spread");
    for (const chart of charts) {
      const view = this.views.get(chart.id) ?? new FigureView(chart);
      if (!this.views.has(chart.id)) this.grid.append(view.element);
      this.views.set(chart.id, view);
      view.element.classList.remove("stale");
      view.update(chart);
    }
    for (const [id, view] of this.views) {
      if (!finished || charts.some((chart) => chart.id === id)) continue;
      view.element.remove();
      this.views.delete(id);
    }
  }
}
