'use strict';
// Which names fit on the screen, and on which side of their routers.

const LABEL_HEIGHT = 14;
const RULER = document.createElement('canvas').getContext('2d');
const SIDES = [[0, 1], [0, -1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]];

/**
 * @typedef {{x: number, y: number, halfWidth: number, halfHeight: number}} Box x and y are its center
 * @typedef {{text: string, x: number, y: number, radius: number, strong: boolean, linked: Spot[]}} Spot
 */

function overlap(p, q) {
  return Math.abs(p.x - q.x) < p.halfWidth + q.halfWidth && Math.abs(p.y - q.y) < p.halfHeight + q.halfHeight;
}

/** Letters differ too much in width to be counted. The font is that of .label in graph.css. */
function widthOf({ text, strong }) {
  RULER.font = `${strong ? 700 : 400} 12px system-ui, sans-serif`;
  return RULER.measureText(text).width;
}

/** @returns {Box[]} the possible places for a label, ordered by how few of the router's own links cross them */
function boxesAround(spot) {
  const [halfWidth, halfHeight] = [widthOf(spot) / 2 + 2, LABEL_HEIGHT / 2];
  const boxes = SIDES.map(([right, down]) => {
    const gap = right && down ? 0.7 * spot.radius + 1 : spot.radius + 3;
    return { x: spot.x + right * (gap + halfWidth), y: spot.y + down * (gap + halfHeight), halfWidth, halfHeight };
  });
  const crosses = (box, end) => d3.range(0.05, 0.8, 0.05).some(part =>
    overlap(box, { x: spot.x + part * (end.x - spot.x), y: spot.y + part * (end.y - spot.y), halfWidth: 3, halfHeight: 3 }));
  return d3.sort(boxes, box => spot.linked.filter(end => crosses(box, end)).length);
}

/**
 * @param {Spot[]} wanted the most important first
 * @param {Box[]} obstacles
 * @returns {Spot[]} the spots whose label fits, with x and y set to the label's center
 */
function placeLabels(wanted, obstacles, { width, height }) {
  const taken = [...obstacles];
  const placed = [];
  for (const spot of wanted) {
    const boxes = boxesAround(spot).filter(({ x, y, halfWidth, halfHeight }) =>
      x > halfWidth && x < width - halfWidth && y > halfHeight && y < height - halfHeight);
    const box = boxes.find(each => !taken.some(other => overlap(each, other)))
      ?? (spot.strong ? d3.least(boxes, each => taken.filter(other => overlap(each, other)).length) : undefined);
    if (box) {
      taken.push(box);
      placed.push({ ...spot, x: box.x, y: box.y });
    }
  }
  return placed;
}
