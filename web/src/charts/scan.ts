import { histogram } from "../draw/distributions";
import { estimates } from "../draw/estimates";
import { placeMap } from "../draw/map";
import { blue, vermilion } from "../draw/theme";
import type { Chart } from "../figure";
import { capital, count, readable, show } from "../format";
import { num, type Results, type Row, table, text, where } from "../results";
import type { Story } from "./common";

const mostClusters = 25;

const isPoisson = (results: Results) => results.facts.model === "poisson";

function mapChart(results: Results, clusters: Row[]): Chart {
  const onPlane = results.facts.coordinates === "plane";
  const at = (row: Row): [number, number] =>
    onPlane ? [num(row, "x"), num(row, "y")] : [num(row, "lon"), num(row, "lat")];
  const rows = table(results, "places");
  const places = rows.map((row) => ({
    at: at(row),
    size: num(row, "tested"),
    percent: 100 * num(row, "prevalence"),
    title: `${text(row, "id")}\n${readable(num(row, "positive"))} of ${readable(num(row, "tested"))}`,
  }));
  const circles = clusters.map((row) => ({
    at: at(row),
    radiusKm: num(row, "radius_km"),
    high: row.kind === "high",
    label: `Cluster ${text(row, "cluster")}`,
  }));
  const boundary = results.files["boundary.geojson"];
  const draw = placeMap(places, circles, {
    planeUnitKm: onPlane ? Number(results.facts.plane_unit_km) : NaN,
    boundary,
    label: isPoisson(results) ? "Cases per 100 people" : "Prevalence (%)",
  });
  const caption =
    "A dot for each place, sized by its people. " +
    `Circles are the clusters with p ≤ ${results.facts.alpha}.` +
    (onPlane || boundary ? "" : " Outlines are from Natural Earth.");
  return { id: "map", figure: () => ({ title: "Places and clusters", caption, rows, draw }) };
}

function riskChart(clusters: Row[]): Chart {
  const colours = new Map([
    ["High", vermilion],
    ["Low", blue],
  ]);
  const bars = clusters.slice(0, mostClusters).map((row) => ({
    label: `Cluster ${text(row, "cluster")} (p\u00a0=\u00a0${readable(num(row, "p"))})`,
    group: capital(text(row, "kind")),
    value: num(row, "relative_risk"),
  }));
  return {
    id: "clusters",
    figure: () => ({
      title: "Risk inside each cluster, against outside",
      caption: "The scan seeks out extremes, so these ratios overstate the true contrast.",
      rows: clusters,
      draw: estimates(bars, { axis: "Relative risk", reference: 1, bars: true, colours }),
    }),
  };
}

function chanceChart(results: Results): Chart {
  const rows = table(results, "null_llr");
  const value = num(table(results, "clusters")[0], "llr");
  return {
    id: "chance",
    figure: () => ({
      title: "The strongest cluster against chance",
      caption: `The strongest circle in each of ${count(rows.length, "data set")} with no clusters.`,
      rows,
      draw: histogram(
        rows.map((row) => num(row, "llr")),
        { xLabel: "Log likelihood ratio", yLabel: "Data sets", mark: { value, label: "Observed" } },
      ),
    }),
  };
}

function scanAnswer(results: Results, significant: Row[]): string {
  const area = (name: string) => where(table(results, "summary"), "area", name)[0];
  const share = (name: string, column: string) => show(num(area(name), column), "share");
  const among = `among ${count(num(area("all"), "locations"), "place")}`;
  if (significant.length === 0) {
    return `No cluster ${among} is significant at p ≤ ${results.facts.alpha}.`;
  }
  const kinds = ["high", "low"].filter((kind) => num(area(kind), "clusters") > 0);
  const found = kinds.map((kind) => count(num(area(kind), "clusters"), `${kind} cluster`));
  const kind = kinds[0] ?? "";
  return (
    `The scan finds ${found.join(" and ")} ${among}. ` +
    `${capital(kind)} clusters hold ${share(kind, "share_of_people")} of the people and ` +
    `${share(kind, "share_of_infections")} of the ${isPoisson(results) ? "cases" : "infections"}.`
  );
}

export function scanStory(results: Results): Story {
  const significant = table(results, "clusters").filter(
    (row) => num(row, "p") <= Number(results.facts.alpha),
  );
  return {
    answer: scanAnswer(results, significant),
    charts: [
      ...(table(results, "places").length > 0 ? [mapChart(results, significant)] : []),
      ...(significant.length > 0 ? [riskChart(significant)] : []),
      ...(table(results, "null_llr").length > 0 ? [chanceChart(results)] : []),
    ],
    tables: ["summary", "behaviour"],
  };
}
