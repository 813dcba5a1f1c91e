import assert from "node:assert/strict";
import { freePort } from "../support/process.ts";
import {
  assertHealthy,
  check,
  PROXY_LOGIN,
  startService,
  startTlsServer,
} from "../support/services.ts";

const { user, password } = PROXY_LOGIN;
const PROXIES = [["tinyproxy", "http"], ["microsocks", "socks5"], ["microsocks", "socks5h"]];

function assertNoPassword({ stdout, stderr }) {
  for (const secret of [password, btoa(`${user}:${password}`)]) {
    assert.ok(!`${stdout}${stderr}`.includes(secret));
  }
}

for (const [program, scheme] of PROXIES) {
  const option = (proxy, login) => ["--proxy", `${scheme}://${login}127.0.0.1:${proxy.port}`];

  Deno.test(`${scheme}: a name, an address and STARTTLS go through ${program}`, async () => {
    await using proxy = await startService(program);
    await using site = await startTlsServer();
    await using mail = await startService("imap", { tls: true });
    const targets = [
      `localhost:${site.port}`,
      `127.0.0.1:${site.port}`,
      `imap://127.0.0.1:${mail.port}`,
    ];
    for (const target of targets) {
      const done = await check([target, ...option(proxy, `${user}:${password}@`), "--trace", "-v"]);
      assertHealthy(done);
      assertNoPassword(done);
    }
    for (const { port } of [site, mail]) assert.ok(proxy.log().includes(`:${port}`), proxy.log());
  });

  Deno.test(`${scheme}: ${program}'s refusals are explained`, async () => {
    await using proxy = await startService(program);
    for (
      const [login, message] of [
        ["", /needs a user name and password/],
        [`${user}:${password}x@`, /rejected the user name and password/],
        [`${user}:${password}@`, /Unable to connect|connection was refused/],
      ]
    ) {
      const done = await check([`127.0.0.1:${freePort()}`, ...option(proxy, login)]);
      assert.equal(done.code, 2);
      assert.match(done.result.findings[0].message, message);
      assertNoPassword(done);
    }
  });
}

Deno.test("a target ignores the proxies of the environment", async () => {
  await using site = await startTlsServer();
  const closed = `http://127.0.0.1:${freePort()}`;
  const env = { HTTPS_PROXY: closed, HTTP_PROXY: closed, ALL_PROXY: closed, NO_PROXY: "" };
  assertHealthy(await check([`127.0.0.1:${site.port}`], { env }));
});
