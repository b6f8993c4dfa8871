'use strict';
// Routers and links that have just gone stay in the graph for a while, marked.

const GONE_SHOWN_MS = 60_000;
/** Lost routers and links are kept only up to these totals, so that constant churn cannot swamp the drawing. */
const MAX_WITH_LOSSES = { routers: 2000, links: 6000 };
const MAX_LOSSES_LISTED = 6;
/** In its first seconds a daemon's tree changes as it hears its neighbors, and links leave the reports without having failed. */
const SETTLING_SECONDS = 10;

/** @typedef {{graph: Graph, report: object, at: number}} Sighting a graph, the daemon's report then, and the time of its data */

/** A daemon that has started anew knows nothing yet, which does not mean that anything has failed. */
function hasRestarted(next, before) {
  const [status, was] = [next.report.status, before.report.status];
  const startedAt = next.at - 1000 * (status.uptime_seconds + 1);
  return status.uptime_seconds < was.uptime_seconds || startedAt > before.at || status.router_id !== was.router_id;
}

/**
 * Copies into the next graph, marked as gone, the routers and links that only the previous graph has.
 * @param {Sighting} next @param {Sighting} [previous]
 */
function keepLosses({ graph, report: { neighbors }, at }, previous, now) {
  // If the previous graph is old, the time of a loss is unknown, so none is marked.
  if (!previous || at - previous.at >= GONE_SHOWN_MS) return;
  const before = previous.graph;
  const isRecent = thing => now - (thing.goneAt ?? now) < GONE_SHOWN_MS;
  // What is missing from a truncated or unsettled report may still exist. Then only a neighbor that is listed as down counts as lost.
  const isReliable = graph.omitted.routers === 0 && graph.omitted.links === 0 && previous.report.status.uptime_seconds >= SETTLING_SECONDS;
  const down = new Set(neighbors.filter(each => each.cost === null).map(each => linkKey(graph.self, each.router_id)));
  const isKept = (thing, key, kind) => isRecent(thing) && (isReliable || down.has(key)) && graph[kind].size < MAX_WITH_LOSSES[kind];
  for (const router of before.routers.values()) {
    if (!graph.routers.has(router.id) && isKept(router, linkKey(graph.self, router.id), 'routers')) {
      graph.routers.set(router.id, { goneAt: now, ...router });
    }
  }
  for (const link of before.links.values()) {
    const current = graph.links.get(link.key);
    const isMissing = !link.unused && (!current || current.unused === 'down' || current.unused === 'one_way');
    // A line for unknown hops also vanishes when the next hop changes. It is a loss only if its router has gone too.
    const matters = !link.beyond || graph.routers.get(link.b)?.goneAt !== undefined;
    const hasEnds = graph.routers.has(link.a) && graph.routers.has(link.b);
    if (isMissing && isKept(link, link.key, 'links') && matters && hasEnds) {
      graph.links.set(link.key, { goneAt: now, ...link, tree: false, failure: failureOf(link, graph, neighbors) });
    }
  }
}

/** Only a link's ends see it fail. Any other link that vanishes may merely have left a neighbor's source tree. */
function failureOf(link, graph, neighbors) {
  if (link.a === graph.self || link.b === graph.self) {
    return words(neighbors.find(each => linkKey(graph.self, each.router_id) === link.key)?.last_down_reason ?? 'not heard');
  }
  const isWitness = id => hasAnswered(graph, id) && !isGone(graph.routers.get(id));
  return isWitness(link.a) || isWitness(link.b) ? 'down in the survey' : undefined;
}

function isGone(thing) {
  return thing.goneAt !== undefined;
}

function listLosses(graph, now) {
  const links = [...graph.links.values()].filter(link => isGone(link) && !link.beyond);
  const entry = (thing, text, style = '') => ({ style, text: `${duration((now - thing.goneAt) / 1000)} ago: ${text}` });
  const entries = [
    ...links.filter(link => link.failure).map(link => entry(link, `${linkName(graph, link)} lost`, 'lost')),
    ...[...graph.routers.values()].filter(isGone).map(router => entry(router, `${shortName(graph, router.id)} no longer known`, 'lost')),
    ...links.filter(link => !link.failure).map(link => entry(link, `${linkName(graph, link)} no longer reported`)),
  ];
  const listed = entries.slice(0, MAX_LOSSES_LISTED);
  if (entries.length > listed.length) listed.push({ style: 'note', text: `and ${entries.length - listed.length} more` });
  d3.select('#gone').property('hidden', entries.length === 0);
  write(d3.select('#losses').selectAll('li').data(listed).join('li').attr('class', each => each.style), each => each.text);
}
