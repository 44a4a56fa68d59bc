/** What a command found, as src/report/report.cpp writes it. */

export type Cell = number | string | null;
export type Row = Record<string, Cell>;

interface PackedColumn {
  name: string;
  /** For text: its distinct values, which `values` point to. */
  levels?: string[];
  values: (number | null)[];
}

interface Described {
  kind: string;
  title: string;
  facts: Record<string, string | undefined>;
  files: Record<string, string | undefined>;
  warnings: string[];
}

export interface PackedResults extends Described {
  tables: Record<string, { rows: number; columns: PackedColumn[] }>;
}

export interface Results extends Described {
  tables: Map<string, Row[]>;
  /** Rows in each table's own file, which may be more than the page carries. */
  sizes: Map<string, number>;
}

function unpackTable(columns: PackedColumn[]): Row[] {
  // An input may share its name with an outcome, which comes later.
  const names = columns.map(({ name }, i) =>
    columns.slice(i + 1).some((later) => later.name === name) ? `${name} (input)` : name,
  );
  return (columns[0]?.values ?? []).map((_, row) =>
    Object.fromEntries(
      columns.map(({ levels, values }, i) => {
        const value = values[row] ?? null;
        return [names[i], levels && value !== null ? (levels[value] ?? null) : value];
      }),
    ),
  );
}

export function unpack(packed: PackedResults): Results {
  const tables = Object.entries(packed.tables);
  return {
    ...packed,
    tables: new Map(tables.map(([name, { columns }]) => [name, unpackTable(columns)])),
    sizes: new Map(tables.map(([name, { rows }]) => [name, rows])),
  };
}

export const table = (results: Results, name: string): Row[] => results.tables.get(name) ?? [];

export const listedFact = (results: Results, name: string, between = "\n"): string[] =>
  (results.facts[name] ?? "").split(between).filter(Boolean);

/** A cell as a number: NaN if it is missing, and 975 for "975 days". */
export function num(row: Row | undefined, column: string): number {
  const cell = row?.[column];
  return typeof cell === "number" ? cell : parseFloat(cell ?? "");
}

export const text = (row: Row | undefined, column: string): string => String(row?.[column] ?? "");

export const where = (rows: Row[], column: string, value: Cell): Row[] =>
  rows.filter((row) => row[column] === value);

export const distinct = (rows: Row[], column: string): string[] => [
  ...new Set(rows.map((row) => text(row, column))),
];

/** "days" for "975 days", "" for a plain number, and undefined for other text. */
export const unitOf = (cell: string): string | undefined =>
  /^-?[\d.]+(?:e[-+]?\d+)?(?:$|\s+(\/?\s*(?:day|week|month|year)s?)$)/.exec(cell)?.[1] ??
  (cell !== "" && Number.isFinite(Number(cell)) ? "" : undefined);
