// node build.js FOLDER writes each page as one file, and the country outlines beside them.
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";

/** The licences of the bundled packages, which have to travel with their code. */
function notices(inputs) {
  const folders = inputs.map((file) => file.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0]);
  const byTerms = new Map();
  for (const folder of new Set(folders.filter(Boolean).sort())) {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    const lines = readFileSync(join(folder, file), "utf8").split(/\r?\n/);
    const isHolder = (line) => /^Copyright /.test(line);
    const terms = lines
      .filter((line) => !isHolder(line))
      .join(" ")
      .replace(/\s+/g, " ")
      .trim();
    const holders = `${folder.replace("node_modules/", "")}: ${lines.filter(isHolder).join("; ")}`;
    byTerms.set(terms, [...(byTerms.get(terms) ?? []), holders]);
  }
  const blocks = [...byTerms].map(([terms, holders]) => [...holders, terms].join("\n"));
  return blocks.join("\n\n").replaceAll("--", "-");
}

function page(name, { title, connect, extraNotices = [] }) {
  const { outputFiles, metafile } = buildSync({
    entryPoints: [`src/${name}/main.ts`],
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
    outdir: "out",
    target: ["es2022", "safari16"],
  });
  const text = (ending) => outputFiles.find((file) => file.path.endsWith(ending)).text;
  const script = text(".js");
  if (/<\/script|<!--/i.test(script)) throw new Error("the script would end its own element");
  const bundled = Object.values(metafile.outputs)
    .flatMap((output) => Object.entries(output.inputs))
    .filter(([, input]) => input.bytesInOutput > 0)
    .map(([file]) => file);
  const hash = createHash("sha256").update(script).digest("base64");
  const policy =
    `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; ` +
    `img-src data:; connect-src ${connect}; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${text(".css")}</style>
</head>
<body>
<noscript>This page draws its figures with JavaScript. Open it in a web browser.</noscript>
<!-- data -->
<script>${script}</script>
</body>
</html>
<!-- This page includes these libraries.

${notices([...bundled, ...extraNotices])}
-->
`;
}

const [folder] = process.argv.slice(2);
const countries = "node_modules/world-atlas/countries-50m.json";
mkdirSync(folder, { recursive: true });
writeFileSync(
  join(folder, "report.html"),
  page("report", { title: "epitie report", connect: "'none'", extraNotices: [countries] }),
);
writeFileSync(
  join(folder, "explorer.html"),
  page("explorer", { title: "epitie explorer", connect: "'self'" }),
);
copyFileSync(countries, join(folder, "countries.json"));
