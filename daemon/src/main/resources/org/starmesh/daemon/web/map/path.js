'use strict';
// The path to the selected router.

/** Prefers the route's own path, which in STAR's least-overhead mode may differ from the tree. Without a route, follows the tree. */
function pathTo(graph, id) {
  if (graph.routes.has(id)) return graph.routes.get(id).path;
  const parents = new Map([...graph.links.values()].filter(link => link.tree).map(link => [link.b, link.a]));
  const path = [id];
  while (path[0] !== graph.self && parents.has(path[0]) && path.length <= parents.size) path.unshift(parents.get(path[0]));
  return path.length > 1 && path[0] === graph.self ? path : [];
}

function describePath(graph, id, path, steps) {
  const route = graph.routes.get(id);
  if (id === null) return 'Select a router on the map to see the path to it.';
  if (id === graph.self) return 'This is the node that serves this page.';
  if (path.length === 0) return 'This node knows no path to it now.';
  const length = steps.some(step => step.link?.beyond) ? 'Hops unknown' : count(path.length - 1, 'hop');
  if (!route) return `${length} over known links. No route of this node ends there.`;
  const total = d3.sum(route.next_hops, hop => hop.weight);
  const share = hop => (route.next_hops.length > 1 ? ` (${Math.round(100 * hop.weight / total)}%)` : '');
  const nextHops = route.next_hops.map(hop => `${hop.address} on ${hop.interface}${share(hop)}`).join(', ');
  return `${length}, cost ${route.cost}. The route to ${withSource(route)} leaves by ${nextHops}.`;
}

function describeStep({ link }, index) {
  if (index === 0) return 'this node';
  if (!link) return 'cost unknown';
  const grade = isGone(link) ? 'good' : quality(link.cost);
  return linkTitle(link) + (grade === 'good' ? '' : `, ${grade}`);
}

function showPath(graph, id, path, pick) {
  const steps = path.map((router, i) => ({ router, link: graph.links.get(linkKey(path[i - 1], router)) }));
  const prefixes = graph.routers.get(id)?.prefixes ?? [];
  say('#path-title', id === null ? 'Path' : `Path to ${id}`);
  say('#path-summary', describePath(graph, id, path, steps));
  say('#path-note', path.length === 0 ? '' : graph.mode.caveat);
  say('#announces', prefixes.length === 0 ? '' : `Announces ${prefixes.join(', ')}`);
  const rows = d3.select('#hops').selectAll('li')
    .data(steps.map((step, index) => ({ ...step, text: describeStep(step, index) })), step => step.router)
    .join(enter => enter.append('li').call(row => ['button', 'span'].forEach(part => row.append(part))));
  write(rows.select('button'), step => step.router).on('click', (_, step) => pick(step.router));
  write(rows.select('span'), step => step.text).attr('class', step => `note ${quality(step.link?.cost)}`);
}
