import { Tag, tryDecode } from "../../asn1/element.ts";
import { type Asn1, items } from "../../asn1/node.ts";
import { octets, parseArchive } from "../ber.ts";
import type { FoundKey } from "../item.ts";
import { decrypt } from "./ciphers.ts";
import type { Password } from "./password.ts";
import { dekInfoScheme, type Scheme, schemeOf } from "./schemes.ts";

/** The DER inside an encrypted key, in PKCS #8 (RFC 5958 3) or in OpenSSL's old form. */
export async function decryptKey(
  { der, dekInfo }: FoundKey,
  password: Password,
): Promise<Uint8Array> {
  const what = "the private key";
  if (dekInfo) return (await decryptSequence(what, dekInfoScheme(dekInfo), der, password)).der;
  const [algorithm, data] = items(parseArchive(der));
  return (await decryptSequence(what, await schemeOf(algorithm), octets(data), password)).der;
}

/** Padding alone would pass one wrong password in 256, so the result must also be a SEQUENCE. */
export function decryptSequence(
  what: string,
  scheme: Scheme,
  data: Uint8Array,
  password: Password,
): Promise<Asn1> {
  return password.open(what, async (spelling) => {
    password.spend(scheme.iterations);
    const { key, iv } = scheme.derive(spelling);
    const plain = await decrypt(scheme.cipher, key, iv, data);
    return plain?.[0] === Tag.sequence ? tryDecode(() => parseArchive(plain)) : undefined;
  });
}
