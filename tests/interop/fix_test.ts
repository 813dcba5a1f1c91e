import assert from "node:assert/strict";
import { tlsdoctor } from "../support/cli.ts";
import { corp } from "../support/corp.ts";
import { execute, freePort, scratch, startNginx } from "../support/process.ts";

Deno.test("curl refuses a site that we call broken, and accepts it with the chain from fix", async () => {
  await using pki = corp();
  using folder = scratch();
  const leaf = pki.leaf({ issuer: pki.ca("Team CA", pki.issuing) });
  const [chain, root, port] = [
    folder.write("chain.pem", leaf.pem),
    folder.write("root.pem", pki.root.pem),
    freePort(),
  ];
  const site = `server { listen 127.0.0.1:${port} ssl; return 204;
    ssl_certificate ${chain}; ssl_certificate_key ${folder.write("key.pem", leaf.keyPem)}; }`;
  const url = `https://127.0.0.1:${port}/`;
  const exitCodes = async (...more) => {
    await using _nginx = await startNginx(folder, [site], { port });
    const curl = await execute("curl", ["--noproxy", "*", "--cacert", root, url]);
    return [curl.code, (await tlsdoctor([...more, url, "--ca", root])).code];
  };
  assert.deepEqual(await exitCodes(), [60, 2]);
  assert.deepEqual(await exitCodes("fix", "-o", chain), [60, 0]);
  assert.deepEqual(await exitCodes(), [0, 0]);
});
