import { mean, quantileSorted } from "d3";
import { type Results, type Row, table, unpack } from "../results";
import { type Changes, type Layout, type Message, type Offer, type Replicate, stream } from "./api";

function summarise(values: (number | null | undefined)[]): Row {
  const sorted = values.filter((value) => typeof value === "number").sort((a, b) => a - b);
  const at = (share: number) => quantileSorted(sorted, share) ?? null;
  return {
    mean: mean(sorted) ?? null,
    q025: at(0.025),
    q25: at(0.25),
    median: at(0.5),
    q75: at(0.75),
    q975: at(0.975),
    n: sorted.length,
  };
}

/** The tables that can be made from the replicates so far. */
function tablesSoFar({ outcomes, series, years }: Layout, runs: Replicate[]): Map<string, Row[]> {
  const summary = outcomes.map(({ outcome = "" }, i) => ({
    outcome,
    ...summarise(runs.map((run) => run.outcomes[i])),
  }));
  const yearly = years.flatMap((year, y) =>
    series.map(({ outcome = "" }, i) => ({
      year,
      outcome,
      ...summarise(runs.map((run) => run.series[y * series.length + i])),
    })),
  );
  const dictionary = [
    ...outcomes.map((row) => ({ ...row, file: "summary" })),
    ...series.map((row) => ({ ...row, file: "series" })),
  ];
  return new Map<string, Row[]>([
    ["summary", summary],
    ["series", yearly],
    ["outcomes", dictionary],
  ]);
}

/** One scenario as the server works through it. */
export class LiveRun {
  /** Every value used, as TOML. */
  scenario?: string;
  activity = "";
  error?: string;
  layout?: Layout;
  readonly replicates: Replicate[] = [];
  readonly changes: Changes;
  private final?: Results;
  private readonly aborter = new AbortController();

  constructor(
    private readonly offer: Offer,
    changes: Changes,
    onNews: () => void,
  ) {
    this.changes = new Map(changes);
    const request = { scenario: offer.name, changes, signal: this.aborter.signal };
    void stream("run", request, (message) => {
      this.take(message);
      onNews();
    });
  }

  get finished(): boolean {
    return this.final !== undefined;
  }

  cancel(): void {
    this.aborter.abort();
  }

  results(): Results | undefined {
    if (this.final || !this.layout) return this.final;
    const facts = { model: this.offer.model, replicates: String(this.replicates.length) };
    const tables = tablesSoFar(this.layout, this.replicates);
    return { kind: "run", title: "", facts, files: {}, warnings: [], tables, sizes: new Map() };
  }

  private take(message: Message): void {
    if (message.type === "scenario") this.scenario = message.text;
    if (message.type === "activity") this.activity = message.text;
    if (message.type === "error") this.error = message.text;
    if (message.type === "results") this.final = unpack(message.results);
    if (message.type !== "run") return;
    this.layout ??= message.layout;
    this.replicates.push(message);
  }
}

/** Two runs as the alternatives of one study, which is how the figures compare things. */
export function sideBySide(current: Results, pinned: Results): Results {
  const labelled = (results: Results, name: string, alternative: string) =>
    table(results, name).map((row) => ({ alternative, ...row }));
  const tables = new Map<string, Row[]>(
    [...current.tables.keys()].map((name) => [
      name,
      [...labelled(current, name, "Current"), ...labelled(pinned, name, "Pinned")],
    ]),
  );
  tables.set("outcomes", table(current, "outcomes"));
  return { ...current, tables, facts: { ...current.facts, labels: "alternative" } };
}
