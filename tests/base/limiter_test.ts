import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { Limiter, TurnLimiter } from "../../src/base/limiter.ts";

Deno.test("a place that is given up twice is given to one waiter", async () => {
  const limiter = new Limiter(1);
  const leave = await limiter.enter();
  const entered = [];
  for (const name of ["second", "third"]) limiter.enter().then(() => entered.push(name));
  leave();
  leave();
  await sleep(1);
  assert.deepEqual(entered, ["second"]);
});

Deno.test("a turn lets its share go on, in order, and so does one after a pause", async () => {
  const limiter = new TurnLimiter(3);
  const passed = [];
  const waits = [0, 1, 2, 3, 4, 5, 6].map(async (each) => {
    await limiter.wait();
    passed.push(each);
  });
  await waits[0];
  assert.deepEqual(passed, [0, 1, 2]);
  await waits[3];
  assert.deepEqual(passed, [0, 1, 2, 3, 4, 5]);
  await waits[6];
  await limiter.wait();
  assert.equal(passed.length, 7);
});
