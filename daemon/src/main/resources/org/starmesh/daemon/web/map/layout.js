'use strict';
// Where routers are drawn. One that has a place keeps it, so the map is still; newcomers find room around the others.

const MAX_PLACES_KEPT = 5000;

class Layout {
  /** @type {Map<string, {x: number, y: number}>} also of routers that have gone, for when they return */
  places = new Map();
  #placedTogether = 0;
  #placedSince = 0;

  /** Gives every router a place. Resolves to whether those that had one were moved. */
  async update(graph, { afresh, aspect }) {
    const newcomers = [...graph.routers.keys()].filter(id => !this.places.has(id)).length;
    if (graph.routers.size === 0 || (newcomers === 0 && !afresh)) return false;
    this.#placedSince += newcomers;
    // Once most routers came late, the first layout is no longer worth keeping.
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

  /** Those with a place are fixed there, and newcomers start beside a router that they are linked to. */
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
