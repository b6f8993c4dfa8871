'use strict';
// Routers and links that have just gone stay in the graph for a while, marked.

const GONE_SHOWN_MS = 60_000;
/** Lost routers and links are kept only up to these totals, so that constant churn cannot swamp the drawing. */
const MAX_WITH_LOSSES = { routers: 2000, links: 6000 };
const MAX_LOSSES_LISTED = 6;

/** Copies into the graph, marked as gone, the routers and links that only the previous graph has. */
function keepLosses(graph, before, { neighbors, omitted }, now) {
  const isRecent = thing => now - (thing.goneAt ?? now) < GONE_SHOWN_MS;
  // What is missing from a truncated report may still exist. Then only a neighbor that is listed as down counts as lost.
  const isWhole = omitted.routers === 0 && omitted.links === 0;
  const down = new Set(neighbors.filter(each => each.cost === null).map(each => linkKey(graph.self, each.router_id)));
  const isKept = (thing, key, kind) => isRecent(thing) && (isWhole || down.has(key)) && graph[kind].size < MAX_WITH_LOSSES[kind];
  for (const router of before.routers.values()) {
    if (!graph.routers.has(router.id) && isKept(router, linkKey(graph.self, router.id), 'routers')) {
      graph.routers.set(router.id, { goneAt: now, ...router });
    }
  }
  for (const link of before.links.values()) {
    // A line for unknown hops also vanishes when the next hop changes. It is a loss only if its router has gone too.
    const matters = !link.beyond || graph.routers.get(link.b)?.goneAt !== undefined;
    const hasEnds = graph.routers.has(link.a) && graph.routers.has(link.b);
    if (!graph.links.has(link.key) && isKept(link, link.key, 'links') && matters && hasEnds) {
      graph.links.set(link.key, { goneAt: now, ...link, tree: false, failure: failureOf(link, graph.self, neighbors) });
    }
  }
}

/** A node sees only its own links fail. Any other link that vanishes may merely have left a neighbor's source tree. */
function failureOf(link, self, neighbors) {
  if (link.a !== self && link.b !== self) return undefined;
  const neighbor = neighbors.find(each => linkKey(self, each.router_id) === link.key);
  return words(neighbor?.last_down_reason ?? 'not heard');
}

function isGone(thing) {
  return thing.goneAt !== undefined;
}

function listLosses(graph, now) {
  const links = [...graph.links.values()].filter(link => isGone(link) && !link.beyond);
  const entry = (thing, text, style = '') => ({ style, text: `${duration((now - thing.goneAt) / 1000)} ago: ${text}` });
  const entries = [
    ...links.filter(link => link.failure).map(link => entry(link, `${link.a} – ${link.b} lost`, 'lost')),
    ...[...graph.routers.values()].filter(isGone).map(router => entry(router, `${router.id} no longer known`, 'lost')),
    ...links.filter(link => !link.failure).map(link => entry(link, `${link.a} – ${link.b} no longer reported`)),
  ];
  const listed = entries.slice(0, MAX_LOSSES_LISTED);
  if (entries.length > listed.length) listed.push({ style: 'note', text: `and ${entries.length - listed.length} more` });
  d3.select('#gone').property('hidden', entries.length === 0);
  write(d3.select('#losses').selectAll('li').data(listed).join('li').attr('class', each => each.style), each => each.text);
}
