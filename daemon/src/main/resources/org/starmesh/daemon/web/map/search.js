'use strict';
// Finds routers by a part of their id or of a prefix, or by an address that one of their prefixes covers.

const MAX_FOUND = 8;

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

/** @returns {{id: string, prefix?: string}[]} in this order: the exact id, covering prefixes (longest first), partial matches, gateways */
function findRouters(graph, query) {
  const address = bitsOf(query);
  const rankOf = prefix => {
    const [network, length] = destinationOf(prefix).split('/');
    if (address?.startsWith(bitsOf(network)?.slice(0, 1 + Number(length)))) return length === '0' ? 400 : 128 - length;
    return prefix.includes(query) ? 300 : undefined;
  };
  const matches = [...graph.routers.values()].map(({ id, prefixes }) => d3.least([
    { id, rank: id === query ? -1 : (id.includes(query) ? 200 : undefined) },
    ...prefixes.map(prefix => ({ id, prefix, rank: rankOf(prefix) })),
  ], match => match.rank));
  return d3.sort(matches.filter(Boolean), match => match.rank);
}

function showSearch(graph, pick) {
  const field = d3.select('#find');
  const query = field.property('value').trim().toLowerCase();
  const found = query === '' ? [] : findRouters(graph, query);
  const choose = match => {
    field.property('value', '');
    d3.select('#map').node().focus({ preventScroll: true });
    pick(match.id);
  };
  const buttons = d3.select('#found').selectAll('button').data(found.slice(0, MAX_FOUND), match => match.id).join('button');
  write(buttons, match => (match.prefix ? `${match.id} has ${match.prefix}` : match.id)).on('click', (_, match) => choose(match));
  const notes = [
    query !== '' && found.length === 0 && 'Nothing on the map matches.',
    found.length > MAX_FOUND && `and ${found.length - MAX_FOUND} more`,
  ];
  write(d3.select('#found').selectAll('p').data(notes.filter(Boolean)).join('p').attr('class', 'note').raise(), note => note);
  field.on('input', () => showSearch(graph, pick)).on('keydown', event => {
    if (event.key === 'Enter' && found.length > 0) choose(found[0]);
    if (event.key === 'Escape') field.property('value', '').dispatch('input');
  });
}
