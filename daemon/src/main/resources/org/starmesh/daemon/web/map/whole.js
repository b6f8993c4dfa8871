'use strict';
// Turns a survey of the whole mesh into the routers and links that are drawn.

/** The daemon cuts its own report down to the same size. */
const MAX_SURVEYED = { routers: 1000, links: 4000 };

/**
 * Routes and this node's own links come from the daemon's report, which is newer than the survey.
 * @param {Graph} local what this node knows without asking
 * @returns {Graph}
 */
function wholeGraphOf(survey, local, report) {
  const routers = surveyedRouters(survey);
  const shown = nearestRouters(local.self, routers, survey.links);
  const graph = {
    ...local,
    whole: true,
    routers: new Map(shown.map(router => [router.id, completed(router, local.routers.get(router.id))])),
    links: new Map(),
    directions: new Set(),
    omitted: { routers: routers.length - shown.length, links: 0, prefixes: local.omitted.prefixes },
  };
  const hasEnds = (a, b) => a !== b && graph.routers.has(a) && graph.routers.has(b);
  addSurveyedLinks(graph, survey.links.filter(link => hasEnds(link.source, link.target)));
  addOwnLinks(graph, report.neighbors);
  for (const { source, target, state, delivery_reverse: delivery } of survey.unused_links ?? []) {
    if (hasEnds(source, target) && !graph.links.has(linkKey(source, target))) {
      const loss = state === 'down' ? undefined : lossOf([delivery]);
      putLink(graph, source, target, { cost: null, tree: false, unused: state ?? 'unknown', loss });
    }
  }
  for (const link of d3.sort(graph.links.values(), each => !each.tree, each => !isWorking(each)).slice(MAX_SURVEYED.links)) {
    graph.links.delete(link.key);
    graph.omitted.links++;
  }
  return graph;
}

function hasAnswered(graph, id) {
  return graph.routers.get(id)?.answer === 'answered';
}

/** @returns {Router[]} */
function surveyedRouters({ nodes, survey }) {
  const unanswered = new Map(['silent', 'declined'].flatMap(answer => (survey?.[answer] ?? []).map(id => [id, answer])));
  const listed = new Set(nodes.map(node => node.id));
  const unlisted = [...unanswered.keys()].filter(id => !listed.has(id)).map(id => ({ id }));
  return [...nodes, ...unlisted].map(node => ({
    ...routerOf(node),
    answer: node.properties?.answer ?? unanswered.get(node.id) ?? 'answered',
    problems: node.properties?.problems ?? [],
    uptime: node.properties?.uptime_seconds,
  }));
}

/** A survey need not list all prefixes, and says little of a router that did not answer. */
function completed(router, known = routerOf(router)) {
  const destinations = new Set(known.prefixes.map(destinationOf));
  return {
    ...router,
    prefixes: [...known.prefixes, ...router.prefixes.filter(prefix => !destinations.has(destinationOf(prefix)))],
    gateway: router.gateway || known.gateway,
    name: router.name || known.name,
    location: router.location ?? known.location,
  };
}

function nearestRouters(self, routers, links) {
  const ends = d3.group(links.flatMap(({ source, target }) => [[source, target], [target, source]]), ([from]) => from);
  const nearest = new Set([self]);
  for (const id of nearest) ends.get(id)?.forEach(([, to]) => nearest.add(to));
  routers.forEach(router => nearest.add(router.id));
  const kept = new Set([...nearest].slice(0, MAX_SURVEYED.routers));
  return routers.filter(router => kept.has(router.id));
}

/** Of parallel links, only the cheapest carries traffic. */
function addSurveyedLinks(graph, links) {
  const cheapest = all => d3.least(all, link => link.cost ?? Infinity);
  const directed = d3.rollup(links, cheapest, link => directionKey(link.source, link.target));
  const deliveries = figures => [figures?.delivery_forward, figures?.state === 'send_only' ? null : figures?.delivery_reverse];
  for (const [key, link] of directed) {
    const { source, target, cost, properties } = link;
    const back = directionKey(target, source);
    graph.directions.add(key);
    if (!hasAnswered(graph, target)) graph.directions.add(back);
    if (isPreferred(graph, source, target, cost)) {
      const bothWays = [properties, directed.get(back)?.properties].flatMap(deliveries);
      putLink(graph, source, target, { cost, presumed: properties?.state === 'presumed', ...figuresOf(properties, ...bothWays) });
    }
  }
}
