'use strict';
// What a node can know in each mode.

/**
 * @typedef {object} Mode
 * @property {string} name
 * @property {string} scope tells the user which routers and links this node can know
 * @property {string} [tree] the legend for the bold links, in a mode that has no source tree
 * @property {string} caveat how far a path can be trusted
 * @property {'traced' | 'beyond'} [unlisted] how to draw a step of a route that the topology has no link for: as one link
 *   of unknown cost ('traced'), or as an unknown number of hops ('beyond')
 */

const RELAYS_DECIDE = 'This is the path as this node knows it. Each relay chooses its own next hop, and may take another.';
const SOURCE_TREES = 'This node sees its own links and those in its neighbors’ source trees. Other links may exist.';

/** @type {Map<string, Mode>} */
const MODES = new Map(Object.entries({
  star: { name: 'STAR', scope: SOURCE_TREES, caveat: RELAYS_DECIDE },
  'star-ora': { name: 'STAR', scope: SOURCE_TREES, caveat: RELAYS_DECIDE },
  best: {
    name: 'BEST', tree: 'Chosen paths', caveat: RELAYS_DECIDE, unlisted: 'traced',
    scope: 'This node sees its own links and one path to each router. Other links may exist.',
  },
  dst: {
    name: 'DST', tree: 'Chosen paths', caveat: RELAYS_DECIDE, unlisted: 'traced',
    scope: 'This node sees its own links and the paths that traffic has needed. Other routers and links may exist.',
  },
  nsr: {
    name: 'NSR',
    scope: 'This node sees the links within two hops and along recent routes. Other routers and links may exist.',
    caveat: 'This is the path as this node knows it. A relay may mend it on the way.',
  },
  lvri: {
    name: 'LVRI', caveat: RELAYS_DECIDE,
    scope: 'This node sees its own links, and source trees only in regions with traffic. Other routers and links may exist.',
  },
  stara: {
    name: 'STARA', tree: 'Next hops', unlisted: 'beyond',
    scope: 'This node sees its own links and which neighbors lead to a router, but no links beyond them.',
    caveat: 'This node knows only the next hops. The busiest is shown.',
  },
}));

/** @returns {Mode} */
function modeNamed(label) {
  return MODES.get(label) ?? { name: label, scope: 'Other routers and links may exist.', caveat: RELAYS_DECIDE };
}
