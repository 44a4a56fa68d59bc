/** What the report and the explorer both show. */
import type { KeyFigure } from "./charts/common";
import { h } from "./dom";
import type { Results } from "./results";

export const keyFigureItems = (figures: KeyFigure[]): HTMLElement[] =>
  figures.map(({ label, value, note, help }) =>
    h(
      "div",
      { title: help },
      h("dt", {}, label),
      h("dd", { className: "value" }, value),
      h("dd", { className: "note" }, note),
    ),
  );

const mostOpenWarnings = 4;

export function warningBox(warnings: string[]): HTMLElement[] {
  const all = [...new Set(warnings)];
  if (all.length === 0) return [];
  return [
    h(
      "details",
      { className: "warnings", open: all.length <= mostOpenWarnings },
      h("summary", {}, all.length === 1 ? "A warning" : `${all.length} warnings`),
      h("ul", {}, ...all.map((warning) => h("li", {}, warning))),
    ),
  ];
}

/** Whom and when a study's numbers are of; empty if its model does not say. */
export const aboutText = ({ facts }: Results): string =>
  facts.about === undefined ? "" : `Simulated: ${facts.about}`;
