import assert from "node:assert/strict";
import { tlsdoctor } from "../support/cli.ts";
import { corp } from "../support/corp.ts";
import { crlEntry, issueCrl, pem } from "../support/pki.ts";
import { closedPort, scratch } from "../support/process.ts";
import { serveChain } from "../support/sites.ts";

function setUp() {
  const stack = new AsyncDisposableStack();
  const [pki, folder] = [stack.use(corp()), stack.use(scratch())];
  const fix = (...args) =>
    tlsdoctor(["fix", ...args, "--ca", folder.write("root.pem", pki.root.pem)]);
  return Object.assign(stack, { pki, folder, fix });
}

Deno.test("fix prints a host's chain on stdout, and what changed and where it goes on stderr", async () => {
  await using world = setUp();
  const { pki, fix } = world;
  const team = pki.ca("Team CA", pki.issuing);
  const leaf = pki.leaf({ issuer: team });
  using site = serveChain([leaf, pki.root, leaf, pki.issuing, pki.ca("Stranger")]);
  const { code, stdout, stderr } = await fix(`127.0.0.1:${site.port}`);
  assert.deepEqual([code, stdout], [0, pem(leaf, team, pki.issuing)]);
  assert.match(
    stderr,
    /Added "Team CA".*Dropped "Root CA".*a repeat.*Dropped "Stranger".*ssl_certificate.*SSLCertificateFile.*HAProxy/s,
  );
});

Deno.test("fix finds the leaf among files in any order, and prints no key", async () => {
  await using world = setUp();
  const { pki, folder, fix } = world;
  const [old, leaf] = [pki.leaf({ valid: [-9, -2] }), pki.leaf()];
  const files = [
    folder.write("a.crt", pem(pki.root, pki.issuing, old)),
    folder.write("b", leaf.keyPem + leaf.pem),
  ];
  const { code, stdout, stderr } = await fix(...files);
  assert.deepEqual([code, stdout], [0, pem(leaf, pki.issuing)]);
  assert.match(stderr, /Put the leaf first/);
  const key = leaf.keys.privateKey.export({ type: "pkcs8", format: "der" });
  for (const content of [leaf.keyPem, key]) {
    const { code, stderr } = await fix(...files, "-o", folder.write("site.key", content));
    assert.deepEqual([code, /would be lost/.test(stderr)], [3, true]);
  }
  const overwriting = await fix(...files, "-o", files[1]);
  assert.deepEqual([overwriting.code, Deno.readTextFileSync(files[1])], [
    3,
    leaf.keyPem + leaf.pem,
  ]);
});

Deno.test("fix refuses, with the reason, where no valid path exists", async () => {
  await using world = setUp();
  const { pki, folder, fix } = world;
  const crlUrl = pki.web.publish(issueCrl(pki.issuing, [crlEntry(4n)]));
  const cases = [
    [pki.leaf({ issuerUrl: undefined }), /chain.untrusted/],
    [pki.leaf({ valid: [-9, -2] }), /expiry.expired/],
    [pki.leaf({ serial: 4n, crlUrl }), /revocation.revoked/],
  ];
  for (const [leaf, says] of cases) {
    const { code, stdout, stderr } = await fix(folder.write("leaf.pem", leaf.pem));
    assert.deepEqual([code, stdout], [2, ""]);
    assert.match(stderr, says);
  }
  using closed = await closedPort();
  assert.match((await fix(`127.0.0.1:${closed.port}`)).stderr, /connect.refused/);
  assert.match((await fix("mistyped.pem")).stderr, /mistyped.pem: no such file/);
  const two = folder.write("two.pem", pem(pki.leaf(), pki.leaf({ subject: "Other" })));
  assert.match((await fix(two)).stderr, /Cannot tell which is the leaf/);
});
