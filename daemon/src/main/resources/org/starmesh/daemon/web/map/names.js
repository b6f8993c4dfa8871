'use strict';
// What routers are called on the page. A name is chosen by the router's owner, so it may be anything, and need not be unique.

const MAX_SHORT_LETTERS = 18;
const LETTERS = new Intl.Segmenter();
/** The two joiners are part of ordinary spelling, and of emoji. */
const STEERING = /(?![\u200c\u200d])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

/** Empty if nothing of the name would be seen. Piled-up accents are dropped, since they would cover other lines. */
function legible(name) {
  const text = (name ?? '').replace(STEERING, '?').replace(/(\p{M}{4})\p{M}+/gu, '$1').replace(/\s+/g, ' ').trim();
  return /[^\p{M}\p{Default_Ignorable_Code_Point} ]/u.test(text) ? text : '';
}

/** Keeps both ends, since names often differ only in a number at the end. */
function shortened(name) {
  if (name.length <= MAX_SHORT_LETTERS) return name;
  const letters = Array.from(LETTERS.segment(name), each => each.segment);
  return letters.length <= MAX_SHORT_LETTERS ? name : [...letters.slice(0, MAX_SHORT_LETTERS - 7), '…', ...letters.slice(-6)].join('');
}

/** Right-to-left text would otherwise reorder the numbers and names beside it. */
function isolated(text) {
  return RIGHT_TO_LEFT.test(text) ? `\u2068${text}\u2069` : text;
}

/** The form in which two names count as the same. */
function folded(text) {
  return text.normalize('NFKC').toLowerCase();
}

/** Gives each router and neighbor a full and a short name. One that could be taken for another router's has the id added. */
function nameRouters(graph, { status, neighbors }) {
  const given = new Map([...graph.routers.values()].map(router => [router.id, router.name]));
  for (const { router_id: id, name } of [status, ...neighbors]) given.set(id, name || given.get(id));
  const plates = [...given].map(([id, name]) => ({ id, name: legible(name) })).filter(({ id, name }) => id && name && name !== id);
  const distinct = form => {
    const uses = d3.rollup(plates, all => all.length, ({ name }) => folded(form(name)));
    const isAmbiguous = text => uses.get(folded(text)) > 1 || bitsOf(text) !== undefined;
    return ({ id, name }) => isolated(form(name)) + (isAmbiguous(form(name)) ? ` (${id})` : '');
  };
  const [full, short] = [distinct(name => name), distinct(shortened)];
  graph.names = new Map(plates.map(plate => [plate.id, { plain: plate.name, full: full(plate), short: short(plate) }]));
}

function fullName(graph, id) {
  return graph.names.get(id)?.full ?? id;
}

function shortName(graph, id) {
  return graph.names.get(id)?.short ?? id;
}

function linkName(graph, { a, b }) {
  return `${shortName(graph, a)} – ${shortName(graph, b)}`;
}
