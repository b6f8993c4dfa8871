'use strict';
// Turns the daemon's report into the routers and links that are drawn.

/**
 * @typedef {object} Router
 * @property {string} id
 * @property {string[]} prefixes
 * @property {boolean} [gateway]
 * @property {?string} [name] as the daemon gave it; names.js makes it fit to show
 * @property {?{lat: number, lng: number}} [location]
 * @property {'answered' | 'declined' | 'silent'} [answer] only in the whole mesh, like problems and uptime
 * @property {string[]} [problems]
 * @property {?number} [uptime] in seconds, rounded down to minutes
 * @property {number} [goneAt]
 *
 * @typedef {object} Link one line between two routers
 * @property {string} key
 * @property {string} a the end from which the cost applies
 * @property {string} b
 * @property {?number} cost
 * @property {boolean} [tree]
 * @property {number} [loss] the share of broadcasts lost in the worse direction
 * @property {?string} [type]
 * @property {?number} [speed] in bits per second
 * @property {?number} [roundTrip] in milliseconds
 * @property {boolean} [beyond] stands for an unknown number of hops, not for one link
 * @property {boolean} [presumed] neither end answered the survey, so it comes from this node's source tree
 * @property {string} [unused] the state of a link that a router hears but does not route over
 * @property {number} [goneAt]
 * @property {string} [failure] why the link went down, if one of its ends has said that it did
 *
 * @typedef {object} Graph
 * @property {?string} self
 * @property {Mode} mode
 * @property {boolean} whole whether it shows a survey of the whole mesh
 * @property {Map<string, Router>} routers
 * @property {Map<string, Link>} links by key
 * @property {Set<string>} directions the directions of links that are reported to work, by directionKey
 * @property {Map<string, string>} parents of each router in this node's source tree
 * @property {Map<string, object>} routes by the router at which they end
 * @property {{routers: number, links: number, prefixes: number}} omitted
 * @property {Map<string, {plain: string, full: string, short: string}>} [names] see names.js
 */

function directionKey(from, to) {
  return `${from} ${to}`;
}

function linkKey(a, b) {
  return a < b ? directionKey(a, b) : directionKey(b, a);
}

function withSource({ prefix, source }) {
  return source ? `${prefix} from ${source}` : prefix;
}

function destinationOf(prefix) {
  return prefix.split(' ')[0];
}

/** A destination that has source-specific prefixes is shown as those. @returns {Router} */
function routerOf({ id, label, properties }) {
  const prefixes = (properties?.prefixes ?? []).flatMap(prefix => {
    const sourced = (properties.source_specific ?? []).filter(each => each.prefix === prefix);
    return sourced.length > 0 ? sourced.map(withSource) : [prefix];
  });
  const gateway = Boolean(properties?.gateway) || prefixes.some(prefix => destinationOf(prefix).endsWith('/0'));
  const location = [properties?.location?.lat, properties?.location?.lng].every(Number.isFinite) ? properties.location : null;
  return { id, prefixes, gateway, name: label, location };
}

/** A neighbor and a NetJSON link's properties spell these alike, apart from the deliveries. */
function figuresOf(link, ...deliveries) {
  return { loss: lossOf(deliveries), type: link?.type, speed: link?.speed_bits_per_second, roundTrip: link?.round_trip_ms };
}

/** What this node knows without asking. @returns {Graph} */
function graphOf(report) {
  const tree = report.topology.links.filter(link => link.properties.in_source_tree);
  const graph = {
    self: report.status.router_id,
    mode: modeNamed(report.status.mode),
    whole: false,
    routers: new Map(report.topology.nodes.map(node => [node.id, routerOf(node)])),
    links: new Map(),
    directions: new Set(report.topology.links.map(link => directionKey(link.source, link.target))),
    parents: new Map(tree.map(link => [link.target, link.source])),
    routes: new Map(report.routes.map(route => [route.path.at(-1), route])),
    omitted: report.omitted,
  };
  for (const { source, target, cost } of trustedLinks(graph, report.topology.links, tree)) {
    if (isPreferred(graph, source, target, cost)) putLink(graph, source, target, { cost });
  }
  addOwnLinks(graph, report.neighbors);
  if (graph.mode.unlisted) addRouteSteps(graph);
  return graph;
}

/**
 * Leaves out the directions that lead back towards this node, unless a route takes them. The near end of a cut link
 * withdraws its direction, but the far end's word may never come this way.
 */
function trustedLinks(graph, links, tree) {
  const branches = d3.group(tree, link => link.source);
  const distances = new Map([[graph.self, 0]]);
  for (const [id, distance] of distances) {
    for (const { target, cost } of branches.get(id) ?? []) {
      if (!distances.has(target)) distances.set(target, distance + cost);
    }
  }
  const routed = new Set([...graph.routes.values()].flatMap(route => d3.pairs(route.path, directionKey)));
  const leadsBack = ({ source, target }) => distances.get(target) < distances.get(source);
  return links.filter(link => !leadsBack(link) || routed.has(directionKey(link.source, link.target)));
}

/** A line shows the tree's direction, or else the costlier one. */
function isPreferred(graph, from, to, cost) {
  const known = graph.links.get(linkKey(from, to));
  return !known || graph.parents.get(to) === from || (!known.tree && cost > known.cost);
}

function putLink(graph, a, b, properties) {
  for (const id of [a, b]) {
    if (!graph.routers.has(id)) graph.routers.set(id, routerOf({ id }));
  }
  graph.links.set(linkKey(a, b), { key: linkKey(a, b), a, b, tree: graph.parents.get(b) === a, ...properties });
}

/** Takes this node's own links from its neighbors: some modes' topology leaves them out, or counts hops instead of cost. */
function addOwnLinks(graph, neighbors) {
  const cheapest = links => d3.least(links.filter(link => link.cost !== null), link => link.cost);
  for (const [id, link] of d3.rollup(neighbors, cheapest, each => each.router_id)) {
    if (!link) {
      graph.links.delete(linkKey(graph.self, id));
      graph.directions.delete(directionKey(graph.self, id));
    } else if (graph.routers.has(id) || graph.omitted.routers === 0) {
      putLink(graph, graph.self, id, { cost: link.cost, ...neighborFigures(link) });
      graph.directions.add(directionKey(graph.self, id));
    }
  }
}

/** Nothing arrives over a link that is only for sending, and that is not loss. */
function neighborFigures(link) {
  return figuresOf(link, link.delivery_out, link.state === 'send_only' ? null : link.delivery_in);
}

/** Adds the steps of routes that the topology has no link for. The first step is a neighbor's, which addOwnLinks has judged. */
function addRouteSteps(graph) {
  const beyond = graph.mode.unlisted === 'beyond';
  for (const route of graph.routes.values()) {
    for (const [a, b] of d3.pairs(route.path).slice(1)) {
      if (!graph.links.has(linkKey(a, b))) putLink(graph, a, b, { cost: null, tree: !beyond, beyond });
      if (!beyond && !graph.parents.has(b)) graph.parents.set(b, a);
      graph.directions.add(directionKey(a, b));
    }
  }
}

/** Whether the line stands for one link that works now. */
function isWorking(link) {
  return !isGone(link) && !link.beyond && !link.unused;
}
