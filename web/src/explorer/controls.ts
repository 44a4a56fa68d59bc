import { groups, sort, tickStep } from "d3";
import { h } from "../dom";
import { heading, withUnit, words } from "../format";
import type { Changes, Control } from "./api";

/** Takes a key's new value, or undefined once it is back at the scenario's own. */
type OnChange = (key: string, value: string | undefined) => void;

const fewControls = 12;

/** As the scenario has it; empty if it is not set. */
export const writtenValue = ({ value, suffix }: Control): string =>
  value === null ? "" : `${value} ${suffix}`.trim();

/** The accepted range where it is of use; otherwise a stretch around the scenario's value. */
function sliderRange(control: Control, value: number) {
  const [low, high] = [control.low ?? -Infinity, control.high ?? Infinity];
  const size = Math.abs(value);
  const tiny = size < 0.03 && !/coverage|condom_use/.test(control.key);
  const reach = size === 0 ? 1 : high <= 1 ? (tiny ? 5 * size : 1) : 2 * size;
  const [from, to] = [Math.max(low, value < 0 || low < 0 ? -reach : 0), Math.min(high, reach)];
  const step = Math.max(tickStep(from, to, 100), control.type === "whole" ? 1 : 0);
  const tidy = (steps: number) => String(+(steps * step).toPrecision(12));
  return {
    min: tidy(Math.ceil(from / step) + Number(control.aboveLow && from === low)),
    max: tidy(Math.floor(to / step + 1e-9) - Number(control.belowHigh && to === high)),
    step: String(step),
  };
}

function quantityInputs(control: Control, now: string, set: (text: string) => void): HTMLElement[] {
  const amount = now === "" ? "" : String(parseFloat(now));
  const box = h("input", { type: "number", step: "any", value: amount, placeholder: "not set" });
  const commit = () =>
    set(box.value === "" ? writtenValue(control) : `${+box.value} ${control.suffix}`.trim());
  box.onchange = commit;
  if (typeof control.value !== "number" || control.key === "seed") return [box];

  const slider = h("input", { type: "range", ...sliderRange(control, control.value) });
  slider.value = amount;
  slider.oninput = () => {
    box.value = slider.value;
    commit();
  };
  box.onchange = () => {
    box.value ||= String(control.value);
    slider.value = box.value;
    commit();
  };
  return [box, slider];
}

function inputsFor(control: Control, now: string, set: (text: string) => void): HTMLElement[] {
  if (control.type === "flag") {
    const box = h("input", { type: "checkbox", checked: now === "true" });
    box.onchange = () => set(String(box.checked));
    return [box];
  }
  if (control.type !== "choice") return quantityInputs(control, now, set);
  const menu = h("select", {}, ...control.choices.map((value) => h("option", { value }, value)));
  menu.value = now;
  menu.onchange = () => set(menu.value);
  return [menu];
}

function controlBox(control: Control, changes: Changes, onChange: OnChange): HTMLElement {
  const { key, help, source } = control;
  const unit = control.suffix || control.unit;
  const label = withUnit(heading(key), words(key).includes(unit) ? "" : unit);
  const box = h("div", { className: "control", title: source ? `${key} (${source})` : key });
  const inputs = inputsFor(control, changes.get(key) ?? writtenValue(control), (text) => {
    const changed = text !== writtenValue(control);
    box.classList.toggle("changed", changed);
    onChange(key, changed ? text : undefined);
  });
  for (const input of inputs) input.ariaLabel = label;
  box.dataset.key = key;
  box.classList.toggle("changed", changes.has(key));
  box.append(h("span", { className: "name" }, label), ...inputs, h("small", {}, help));
  return box;
}

function searchBox(sections: HTMLDetailsElement[]): HTMLElement {
  const placeholder = "Find another parameter";
  const search = h("input", { type: "search", placeholder, ariaLabel: placeholder });
  search.oninput = () => {
    const wanted = search.value.trim().toLowerCase();
    for (const section of sections) {
      const boxes = [...section.querySelectorAll<HTMLElement>(".control")];
      for (const box of boxes) {
        box.hidden = !`${box.dataset.key} ${box.textContent}`.toLowerCase().includes(wanted);
      }
      section.hidden = boxes.every((box) => box.hidden);
      section.open = wanted !== "";
    }
  };
  return search;
}

/** The few that matter, with interventions at the top; then the rest, by their table. */
export function controlPanel(all: Control[], changes: Changes, onChange: OnChange): HTMLElement[] {
  const box = (control: Control) => controlBox(control, changes, onChange);
  const first = sort(
    all.filter(({ primary }) => primary),
    ({ key }) => !key.startsWith("trial."),
    ({ key }) => !key.endsWith(".coverage"),
  );
  const rest = all.filter(({ primary }) => !primary);
  if (all.length <= fewControls) return [...first, ...rest].map(box);
  const tableOf = ({ key }: Control) => (key.includes(".") ? (key.split(".")[0] ?? "") : "general");
  const sections = groups(rest, tableOf).map(([name, controls]) =>
    h(
      "details",
      { open: controls.some(({ key }) => changes.has(key)) },
      h("summary", {}, heading(name)),
      ...controls.map(box),
    ),
  );
  return [...first.map(box), searchBox(sections), ...sections];
}
