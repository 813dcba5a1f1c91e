import assert from "node:assert/strict";
import { loadTrustStore } from "../../src/trust/store/mod.ts";
import { Name } from "../../src/x509/name.ts";
import { authority } from "../support/pki.ts";
import { run, scratch } from "../support/process.ts";
import { bytesOf, certdata, FIXTURES, read, textOf } from "./fixtures.ts";

const [LEAF, CA, ROOT] = (await read(textOf("chain.pem"))).certificates;
const fixture = (name) => `${FIXTURES}/${name}`;
const load = (paths, options) => loadTrustStore(paths, { purpose: "server", ...options });
const has = (store, { subject, sha256 }) =>
  store.withSubject(subject).some((anchor) => anchor.sha256 === sha256);

async function purposesOf(paths, certificate) {
  const purposes = [];
  for (const purpose of ["server", "client", "any"]) {
    if (has((await load(paths, { purpose })).store, certificate)) purposes.push(purpose);
  }
  return purposes;
}

Deno.test("every format of certificate file serves as a store", async () => {
  for (const name of ["chain.pem", "chain.p7b", "java.jks", "java.pkcs12", "rc2.p12"]) {
    const { store, problems } = await load([fixture(name)], { password: "secret" });
    assert.deepEqual([has(store, ROOT), problems], [true, []], name);
  }
});

Deno.test("a subject is found in any case and spacing, with each of its certificates once", async () => {
  const [old, renewed] = [authority("Corp Root").parsed, authority("Corp Root").parsed];
  const { store } = await load([old, renewed, old, ROOT].map(({ der }) => der));
  const respelt = (change) =>
    new Name(old.subject.rdns.map((rdn) => rdn.map((part) => ({ ...part, ...change(part) }))));
  const shouted = respelt(({ value }) => ({ value: ` ${value.toUpperCase().replace(" ", "  ")}` }));
  assert.deepEqual(store.withSubject(shouted), [old, renewed]);
  assert.equal(store.withSubject(old.subject)[0], old);
  assert.deepEqual(store.withSubject(respelt(() => ({ oid: "2.5.4.11" }))), []);
  assert.deepEqual(store.all(), [old, renewed, ROOT]);
});

Deno.test("a folder gives its files; links, strays and subfolders do no harm", async () => {
  using folder = scratch();
  folder.write("root.crt", textOf("root.pem") + "-----BEGIN CERTIFICATE-----\n");
  folder.write("README", "Our roots");
  folder.write("login.pem", "<html>");
  Deno.mkdirSync(`${folder.path}/old`);
  folder.write("old/ca.pem", textOf("ca.pem"));
  Deno.symlinkSync("root.crt", `${folder.path}/0123abcd.0`);
  Deno.symlinkSync("gone", `${folder.path}/0123abcd.1`);
  const { store, problems } = await load([folder.path]);
  assert.deepEqual([store.withSubject(ROOT.subject).length, has(store, CA)], [1, false]);
  assert.match(
    problems.sort().join("\n"),
    /^.*login.pem: .*HTML.*\n.*root.crt, line \d+: .*END line$/,
  );
});

Deno.test("a path that gives no certificate is refused, with the reason", async () => {
  using folder = scratch();
  const refused = (path, message) => assert.rejects(load([path]), { name: "InputError", message });
  await refused(folder.path, /holds no certificate/);
  await refused(`${folder.path}/gone.pem`, /no such file/);
  await refused(fixture("leaf.key"), /holds no certificate/);
  await refused(fixture("aes.p12"), /needs a password/);
  await refused(folder.write("cut.der", bytesOf("leaf.der").subarray(0, 99)), /cut short/);
});

Deno.test("TRUSTED CERTIFICATE goes by purpose, and a rejection outweighs a plain copy", async () => {
  assert.deepEqual(await purposesOf([fixture("trust-client.pem")], ROOT), ["client", "any"]);
  const both = ["root.pem", "reject-server.pem"].map(fixture);
  assert.deepEqual(await purposesOf(both, ROOT), ["client", "any"]);
});

Deno.test("certdata.txt goes by its trust bits and dates", async () => {
  using folder = scratch();
  const path = folder.write(
    "certdata.txt",
    certdata(ROOT, { SERVER_AUTH: "TRUSTED_DELEGATOR" }, "241130235959Z") +
      certdata(CA, { SERVER_AUTH: "MUST_VERIFY_TRUST", EMAIL_PROTECTION: "TRUSTED_DELEGATOR" }) +
      certdata(LEAF, { SERVER_AUTH: "NOT_TRUSTED" }),
  );
  assert.deepEqual(await purposesOf([path], ROOT), ["server", "client", "any"]);
  assert.deepEqual(await purposesOf([path], CA), ["any"]);
  assert.deepEqual(await purposesOf([path], LEAF), []);
  const { store } = await load([path]);
  assert.deepEqual(store.distrustAfter(ROOT), new Date("2024-11-30T23:59:59Z"));
});

/** In a process of its own, since tests that run in parallel share their environment. */
async function systemStore(env, paths = []) {
  const script = `
    import { loadTrustStore } from "${import.meta.resolve("../../src/trust/store/mod.ts")}";
    import { read, textOf } from "${import.meta.resolve("./fixtures.ts")}";
    const { certificates } = await read(textOf("chain.pem"));
    const seen = await loadTrustStore(Deno.args, { purpose: "server" }).then(({ store, problems }) => [
      ...certificates.flatMap(({ subject }) => store.withSubject(subject))
        .map((each) => each.subject.label),
      ...problems,
    ], String);
    console.log(String(seen));`;
  const args = ["run", "--allow-read", "--allow-env", "-", ...paths];
  return (await run(Deno.execPath(), args, { env, input: script })).stdout.trim();
}

Deno.test("the system's roots follow SSL_CERT_FILE and SSL_CERT_DIR", async () => {
  using hashed = scratch();
  using plain = scratch();
  const [, caHash] = textOf("subject-hashes.txt").split("\n");
  hashed.write(`${caHash}.0`, textOf("leaf.pem"));
  hashed.write(`${caHash}.1`, textOf("ca.pem"));
  const env = { SSL_CERT_FILE: fixture("root.pem"), SSL_CERT_DIR: hashed.path };
  assert.equal(await systemStore(env), "Issuing,Root");
  assert.equal(await systemStore(env, ["system", fixture("ca.pem")]), "Issuing,Root");
  assert.equal(await systemStore(env, [fixture("ca.pem")]), "Issuing");

  const gone = { SSL_CERT_FILE: `${plain.path}/gone`, SSL_CERT_DIR: plain.path };
  assert.match(await systemStore(gone), /^InputError: Cannot find the system's root.*--ca$/);
  plain.write("root.pem", textOf("root.pem"));
  assert.match(await systemStore(gone), /^Root,Cannot read .*gone: no such file/);
});
