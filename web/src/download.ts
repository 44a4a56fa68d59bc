import { h, svg } from "./dom";
import { font, ink, wrapped } from "./draw/theme";
import { type Cell, type Row, unitOf } from "./results";

export function save(name: string, content: string, type: string): void {
  const href = URL.createObjectURL(new Blob([content], { type }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A spreadsheet would run text that starts like a formula, so an apostrophe goes before it. */
function csvCell(cell: Cell | undefined): string {
  if (typeof cell === "number") return Number.isFinite(cell) ? String(cell) : "";
  const plain = cell ?? "";
  const formula = /^(\s*[=+\-@]|[\t\r])/.test(plain) && unitOf(plain) === undefined;
  const safe = formula ? `'${plain}` : plain;
  return /[,;"\t\r\n]|^\s|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function saveCsv(name: string, rows: Row[]): void {
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const lines = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
  const csv = lines.map((cells) => cells.map(csvCell).join(",") + "\n").join("");
  save(`${name}.csv`, csv, "text/csv;charset=utf-8");
}

/** Stacks a figure's title, legend and plot in one drawing. */
export function saveSvg(name: string, title: string, parts: Element[]): void {
  const margin = 12;
  const size = (part: Element, side: string) => Number(part.getAttribute(side));
  const width = Math.max(...parts.map((part) => size(part, "width")));
  const drawing = svg("svg", { "font-family": font, color: ink, width: width + 2 * margin });
  drawing.append(svg("rect", { width: "100%", height: "100%", fill: "white" }));
  let y = margin;
  for (const line of wrapped(title, width, "bold 15px")) {
    const style = { "font-size": 15, "font-weight": "bold", fill: ink };
    drawing.append(svg("text", { x: margin, y: y + 14, ...style }, line));
    y += 22;
  }
  for (const part of parts) {
    const copy = part.cloneNode(true) as Element;
    copy.setAttribute("x", String(margin));
    copy.setAttribute("y", String(y));
    copy.setAttribute("overflow", "visible");
    drawing.append(copy);
    y += size(part, "height");
  }
  drawing.setAttribute("height", String(y + margin));
  save(`${name}.svg`, new XMLSerializer().serializeToString(drawing), "image/svg+xml");
}
