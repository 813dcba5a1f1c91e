import assert from "node:assert/strict";
import { FIXTURES, read } from "../files/fixtures.ts";
import { testFormats } from "../files/formats.ts";
import { freePort, run, scratch, startServer } from "../support/process.ts";

Deno.test("files made afresh by OpenSSL, keytool, certtool and ssh-keygen", async (t) => {
  using folder = scratch();
  await run("sh", [`${FIXTURES}/make.sh`, folder.path]);
  await testFormats(t, folder.path);
});

Deno.test("the output of s_client gives the chain that was served", async () => {
  const port = freePort();
  const address = `127.0.0.1:${port}`;
  const files = ["-cert", "leaf.pem", "-key", "leaf.key", "-cert_chain", "ca.pem"];
  await using _server = await startServer("openssl", ["s_server", "-accept", address, ...files], {
    port,
    cwd: FIXTURES,
  });
  const { bytes } = await run("openssl", ["s_client", "-connect", address, "-showcerts"]);
  const { certificates, problems } = await read(bytes);
  assert.deepEqual(certificates.map(({ subject }) => subject.label), ["app.corp.test", "Issuing"]);
  assert.deepEqual(problems, []);
});
