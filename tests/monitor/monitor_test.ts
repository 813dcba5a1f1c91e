import assert from "node:assert/strict";
import { monitor } from "../../src/monitor/mod.ts";
import { openStateFile } from "../../src/monitor/state_file.ts";
import { scratch } from "../support/process.ts";
import { certificate, down, expiring, reportOf, site } from "../support/reports.ts";
import { SECRET, startWebhook } from "../support/webhook.ts";

const VERSION_1 = Deno.readTextFileSync(new URL("../../testdata/state/v1.json", import.meta.url));
const brief = (changes) => changes.map(({ target, kind }) => `${target} ${kind}`);

async function watch(results, options) {
  let told;
  const tell = (changes) => Promise.resolve(void (told = brief(changes)));
  const all = { timeout: 30_000, startedAt: new Date(), ...options };
  return { ...await monitor(reportOf(results), all, tell), told };
}

Deno.test("a change is told and posted once", async () => {
  using folder = scratch();
  await using hook = startWebhook();
  const options = { statePath: `${folder.path}/state.json`, webhook: hook.url };
  assert.deepEqual(await watch([site("a")], options), { told: [], problems: [] });
  assert.deepEqual(await watch([down("a")], options), { told: ["a problem"], problems: [] });
  assert.deepEqual(await watch([down("a")], options), { told: [], problems: [] });
  assert.deepEqual(hook.requests.map(({ body }) => body.text), [
    "tlsdoctor: 1 change; now 1 critical\n" +
    "• a:443: Critical: The connection was refused (connect.refused)",
  ]);
});

Deno.test("an undelivered change waits, also through a recovery and a run with no webhook", async () => {
  using folder = scratch();
  await using hook = startWebhook((number) => number === 0 ? 404 : 200);
  const statePath = `${folder.path}/state.json`;
  const options = { statePath, webhook: hook.url };
  assert.deepEqual((await watch([down("a")], options)).problems, [
    "Cannot deliver 1 change to the webhook: the server answered HTTP 404. " +
    "The next run will try again.",
  ]);
  assert.ok(!Deno.readTextFileSync(statePath).includes(SECRET));
  await watch([site("b")], { statePath });
  assert.deepEqual((await watch([site("a")], options)).told, ["a recovered"]);
  await watch([site("a")], options);
  assert.deepEqual(hook.accepted.map(({ changes }) => brief(changes)), [[
    "a problem",
    "a recovered",
  ]]);
  assert.match(hook.accepted[0].text, /\n• Earlier, at .* UTC, a:443: Critical/);
});

Deno.test("with no state, each run posts whatever is not ok", async () => {
  await using hook = startWebhook();
  for (const result of [down("a"), down("a"), site("a")]) {
    await watch([result], { webhook: hook.url });
  }
  assert.equal(hook.accepted.length, 2);
});

Deno.test("changes that could not be printed stay new", async () => {
  using folder = scratch();
  const options = { statePath: `${folder.path}/state.json` };
  const broken = () => Promise.reject(new Error("disk full"));
  await assert.rejects(monitor(reportOf([down("a")]), options, broken), /disk full/);
  assert.deepEqual((await watch([down("a")], options)).told, ["a problem"]);
});

Deno.test("a damaged or newer file is kept, and does not silence the run", async () => {
  using folder = scratch();
  const cases = [
    [VERSION_1.slice(0, 200), /it is not JSON/],
    ["\0".repeat(512), /it is not JSON/],
    ["[]", /\.version is missing or wrong/],
    [VERSION_1.replace('"warning"', "7"), /\.targets\[0\]\.findings\[0\]\.severity is missing/],
    ['{"version": 2}', /a newer release wrote it \(format 2;/],
  ];
  for (const [content, reason] of cases) {
    const statePath = folder.write("state.json", content);
    const { told, problems } = await watch([down("a"), site("b")], { statePath });
    assert.deepEqual(told, ["a problem"]);
    assert.match(problems.join(), reason);
    assert.equal(Deno.readTextFileSync(statePath), content);
  }
});

Deno.test("a state that cannot be opened does not silence the run", async () => {
  using folder = scratch();
  for (const statePath of [folder.path, `${folder.path}/missing/state.json`]) {
    const { told, problems } = await watch([down("a")], { statePath });
    assert.deepEqual(told, ["a problem"]);
    assert.match(problems.join(), /^Cannot use the state file /);
  }
});

Deno.test("a state that cannot be saved is a problem, and the webhook still hears", async () => {
  using folder = scratch();
  await using hook = startWebhook();
  const options = { statePath: `${folder.path}/state.json`, webhook: hook.url, timeout: 30_000 };
  const { problems } = await monitor(
    reportOf([down("a")]),
    options,
    () => Deno.mkdir(options.statePath),
  );
  assert.match(problems.join(), /^Cannot write .* will tell these changes again\.$/);
  assert.equal(hook.accepted.length, 1);
});

Deno.test("an empty file is a first run", async () => {
  using folder = scratch();
  const options = { statePath: folder.write("state.json", "") };
  assert.deepEqual(await watch([down("a")], options), { told: ["a problem"], problems: [] });
});

Deno.test("an interrupted run does not wait for the lock", async () => {
  using folder = scratch();
  const statePath = `${folder.path}/state.json`;
  using _held = await openStateFile(statePath);
  const { problems } = await watch([site("a")], { statePath, signal: AbortSignal.abort() });
  assert.match(problems.join(), /another run still holds it/);
});

Deno.test("a version 1 file is understood, also after an editor on Windows", async () => {
  using folder = scratch();
  const renewed = site("healthy", { leaf: certificate("healthy", { to: 400 }) });
  for (const content of [VERSION_1, `\ufeff${VERSION_1.replaceAll("\n", "\r\n")}`]) {
    await using hook = startWebhook();
    const options = { statePath: folder.write("state.json", content), webhook: hook.url };
    const outcome = await watch([renewed, expiring("soon", 10), site("down")], options);
    assert.deepEqual(outcome, { told: ["healthy renewed", "down recovered"], problems: [] });
    assert.deepEqual(brief(hook.accepted[0].changes), ["down problem", ...outcome.told]);
  }
});
