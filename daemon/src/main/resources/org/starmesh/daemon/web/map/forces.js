'use strict';
// Runs d3-force in short slices, so that the browser stays responsive. Here a router is an index, and a link is a pair of indexes.

const HOP_LENGTH = 60;
const COOLED = 0.005;
const SLICE_MS = 25;
const MAX_TRIES = 8;
const MAX_STRETCH = 1.5;

/** Runs the forces until they settle. Links are springs. Weak struts hold each router at its distance from the landmarks (see sketch.js). */
function settled(bodies, links, landmarks) {
  const springs = links.map(([source, target]) => ({ source, target }));
  const struts = landmarks.flatMap(({ index, hops }) =>
    hops.map((each, target) => ({ source: index, target, hops: each })).filter(strut => strut.hops > 1));
  return cooled(d3.forceSimulation(bodies)
    .force('springs', d3.forceLink(springs).distance(0.8 * HOP_LENGTH).iterations(2))
    .force('struts', d3.forceLink(struts).distance(strut => strut.hops * HOP_LENGTH).strength(strut => 0.5 / strut.hops))
    .force('charge', d3.forceManyBody().strength(-120).distanceMax(4 * HOP_LENGTH))
    .force('room', d3.forceCollide(HOP_LENGTH / 3)));
}

function pinnedAt({ x, y }) {
  return { x, y, fx: x, fy: y };
}

async function cooled(simulation) {
  simulation.stop().alphaDecay(0.035);
  while (simulation.alpha() > COOLED) {
    const pauseAt = performance.now() + SLICE_MS;
    while (simulation.alpha() > COOLED && performance.now() < pauseAt) simulation.tick();
    await new Promise(resume => setTimeout(resume));
  }
  return simulation.nodes().map(({ x, y }) => ({ x, y }));
}

/** Tries a few layouts, fewer for a large mesh, and stretches the one with the fewest crossings toward the aspect (width / height). */
async function untangled(links, landmarks, aspect) {
  const axes = principalAxes(landmarks);
  const [across, down] = aspect < 1 ? axes.reverse() : axes;
  const random = d3.randomLcg(0.5);
  const tries = [];
  do {
    const shaken = hops => (hops + (random() - 0.5) * (0.2 + tries.length / 2)) * HOP_LENGTH;
    tries.push(await settled(across.map((x, i) => ({ x: shaken(x), y: shaken(down[i]) })), links, landmarks));
  } while (tries.length < Math.min(MAX_TRIES, Math.floor(1000 / links.length)));
  return stretched(tries.length === 1 ? tries[0] : d3.least(tries, spots => crossings(spots, links)), aspect);
}

function crossings(spots, links) {
  const side = (p, q, r) => Math.sign((q.x - p.x) * (r.y - p.y) - (q.y - p.y) * (r.x - p.x));
  const parts = ([p, q], [r, s]) => side(p, q, r) * side(p, q, s) < 0;
  const lines = links.map(ends => ends.map(end => spots[end]));
  return d3.sum(lines, (line, i) => lines.slice(0, i).filter(other => parts(line, other) && parts(other, line)).length);
}

function stretched(spots, aspect) {
  const span = axis => HOP_LENGTH + d3.max(spots, spot => spot[axis]) - d3.min(spots, spot => spot[axis]);
  const stretch = Math.max(1 / MAX_STRETCH, Math.min(MAX_STRETCH, aspect * span('y') / span('x')));
  return spots.map(({ x, y }) => ({ x: x * Math.sqrt(stretch), y: y / Math.sqrt(stretch) }));
}
