// What Active Directory Certificate Services adds: MS-WCCE 2.2.2.7.7 and 3.2.1.4.3.

import { latin1Text } from "../../base/bytes.ts";
import { constructed, Tag } from "../asn1/element.ts";
import { expectTag, fields, items, unwrap } from "../asn1/node.ts";
import { readCount, readOid, readText } from "../asn1/values.ts";
import { subjectKeyIdentifier } from "./keys.ts";
import { certificatePolicies } from "./policies.ts";
import { invalidityDate } from "./revocation.ts";
import { extensionType, labelled } from "./type.ts";

export const templateName = extensionType({
  oid: "1.3.6.1.4.1.311.20.2",
  name: "Microsoft template name",
  // The specification wraps the name in a SEQUENCE; Windows itself does not.
  decode: (node) => readText(node.tag === Tag.sequence ? unwrap(node) : node),
  describe: (name) => [name],
});

export const templateInformation = extensionType({
  oid: "1.3.6.1.4.1.311.21.7",
  name: "Microsoft template information",
  decode(node) {
    const { id, major, minor } = fields(node, {
      id: Tag.oid,
      major: Tag.integer,
      minor: Tag.integer,
    });
    return {
      oid: readOid(id),
      majorVersion: major && readCount(major),
      minorVersion: minor && readCount(minor),
    };
  },
  describe: ({ oid, majorVersion, minorVersion }, label) =>
    labelled({
      "Template": label(oid),
      "Major version": majorVersion,
      "Minor version": minorVersion,
    }),
});

export const caVersion = extensionType({
  oid: "1.3.6.1.4.1.311.21.1",
  name: "Microsoft CA version",
  decode(node) {
    const packed = readCount(node);
    return { certificateIndex: packed & 0xffff, keyIndex: packed >>> 16 };
  },
  describe: ({ certificateIndex, keyIndex }) => [`V${certificateIndex}.${keyIndex}`],
});

export const previousCaCertificate = {
  ...subjectKeyIdentifier,
  oid: "1.3.6.1.4.1.311.21.2",
  name: "Microsoft previous CA certificate hash",
};

export const nextCrlPublish = {
  ...invalidityDate,
  oid: "1.3.6.1.4.1.311.21.4",
  name: "Microsoft next CRL publication",
};

export const applicationPolicies = {
  ...certificatePolicies,
  oid: "1.3.6.1.4.1.311.21.10",
  name: "Microsoft application policies",
};

export const securityIdentifier = extensionType({
  oid: "1.3.6.1.4.1.311.25.2",
  name: "Microsoft security identifier (SID)",
  decode(node) {
    // One otherName, whose value is the SID as text in an OCTET STRING.
    const [, value] = items(unwrap(expectTag(node, Tag.sequence)), constructed(0));
    return latin1Text(expectTag(unwrap(value), Tag.octetString).content);
  },
  describe: (sid) => [sid],
});
