import assert from "node:assert/strict";
import { renderPrometheus } from "../../src/report/prometheus.ts";
import { awkward, day, down, reportOf, site } from "../support/reports.ts";

const samples = (report) =>
  renderPrometheus(report, new Date(1_700_000_000_500)).split("\n").filter((l) => /^\w/.test(l));
const named = (name, report) => samples(report).filter((line) => line.startsWith(name));

Deno.test("the run's time is the wall clock's, and the expiry has both names", () => {
  const lines = samples(reportOf([site("a", { labels: { owner: "web", note: "" } })]));
  const end = Date.parse(day(200)) / 1000;
  const expected = [
    "tlsdoctor_last_run_timestamp_seconds 1700000000",
    'tlsdoctor_status{target="a:443",owner="web"} 0',
    `tlsdoctor_expiry_timestamp_seconds{target="a:443",owner="web"} ${end}`,
    `probe_ssl_earliest_cert_expiry{target="a:443",owner="web",instance="a:443"} ${end}`,
  ];
  assert.deepEqual(lines.filter((line) => expected.includes(line)), expected);
});

Deno.test("a site that is down has a status and no expiry", () => {
  const report = reportOf([down("a")]);
  assert.deepEqual(named("tlsdoctor_status", report), ['tlsdoctor_status{target="a:443"} 2']);
  assert.doesNotMatch(renderPrometheus(report), /expiry/);
});

Deno.test("no series is there twice, and of two results with one id the worse counts", () => {
  const series = samples(awkward()).map((line) => line.replace(/ \S+$/, ""));
  assert.equal(new Set(series).size, series.length);
  assert.ok(samples(awkward()).includes('tlsdoctor_status{target="twice.test:443"} 2'));
});

Deno.test("the inventory's labels get names of their own that Prometheus accepts", () => {
  const labels = {
    target: "1",
    job: "2",
    "Cost Centre": "3",
    costCentre: "4",
    "1st": "5",
    É: '"\\',
  };
  assert.deepEqual(named("tlsdoctor_valid", reportOf([site("a", { labels })])), [
    'tlsdoctor_valid{target="a:443",label_target="1",label_job="2",cost_centre="3",' +
    'cost_centre_2="4",label_1st="5",e="\\"\\\\"} 1',
  ]);
});

Deno.test("an interrupted run has a status of its own", () => {
  const report = reportOf([site("a")], { interrupted: true });
  assert.deepEqual(named("tlsdoctor_run_status", report), ["tlsdoctor_run_status 3"]);
});
