import assert from "node:assert/strict";
import { assertWritable, writeAtomically } from "../../src/base/atomic_write.ts";
import { run, scratch } from "../support/process.ts";

const namesIn = (path) => [...Deno.readDirSync(path)].map(({ name }) => name).sort();
const unix = { ignore: Deno.build.os === "windows" };

Deno.test("text, bytes and pieces each replace the file, and nothing else is left", async () => {
  using folder = scratch();
  const path = `${folder.path}/${"long".repeat(62)}.prom`;
  const pieces = Array.from({ length: 30_000 }, (_, index) => `é${index}`);
  const cases = [[pieces, pieces.join("")], ["text", "text"], [Uint8Array.of(65), "A"], ["", ""]];
  for (const [content, expected] of cases) {
    await writeAtomically(path, content);
    assert.equal(Deno.readTextFileSync(path), expected);
  }
  assert.equal(namesIn(folder.path).length, 1);
});

Deno.test("the old file stands during a write, and after one that fails", async () => {
  using folder = scratch();
  const path = folder.write("tls.prom", "old");
  let during;
  function* failing() {
    yield "new".repeat(100_000);
    during = [Deno.readTextFileSync(path), namesIn(folder.path).map((name) => name.slice(-4))];
    throw new Error("no more");
  }
  await assert.rejects(writeAtomically(path, failing()), /InputError: Cannot write .*: no more/);
  assert.deepEqual(during, ["old", [".tmp", "prom"]]);
  assert.equal(Deno.readTextFileSync(path), "old");
  assert.deepEqual(namesIn(folder.path), ["tls.prom"]);
});

Deno.test("the mode is kept, and a new file gets the usual one", unix, async () => {
  using folder = scratch();
  const mode = (name) => Deno.statSync(`${folder.path}/${name}`).mode & 0o777;
  Deno.chmodSync(folder.write("old", ""), 0o660);
  folder.write("usual", "");
  await writeAtomically(`${folder.path}/old`, "x");
  await writeAtomically(`${folder.path}/new`, "x");
  assert.deepEqual([mode("old"), mode("new")], [0o660, mode("usual")]);
});

Deno.test("a link is followed, also to a file that is not there yet", unix, async () => {
  using folder = scratch();
  Deno.mkdirSync(`${folder.path}/sub`);
  Deno.symlinkSync("../real", `${folder.path}/sub/link`);
  for (const text of ["first", "second"]) {
    await writeAtomically(`${folder.path}/sub/link`, text);
    assert.equal(Deno.readTextFileSync(`${folder.path}/real`), text);
  }
  Deno.symlinkSync("loop", `${folder.path}/loop`);
  await assert.rejects(writeAtomically(`${folder.path}/loop`, ""), /too many levels/);
});

Deno.test("a pipe is written through, not replaced", unix, async () => {
  using folder = scratch();
  const path = `${folder.path}/pipe`;
  await run("mkfifo", [path]);
  await assertWritable(path);
  const [{ stdout }] = await Promise.all([run("cat", [path]), writeAtomically(path, "through")]);
  assert.equal(stdout, "through");
  assert.ok(Deno.statSync(path).isFifo);
});

Deno.test("assertWritable names the cause, and touches nothing", async () => {
  using folder = scratch();
  await assertWritable(`${folder.path}/new`);
  await assert.rejects(assertWritable(`${folder.path}/no/file`), /InputError: Cannot write .*no/);
  await assert.rejects(assertWritable(folder.path), /it is a folder/);
  await assert.rejects(assertWritable(""), /the name is empty/);
  assert.deepEqual(namesIn(folder.path), []);
});
