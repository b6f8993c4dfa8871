'use strict';
// The page's header: the node's state, and how complete and how fresh the map is.

/** Call it before keepLosses, so that what has gone is not counted. */
function showHeader({ status, omitted }, graph) {
  const links = [...graph.links.values()].filter(link => !link.beyond);
  document.title = `${graph.self ?? 'waiting'} · starmesh`;
  say('#self', graph.self ?? '');
  say('#summary', [
    `mode ${status.mode}`,
    count(graph.routers.size, 'router'),
    count(links.length, 'link'),
    count(status.routes, 'route'),
    `up ${duration(status.uptime_seconds)}`,
  ].join(' · '));
  say('#partial', `${graph.mode.name} knows only part of the topology.`);
  say('#scope', graph.mode.scope);
  const left = [['router', 'routers'], ['link', 'links'], ['prefix', 'prefixes']]
    .filter(([, plural]) => omitted[plural] > 0)
    .map(([noun, plural]) => count(omitted[plural], noun, plural));
  say('#omitted', left.length === 0 ? '' : `Too much to show: the map leaves out ${left.join(', ')}. “starmesh topology” lists all.`);
  say('#legend-tree', graph.mode.tree ?? 'Source tree');
  d3.select('#legend-beyond').property('hidden', graph.mode.unlisted !== 'beyond');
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
