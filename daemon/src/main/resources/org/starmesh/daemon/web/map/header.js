'use strict';
// The page's header: the node's state, and how complete and how fresh the map is.

function showHeader(status, graph) {
  const name = graph.self === null ? '' : shortName(graph, graph.self);
  document.title = `${name || 'waiting'} · starmesh`;
  say('#self', name);
  say('#summary', [
    graph.self !== null && !name.includes(graph.self) && graph.self,
    `mode ${status.mode}`,
    count([...graph.routers.values()].filter(router => !isGone(router)).length, 'router'),
    count([...graph.links.values()].filter(isWorking).length, 'link'),
    count(status.routes, 'route'),
    `up ${duration(status.uptime_seconds)}`,
  ].filter(Boolean).join(' · '));
  say('#partial', graph.whole ? 'The whole mesh.' : `${graph.mode.name} knows only part of the topology.`);
  say('#scope', graph.whole ? 'Each router that answered has given its own links.' : graph.mode.scope);
  const left = [['router', 'routers'], ['link', 'links'], ['prefix', 'prefixes']]
    .filter(([, plural]) => graph.omitted[plural] > 0)
    .map(([noun, plural]) => count(graph.omitted[plural], noun, plural));
  const command = graph.whole ? 'starmesh topology --whole' : 'starmesh topology';
  say('#omitted', left.length === 0 ? '' : `Too much to show: the map leaves out ${left.join(', ')}. “${command}” lists all.`);
  say('#legend-tree', graph.mode.tree ?? 'Source tree');
  d3.select('#legend-beyond').property('hidden', graph.whole || graph.mode.unlisted !== 'beyond');
  d3.selectAll('#legend .whole').property('hidden', !graph.whole);
  d3.selectAll('#legend .local').property('hidden', graph.whole);
}

/** @param {{shortened: boolean}} [geography] given if routers are placed by position */
function showPlacement(geography) {
  const far = geography?.shortened ? ' Far ones are drawn closer.' : '';
  say('#placement', geography ? `Placed by position where known, north up.${far}` : '');
}

function nodeTrouble(status) {
  if (status?.state === 'waiting') return 'The daemon is waiting for an interface that is up and has an address.';
  return status?.duplicate_id ? 'Two routers have one id, so the map may be wrong. Run “starmesh doctor”.' : '';
}

/** @param {string} fault why the data is stale, if it is @param {number} [receivedAt] */
function showFreshness(fault, receivedAt, status) {
  const hasData = receivedAt !== undefined;
  const asOf = hasData ? ` What is shown is from ${new Date(receivedAt).toLocaleTimeString()}.` : '';
  const alarm = fault ? `${fault}${asOf} Trying again.` : nodeTrouble(status);
  d3.select('body').classed('stale', Boolean(fault));
  write(d3.select('#alarm').property('hidden', !alarm), alarm);
  if (hasData) say('#freshness', fault ? `Stale for ${duration((Date.now() - receivedAt) / 1000)}` : 'Live');
}
