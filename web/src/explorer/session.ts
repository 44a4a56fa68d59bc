import { button, h } from "../dom";
import { save } from "../download";
import { heading, words } from "../format";
import type { Offer } from "./api";
import { controlPanel, writtenValue } from "./controls";
import { LiveRun } from "./live-run";
import type { NetworkView } from "./network-view";
import { ResultsView } from "./results-view";
import { type State, toHash } from "./state";

/** Calls `action` soon, but no more often than `pause` allows; the last call is never lost. */
function paced(action: () => void, pause: () => number): () => void {
  let waiting = false;
  let ended = -Infinity;
  return () => {
    if (waiting) return;
    waiting = true;
    setTimeout(
      () => {
        waiting = false;
        action();
        ended = performance.now();
      },
      Math.max(0, ended + pause() - performance.now()),
    );
  };
}

/** The controls and results of one scenario. */
export class Session {
  readonly controls = h("div");
  readonly main = h("main");
  private readonly view = new ResultsView();
  private readonly pinNote = h("p", { className: "note pinned" });
  private readonly download = button("Download scenario", () => this.saveScenario());
  private run?: LiveRun;
  private pinned?: LiveRun;
  /** Whether the figures have yet to show any result of the latest run. */
  private behind = true;
  private closed = false;

  // Drawing takes processor time from the simulation, so only a run's first result is urgent.
  private readonly redrawNow = paced(
    () => this.redraw(),
    () => 0,
  );
  private readonly redrawSoon = paced(
    () => this.redraw(),
    () => 250,
  );
  private readonly restart = paced(
    () => this.startRun(),
    () => 100,
  );
  // Safari refuses more than 100 changes of address in 30 seconds.
  private readonly record = paced(
    () => this.closed || history.replaceState(null, "", toHash(this.state)),
    () => 350,
  );

  constructor(
    private readonly offer: Offer,
    private readonly state: State,
    private readonly network: NetworkView,
  ) {
    const copy = button("Copy link", () => void this.copyLink(copy));
    const tables = offer.leftOut.map((name) => `[${name}]`).join(", ");
    this.main.append(
      h(
        "header",
        {},
        h("h1", {}, offer.title || heading(offer.name)),
        h(
          "div",
          { className: "actions" },
          button("Pin this run", () => this.pin()),
          button("Reset", () => this.reset()),
          copy,
          this.download,
        ),
      ),
      h(
        "p",
        { className: "kicker" },
        `${offer.summary}. `,
        tables && `This is one point of the scenario, without its ${tables}. `,
        this.view.status,
      ),
      this.pinNote,
      this.view.element,
    );
    if (offer.hasNetwork) this.view.grid.append(network.element);
    if (state.pinned) this.pinned = new LiveRun(offer, state.pinned, this.redrawSoon);
    this.showControls();
    this.startRun();
  }

  close(): void {
    this.closed = true;
    this.run?.cancel();
    this.pinned?.cancel();
    this.network.outdate();
  }

  private showControls(): void {
    const { changes } = this.state;
    const panel = controlPanel(this.offer.controls, changes, (key, value) => {
      if (value === undefined) changes.delete(key);
      else changes.set(key, value);
      this.view.element.ariaBusy = "true";
      this.download.disabled = true;
      this.restart();
    });
    this.controls.replaceChildren(...panel);
  }

  private startRun(): void {
    if (this.closed) return;
    if (this.run !== this.pinned) this.run?.cancel();
    this.network.outdate();
    this.behind = true;
    const run = new LiveRun(this.offer, this.state.changes, () => {
      const urgent = run.finished || (this.behind && run.replicates.length > 0);
      (urgent ? this.redrawNow : this.redrawSoon)();
    });
    this.run = run;
    this.redrawSoon();
    this.record();
  }

  private redraw(): void {
    if (!this.run || this.closed) return;
    this.view.show(this.run, this.pinned);
    this.download.disabled = this.run.scenario === undefined;
    this.describePin();
    if (!this.behind || this.run.replicates.length === 0) return;
    this.behind = false;
    if (this.offer.hasNetwork) this.network.load(this.offer.name, this.run.changes);
  }

  private describePin(): void {
    const { pinned, changes } = this.state;
    const differences = this.offer.controls.flatMap((control) => {
      const [then, now] = [pinned, changes].map((set) => set?.get(control.key));
      const value = then ?? (writtenValue(control) || "not set");
      return then === now ? [] : `${words(control.key)} ${value}`;
    });
    const text = pinned && `Pinned: ${differences.join(", ") || "these values"}. `;
    if (this.pinNote.firstChild?.textContent === text) return;
    this.pinNote.replaceChildren(...(text ? [text, button("Unpin", () => this.unpin())] : []));
  }

  private pin(): void {
    this.unpin();
    this.pinned = this.run;
    this.state.pinned = this.run?.changes;
  }

  private unpin(): void {
    if (this.pinned !== this.run) this.pinned?.cancel();
    this.pinned = this.state.pinned = undefined;
    this.redrawNow();
    this.record();
  }

  private reset(): void {
    this.state.changes.clear();
    this.showControls();
    this.startRun();
  }

  private async copyLink(source: HTMLElement): Promise<void> {
    history.replaceState(null, "", toHash(this.state));
    source.textContent = await navigator.clipboard.writeText(location.href).then(
      () => "Copied",
      () => "Copy the address bar",
    );
    setTimeout(() => (source.textContent = "Copy link"), 2000);
  }

  private saveScenario(): void {
    const name = `${this.offer.name.replace(/\.toml$/, "")}-explored.toml`;
    save(name, this.run?.scenario ?? "", "application/toml");
  }
}
