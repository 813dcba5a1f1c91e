import assert from "node:assert/strict";
import { cipherSuite } from "../../src/tls/registry/cipher_suites.ts";
import { scan } from "../../src/tls/scan/mod.ts";
import { run } from "../support/process.ts";
import { nginx, openssl } from "../support/tls_programs.ts";
import { nmapArguments, SCANNED_SERVERS, sslscanArguments } from "../support/tls_scanners.ts";
import { opener } from "../support/tls_server.ts";

const line = (protocol, cipher) => `${protocol.replace("1.0", "1")} ${cipher}`;

async function sslscan(port) {
  const { stdout } = await run("sslscan", sslscanArguments(port));
  return [...stdout.matchAll(/<cipher .*sslversion="(.+?)".* id="(.+?)"/g)]
    .map(([, protocol, id]) => line(protocol, cipherSuite(Number(id)).name));
}

async function nmap(port) {
  const { stdout } = await run("nmap", nmapArguments(port));
  return stdout.split(/(?=TLSv1\.\d:)/).slice(1).flatMap((section) =>
    section.match(/TLS_\w+/g).map((name) =>
      line(section.slice(0, 7), name.replace("AKE_WITH_", ""))
    )
  );
}

async function scanned({ port }) {
  const found = await scan(opener(port), {});
  assert.deepEqual([found.failure, found.gaps], [undefined, []]);
  return found;
}

for (const [name, start] of Object.entries(SCANNED_SERVERS)) {
  Deno.test(`${name}: the suites are those that sslscan and nmap list`, async () => {
    await using server = await start();
    const { protocols } = await scanned(server);
    const ours = protocols.flatMap(({ name, ciphers }) => ciphers.map((each) => line(name, each)));
    const byNmap = await nmap(server.port);
    assert.deepEqual(ours.toSorted(), byNmap.toSorted());
    assert.deepEqual(ours.toSorted(), (await sslscan(server.port)).toSorted());
    if (protocols.some(({ order }) => order === "server")) assert.deepEqual(ours, byNmap);
  });
}

Deno.test("the features are those that nginx was given", async () => {
  await using server = await SCANNED_SERVERS["nginx, modern"]();
  const { features } = await scanned(server);
  assert.deepEqual(features, {
    groups: ["x25519", "secp256r1", "secp384r1"],
    dhBits: null,
    alpn: ["h2", "http/1.1", "http/1.0"],
    secureRenegotiation: true,
    extendedMasterSecret: true,
    sessionTickets: true,
    compression: false,
    stapling: false,
    keyTypes: ["ecdsa", "rsa"],
    weakSignatureHash: null,
  });
});

Deno.test("groups are found beside an ECDSA certificate's own curve", async () => {
  const settings = "ssl_protocols TLSv1.2; ssl_ecdh_curve prime256v1:secp521r1; " +
    "ssl_session_tickets off;";
  await using server = await nginx(settings, ["p256"]);
  const { features } = await scanned(server);
  assert.deepEqual(features.groups.toSorted(), ["secp256r1", "secp521r1"]);
  assert.deepEqual([features.keyTypes, features.sessionTickets], [["ecdsa"], false]);
});

Deno.test("a server with only suites that a check does not offer is listed", async () => {
  await using server = await openssl("-tls1_3 -ciphersuites TLS_AES_128_CCM_SHA256");
  const { protocols } = await scanned(server);
  assert.deepEqual(protocols.flatMap(({ ciphers }) => ciphers), ["TLS_AES_128_CCM_SHA256"]);
});
