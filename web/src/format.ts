/** Numbers and names for people to read. Data hold fractions, and rates per person-year. */

export type Scale = "plain" | "share" | "per_person_year" | "count";

export const factor = (scale: Scale): number =>
  scale === "share" || scale === "per_person_year" ? 100 : 1;

export function readable(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return "undefined";
  const size = Math.abs(value);
  const text =
    size !== 0 && (size < 1e-4 || size >= 1e15)
      ? value.toExponential(digits - 1)
      : value.toLocaleString(
          "en-GB",
          size >= 10 ** (digits - 1)
            ? { maximumFractionDigits: 0 }
            : { maximumSignificantDigits: digits },
        );
  return size === 0 ? "0" : text.replace("-", "−");
}

export function show(value: number, scale: Scale = "plain"): string {
  const percent = scale === "share" && Number.isFinite(value);
  return readable(value * factor(scale)) + (percent ? "%" : "");
}

export const showWithUnit = (value: number, scale: Scale): string =>
  show(value, scale) + (scale === "per_person_year" ? " per 100 person-years" : "");

export const range = (low: number, high: number, scale: Scale = "plain"): string =>
  `${show(low, scale)} to ${show(high, scale)}`;

/** Such as " (95% CI 3% to 5%)", or nothing where there is no interval. */
export const interval = (low: number, high: number, scale: Scale = "plain", name = "95% CI ") =>
  high > low ? ` (${name}${range(low, high, scale)})` : "";

export const count = (n: number, noun: string): string =>
  `${readable(n)} ${noun}${n === 1 ? "" : "s"}`;

const spellings = new Map(
  ["ART", "PrEP", "HIV", "AIDS", "R0", "DALY", "DALYs", "CD4"].map((w) => [w.toLowerCase(), w]),
);

/** A key or an outcome's name as words: "art.coverage" gives "ART coverage". */
export const words = (name: string): string =>
  name
    .replace(/^network\.(main\.)?/, "")
    .replace(/^(.*)[._](female|male)$/, "$2_$1")
    .replace(/^incidence_(treated|placebo|community)$/, "$1_incidence")
    .replace(/(\d)_(\d)/g, "$1–$2")
    .replaceAll('"', "")
    .split(/[._]/)
    .map((word) => spellings.get(word) ?? word)
    .join(" ");

export const capital = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const heading = (name: string): string => capital(words(name));

export const withUnit = (label: string, unit: string | undefined): string =>
  unit ? `${label} (${unit.replace(/^\/\s*/, "per ")})` : label;

const plainUnits = new Map([
  ["age_gap", "years"],
  ["mean_degree", "partners per person"],
  ["population", "people"],
]);

export function axisLabel(name: string, scale: Scale): string {
  if (scale === "share") return withUnit(heading(name), "%");
  if (scale === "per_person_year") return withUnit(heading(name), "per 100 person-years");
  return withUnit(heading(name), plainUnits.get(name));
}
