import { button, h } from "./dom";
import { saveCsv, saveSvg } from "./download";
import type { Row } from "./results";

/** Gives the SVG parts of a figure, from top to bottom, for a width in pixels. */
export type Draw = (width: number) => Element[];

export interface Figure {
  title: string;
  caption?: string;
  /** What "CSV" downloads, in the units of the result files. */
  rows: Row[];
  draw: Draw;
}

export interface Choice {
  name: string;
  label: string;
  options: { value: string; label: string }[];
  initial?: string;
}

export type Picked = Map<string, string>;

/** A figure, with the menus that choose what it shows. */
export interface Chart {
  id: string;
  choices?: Choice[];
  wide?: boolean;
  figure: (picked: Picked) => Figure;
}

/** A chart on the page. It keeps the reader's choices when its data change. */
export class FigureView {
  readonly element = h("figure");
  private readonly title = h("h3");
  private readonly menus = h("div", { className: "menus" });
  private readonly canvas = h("div", { className: "canvas", role: "img" });
  private readonly caption = h("figcaption");
  private readonly picked: Picked = new Map();
  private offered = "";
  private figure?: Figure;
  private width = 0;

  constructor(private chart: Chart) {
    const downloads = h(
      "span",
      { className: "downloads" },
      button("SVG", () => this.download("svg"), "Download the figure as SVG"),
      button("CSV", () => this.download("csv"), "Download its data as CSV"),
    );
    this.element.id = chart.id;
    const header = h("header", {}, this.title, downloads);
    this.element.append(header, this.menus, this.canvas, this.caption);
    new ResizeObserver(() => {
      requestAnimationFrame(() => this.canvas.clientWidth !== this.width && this.draw());
    }).observe(this.canvas);
  }

  update(chart = this.chart): void {
    this.chart = chart;
    this.element.classList.toggle("wide", chart.wide === true);
    this.offer(chart.choices ?? []);
    this.figure = chart.figure(this.picked);
    this.title.textContent = this.canvas.ariaLabel = this.figure.title;
    this.caption.textContent = this.figure.caption ?? "";
    this.draw();
  }

  private offer(choices: Choice[]): void {
    if (JSON.stringify(choices) === this.offered) return;
    this.offered = JSON.stringify(choices);
    this.menus.replaceChildren();
    const before = new Map(this.picked);
    this.picked.clear();
    for (const { name, label, options, initial } of choices) {
      const kept = options.find(({ value }) => value === before.get(name));
      const chosen = kept?.value ?? initial ?? options[0]?.value ?? "";
      this.picked.set(name, chosen);
      if (options.length < 2) continue;
      const menu = h("select", {}, ...options.map((option) => h("option", option, option.label)));
      menu.value = chosen;
      menu.onchange = () => {
        this.picked.set(name, menu.value);
        this.update();
      };
      this.menus.append(h("label", {}, label, menu));
    }
  }

  private draw(): void {
    this.width = this.canvas.clientWidth;
    if (this.figure && this.width > 0) this.canvas.replaceChildren(...this.figure.draw(this.width));
  }

  private download(format: "svg" | "csv"): void {
    if (!this.figure) return;
    if (format === "csv") return saveCsv(this.chart.id, this.figure.rows);
    const chosen = [...this.menus.querySelectorAll("label")].map(
      (label) =>
        `${label.firstChild?.textContent}: ${label.querySelector("option:checked")?.textContent}`,
    );
    saveSvg(this.chart.id, [this.figure.title, ...chosen].join(". "), [...this.canvas.children]);
  }
}
