import assert from "node:assert/strict";
import { STARTTLS_PROTOCOLS } from "../../src/net/starttls/mod.ts";
import { run } from "../support/process.ts";
import { assertHealthy, check, startService, startTlsServer } from "../support/services.ts";
import { sqlServerBefore } from "../support/sql_server.ts";

/** What each real server says when it has no TLS. */
const REFUSALS = {
  smtp: /does not offer STARTTLS.*"502 5.5.1 /,
  imap: /"a1 BAD TLS support isn't enabled/,
  pop3: /"-ERR TLS support isn't enabled/,
  ftp: /"530 Please login/,
  ldap: /protocolError: "unsupported extended operation"/,
  xmpp: /does not offer STARTTLS.*<mechanism>/,
  "xmpp-server": /No stream features to offer/,
  postgres: /ssl = off/,
  mysql: /does not offer TLS.*MariaDB/,
  rdp: /only Standard RDP Security/,
};

for (const protocol of STARTTLS_PROTOCOLS.filter((name) => name !== "mssql")) {
  Deno.test(`${protocol}: a real server's certificate is checked, by scheme or by option`, async () => {
    await using server = await startService(protocol, { tls: true });
    assertHealthy(await check([`${protocol}://127.0.0.1:${server.port}`]));
    assertHealthy(await check([`127.0.0.1:${server.port}`, "--starttls", protocol]));
  });

  Deno.test(`${protocol}: a real server without TLS is quoted`, async () => {
    await using server = await startService(protocol, { tls: false });
    const { code, result } = await check([`${protocol}://127.0.0.1:${server.port}`]);
    assert.equal(code, 2);
    assert.deepEqual(result.findings.map(({ code }) => code), ["tls.starttls-failed"]);
    assert.match(result.findings[0].message, REFUSALS[protocol]);
  });
}

Deno.test("mssql: OpenSSL's handshake is read from inside scripted TDS packets", async () => {
  await using backend = await startTlsServer("-tls1_2");
  await using server = sqlServerBefore(backend.port);
  assertHealthy(await check([`mssql://127.0.0.1:${server.port}`]));
});

Deno.test("a service that nmap finds is checked in the dialect that nmap names", async () => {
  await using server = await startService("imap", { tls: true });
  const options = ["-n", "-Pn", "-sT", "-sV", "--version-light", "-oX", "-"];
  const scan = await run("nmap", [...options, "-p", server.port, "127.0.0.1"]);
  assertHealthy(await check(["--input", "-"], { input: scan.stdout }));
});
