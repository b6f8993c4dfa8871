'use strict';
// Which part of the layout is on the screen: panning and zooming by mouse, finger and key.

const MARGIN = { x: 36, y: 64 };
const FINGER_REACH = 24;
const MAX_FITTED_SCALE = 2.4;
const GLIDE_MS = matchMedia('(prefers-reduced-motion: reduce)').matches ? 0 : 500;

class Viewport {
  #svg = d3.select('#map');
  #zoom = d3.zoom().scaleExtent([0.01, 6]).clickDistance(5);
  #places = new Map();
  /** The animation to a new layout: each router's starting pixel, and the progress from 0 to 1. */
  #glide = { from: new Map(), progress: 1 };
  /** Until the user pans or zooms, the whole map is kept in view. */
  #steered = false;
  #drawing;

  /** @param {Drawing} drawing @param {(id: ?string) => void} pick */
  constructor(drawing, pick) {
    this.#drawing = drawing;
    this.#zoom.on('zoom', event => {
      this.#steered ||= Boolean(event.sourceEvent);
      this.redraw();
    });
    this.#svg.call(this.#zoom)
      .on('click', event => pick(this.#routerAt(d3.pointer(event))))
      .on('keydown', event => this.#press(event));
    d3.select('#zoom-in').on('click', () => this.#steer('scaleBy', 1.5));
    d3.select('#zoom-out').on('click', () => this.#steer('scaleBy', 1 / 1.5));
    d3.select('#fit').on('click', () => this.fit());
    new ResizeObserver(() => (this.#steered ? this.redraw() : this.fit(0))).observe(d3.select('#stage').node());
  }

  get size() {
    const { width, height } = this.#svg.node().getBoundingClientRect();
    return { width, height };
  }

  /** @param {boolean} rearranged whether routers that were on the map have new places */
  show(places, rearranged) {
    const from = new Map([...this.#places.keys()].map(id => [id, this.#pixelOf(id)]));
    this.#places = places;
    if (rearranged) {
      this.#glide = { from, progress: 0 };
      this.fit(0);
      d3.select('#stage').transition().duration(GLIDE_MS).tween('glide', () => progress => {
        this.#glide.progress = progress;
        this.redraw();
      });
    } else if (!this.#steered && [...places.keys()].some(id => !from.has(id) && !this.#isInSight(id))) {
      this.fit();
    }
    this.redraw();
  }

  redraw() {
    this.#drawing.move({ ...this.size, hop: this.#hop, pixelOf: id => this.#pixelOf(id) });
  }

  fit(millis = GLIDE_MS) {
    this.#steered = false;
    this.#frame([...this.#places.values()], millis);
  }

  /** Pans and zooms to these routers, unless they are already in view and far enough apart to show their names. */
  reveal(ids) {
    const known = ids.filter(id => this.#places.has(id));
    if (known.some(id => this.#hop < ROOMY_HOP || !this.#isInSight(id))) {
      this.#steered = true;
      this.#frame(known.map(id => this.#places.get(id)), GLIDE_MS);
    }
  }

  get #hop() {
    return d3.zoomTransform(this.#svg.node()).k * HOP_LENGTH;
  }

  #frame(places, millis) {
    if (places.length === 0) return;
    const { width, height } = this.size;
    const [left, right] = d3.extent(places, place => place.x);
    const [top, bottom] = d3.extent(places, place => place.y);
    const scale = Math.min(MAX_FITTED_SCALE,
      Math.max(1, width - 2 * MARGIN.x) / (right - left), Math.max(1, height - 2 * MARGIN.y) / (bottom - top));
    const framed = d3.zoomIdentity.translate(width / 2, height / 2).scale(scale).translate(-(left + right) / 2, -(top + bottom) / 2);
    this.#zoom.transform(millis === 0 ? this.#svg : this.#svg.transition().duration(millis), framed);
  }

  #steer(move, ...amounts) {
    this.#steered = true;
    this.#zoom[move](this.#svg, ...amounts);
  }

  #press(event) {
    const step = 60 / d3.zoomTransform(this.#svg.node()).k;
    const pan = (x, y) => () => this.#steer('translateBy', x, y);
    const scale = factor => () => this.#steer('scaleBy', factor);
    const action = {
      ArrowLeft: pan(step, 0), ArrowRight: pan(-step, 0), ArrowUp: pan(0, step), ArrowDown: pan(0, -step),
      '+': scale(1.5), '=': scale(1.5), '-': scale(1 / 1.5), 0: () => this.fit(),
    }[event.key];
    if (action && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      action();
    }
  }

  #pixelOf(id) {
    const { x, y } = this.#places.get(id);
    const pixel = d3.zoomTransform(this.#svg.node()).apply([x, y]);
    const from = this.#glide.progress < 1 && this.#glide.from.get(id);
    return from ? d3.interpolateArray(from, pixel)(this.#glide.progress) : pixel;
  }

  #isInSight(id) {
    const [[x, y], { width, height }] = [this.#pixelOf(id), this.size];
    return Math.min(x, width - x) >= MARGIN.x / 2 && Math.min(y, height - y) >= MARGIN.y / 2;
  }

  #routerAt([x, y]) {
    const distance = id => Math.hypot(this.#pixelOf(id)[0] - x, this.#pixelOf(id)[1] - y);
    return d3.least([...this.#places.keys()].filter(id => distance(id) < FINGER_REACH), distance) ?? null;
  }
}
