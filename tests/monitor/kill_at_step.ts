// Preloaded into the command: kills it at step KILL_AT_STEP. A step ends with each call that takes
// the lock, changes a file or posts a message. Writes are cut short, so that each is two steps.

let stepsLeft = Number(Deno.env.get("KILL_AT_STEP"));

function step() {
  if (stepsLeft-- === 0) Deno.kill(Deno.pid, "SIGKILL");
}

function wrap(owner, name, change = (...args) => args) {
  const original = owner[name];
  owner[name] = async function (...args) {
    const result = await original.apply(this, change(...args));
    step();
    return result;
  };
}

wrap(Deno.FsFile.prototype, "tryLock");
wrap(Deno.FsFile.prototype, "write", (bytes) => [bytes.length > 9 ? bytes.subarray(0, -9) : bytes]);
wrap(Deno.FsFile.prototype, "sync");
wrap(Deno, "chmod");
wrap(Deno, "rename");
wrap(globalThis, "fetch");
