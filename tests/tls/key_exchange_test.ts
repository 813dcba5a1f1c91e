import assert from "node:assert/strict";
import { getDiffieHellman } from "node:crypto";
import { exchangeKeys } from "../../src/tls/tls12/client_key_exchange.ts";

const integer = (bytes) => BigInt(`0x${bytes.toHex()}`);
const prime = getDiffieHellman("modp14").getPrime();

// The server's private value is 5.
const server = { kind: "DHE", prime, generator: Uint8Array.of(2), publicKey: Uint8Array.of(32) };
const sessionWith = (dhBits) => ({ notes: { negotiated: { dhBits } } });

Deno.test("DHE gives the secret that the server computes", async () => {
  const { message, premaster } = await exchangeKeys(sessionWith(2048), server);
  assert.equal(integer(premaster), integer(message.subarray(2)) ** 5n % integer(prime));
});

Deno.test("no secret is made in a tiny or a huge group", async () => {
  assert.equal(await exchangeKeys(sessionWith(512), server), undefined);
  assert.equal(await exchangeKeys(sessionWith(65_536), server), undefined);
});
