'use strict';
// Decides where routers are drawn. A router keeps its place, so that the map holds still, and new routers are fitted around the others.

const MAX_PLACES_KEPT = 5000;

class Layout {
  /** @type {Map<string, {x: number, y: number}>} includes routers that have gone, so that they return to the same place */
  places = new Map();
  #placedTogether = 0;
  #placedSince = 0;

  /** Gives every router a place. Resolves to true if the whole map was laid out anew. */
  async update(graph, { afresh, aspect }) {
    const newcomers = [...graph.routers.keys()].filter(id => !this.places.has(id)).length;
    if (graph.routers.size === 0 || (newcomers === 0 && !afresh)) return false;
    this.#placedSince += newcomers;
    // Start over once more routers have been added since the last whole layout than were in it.
    const whole = afresh || this.#placedSince > this.#placedTogether;
    const ids = [...graph.routers.keys()].sort();
    const indexOf = new Map(ids.map((id, index) => [id, index]));
    const adjacent = ids.map(() => []);
    for (const { a, b } of graph.links.values()) {
      adjacent[indexOf.get(a)].push(indexOf.get(b));
      adjacent[indexOf.get(b)].push(indexOf.get(a));
    }
    const links = adjacent.flatMap((targets, source) => targets.filter(each => each > source).map(target => [source, target]));
    const landmarks = landmarksOf(adjacent);
    const spots = whole
      ? await untangled(links, landmarks, aspect)
      : await settled(this.#pinned(ids, adjacent), links, landmarks);
    if (whole) [this.#placedTogether, this.#placedSince] = [ids.length, 0];
    const kept = whole || this.places.size > MAX_PLACES_KEPT ? [] : this.places;
    this.places = new Map([...kept, ...d3.zip(ids, spots)]);
    return whole;
  }

  /** The starting positions: a router that has a place is pinned to it, and a new one starts beside a router that it is linked to. */
  #pinned(ids, adjacent) {
    const bodies = ids.map(id => this.places.get(id)).map(place => (place ? { ...place, fx: place.x, fy: place.y } : {}));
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
