/** The server's messages, as src/server/messages.cpp writes them. */
import type { PackedResults, Row } from "../results";

export interface Control {
  key: string;
  type: "number" | "whole" | "duration" | "rate" | "flag" | "choice";
  value: number | boolean | string | null;
  /** The unit that follows the number in a scenario, such as "days". */
  suffix: string;
  unit: string;
  low: number | null;
  high: number | null;
  aboveLow: boolean;
  belowHigh: boolean;
  choices: string[];
  help: string;
  source: string;
  primary: boolean;
}

export interface Offer {
  name: string;
  title: string;
  model: string;
  summary: string;
  hasNetwork: boolean;
  leftOut: string[];
  controls: Control[];
}

/** New values by key, as a scenario would write them. */
export type Changes = Map<string, string>;

export interface Layout {
  runs: number;
  outcomes: Row[];
  series: Row[];
  years: number[];
}

export interface Replicate {
  outcomes: (number | null)[];
  /** For each year, each outcome. */
  series: (number | null)[];
}

export type Message =
  | { type: "scenario" | "activity" | "error"; text: string }
  | ({ type: "run"; layout?: Layout } & Replicate)
  | { type: "results"; results: PackedResults };

export async function fetchOffers(): Promise<Offer[]> {
  const response = await fetch("/api/scenarios");
  return ((await response.json()) as { scenarios: Offer[] }).scenarios;
}

async function* lines(body: ReadableStream<Uint8Array> | null): AsyncGenerator<string> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let read = await reader?.read(); read && !read.done; read = await reader?.read()) {
    const parts = (rest + read.value).split("\n");
    rest = parts.pop() ?? "";
    yield* parts.filter(Boolean);
  }
}

/** Passes on each message, the last being results or an error. Aborting cancels the work. */
export async function stream(
  route: "run" | "network",
  request: { scenario: string; changes: Changes; signal: AbortSignal },
  take: (message: Message) => void,
): Promise<void> {
  const { scenario, changes, signal } = request;
  let ended = false;
  try {
    const response = await fetch(`/api/${route}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ scenario, set: Object.fromEntries(changes) }),
      signal,
    });
    for await (const line of lines(response.body)) {
      if (signal.aborted) return;
      const message = JSON.parse(line) as Message;
      ended = message.type === "results" || message.type === "error";
      take(message);
    }
  } catch (error) {
    if (!signal.aborted) console.warn(error);
  }
  if (ended || signal.aborted) return;
  take({ type: "error", text: "the server did not answer; is `epitie serve` still running?" });
}
