import assert from "node:assert/strict";
import { after, test } from "node:test";
import { cases } from "./cases.js";
import { checkLayout, download, figureIds, launch, open, read, report, write } from "./support.js";

const browser = await launch();
after(() => browser.close());

const markup = `</script><img src=x onerror=alert(1)><!-- & "`;
const csvRows = (csv) => {
  const [header, ...lines] = csv
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return lines.map((cells) => Object.fromEntries(header.map((name, i) => [name, cells[i]])));
};

async function checkReport(t, name, address, figures) {
  const { page, problems } = await open(t, browser, address);
  assert.deepEqual(problems, []);
  await checkLayout(page, name);
  const drawn = await figureIds(page);
  assert.equal(drawn[0], figures[0]);
  assert.deepEqual(
    figures.filter((id) => !drawn.includes(id)),
    [],
  );
  const answer = await page.textContent(".answer");
  assert.match(answer, /\d.*\.$/);
  assert.doesNotMatch(answer, /undefined|NaN/);
  assert.match(await page.textContent(".command"), /^epitie /);
  // The last option of every menu draws too.
  await page.$$eval("select", (menus) => {
    for (const menu of menus) {
      menu.selectedIndex = menu.length - 1;
      menu.dispatchEvent(new Event("change"));
    }
  });
  assert.deepEqual(problems, []);
}

for (const [name, [words, figures]] of Object.entries(cases)) {
  test(`the report of ${name} draws its figures, with no error and no request`, (t) =>
    checkReport(t, name, report(name, words), figures.split(" ")));
}

test("one-way values in different units are not ordered by their bare numbers", async (t) => {
  const values = 'one_way.network.main.duration=["18 months", "3 years"]';
  const small = ["--set", "population.size=300", "--set", "years=2", "--replicates", "2"];
  const address = report("units", ["run", "ghana", "--set", values, ...small]);
  const { page } = await open(t, browser, address);
  assert.match(await page.textContent("#tornado .canvas"), /18 months to 3\s*years/);
  assert.match(await page.textContent("#one-way .canvas"), /18 months.*3 years/);
});

test("the answer and a figure's CSV hold the numbers of the result files", async (t) => {
  const { page } = await open(t, browser, report("numbers", ["run", "risk-groups"]));
  const summary = csvRows(read("numbers/summary.csv"));
  const prevalence = summary.find(({ outcome }) => outcome === "prevalence").mean;
  assert.ok((await page.textContent(".answer")).includes(`${+(100 * prevalence).toPrecision(3)}%`));

  const saved = csvRows(await download(page, page.locator("#incidence").getByText("CSV")));
  const series = csvRows(read("numbers/series.csv")).filter((row) => row.outcome === "incidence");
  assert.equal(saved.length, 101);
  for (const [i, row] of saved.entries()) {
    assert.equal(row.year, series[i].year);
    assert.ok(Math.abs(row.mean / series[i].mean - 1) < 1e-5);
  }
});

test("a figure downloads as SVG with its title, legend and units", async (t) => {
  const { page } = await open(t, browser, report("drawing", ["run", "homophily"]));
  const drawing = await download(page, page.locator("#partnerships").getByText("SVG"));
  const parsed = await page.evaluate((xml) => {
    const root = new DOMParser().parseFromString(xml, "image/svg+xml").documentElement;
    const bars = root.querySelectorAll("[aria-label=bar] rect").length;
    return { tag: root.tagName, bars, text: root.textContent };
  }, drawing);
  assert.deepEqual([parsed.tag, parsed.bars], ["svg", 16]);
  assert.match(parsed.text, /Who has partnerships with whom.*Partner:.*partners \(%\)/s);
});

test("markup in a title, and a formula in a label, stay text", async (t) => {
  const file = write(
    "hostile.toml",
    `extends = "couples"\ntitle = '${markup}'\n[rows.named.'=1+1']\ncondom_use = 0.1\n` +
      `[rows.named.'<b>bold</b>']\ncondom_use = 0.9\n`,
  );
  const { page, problems } = await open(t, browser, report("hostile", ["run", file]));
  assert.equal(await page.textContent("h1"), markup);
  assert.ok((await page.textContent(".answer")).includes("<b>bold</b>"));
  assert.equal(await page.locator("img, b").count(), 0);
  assert.match(await download(page, page.locator("#by-row").getByText("CSV")), /^'=1\+1,/m);
  assert.doesNotMatch(await download(page, page.locator("#by-row").getByText("SVG")), /<b>/);
  assert.deepEqual(problems, []);
});

test("a map takes the user's outline in place of the countries, and its names stay text", async (t) => {
  const places = write(
    "places.csv",
    "id,lat,lon,tested,positive\n<img src=x>,-13,28,50,30\n@SUM(A1),-14,29,50,2\nc,-15,27,50,1\n",
  );
  const ring = [
    [26, -16],
    [30, -16],
    [30, -12],
    [26, -12],
    [26, -16],
  ];
  const geometry = { type: "Polygon", coordinates: [ring] };
  const features = [{ type: "Feature", properties: { name: markup }, geometry }];
  const boundary = write("land.geojson", JSON.stringify({ type: "FeatureCollection", features }));

  const world = await open(t, browser, report("world", ["scan", places]));
  assert.match(await world.page.textContent("#map"), /ZAMBIA/);
  const { page, problems } = await open(
    t,
    browser,
    report("own", ["scan", places, "--boundary", boundary]),
  );
  assert.doesNotMatch(await page.textContent("#map"), /ZAMBIA/);
  assert.equal(await page.locator("#map [aria-label=geo][stroke='#66707a'] path").count(), 1);
  assert.ok((await page.textContent("#table-places")).includes("<img src=x>"));
  assert.equal(await page.locator("img").count(), 0);
  assert.match(await download(page, page.locator("#map").getByText("CSV")), /^'@SUM\(A1\),/m);
  assert.deepEqual([...problems, ...world.problems], []);
});

test("a report of comparisons counts every kind of verdict", async (t) => {
  const column = ([name, values]) =>
    typeof values[0] === "string"
      ? { name, levels: values, values: [...values.keys()] }
      : { name, values };
  const table = (columns) => ({ rows: 3, columns: Object.entries(columns).map(column) });
  const results = {
    kind: "reproduce",
    title: "Comparison",
    facts: { command: "epitie reproduce", "figure_curve.x": "Year" },
    files: {},
    warnings: [],
    tables: {
      comparison: table({
        study: ["first", "first", "second"],
        quantity: ["Prevalence", "Incidence", "Clusters"],
        published: [0.05, 0.004, 7],
        ours: [0.051, 0.006, null],
        verdict: ["agrees", "differs: a reason", "needs data that are not public"],
      }),
      figure_curve: table({ x: [1, 2, 3], y: [2, 4, 5], published: [2.1, null, 5.2] }),
    },
  };
  const address = report("comparison", ["run", "couples"]);
  const data = /(?<=id="results">).*?(?=<\/script>)/;
  const file = "comparison/report.html";
  write(file, read(file).replace(data, JSON.stringify(results)));
  await checkReport(t, "comparison", address, ["verdicts", "figure-curve", "comparison"]);
  const { page } = await open(t, browser, address);
  assert.match(await page.textContent(".answer"), /agree with 1 and differ from 1; 1 needs data/);
});
