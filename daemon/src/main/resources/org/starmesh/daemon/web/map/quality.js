'use strict';
// Judges links, and says in words what is known of one. Only loss is judged: a cost that is bad for a radio is normal for a tunnel.

const FAIR_LOSS = 0.1;
const POOR_LOSS = 0.25;
/** Fast links cost so little that one may well cost twice as much as another. */
const MIN_COSTLY = 16;

/** The loss of the worse direction, in whole percents so that the color agrees with the number shown. */
function lossOf(deliveries) {
  const least = d3.min(deliveries);
  return least === undefined ? undefined : Math.round(100 * (1 - least)) / 100;
}

function quality(loss) {
  if (loss >= POOR_LOSS) return 'poor';
  return loss >= FAIR_LOSS ? 'fair' : 'good';
}

/** The cost from which a link stands out from the others in this mesh. */
function costlyFrom(graph) {
  return Math.max(MIN_COSTLY, 2 * (d3.median([...graph.links.values()].filter(isWorking), link => link.cost) ?? 0));
}

/** A link of unknown loss is pointed out if it is costly, but not called bad. */
function linkStyle(link, costly) {
  if (isGone(link)) return link.failure ? 'lost' : 'unreported';
  if (link.beyond) return 'beyond';
  if (link.unused) return 'unused';
  return link.loss === undefined && link.cost >= costly ? 'costly' : quality(link.loss);
}

function describeLink(link) {
  if (isGone(link)) return link.failure ? `lost (${link.failure})` : 'no longer reported';
  if (link.beyond) return 'hops unknown';
  return [
    link.unused ? `unused (${words(link.unused)})` : `cost ${link.cost ?? 'unknown'}`,
    link.presumed && 'presumed',
    link.loss > 0 && `${percent(link.loss)} loss`,
  ].filter(Boolean).join(', ');
}

function linkDetail(link) {
  return [link.type, link.speed && megabits(link.speed), Number.isFinite(link.roundTrip) && `${link.roundTrip} ms`]
    .filter(Boolean).join(' · ');
}
