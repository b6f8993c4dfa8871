'use strict';
// Turns the positions of routers into places on the map, with north at the top.

/** The widest empty strip, as a multiple of the radius that holds half of the positions. */
const MAX_GAP = 3;
/** Routers on one roof are drawn this far apart. */
const ELBOW_ROOM = 0.6 * HOP_LENGTH;

/** Longitudes are taken from the first router's, so that a mesh may straddle the 180th meridian. */
function projected(locations) {
  const narrowing = Math.cos(d3.median(locations, each => each.lat) * Math.PI / 180);
  return locations.map(({ lat, lng }) => ({ x: ((lng - locations[0].lng + 540) % 360 - 180) * narrowing, y: -lat }));
}

/** The radius of the smallest circle around one of the points that holds half of the distinct ones. */
function coreRadius(points) {
  const distinct = [...new Map(points.map(point => [`${point.x} ${point.y}`, point])).values()];
  const half = Math.max(1, Math.ceil(distinct.length / 2) - 1);
  return d3.min(distinct, p => d3.quickselect(distinct.map(q => Math.hypot(p.x - q.x, p.y - q.y)), half)[half]);
}

/**
 * One router far away, such as a tunnel's end in a data center, would shrink the rest to a dot. So wide empty strips are
 * narrowed, which keeps the order of routers from west to east and from north to south.
 */
function closedUp(points) {
  const widest = MAX_GAP * coreRadius(points);
  const stops = ['x', 'y'].map(axis => d3.sort(new Set(points.map(point => point[axis]))));
  const gaps = stops.map(along => d3.pairs(along, (low, high) => high - low));
  const [xs, ys] = stops.map((along, axis) => new Map(d3.zip(along, d3.cumsum([0, ...gaps[axis]], gap => Math.min(gap, widest)))));
  return { points: points.map(({ x, y }) => ({ x: xs.get(x), y: ys.get(y) })), shortened: gaps.flat().some(gap => gap > widest) };
}

function centerOf(points) {
  return { x: d3.mean(points, point => point.x), y: d3.mean(points, point => point.y) };
}

function offsets(points, center = centerOf(points)) {
  return points.map(({ x, y }) => ({ x: x - center.x, y: y - center.y }));
}

/**
 * Pins the routers that have a position, and turns a free layout of all routers so that the others start near them. The free
 * layout also sets the scale, so that a hop is about as long as on any other map.
 * @param {{x: number, y: number}[]} free
 * @param {Map<number, {lat: number, lng: number}>} locations by index, with at least two that differ
 */
async function anchored(free, locations) {
  const { points, shortened } = closedUp(projected([...locations.values()]));
  const located = [...locations.keys()].map(index => free[index]);
  const [from, to] = [offsets(located), offsets(points)];
  const spread = all => Math.sqrt(d3.sum(all, ({ x, y }) => x * x + y * y));
  const scale = spread(from) / spread(to);
  const pins = new Map(d3.zip([...locations.keys()], await parted(to.map(({ x, y }) => ({ x: x * scale, y: y * scale })))));
  const turn = bestTurn(from, to);
  const bodies = offsets(free, centerOf(located)).map((spot, index) => (pins.has(index) ? pinnedAt(pins.get(index)) : turn(spot)));
  return { bodies, shortened };
}

/** The rotation, mirrored or not, that takes the first points closest to the second. */
function bestTurn(from, to) {
  const fits = [1, -1].map(mirror => ({
    mirror,
    cos: d3.sum(from, (p, i) => p.x * to[i].x + mirror * p.y * to[i].y),
    sin: d3.sum(from, (p, i) => p.x * to[i].y - mirror * p.y * to[i].x),
  }));
  const best = d3.greatest(fits, fit => Math.hypot(fit.cos, fit.sin));
  const angle = Math.atan2(best.sin, best.cos);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return ({ x, y }) => ({ x: x * cos - best.mirror * y * sin, y: x * sin + best.mirror * y * cos });
}

/** Moves apart the routers that would cover each other, and leaves the rest where they are. */
function parted(points) {
  // Routers that start on the very same spot would end up in a row, with their links on top of each other.
  const nudged = ({ x, y }, i) => ({ x: x + Math.cos(2.4 * i), y: y + Math.sin(2.4 * i) });
  return cooled(d3.forceSimulation(points.map(nudged))
    .force('x', d3.forceX((_, i) => points[i].x))
    .force('y', d3.forceY((_, i) => points[i].y))
    .force('room', d3.forceCollide(ELBOW_ROOM / 2)));
}
