// RFC 5280's extensions that hold names.

import { constructed, DecodeError, primitive, Tag } from "../asn1/element.ts";
import { ANY, type Asn1, fields, items } from "../asn1/node.ts";
import { describeTree, headed, indented, treeOf } from "../asn1/tree.ts";
import { readCount, readOid } from "../asn1/values.ts";
import {
  describeGeneralName,
  describeGeneralNames,
  type GeneralName,
  readGeneralName,
  readGeneralNames,
} from "../general_name.ts";
import { extensionType } from "./type.ts";

export const subjectAltName = extensionType({
  oid: "2.5.29.17",
  name: "Subject alternative names",
  decode: (node) => readGeneralNames(node),
  describe: describeGeneralNames,
});

export const issuerAltName = {
  ...subjectAltName,
  oid: "2.5.29.18",
  name: "Issuer alternative names",
};

export const nameConstraints = extensionType({
  oid: "2.5.29.30",
  name: "Name constraints",
  decode(node) {
    const lists = fields(node, { permitted: constructed(0), excluded: constructed(1) });
    return {
      permitted: lists.permitted?.children.map(readSubtree),
      excluded: lists.excluded?.children.map(readSubtree),
    };
  },
  describe: ({ permitted, excluded }, label) => [
    ...permitted ? ["Permitted:", ...indented(describeGeneralNames(permitted, label))] : [],
    ...excluded ? ["Excluded:", ...indented(describeGeneralNames(excluded, label))] : [],
  ],
});

function readSubtree(node: Asn1): GeneralName {
  const { base, min, max } = fields(node, { base: ANY, min: primitive(0), max: primitive(1) });
  if (max || (min && readCount(min, min.tag) !== 0)) {
    throw new DecodeError("a subtree has a minimum or maximum, which RFC 5280 forbids");
  }
  return readGeneralName(base);
}

export const authorityInfoAccess = extensionType({
  oid: "1.3.6.1.5.5.7.1.1",
  name: "Authority information access",
  decode: (node) =>
    items(node).map((entry) => {
      const { method, location } = fields(entry, { method: Tag.oid, location: ANY });
      return { oid: readOid(method), location: readGeneralName(location) };
    }),
  describe: (entries, label) =>
    entries.flatMap(({ oid, location }) =>
      headed(`${label(oid)}:`, describeGeneralName(location, label))
    ),
});

export const subjectInfoAccess = {
  ...authorityInfoAccess,
  oid: "1.3.6.1.5.5.7.1.11",
  name: "Subject information access",
};

export const subjectDirectoryAttributes = extensionType({
  oid: "2.5.29.9",
  name: "Subject directory attributes",
  decode: (node) =>
    items(node).map((attribute) => {
      const { type, values } = fields(attribute, { type: Tag.oid, values: Tag.set });
      return { oid: readOid(type), values: items(values, Tag.set).map((value) => treeOf(value)) };
    }),
  describe: (attributes, label) =>
    attributes.flatMap(({ oid, values }) =>
      headed(`${label(oid)}:`, values.flatMap((value) => describeTree(value, label)))
    ),
});
