import assert from "node:assert/strict";
import { renderCsv } from "../../src/report/csv.ts";
import { run, scratch } from "../support/process.ts";
import { reportOf, site } from "../support/reports.ts";

/** The text of each cell as Gnumeric shows it, with formulas worked out. */
async function opened(csv) {
  using folder = scratch();
  const output = `${folder.path}/shown.txt`;
  await run("ssconvert", [
    "-O",
    "separator=| quoting-mode=never",
    folder.write("a.csv", csv),
    output,
  ]);
  return Deno.readTextFileSync(output).trimEnd().split(/\r?\n/).map((row) => row.split("|"));
}

Deno.test("Gnumeric works out a bare formula, and none of ours", async () => {
  assert.deepEqual((await opened("a,b\r\nx,=1+1\r\n"))[1], ["x", "2"]);
  const labels = { sum: "=1+1", town: 'Tromsø, "north"' };
  const [header, row] = await opened(renderCsv(reportOf([site("a", { labels })])));
  assert.equal(header[0], "target");
  assert.match(row[header.indexOf("sum")], /^'?=1\+1$/);
  assert.equal(row[header.indexOf("town")], labels.town);
  assert.equal(row[header.indexOf("serial")], "0x12e3");
});
