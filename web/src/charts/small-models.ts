import { estimates } from "../draw/estimates";
import { stackedBars } from "../draw/shares";
import { blue, coloursFor, green, orange, vermilion } from "../draw/theme";
import type { Chart } from "../figure";
import { axisLabel, readable } from "../format";
import { num, type Row, text } from "../results";
import type { Study } from "../study";

const statuses = new Map([
  ["negative", "HIV-negative"],
  ["undiagnosed", "Undiagnosed"],
  ["untreated", "Diagnosed, untreated"],
  ["treated", "On ART"],
]);

/** The alternative that a row belongs to, if there are any. */
const armOf = (study: Study, row: Row) => study.alternatives?.levelOf(row);

function benefitChart(study: Study): Chart {
  return {
    id: "art-benefit",
    choices: study.menus(study.alternatives),
    figure(picked) {
      const arms = [
        ["incidence_without_art", "Without ART"],
        ["incidence", "With ART"],
      ].map(([name, label = ""]) => ({ label, rows: study.rows("summary", picked, name) }));
      const bars = arms.flatMap(({ label, rows }) =>
        rows.map((row) => ({ label, group: armOf(study, row), value: num(row, "mean") })),
      );
      const scale = "per_person_year";
      return {
        title: "ART's benefit",
        caption: "New infections among HIV-negative people.",
        rows: arms.flatMap(({ rows }) => rows),
        draw: estimates(bars, {
          axis: axisLabel("incidence", scale),
          scale,
          reference: 0,
          bars: true,
        }),
      };
    },
  };
}

function partnershipChart(study: Study): Chart {
  const status = (row: Row, column: string) => statuses.get(text(row, column)) ?? "";
  const hues = [blue, orange, vermilion, green];
  const colours = new Map([...statuses.values()].map((name, i) => [name, hues[i] ?? blue]));
  return {
    id: "partnerships",
    choices: study.menus(study.alternatives),
    figure(picked) {
      const rows = study.rows("partnerships", picked);
      const parts = [...statuses.keys()]
        .flatMap((group) => rows.filter((row) => row.group === group))
        .map((row) => ({
          label: status(row, "group") + (study.alternatives ? ` (${armOf(study, row)})` : ""),
          group: status(row, "partner_group"),
          value: num(row, "partner_share"),
        }));
      const axis = "Share of the group's partners (%)";
      return {
        title: "Who has partnerships with whom",
        caption: "Each bar is one group, divided by the status of its partners.",
        rows,
        draw: stackedBars(parts, { axis, scale: "share", colours, legendTitle: "Partner:" }),
      };
    },
  };
}

function sourceChart(study: Study): Chart {
  const [outside, partner] = ["From outside", "From the partner"];
  return {
    id: "sources",
    choices: study.menus(study.alternatives),
    figure(picked) {
      const rows = study.rows("summary", picked, "external_share");
      const parts = rows.flatMap((row) => {
        const label = armOf(study, row) ?? "Infections";
        return [
          { label, group: outside, value: num(row, "mean") },
          { label, group: partner, value: 1 - num(row, "mean") },
        ];
      });
      const colours = coloursFor([outside, partner]);
      return {
        title: "Where new infections in serodiscordant couples come from",
        rows,
        draw: stackedBars(parts, { axis: "Share of new infections (%)", scale: "share", colours }),
      };
    },
  };
}

function riskGroupChart(study: Study): Chart {
  const mostGroups = 30;
  return {
    id: "groups",
    choices: study.menus(),
    figure(picked) {
      const rows = study.rows("groups", picked);
      const step = Math.ceil(rows.length / mostGroups);
      const bars = rows
        .filter((_, i) => i % step === 0)
        .map((row) => ({
          label: `Group ${text(row, "group")}: ${readable(num(row, "partners_per_year"), 2)}`,
          value: num(row, "prevalence"),
        }));
      return {
        title: "Endemic prevalence by risk group",
        caption: "Beside each group is its number of new partners a year.",
        rows,
        draw: estimates(bars, { axis: "Prevalence (%)", scale: "share", reference: 0, bars: true }),
      };
    },
  };
}

export function smallModelCharts(study: Study): Chart[] {
  const { model } = study.results.facts;
  return [
    ...(model === "homophily" ? [benefitChart(study)] : []),
    ...(study.has("partnerships") ? [partnershipChart(study)] : []),
    ...(model === "couples" && study.swept.length === 0 ? [sourceChart(study)] : []),
    ...(study.has("groups") ? [riskGroupChart(study)] : []),
  ];
}
