'use strict';
// Finds routers by a name, an id, an address, a prefix or a part of one, or as gateways.

/** Lower is better. A prefix that covers the address ranks from COVERS on, the longest first. Those before PART name a router outright. */
const RANK = { ID: 0, NAME: 1, SAME_NAME: 2, COVERS: 3, GATEWAY: 200, DEFAULT_ROUTE: 201, PART: 300, INSIDE: 310, LOOSE: 320 };

/** Returns '4' or '6' followed by the address's bits, or undefined if the text is not an address. */
function bitsOf(text) {
  const inBits = (parts, radix, width) => parts.map(part => parseInt(part, radix).toString(2).padStart(width, '0')).join('');
  if (/^\d{1,3}(\.\d{1,3}){3}$/.test(text)) {
    return text.split('.').every(part => Number(part) < 256) ? `4${inBits(text.split('.'), 10, 8)}` : undefined;
  }
  if (!/^[\da-f]{0,4}(:[\da-f]{0,4}){2,7}$/.test(text)) return undefined;
  const [head, tail] = text.split('::').map(half => inBits(half.split(':').filter(Boolean), 16, 16));
  return `6${tail === undefined ? head : head.padEnd(128 - tail.length, '0') + tail}`;
}

/** Reads an address with or without a length. The network is the address's bits up to that length. */
function networkOf(text) {
  const [, host, length] = /^([^/]*)(?:\/(\d{0,3}))?$/.exec(text) ?? [];
  const address = bitsOf(host ?? '');
  if (!address || length >= address.length) return undefined;
  return { host, address, network: length ? address.slice(0, 1 + Number(length)) : address };
}

function rankOfPrefix(prefix, query, sought) {
  const network = sought && networkOf(destinationOf(prefix))?.network;
  if (network?.length > 1 && network === sought.network && network.length < sought.address.length) return RANK.COVERS + 1;
  if (network && sought.address.startsWith(network)) {
    return network.length === 1 ? RANK.DEFAULT_ROUTE : RANK.COVERS + 2 + sought.address.length - network.length;
  }
  if (network?.startsWith(sought.network)) return RANK.INSIDE;
  return prefix.includes(query) ? RANK.LOOSE : undefined;
}

/** @returns {{id: string, rank: number, prefix?: string}[]} the best match first, and of equal ones the nearest */
function findRouters(graph, text) {
  const query = folded(text.trim());
  const sought = networkOf(query);
  const matches = [...graph.routers.values()].map(({ id, prefixes, gateway }) => {
    const name = graph.names.get(id)?.plain ?? '';
    const ways = [
      [RANK.ID, id === query],
      [RANK.NAME, !sought && name === text.trim()],
      [RANK.SAME_NAME, !sought && folded(name) === query],
      [RANK.COVERS, id === sought?.host],
      [RANK.GATEWAY, gateway && /^gateways?$/.test(query)],
      [RANK.PART, folded(name).startsWith(query)],
      [RANK.PART + 1, folded(name).includes(query) || id.includes(query)],
      [RANK.LOOSE, gateway && 'gateway'.startsWith(query)],
    ];
    const own = { id, rank: ways.find(([, applies]) => applies)?.[0] };
    return d3.least([own, ...prefixes.map(prefix => ({ id, prefix, rank: rankOfPrefix(prefix, query, sought) }))], match => match.rank);
  });
  // A default route covers every address, so in a list it comes after all that says more.
  const order = match => (match.rank === RANK.DEFAULT_ROUTE && sought.network.length > 1 ? Infinity : match.rank);
  const distance = ({ id }) => (id === graph.self ? 0 : graph.routes.get(id)?.cost ?? Infinity);
  return query === '' ? [] : d3.sort(matches.filter(Boolean), order, distance);
}

/** The router that a link's fragment means, and why if that is not plain. The id is missing if none fits. */
function resolveRouter(graph, text) {
  const found = findRouters(graph, text).filter(match => match.rank < RANK.PART);
  if (found.length === 0) return { reason: '' };
  const [{ id, rank, prefix }] = found;
  const equals = found.filter(match => match.rank === rank).length;
  const reason = [
    prefix && `${text} is in ${prefix}, which ${fullName(graph, id)} announces.`,
    equals > 1 && `${equals} routers match, and the nearest is shown.`,
  ].filter(Boolean).join(' ');
  return { id, reason };
}
