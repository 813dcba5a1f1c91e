import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { forEachTarget } from "../../src/run/bulk/scheduler.ts";

const targets = Array.from({ length: 1100 }, (_, index) => `site ${index}`);

Deno.test("1,024 targets are under way at most, and the rest follow as those end", async () => {
  const [full, release] = [Promise.withResolvers(), Promise.withResolvers()];
  const [begun, ended] = [[], []];
  const all = forEachTarget(targets, async (target, index) => {
    if (begun.push(target) === 1024) full.resolve();
    await release.promise;
    ended[index] = target;
  });
  await full.promise;
  await sleep(20);
  assert.equal(begun.length, 1024);
  release.resolve();
  await all;
  assert.deepEqual([begun, ended], [targets, targets]);
});

Deno.test("a failure is not kept waiting by a target that hangs, and no more are begun", async () => {
  for (const failing of [3, 1023]) {
    const fault = new Error("broken");
    let begun = 0;
    const all = forEachTarget(targets, (_, index) => {
      begun++;
      return index === failing ? Promise.reject(fault) : new Promise(() => {});
    });
    await assert.rejects(all, (error) => error === fault);
    await sleep(20);
    assert.ok(begun <= failing + 8, `${begun} were begun`);
  }
});

Deno.test("a failure of the last target to end is not lost", async () => {
  const work = async (target) => {
    if (target !== "slow") return;
    await sleep(5);
    throw new Error("late");
  };
  await assert.rejects(forEachTarget(["slow", "quick"], work), /late/);
});
