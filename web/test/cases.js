// A small run of every kind of command, with the figures that its report must draw.
import { write } from "./support.js";

const small = ["--set", "population.size=2000", "--set", "years=30", "--replicates", "10"];
const scenario = (name, text) => write(`${name}.toml`, text);
const ghana = (name, text) => scenario(name, `extends = "ghana"\n${text}`);
const calendar = "builtin:data/simulated-calendar.csv";
const lines = (header, size, line) =>
  [header, ...Array.from({ length: size }, (_, i) => line(i))].join("\n") + "\n";

const uncertainPrices = `
[costs]
art = 150
[uncertainty]
samples = 8
inputs."costs.prep" = { uniform = [10, 200] }
`;
const alternatives = `
[alternatives."PrEP for a tenth"]
prep.coverage = 0.1
[alternatives."More ART"]
art.coverage = 0.8`;
const trial = `
[hiv]
initial_prevalence = 0.2
[trial]
coverage = 0.5
burn_in_runs = 2`;
const sobol = `extends = "homophily"
[uncertainty]
samples = 256
method = "sobol"
inputs.prevalence = { uniform = [0.05, 0.3] }
inputs.treated = { uniform = [0.2, 0.9] }
inputs.homophily = { uniform = [0, 1] }`;
const curveFit = `extends = "risk-groups"
years = 40
[calibration]
inputs.partner_rate_scale = { uniform = [0.1, 0.4] }
targets = [
  { outcome = "prevalence", year = 20, value = 0.01, sd = 0.003 },
  { outcome = "prevalence", year = 30, value = 0.035, sd = 0.005 },
  { outcome = "prevalence", year = 40, value = 0.07, sd = 0.01 },
  { outcome = "r0", value = 2, sd = 1 },
]`;

const spells = write(
  "spells.csv",
  lines("months,ended", 200, (i) => `${1 + ((i * i) % 47)},${i % 3 ? 1 : 0}`),
);
const respondents = write(
  "respondents.csv",
  lines(
    "id,sex,age,hiv",
    600,
    (i) => `${i},${i % 2 ? "M" : "F"},${18 + (i % 31)},${+(i % 13 === 0)}`,
  ),
);
const partnerships = write(
  "partnerships.csv",
  lines("id,start_days_ago,last_sex_days_ago,ongoing,partner_age", 560, (i) => {
    const id = i < 500 ? i : 7 * (i - 500);
    const age = 18 + (id % 31) + (id % 2 ? -1 : 1) * (i % 5);
    return `${id},${200 + ((i * 37) % 1500)},${i % 6 ? 3 : 120},${i % 6 ? 1 : 0},${age}`;
  }),
);
const plane = write(
  "plane.csv",
  lines("id,x,y,tested,positive", 100, (i) => {
    const [x, y] = [i % 10, Math.floor(i / 10)];
    return `${i},${x},${y},40,${x > 6 && y > 6 ? 12 : i % 4}`;
  }),
);

export const cases = {
  run: [["run", "ghana", ...small], "prevalence incidence network realised series spread"],
  diagnose: [["diagnose", "ghana", ...small], "network degrees components"],
  sweep: [
    ["run", "ghana-sweep", ...small, "--set", 'sweep."network.main.concurrency_scale"=[0.5,1]'],
    "heat-map by-circumcision-coverage ratios prevalence incidence network",
  ],
  alternatives: [
    ["run", ghana("alternatives", alternatives), ...small],
    "prevalence impact averted-by-year averted-by-age differences network",
  ],
  "uncertain-impact": [
    ["run", ghana("uncertain-impact", alternatives + uncertainPrices), ...small],
    "sensitivity impact cost-effective best-choice averted-by-year averted-by-age",
  ],
  trial: [["run", ghana("trial", trial), ...small], "effects survival prevalence network"],
  uncertainty: [["run", scenario("sobol", sobol)], "sensitivity sobol samples"],
  "one-way": [["run", "homophily-one-way"], "tornado one-way"],
  grid: [["run", "homophily-grid"], "heat-map by-diagnosed"],
  rows: [
    ["run", "couples-countries", "--set", "uncertainty.samples=100"],
    "by-country sensitivity",
  ],
  calibrate: [
    ["calibrate", scenario("fit", curveFit)],
    "fit-prevalence-by-year fit-r0 posterior-partner_rate_scale",
  ],
  reproduce: [["reproduce", "delva"], "verdicts comparison"],
  homophily: [["run", "homophily"], "art-benefit partnerships"],
  couples: [["run", "couples"], "sources"],
  "risk-groups": [["run", "risk-groups"], "prevalence incidence groups"],
  scan: [
    ["scan", "builtin:data/simulated-places.csv", "--max-radius", "100km", "--behaviour"],
    "map clusters chance",
  ],
  plane: [["scan", plane], "map clusters chance"],
  targets: [["survey", "targets", respondents, partnerships], "shares degree duration ages"],
  mean: [["survey", "mean", calendar, "--of", "acts", "--by", "degree"], "means"],
  durations: [["survey", "durations", spells, "--time", "months", "--event", "ended"], "curve"],
  regress: [
    ["survey", "regress", calendar, "--formula", "acts ~ degree + duration"],
    "coefficients",
  ],
  dilution: [["survey", "dilution", calendar], "acts-by-sex acts-by-duration ratios"],
};
