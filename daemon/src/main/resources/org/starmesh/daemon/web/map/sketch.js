'use strict';
// A first guess at the layout, from hop counts. Forces alone leave a mesh folded over itself.

const MAX_LANDMARKS = 40;

/** @param {number[][]} adjacent @returns {number[]} the hop count to each router, where an unreachable router counts as 2 */
function hopsFrom(start, adjacent) {
  const hops = adjacent.map(() => undefined);
  hops[start] = 0;
  const queue = [start];
  for (const at of queue) {
    for (const next of adjacent[at]) {
      if (hops[next] === undefined) {
        hops[next] = hops[at] + 1;
        queue.push(next);
      }
    }
  }
  return hops.map(each => each ?? 2);
}

/** Picks the landmarks: routers that are each as far as possible from those picked before. Each has its hop counts to all routers. */
function landmarksOf(adjacent) {
  const landmarks = [];
  let toNearest = adjacent.map(() => Infinity);
  while (landmarks.length < Math.min(MAX_LANDMARKS, adjacent.length)) {
    const index = d3.maxIndex(toNearest);
    const hops = hopsFrom(index, adjacent);
    landmarks.push({ index, hops });
    toNearest = toNearest.map((each, other) => Math.min(each, hops[other]));
  }
  return landmarks;
}

/** The first two principal components of the landmarks' hop counts, by power iteration. Each gives every router one coordinate. */
function principalAxes(landmarks) {
  const rows = landmarks.map(({ hops }) => {
    const mean = d3.mean(hops);
    return hops.map(each => each - mean);
  });
  const dot = (u, v) => d3.sum(u, (each, i) => each * v[i]);
  const random = d3.randomLcg(0.5);
  const axes = [];
  while (axes.length < 2) {
    let axis = rows[0].map(() => random() - 0.5);
    for (let round = 0; round < 20; round++) {
      const weights = rows.map(row => dot(row, axis));
      axis = axis.map((_, i) => d3.sum(rows, (row, r) => row[i] * weights[r]));
      const overlap = axes.length === 0 ? 0 : dot(axis, axes[0]);
      axis = axis.map((each, i) => each - overlap * (axes[0]?.[i] ?? 0));
      const length = Math.sqrt(dot(axis, axis)) || 1;
      axis = axis.map(each => each / length);
    }
    axes.push(axis);
  }
  const span = d3.max(landmarks, ({ hops }) => d3.max(hops));
  return axes.map(axis => {
    const scale = span / (d3.max(axis) - d3.min(axis) || 1);
    return axis.map(each => each * scale);
  });
}
