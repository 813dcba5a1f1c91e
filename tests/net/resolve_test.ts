import assert from "node:assert/strict";
import { parseResolveOption, Resolver } from "../../src/net/resolve.ts";

const BOTH = ["::1", "127.0.0.1"];

/** A resolver whose lookups give `answers` in turn; a string is an error's code. */
function answering(answers, options = {}) {
  const asked = [];
  const lookup = async (host) => {
    const answer = await answers[asked.push(host) - 1];
    if (typeof answer === "string") throw Object.assign(new Error(answer), { code: answer });
    return answer;
  };
  return { asked, resolver: new Resolver({ timeout: 60_000, lookup, ...options }) };
}

Deno.test("a name is looked up once, for all its ports, and an address never", async () => {
  const { resolver, asked } = answering([[...BOTH, "::1"]]);
  const found = await Promise.all([443, 8443].map((port) => resolver.addresses("a.test", port)));
  assert.deepEqual([...found, await resolver.addresses("a.test", 25)], [BOTH, BOTH, BOTH]);
  assert.deepEqual(await resolver.addresses("::1", 443), ["::1"]);
  assert.deepEqual(asked, ["a.test"]);
});

Deno.test("a name is asked for again only after a transient fault", async () => {
  const { resolver, asked } = answering(["EAI_AGAIN", "ENOTFOUND"]);
  for (const transient of [true, false, false]) {
    await assert.rejects(resolver.addresses("a.test", 443), { kind: "dns", transient });
  }
  assert.equal(asked.length, 2);
});

Deno.test("a slow name times out, and holds up no other", async () => {
  const { resolver } = answering([new Promise(() => {}), BOTH], { timeout: 50 });
  const slow = resolver.addresses("slow.test", 443);
  assert.deepEqual(await Promise.race([slow, resolver.addresses("a.test", 443)]), BOTH);
  const message = "Cannot resolve slow.test: no answer came within 0.05 s";
  await assert.rejects(slow, { kind: "dns", transient: true, message });
});

Deno.test("one caller's abort leaves the lookup to the others", async () => {
  const answer = Promise.withResolvers();
  const { resolver } = answering([answer.promise]);
  const controller = new AbortController();
  const first = resolver.addresses("a.test", 443, controller.signal);
  const second = resolver.addresses("a.test", 443);
  controller.abort(new Error("stop"));
  await assert.rejects(first, /stop/);
  answer.resolve(BOTH);
  assert.deepEqual(await second, BOTH);
});

Deno.test("closing gives up the lookups that are out", async () => {
  const { resolver } = answering([new Promise(() => {})]);
  const pending = resolver.addresses("a.test", 443);
  resolver.close();
  await assert.rejects(pending, { kind: "dns", message: /aborted/ });
});

Deno.test("a family keeps its own addresses, and says when there are none", async () => {
  const { resolver } = answering([BOTH, ["127.0.0.1"]], { family: 6 });
  assert.deepEqual(await resolver.addresses("a.test", 443), ["::1"]);
  await assert.rejects(resolver.addresses("b.test", 443), {
    kind: "dns",
    message: "b.test has no IPv6 address, only 127.0.0.1",
  });
});

Deno.test("--resolve holds for its own host and port, ahead of a wildcard", async () => {
  const overrides = ["Bücher.Test.:443:[::1], 127.0.0.1", "*:443:127.0.0.9"].map(
    parseResolveOption,
  );
  const { resolver } = answering([["127.0.0.7"]], { overrides });
  assert.deepEqual(await resolver.addresses("xn--bcher-kva.test", 443), BOTH);
  assert.deepEqual(await resolver.addresses("xn--bcher-kva.test.", 443), BOTH);
  assert.deepEqual(await resolver.addresses("other.test", 443), ["127.0.0.9"]);
  assert.deepEqual(await resolver.addresses("xn--bcher-kva.test", 8443), ["127.0.0.7"]);
});

Deno.test("a bad --resolve names its fault", () => {
  for (
    const [text, message] of [
      ["a.test:127.0.0.1", /write HOST:PORT:ADDRESS/],
      ["a.test:https:127.0.0.1", /"https" is not a port/],
      ["a.test:443:b.test", /"b.test" is not an IP address/],
      ["a.test:443:127.0.0.01", /leading zeros/],
    ]
  ) assert.throws(() => parseResolveOption(text), { name: "InputError", message });
});

Deno.test("the system resolves localhost", async () => {
  const addresses = await new Resolver({ timeout: 60_000, family: 4 }).addresses("localhost", 443);
  assert.deepEqual(addresses, ["127.0.0.1"]);
});
