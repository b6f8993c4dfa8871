'use strict';
// The table of this node's own links.

const MAX_NEIGHBORS_LISTED = 100;

function neighborState(link) {
  return words(link.state) + (link.in_use && link.cost !== null ? ', in use' : '');
}

function neighborDetail(link) {
  return [
    link.interface,
    link.state === 'down' && words(link.last_down_reason ?? ''),
    link.signal_dbm !== null && `${link.signal_dbm} dBm`,
    link.tx_bits_per_second !== null && `sends at ${megabits(link.tx_bits_per_second)}`,
    link.speed_source !== null && `${megabits(link.speed_bits_per_second)} (${link.speed_source})`,
    link.round_trip_ms !== null && `${link.round_trip_ms}\u00a0ms`,
  ].filter(Boolean).join(' · ');
}

function showNeighbors(graph, neighbors, pick) {
  const figure = share => (share === null ? '–' : Math.round(100 * share));
  // If there are too many to list, the links that are up are listed first.
  const kept = new Set(d3.sort(neighbors, link => link.cost === null).slice(0, MAX_NEIGHBORS_LISTED));
  const rows = d3.select('#neighbors').selectAll('tr')
    .data(neighbors.filter(link => kept.has(link)), link => `${link.address} ${link.interface}`)
    .join(enter => enter.append('tr').call(row => {
      row.append('td').append('button');
      row.append('td').call(cell => ['span', 'small'].forEach(part => cell.append(part)));
      row.append('td');
      row.append('td');
    }));
  write(rows.select('button'), link => shortName(graph, link.router_id))
    .attr('data-router', link => link.router_id).attr('title', link => link.router_id)
    .on('click', (_, link) => pick(link.router_id));
  write(rows.select('span'), neighborState).classed('lost', link => link.cost === null);
  write(rows.select('small'), neighborDetail);
  write(rows.select('td:nth-child(3)'), link => `${link.cost ?? '–'}`);
  const deliveries = link => `${figure(link.delivery_in)} / ${figure(link.delivery_out)}%`;
  write(rows.select('td:nth-child(4)'), link => (link.state === 'down' ? '–' : deliveries(link)))
    .attr('class', link => (link.state === 'down' ? null : quality(neighborFigures(link).loss)));
  const unlisted = neighbors.length > kept.size ? `and ${neighbors.length - kept.size} more` : '';
  say('#neighbors-note', neighbors.length === 0 ? 'No neighbor has been heard.' : unlisted);
}
