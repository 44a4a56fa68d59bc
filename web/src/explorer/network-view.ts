import * as d3 from "d3";
import { button, h, svg } from "../dom";
import { saveCsv, saveSvg } from "../download";
import { blue, grey, legend, orange, vermilion } from "../draw/theme";
import { capital, count } from "../format";
import { num, type Row, table, unpack } from "../results";
import { type Changes, stream } from "./api";

interface Person extends d3.SimulationNodeDatum {
  row: Row;
}

interface Tie {
  source: Person;
  target: Person;
  row: Row;
}

const [width, height] = [460, 300];
const yearsShown = 10;
const yearsPerFrame = 0.025;
const frameMilliseconds = 80;
/** A tie is marked as new for this many years. */
const newFor = 0.15;
const colours = new Map([
  ["Uninfected", "#8fb8d3"],
  ["Infected", vermilion],
  ["Tie", grey],
  ["New tie", orange],
]);
const title = "A sample of the network";

/** The scenario's network among a few hundred people, played year by year. */
export class NetworkView {
  readonly element = h("figure", { id: "network-sample" });
  private readonly drawing = svg("svg", { width, height, viewBox: `0 0 ${width} ${height}` });
  private readonly key = legend(colours, width);
  private readonly clock = h("input", { type: "range", step: "any", ariaLabel: "Year" });
  private readonly playButton = button("Pause", () => this.play(!this.playing));
  private readonly caption = h("figcaption");
  private readonly layout = d3.forceSimulation<Person>().stop().alphaDecay(0).alpha(0.3);
  private people: Person[] = [];
  private ties: Tie[] = [];
  private aborter = new AbortController();
  private playing = false;
  private inView = false;

  constructor() {
    const downloads = h(
      "span",
      { className: "downloads" },
      button("SVG", () => saveSvg("network-sample", title, [...this.key, this.drawing])),
      button("CSV", () =>
        saveCsv(
          "network-sample",
          this.ties.map(({ row }) => row),
        ),
      ),
    );
    this.drawing.append(svg("g"), svg("g"));
    this.element.append(
      h("header", {}, h("h3", {}, title), downloads),
      h("div", { className: "canvas", role: "img", ariaLabel: title }, ...this.key, this.drawing),
      h("div", { className: "player" }, this.playButton, this.clock),
      this.caption,
    );
    this.layout
      .force("apart", d3.forceManyBody().strength(-16).distanceMax(50))
      .force("x", d3.forceX(width / 2).strength(0.012))
      .force("y", d3.forceY(height / 2).strength(0.027));
    this.clock.oninput = () => {
      this.play(false);
      this.show(25);
    };
    this.play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
    new IntersectionObserver(
      (seen) => (this.inView = seen.at(-1)?.isIntersecting ?? false),
    ).observe(this.element);
    setInterval(() => this.advance(), frameMilliseconds);
  }

  /** Stops what is under way, since it belongs to values that have changed. */
  outdate(): void {
    this.aborter.abort();
    this.element.classList.add("stale");
  }

  load(scenario: string, changes: Changes): void {
    this.outdate();
    this.aborter = new AbortController();
    void stream("network", { scenario, changes, signal: this.aborter.signal }, (message) => {
      if (message.type === "error") this.fail(message.text);
      if (message.type !== "results") return;
      const results = unpack(message.results);
      if (results.sizes.get("ties") !== table(results, "ties").length) {
        return this.fail("there are too many ties");
      }
      this.start(table(results, "people"), table(results, "ties"));
    });
  }

  private fail(reason: string): void {
    this.people = this.ties = [];
    for (const layer of this.drawing.children) layer.replaceChildren();
    this.caption.textContent = `No sample can be drawn: ${reason}`;
    this.element.classList.remove("stale");
  }

  private start(everyone: Row[], allTies: Row[]): void {
    const last = d3.max(allTies, (row) => num(row, "end")) ?? 0;
    const first = Math.max(last - yearsShown, d3.min(everyone, (row) => num(row, "entry")) ?? 0);
    const people = everyone.filter((row) => !(num(row, "exit") < first));
    const ties = allTies.filter((row) => num(row, "end") >= first);
    const random = d3.randomLcg(1);
    this.people = people.map((row) => ({ row, x: random() * width, y: random() * height }));
    const byId = new Map(this.people.map((person) => [person.row.id, person]));
    this.ties = ties.flatMap((row) => {
      const [source, target] = [byId.get(row.from), byId.get(row.to)];
      return source && target ? { source, target, row } : [];
    });
    this.clock.min = String(first);
    this.clock.max = String(Math.max(last, first + 1));
    this.clock.value = this.clock.min;
    this.element.classList.remove("stale");
    this.show(90);
  }

  private play(playing: boolean): void {
    this.playing = playing;
    this.playButton.textContent = playing ? "Pause" : "Play";
  }

  private advance(): void {
    const current = this.people.length > 0 && !this.element.classList.contains("stale");
    if (!this.playing || !this.inView || !current || document.hidden) return;
    const next = this.clock.valueAsNumber + yearsPerFrame;
    this.clock.value = next > Number(this.clock.max) ? this.clock.min : String(next);
    this.show(2);
  }

  private show(ticks: number): void {
    if (this.people.length === 0) return;
    const now = this.clock.valueAsNumber;
    const people = this.people.filter(
      ({ row }) => num(row, "entry") <= now && !(num(row, "exit") <= now),
    );
    const ties = this.ties.filter(
      ({ row }) => num(row, "start") <= now && (now < num(row, "end") || row.end_censored === 1),
    );
    this.layout.force("ties", null).nodes(people);
    this.layout.force("ties", d3.forceLink(ties).distance(13).strength(1)).tick(ticks);
    for (const person of people) {
      person.x = Math.min(width - 5, Math.max(5, person.x ?? 0));
      person.y = Math.min(height - 5, Math.max(5, person.y ?? 0));
    }
    this.draw(people, ties, now);
    this.caption.textContent = capital(
      `year ${now.toFixed(1)}: ${people.length} people and ${count(ties.length, "tie")}, in a ` +
        "small run of the same scenario. Circles are women and squares men.",
    );
  }

  private draw(people: Person[], ties: Tie[], now: number): void {
    const isNew = ({ row }: Tie) => row.start_censored !== 1 && now - num(row, "start") < newFor;
    const infected = ({ row }: Person) => num(row, "infected") <= now;
    d3.select(this.drawing.firstElementChild)
      .selectAll("path")
      .data(ties)
      .join("path")
      .attr("d", ({ source, target }) => `M${source.x},${source.y}L${target.x},${target.y}`)
      .attr("stroke", (tie) => (isNew(tie) ? orange : grey))
      .attr("stroke-width", 1.6);
    d3.select(this.drawing.lastElementChild)
      .selectAll("rect")
      .data(people)
      .join("rect")
      .attr("x", ({ x = 0 }) => x - 3.25)
      .attr("y", ({ y = 0 }) => y - 3.25)
      .attr("width", 6.5)
      .attr("height", 6.5)
      .attr("rx", ({ row }) => (row.sex === "male" ? 0 : 4))
      .attr("stroke-width", 0.5)
      .attr("stroke", (person) => (infected(person) ? "black" : blue))
      .attr("fill", (person) => colours.get(infected(person) ? "Infected" : "Uninfected") ?? "");
  }
}
