'use strict';
// Turns the daemon's report into the routers and links that are drawn.

/**
 * @typedef {{id: string, prefixes: string[], goneAt?: number}} Router
 *
 * @typedef {object} Link both directions between two routers
 * @property {string} key
 * @property {string} a the nearer end, if the link is in the tree
 * @property {string} b
 * @property {?number} cost in the tree's direction for a link in the tree, and otherwise the higher of the two directions
 * @property {boolean} tree
 * @property {boolean} [beyond] stands for an unknown number of hops, not for one link
 * @property {number} [goneAt]
 * @property {string} [failure] why the link went down, if it was one of this node's own
 *
 * @typedef {object} Graph
 * @property {?string} self
 * @property {Mode} mode
 * @property {Map<string, Router>} routers
 * @property {Map<string, Link>} links by key
 * @property {Map<string, object>} routes by the router at which they end
 */

const FAIR_COST = 24;
const POOR_COST = 64;

function quality(cost) {
  if (cost >= POOR_COST) return 'poor';
  return cost >= FAIR_COST ? 'fair' : 'good';
}

function linkKey(a, b) {
  return a < b ? `${a} ${b}` : `${b} ${a}`;
}

function isGateway(router) {
  return router.prefixes.some(prefix => destinationOf(prefix).endsWith('/0'));
}

function withSource({ prefix, source }) {
  return source ? `${prefix} from ${source}` : prefix;
}

function destinationOf(prefix) {
  return prefix.split(' ')[0];
}

/** A destination that has source-specific prefixes is shown as those. */
function prefixesOf({ prefixes, source_specific: specific = [] }) {
  return prefixes.flatMap(prefix => {
    const sourced = specific.filter(each => each.prefix === prefix);
    return sourced.length > 0 ? sourced.map(withSource) : [prefix];
  });
}

/** @returns {Graph} */
function graphOf(report) {
  const graph = {
    self: report.status.router_id,
    mode: modeNamed(report.status.mode),
    routers: new Map(report.topology.nodes.map(node => [node.id, { id: node.id, prefixes: prefixesOf(node.properties) }])),
    links: new Map(),
    routes: new Map(report.routes.map(route => [route.path.at(-1), route])),
  };
  for (const { source, target, cost, properties } of report.topology.links) {
    const known = graph.links.get(linkKey(source, target));
    if (!known || properties.in_source_tree || (!known.tree && cost > known.cost)) {
      putLink(graph, source, target, { cost, tree: properties.in_source_tree });
    }
  }
  addOwnLinks(graph, report);
  if (graph.mode.unlisted) addRouteSteps(graph);
  return graph;
}

function putLink(graph, a, b, properties) {
  for (const id of [a, b]) {
    if (!graph.routers.has(id)) graph.routers.set(id, { id, prefixes: [] });
  }
  graph.links.set(linkKey(a, b), { key: linkKey(a, b), a, b, ...properties });
}

/** Takes this node's own links from its neighbors: some modes' topology leaves them out, or counts hops instead of cost. */
function addOwnLinks(graph, report) {
  const costs = d3.rollup(report.neighbors, links => d3.min(links, link => link.cost), link => link.router_id);
  for (const [id, cost] of costs) {
    const key = linkKey(graph.self, id);
    if (cost === undefined) {
      // The neighbor may go on reporting its direction of a link that is down.
      if (!graph.links.get(key)?.tree) graph.links.delete(key);
    } else if (graph.routers.has(id) || report.omitted.routers === 0) {
      putLink(graph, graph.self, id, { cost, tree: graph.links.get(key)?.tree ?? false });
    }
  }
}

/** Adds the steps of routes that the topology has no link for. */
function addRouteSteps(graph) {
  const beyond = graph.mode.unlisted === 'beyond';
  for (const route of graph.routes.values()) {
    for (const [a, b] of d3.pairs(route.path)) {
      if (!graph.links.has(linkKey(a, b))) putLink(graph, a, b, { cost: null, tree: !beyond, beyond });
    }
  }
}
