import assert from "node:assert/strict";
import { compare } from "../../src/monitor/changes.ts";
import { certificate, day, down, expiring, problem, reportOf, site } from "../support/reports.ts";

/** Plays runs one after another, each a result or a report, and gives each run's changes. */
function play(...runs) {
  let known = [];
  return runs.map((run, index) => {
    const now = new Date(index * 1000);
    const report = run.results ? run : reportOf([run]);
    const { changes, targets } = compare(known, report, { startedAt: now, now });
    known = JSON.parse(JSON.stringify(targets));
    return changes;
  });
}

const kinds = (...runs) => play(...runs).map((changes) => changes.map(({ kind }) => kind).join());
const having = (...findings) => site("a", { findings });
const serving = (options) => site("a", { leaf: certificate("a", options) });
const on = (result) => (days) => reportOf([result], { checkedAt: day(days) });
const ORDER = problem("chain.wrong-order", "warning");
const NAME = problem("name.mismatch");

Deno.test("on the first run whatever is not ok is new, and then it is not", () => {
  const report = reportOf([site("a"), down("b"), expiring("c", 2)]);
  const [first, second] = play(report, report);
  assert.deepEqual(first.map(({ id, message }) => `${id} ${message}`), [
    "c:443 Critical: c expires on 2030-01-03 (expiry.soon)",
    "b:443 Critical: The connection was refused (connect.refused)",
  ]);
  assert.deepEqual(second, []);
});

Deno.test("a finding that goes and comes back is told again", () => {
  assert.deepEqual(kinds(down("a"), site("a"), down("a")), ["problem", "recovered", "problem"]);
});

Deno.test("a new finding is told though the status stays, and new wording or info is not", () => {
  const reworded = { ...NAME, message: "In other words" };
  const info = problem("chain.root-sent", "info");
  assert.deepEqual(
    kinds(having(NAME), having(reworded, info), having(NAME, ORDER), having(ORDER)),
    ["problem", "", "problem", "improved"],
  );
});

Deno.test("a finding that becomes critical is told, and one that turns into another is no relief", () => {
  const soon = (severity) => having(problem("expiry.soon", severity));
  assert.deepEqual(
    kinds(soon("warning"), soon("critical"), having(problem("expiry.expired"))),
    ["problem", "problem", "problem"],
  );
});

Deno.test("the same fault in another certificate of the path is new", () => {
  const [leaf, ca] = site("a").chain.map((entry) => problem("expiry.soon", "warning", "", entry));
  assert.deepEqual(kinds(having(leaf), having(leaf, ca)), ["problem", "problem"]);
});

Deno.test("a host that is down keeps its certificate and its findings", () => {
  assert.deepEqual(
    kinds(site("a"), down("a"), down("a"), serving({ issuer: "Other" })),
    ["", "problem", "", "replaced,recovered"],
  );
  const soon = expiring("a", 10);
  assert.deepEqual(kinds(soon, down("a"), soon, soon), ["problem", "problem", "improved", ""]);
});

Deno.test("a renewal is told apart from a replacement that takes something away", () => {
  const after = (options) => play(serving({ names: ["a", "b"] }), serving(options))[1][0];
  assert.equal(after({ names: ["c", "B", "a"], to: 300 }).kind, "renewed");
  assert.match(after({ names: ["a"] }).message, /replaced: .* no longer names b$/);
  assert.match(after({ names: ["a", "b"], to: 100 }).message, /ends sooner/);
  assert.match(after({ issuer: "Other" }).message, /issuer, CN=Other \(was CN=Issuing CA\)/);
});

Deno.test("an expiry is told once at each of 14, 7, 3 and 1 days", () => {
  const left = [20, 15, 13.9, 8, 6.9, 4, 2.9, 2, 0.9, 0.1];
  const told = kinds(...left.map((days) => 20 - days).map(on(expiring("a", 20))));
  assert.deepEqual(left.filter((_, run) => told[run] === "countdown"), [13.9, 6.9, 2.9, 0.9]);
});

Deno.test("several marks crossed between two runs are one change", () => {
  const [, changes] = play(...[0, 18].map(on(expiring("a", 20))));
  assert.deepEqual(changes.map(({ message }) => message), [
    "Certificate a expires in 2 days, at 2030-01-21 00:00:00 UTC",
  ]);
});

Deno.test("a healthy six-day certificate, or an ignored expiry, has no countdown", () => {
  assert.deepEqual(kinds(...[0, 3.5].map(on(serving({ from: 0, to: 6 })))), ["", ""]);
  const ignored = having({ ...problem("expiry.soon", "info"), ignored: true });
  assert.deepEqual(kinds(...[0, 195].map(on(ignored))), ["", ""]);
  assert.deepEqual(kinds(...[0, 195].map(on(site("a")))), ["", "countdown"]);
});

Deno.test("a run on some targets keeps the others", () => {
  assert.deepEqual(kinds(down("a"), down("__proto__"), down("a")), ["problem", "problem", ""]);
});

Deno.test("of two results with one id the worse counts, in either order", () => {
  const both = [site("a"), down("a")];
  assert.deepEqual(kinds(reportOf(both), reportOf(both.toReversed())), ["problem", ""]);
});

Deno.test("a slower run does not undo a newer one, unless that one's clock was ahead", () => {
  const at = (started, now) => ({ startedAt: new Date(started), now: new Date(now) });
  const { targets } = compare([], reportOf([down("a")]), at(2000, 3000));
  assert.deepEqual(compare(targets, reportOf([site("a")]), at(1000, 4000)), {
    changes: [],
    targets,
  });
  assert.equal(
    compare(targets, reportOf([site("a")]), at(1000, 1500)).changes[0].kind,
    "recovered",
  );
});

Deno.test("two rows for one target each have their findings told", () => {
  const rows = (...second) => reportOf([having(NAME), having(NAME, ...second)]);
  assert.deepEqual(kinds(rows(), rows(ORDER), rows(ORDER)), ["problem", "problem", ""]);
});

Deno.test("a name that did not resolve recovers through its nodes, and can fail again", () => {
  const nodes = reportOf([1, 2].map((n) => site("a", { id: `a:443 at 127.0.0.${n}` })));
  assert.deepEqual(kinds(down("a"), nodes, nodes, down("a"), nodes), [
    "problem",
    "recovered",
    "",
    "problem",
    "recovered",
  ]);
});
