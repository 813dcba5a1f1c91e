// RFC 5280's extensions about a key: which one it is, and what it may do.

import { rfc3339 } from "../../base/time.ts";
import { constructed, primitive, Tag } from "../asn1/element.ts";
import { expectTag, fields, items } from "../asn1/node.ts";
import { headed } from "../asn1/tree.ts";
import { readCount, readFlag, readNamedBits, readOid, readTime } from "../asn1/values.ts";
import { describeGeneralNames, readGeneralNames } from "../general_name.ts";
import { extensionType, labelled } from "./type.ts";

const KEY_USAGES = [
  "digitalSignature",
  "nonRepudiation",
  "keyEncipherment",
  "dataEncipherment",
  "keyAgreement",
  "keyCertSign",
  "cRLSign",
  "encipherOnly",
  "decipherOnly",
] as const;

export type KeyUsage = typeof KEY_USAGES[number];

export const subjectKeyIdentifier = extensionType({
  oid: "2.5.29.14",
  name: "Subject key identifier",
  decode: (node) => expectTag(node, Tag.octetString).content.toHex(),
  describe: (hex) => [hex],
});

export const authorityKeyIdentifier = extensionType({
  oid: "2.5.29.35",
  name: "Authority key identifier",
  decode(node) {
    const { keyId, issuer, serial } = fields(node, {
      keyId: primitive(0),
      issuer: constructed(1),
      serial: primitive(2),
    });
    return {
      keyId: keyId?.content.toHex(),
      issuer: issuer && readGeneralNames(issuer, issuer.tag),
      serial: serial?.content.toHex(),
    };
  },
  describe: ({ keyId, issuer, serial }, label) => [
    ...keyId ? [keyId] : [],
    ...issuer ? headed("Issuer:", describeGeneralNames(issuer, label)) : [],
    ...labelled({ Serial: serial }),
  ],
});

export const keyUsage = extensionType({
  oid: "2.5.29.15",
  name: "Key usage",
  decode: (node) => readNamedBits(node, KEY_USAGES),
  describe: (usages) => [usages.join(", ")],
});

export const extendedKeyUsage = extensionType({
  oid: "2.5.29.37",
  name: "Extended key usage",
  decode: (node) => items(node).map((purpose) => ({ oid: readOid(purpose) })),
  describe: (purposes, label) => purposes.map(({ oid }) => label(oid)),
});

export const basicConstraints = extensionType({
  oid: "2.5.29.19",
  name: "Basic constraints",
  decode(node) {
    const { ca, pathLength } = fields(node, { ca: Tag.boolean, pathLength: Tag.integer });
    return { ca: readFlag(ca), pathLength: pathLength && readCount(pathLength) };
  },
  describe: ({ ca, pathLength }) => [
    `CA:${ca ? "TRUE" : "FALSE"}${pathLength === undefined ? "" : `, pathlen:${pathLength}`}`,
  ],
});

export const privateKeyUsagePeriod = extensionType({
  oid: "2.5.29.16",
  name: "Private key usage period",
  decode(node) {
    const { from, to } = fields(node, { from: primitive(0), to: primitive(1) });
    return { notBefore: from && rfc3339(readTime(from)), notAfter: to && rfc3339(readTime(to)) };
  },
  describe: ({ notBefore, notAfter }) =>
    labelled({ "Not before": notBefore, "Not after": notAfter }),
});
