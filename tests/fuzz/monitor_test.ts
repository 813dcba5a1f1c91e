import assert from "node:assert/strict";
import { parse } from "csv-parse/sync";
import * as fc from "fast-check";
import { InputError } from "../../src/base/errors.ts";
import { compare } from "../../src/monitor/changes.ts";
import { composeMessage } from "../../src/monitor/message.ts";
import { formatState, parseState } from "../../src/monitor/state.ts";
import { renderCsv } from "../../src/report/csv.ts";
import { renderHtml } from "../../src/report/html/mod.ts";
import { renderNagios } from "../../src/report/nagios.ts";
import { renderPrometheus } from "../../src/report/prometheus.ts";
import { fuzz, mutated } from "../support/fuzz.ts";
import { certificate, down, expiring, problem, reportOf, site } from "../support/reports.ts";

const VERSION_1 = Deno.readFileSync(new URL("../../testdata/state/v1.json", import.meta.url));
const REPORT = reportOf([down("healthy"), expiring("soon", 2), site("down")]);

fuzz("a state file is refused, or can be used and saved", mutated(VERSION_1), (bytes) => {
  let state;
  try {
    state = parseState(bytes);
  } catch (error) {
    return assert.ok(error instanceof InputError, error);
  }
  const { targets } = compare(state.targets, REPORT, { startedAt: new Date(), now: new Date() });
  composeMessage(REPORT, state.pending, []);
  parseState(new TextEncoder().encode(formatState({ ...state, targets })));
});

const text = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...'=@<>|"\\,;\r\n_1aN'),
    fc.string({ unit: "binary", maxLength: 1 }),
  ),
});

fuzz("no text changes the shape of a format", fc.tuple(text, text, text), ([a, b, c]) => {
  const findings = [problem("name.mismatch", "critical", c)];
  const report = reportOf([
    site(a, { leaf: certificate(b), findings, labels: { [a]: c, [b]: c } }),
  ]);

  const rows = parse(renderCsv(report), { bom: true });
  assert.equal(rows.length, 2);
  for (const cell of rows.flat()) assert.doesNotMatch(cell, /^\s*[-+=@]/);

  assert.match(renderNagios(report), /^[^|\n]+\|[^|\n]+\n([^|\n]+\n){2}$/);

  const sample = /^(# .*|\w+(\{([a-z]\w*="([^"\\]|\\["\\])+",?)+\})? [\d.]+)$/;
  for (const line of renderPrometheus(report).trimEnd().split("\n")) assert.match(line, sample);

  const tags = (page) => new Set(page.match(/<[^\s>]+/g));
  assert.deepEqual(tags(renderHtml(report)).difference(tags(renderHtml(REPORT))), new Set());
});
