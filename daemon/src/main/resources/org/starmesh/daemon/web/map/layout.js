'use strict';
// Decides where routers are drawn. A router keeps its place, so that the map holds still, and new routers are fitted around the others.

const MAX_PLACES_KEPT = 5000;

/** The routers' positions as text. A single position says nothing about the layout, and counts as none. */
function positionsIn(graph) {
  const located = [...graph.routers.values()].filter(router => router.location);
  const positions = new Map(located.map(({ id, location }) => [id, `${location.lat} ${(location.lng + 360) % 360}`]));
  return new Set(positions.values()).size > 1 ? positions : new Map();
}

class Layout {
  /** @type {Map<string, {x: number, y: number}>} includes routers that have gone, so that they return to the same place */
  places = new Map();
  /** @type {{shortened: boolean} | undefined} set while routers are placed by position */
  geography;
  /** The position that each router had at the last whole layout. */
  #positions = new Map();
  #placedTogether = 0;
  #placedSince = 0;

  /** Gives every router a place. Resolves to true if the whole map was laid out anew. */
  async update(graph, { afresh, aspect }) {
    const newcomers = [...graph.routers.keys()].filter(id => !this.places.has(id)).length;
    const positions = positionsIn(graph);
    const hasMoved = [...positions].some(([id, position]) => this.#positions.get(id) !== position);
    if (graph.routers.size === 0 || (newcomers === 0 && !afresh && !hasMoved)) return false;
    this.#placedSince += newcomers;
    // Start over once more routers have been added since the last whole layout than were in it.
    const whole = afresh || hasMoved || this.#placedSince > this.#placedTogether;
    const ids = [...graph.routers.keys()].sort();
    const indexOf = new Map(ids.map((id, index) => [id, index]));
    const adjacent = ids.map(() => []);
    for (const { a, b } of graph.links.values()) {
      adjacent[indexOf.get(a)].push(indexOf.get(b));
      adjacent[indexOf.get(b)].push(indexOf.get(a));
    }
    const links = adjacent.flatMap((targets, source) => targets.filter(each => each > source).map(target => [source, target]));
    const landmarks = landmarksOf(adjacent);
    let spots = whole
      ? await untangled(links, landmarks, aspect)
      : await settled(this.#pinned(ids, adjacent), links, landmarks);
    if (whole) [this.#placedTogether, this.#placedSince, this.#positions, this.geography] = [ids.length, 0, positions, undefined];
    if (whole && positions.size > 0) {
      const locations = new Map([...positions.keys()].map(id => [indexOf.get(id), graph.routers.get(id).location]));
      const { bodies, shortened } = await anchored(spots, locations);
      spots = await settled(bodies, links, landmarks);
      this.geography = { shortened };
    }
    const kept = whole || this.places.size > MAX_PLACES_KEPT ? [] : this.places;
    this.places = new Map([...kept, ...d3.zip(ids, spots)]);
    return whole;
  }

  /** The starting positions: a router that has a place is pinned to it, and a new one starts beside a router that it is linked to. */
  #pinned(ids, adjacent) {
    const bodies = ids.map(id => this.places.get(id)).map(place => (place ? pinnedAt(place) : {}));
    const queue = d3.range(ids.length).filter(i => this.places.has(ids[i]));
    for (const at of queue) {
      for (const next of adjacent[at].filter(i => bodies[i].x === undefined)) {
        bodies[next] = { x: bodies[at].x + Math.cos(next) * HOP_LENGTH / 2, y: bodies[at].y + Math.sin(next) * HOP_LENGTH / 2 };
        queue.push(next);
      }
    }
    return bodies;
  }
}
