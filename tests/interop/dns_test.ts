// The system's own resolver, against a name server of ours. Both live in namespaces of their own,
// where loopback is the only network.

import assert from "node:assert/strict";
import { ROOT } from "../support/cli.ts";
import { run, scratch } from "../support/process.ts";

Deno.test("names in a dead zone hold up no others, and an unknown name says so", async () => {
  using folder = scratch();
  const config = folder.write("resolv.conf", "nameserver 127.0.0.1\noptions timeout:30\n");
  const setUp = `ip link set lo up && mount --bind ${config} /etc/resolv.conf && exec "$@"`;
  const script = [Deno.execPath(), "run", "-A", "--no-check", `${ROOT}tests/support/dead_zone.ts`];
  const { stdout } = await run("unshare", ["--net", "--mount", "sh", "-c", setUp, "sh", ...script]);
  assert.deepEqual(JSON.parse(stdout), { "ok": 20, "connect.dns": 1 });
});
