import type { Changes } from "./api";

/** All that a shared address restores. */
export interface State {
  scenario: string;
  changes: Changes;
  pinned?: Changes;
}

const pinnedPrefix = "pinned.";

/** Such as #scenario=ghana&art.coverage=0.5&pinned=1&pinned.art.coverage=0.2 */
export function toHash({ scenario, changes, pinned }: State): string {
  const fields = new URLSearchParams([["scenario", scenario], ...changes]);
  if (pinned) fields.set("pinned", "1");
  for (const [key, value] of pinned ?? []) fields.set(pinnedPrefix + key, value);
  return `#${fields}`;
}

export function fromHash(hash: string): State {
  const fields = new URLSearchParams(hash.slice(1));
  const changes: Changes = new Map();
  const pinned: Changes = new Map();
  for (const [key, value] of fields) {
    if (key.startsWith(pinnedPrefix)) pinned.set(key.slice(pinnedPrefix.length), value);
    else if (key !== "scenario" && key !== "pinned") changes.set(key, value);
  }
  const scenario = fields.get("scenario") ?? "";
  return { scenario, changes, pinned: fields.has("pinned") ? pinned : undefined };
}
