import assert from "node:assert/strict";
import { composeMessage } from "../../src/monitor/message.ts";
import { deliver, parseWebhookUrl } from "../../src/monitor/webhook.ts";
import { authority, leaf } from "../support/pki.ts";
import { freePort } from "../support/process.ts";
import { fleet, HOSTILE, NOW, reportOf, site } from "../support/reports.ts";
import { SECRET, startWebhook } from "../support/webhook.ts";

const MESSAGE = { text: "hello", changes: [] };
const send = (url, options) => deliver(url, MESSAGE, { timeout: 30_000, ...options });
const busy = (pause) => new Response(null, { status: 429, headers: { "retry-after": pause } });
const change = (id, message) => ({ id, target: id, kind: "problem", message, seenAt: NOW });
const line = (message) =>
  composeMessage(reportOf([site("a")]), [], [change("a", message)]).text.replace(/^.*\n• a: /, "");

Deno.test("a message is posted as JSON, with the URL's credentials", async () => {
  await using hook = startWebhook();
  assert.equal(await send(new URL(hook.url.href.replace("//", "//me:p%40ss@"))), undefined);
  const [{ method, headers, body }] = hook.requests;
  assert.deepEqual([method, headers.get("content-type"), body], [
    "POST",
    "application/json",
    MESSAGE,
  ]);
  assert.equal(headers.get("authorization"), `Basic ${btoa("me:p@ss")}`);
});

Deno.test("a busy server is tried again, no sooner than it asks", async () => {
  await using hook = startWebhook((number) => [busy("2"), 503, 200][number]);
  assert.equal(await send(hook.url), undefined);
  assert.equal(hook.requests.length, 3);
  assert.ok(hook.requests[1].at - hook.requests[0].at >= 1990);
});

Deno.test("a long pause, a refusal and a redirect each end the attempts", async () => {
  const cases = [
    [busy("3600"), /HTTP 429 and asked for a pause of 60 minutes/],
    [busy(new Date(Date.now() + 630_000).toUTCString()), /a pause of 10 minutes/],
    [404, /HTTP 404$/],
    [new Response(null, { status: 302, headers: { location: "/login" } }), /a redirect/],
  ];
  for (const [answer, reason] of cases) {
    await using hook = startWebhook(() => answer);
    assert.match(await send(hook.url), reason);
    assert.equal(hook.requests.length, 1);
  }
});

Deno.test("a message that is too large goes as text alone", async () => {
  await using hook = startWebhook((number) => [413, 200][number]);
  assert.equal(await send(hook.url), undefined);
  assert.deepEqual(hook.accepted, [{ text: "hello" }]);
});

Deno.test("a closed port, silence and a private CA each give their reason, and no URL", async () => {
  using silent = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const root = authority("Root");
  const { pem, keyPem } = leaf(root);
  await using secure = startWebhook(undefined, { cert: pem, key: keyPem });
  const at = (port) => new URL(`http://127.0.0.1:${port}/${SECRET}`);
  const reasons = await Promise.all([
    send(at(freePort())),
    send(at(silent.addr.port), { timeout: 50 }),
    send(secure.url),
    send(secure.url, { webhookRoots: [root.pem] }),
  ]);
  assert.deepEqual(reasons, [
    "the connection was refused (3 attempts)",
    "no answer came in time (3 attempts)",
    "its certificate is not from a trusted CA (3 attempts)",
    undefined,
  ]);
});

Deno.test("an interruption ends the wait", async () => {
  const stop = new AbortController();
  await using hook = startWebhook(() => (stop.abort(), busy("50")));
  assert.equal(await send(hook.url, { signal: stop.signal }), "the run was interrupted");
});

Deno.test("a bad URL is refused without being repeated", () => {
  for (const text of [`chat.test/${SECRET}`, `file:///${SECRET}`, `http://[${SECRET}`, ""]) {
    assert.throws(() => parseWebhookUrl(text), {
      name: "InputError",
      message: "Cannot use the webhook: it is not an http:// or https:// URL",
    });
  }
});

Deno.test("mentions, links and markup are disarmed, and ordinary text is left alone", () => {
  const cases = {
    "<!channel> <@U1> @here": "&lt;!channel&gt; &lt;@\u200bU1&gt; @\u200bhere",
    "![a](http://b.test)": "![a]\u200b(http:∕∕b.test)",
    "*a* _b_ ~c~ `d` :smile:": "∗a∗ ＿b＿ ∼c∼ ˋdˋ :\u200bsmile:",
    "a\n# b": "a\\\u200bx0a# b",
    [HOSTILE]: '=1+1 &lt;script&gt;x&lt;/script&gt; "a|b"\\\u200b',
  };
  for (const [text, disarmed] of Object.entries(cases)) assert.equal(line(text), disarmed);
  const ordinary = "TLS_RSA_WITH_RC4 at [fd00::1:2]:443, 12:00:00 UTC (tls.weak-cipher)";
  assert.equal(line(ordinary), ordinary);
});

Deno.test("thousands of changes make one post, with their causes first", () => {
  const report = fleet(5000);
  const all = report.results.flatMap(({ id, findings }) =>
    findings.map((f) => change(id, f.message))
  );
  const { text, changes } = composeMessage(report, [], all);
  assert.ok(text.length < 16_383);
  assert.match(
    text,
    /^tlsdoctor: 752 changes; now 306 critical, 446 warning, 4248 ok\n• 125 sites/,
  );
  assert.match(text, /app162.corp.test:443 and 120 more: Plant CA 2025 expires soon\n/);
  assert.deepEqual([changes.length, changes[0].labels], [752, { owner: "web" }]);
});
