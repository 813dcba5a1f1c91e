import assert from "node:assert/strict";
import { writeAtomically } from "../../src/base/atomic_write.ts";
import { renderPrometheus } from "../../src/report/prometheus.ts";
import { execute, freePort, scratch, startServer } from "../support/process.ts";
import { awkward, fleet, reportOf } from "../support/reports.ts";

const ours = (text) => text.split("\n").filter((line) => /^(tlsdoctor|probe)_/.test(line));

Deno.test("promtool finds nothing to say", async () => {
  for (const report of [awkward(), fleet(100), reportOf([])]) {
    const input = renderPrometheus(report);
    const { code, stdout, stderr } = await execute("promtool", ["check", "metrics"], { input });
    assert.deepEqual([code, stdout + stderr], [0, ""]);
  }
});

Deno.test("the node exporter serves every series, also while the file is being replaced", async () => {
  using folder = scratch();
  const metrics = renderPrometheus(reportOf([...awkward().results, ...fleet(100).results]));
  const write = () => writeAtomically(`${folder.path}/tlsdoctor.prom`, metrics);
  await write();
  const port = freePort();
  await using _exporter = await startServer("prometheus-node-exporter", [
    `--web.listen-address=127.0.0.1:${port}`,
    "--collector.disable-defaults",
    "--collector.textfile",
    `--collector.textfile.directory=${folder.path}`,
  ], { port });

  const scrape = async () => await (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
  for (let round = 0; round < 10; round++) {
    const [scraped] = await Promise.all([scrape(), write()]);
    assert.match(scraped, /^node_textfile_scrape_error 0$/m);
    assert.equal(ours(scraped).length, ours(metrics).length);
    assert.ok(scraped.includes(String.raw`subject="CN==1+1 <script>x</script> \"a|b\"\\"`));
  }
});
