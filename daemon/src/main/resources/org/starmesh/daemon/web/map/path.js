'use strict';
// The path to the selected router.

/** Prefers the route's own path, which in STAR's least-overhead mode may differ from the tree. Without a route, follows the tree. */
function pathTo(graph, id) {
  if (graph.routes.has(id)) return graph.routes.get(id).path;
  const { parents } = graph;
  const path = [id];
  while (path[0] !== graph.self && parents.has(path[0]) && path.length <= parents.size) path.unshift(parents.get(path[0]));
  return path.length > 1 && path[0] === graph.self ? path : [];
}

/**
 * A route's path is what a neighbor last reported, and may cross a link that has failed since. Such a step is broken.
 * @returns {{a: string, b: string, key: string, link?: Link, unknown: boolean, broken: boolean}[]}
 */
function stepsOf(graph, path) {
  return d3.pairs(path, (a, b) => {
    const link = graph.links.get(linkKey(a, b));
    const unknown = graph.mode.unlisted === 'beyond' && a !== graph.self && !(link && isWorking(link));
    const isLeftOut = graph.omitted.links + graph.omitted.routers > 0 && !link;
    return { a, b, key: linkKey(a, b), link, unknown, broken: !unknown && !isLeftOut && !graph.directions.has(directionKey(a, b)) };
  });
}

function describePath(graph, id, steps) {
  const route = graph.routes.get(id);
  if (id === null) return 'Select a router on the map to see the path to it.';
  if (id === graph.self) return 'This is the node that serves this page.';
  if (steps.length === 0) {
    return graph.routers.has(id) ? 'This node knows no path to it now.' : 'No router on the map has this name, id or address.';
  }
  const length = steps.some(step => step.unknown) ? 'Hops unknown' : count(steps.length, 'hop');
  if (!route) return `${length} over known links. No route of this node ends there.`;
  const total = d3.sum(route.next_hops, hop => hop.weight);
  const share = hop => (route.next_hops.length > 1 ? ` (${percent(hop.weight / total)})` : '');
  const nextHops = route.next_hops.map(hop => `${hop.address} on ${hop.interface}${share(hop)}`).join(', ');
  return `${length}, cost ${route.cost}. The route to ${withSource(route)} leaves by ${nextHops}.`;
}

function stepRow({ link, unknown, broken }) {
  if (unknown) return { text: 'hops unknown' };
  if (broken) return { text: link && isGone(link) ? describeLink(link) : 'not reported', style: 'lost' };
  return link ? { text: describeLink(link), detail: linkDetail(link), style: quality(link.loss) } : { text: 'cost unknown' };
}

function describeRouter(graph, router) {
  return [
    graph.names.has(router.id) && `Id ${router.id}`,
    router.location && `at ${router.location.lat}, ${router.location.lng}`,
    Number.isFinite(router.uptime) && `up ${router.uptime < 60 ? 'under a minute' : duration(router.uptime)}`,
    describeCondition(router),
  ].filter(Boolean).join(' · ');
}

/** @param {string} reason why this router was selected, if that needs saying */
function showPath(graph, id, steps, reason, pick) {
  const router = graph.routers.get(id);
  const broken = steps.find(step => step.broken);
  const fault = graph.whole ? 'was not working at the last survey' : 'is not reported to work';
  say('#path-title', id === null ? 'Path' : `Path to ${isolated(router ? fullName(graph, id) : legible(id))}`);
  say('#path-reason', reason);
  say('#path-summary', describePath(graph, id, steps));
  say('#path-broken', broken ? `The link ${linkName(graph, broken)} ${fault}. Packets may take another way.` : '');
  say('#path-note', steps.length === 0 ? '' : graph.mode.caveat);
  say('#router', router ? describeRouter(graph, router) : '');
  say('#announces', router?.prefixes.length > 0 ? `Announces ${router.prefixes.join(', ')}` : '');
  const row = (hop, rest) => ({ key: hop, id: hop, name: shortName(graph, hop), ...rest });
  const first = steps.slice(0, 1).map(step => row(step.a, { text: 'this node' }));
  showRows('#hops', [...first, ...steps.map(step => row(step.b, stepRow(step)))], pick);
}
