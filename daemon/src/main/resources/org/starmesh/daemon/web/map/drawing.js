'use strict';
// Draws the graph. Zooming moves routers apart but must not scale symbols or text, so everything is drawn in screen pixels.

/** When a hop is shorter than this many pixels, only the most important names and costs are written. */
const ROOMY_HOP = 40;
/** By style: how many pixels long a hop must be for a link off the selected path to show its loss or cost. */
const FIGURE_FROM_HOP = { poor: ROOMY_HOP, fair: ROOMY_HOP, costly: ROOMY_HOP, good: 150 };

/** @returns {Box} */
function boxOnMap(element) {
  const [map, { x, y, width, height }] = [d3.select('#map').node(), element].map(each => each.getBoundingClientRect());
  return { x: x - map.x + width / 2, y: y - map.y + height / 2, halfWidth: width / 2, halfHeight: height / 2 };
}

class Drawing {
  #graph;
  #selected;
  #steps = [];
  #onPath = new Set();
  #costly;

  /** Creates the SVG elements. They get their positions from move(). */
  show(graph, selected, steps) {
    [this.#graph, this.#selected, this.#costly] = [graph, selected, costlyFrom(graph)];
    this.#onPath = new Set(steps.flatMap(({ a, b }) => [a, b]));
    this.#steps = steps.filter(({ a, b }) => graph.routers.has(a) && graph.routers.has(b));
    const isOffPath = (thing, onPath) => steps.length > 0 && !onPath && !isGone(thing);
    d3.select('#route').selectAll('line').data(this.#steps).join('line')
      .attr('data-link', step => step.key)
      .classed('unknown', step => step.unknown)
      .classed('broken', step => step.broken);

    const links = d3.select('#links').selectAll('line').data(d3.sort(graph.links.values(), link => link.tree), link => link.key)
      .join(enter => enter.append('line').call(line => line.append('title')))
      .attr('class', link => `link ${linkStyle(link, this.#costly)}`)
      .classed('tree', link => link.tree)
      .classed('off-path', link => isOffPath(link, this.#steps.some(step => step.key === link.key)))
      .attr('data-link', link => link.key);
    write(links.select('title'), link =>
      [`${linkName(graph, link)}: ${describeLink(link)}`, isWorking(link) && linkDetail(link)].filter(Boolean).join(' · '));

    const nodes = d3.select('#nodes').selectAll('g').data(graph.routers.values(), router => router.id)
      .join(enter => enter.append('g').call(node => ['title', 'circle', 'path'].forEach(part => node.append(part))))
      .attr('class', 'node')
      .attr('data-router', router => router.id)
      .classed('self', router => router.id === graph.self)
      .classed('gateway', router => router.gateway)
      .classed('silent', router => router.answer === 'silent')
      .classed('declined', router => router.answer === 'declined')
      .classed('troubled', router => router.problems?.length > 0)
      .classed('gone', isGone)
      .classed('off-path', router => isOffPath(router, this.#onPath.has(router.id)))
      .classed('selected', router => router.id === selected);
    write(nodes.select('title'), router => [fullName(graph, router.id), describeRouter(graph, router)].filter(Boolean).join('\n'));
  }

  /** @param {{pixelOf: (id: string) => number[], hop: number, width: number, height: number}} view */
  move(view) {
    if (!this.#graph) return;
    const size = Math.max(0.3, Math.min(1, view.hop / ROOMY_HOP));
    const spots = new Map([...this.#graph.routers.values()].map(router => {
      const [x, y] = view.pixelOf(router.id);
      const strong = router.id === this.#graph.self || router.id === this.#selected;
      return [router.id, { ...router, x, y, strong, linked: [], radius: strong ? 7 + 5 * size : 6 * size }];
    }));
    for (const { a, b } of this.#graph.links.values()) {
      spots.get(a).linked.push(spots.get(b));
      spots.get(b).linked.push(spots.get(a));
    }
    d3.select('#map').style('--size', size).classed('crowded', view.hop < ROOMY_HOP)
      .selectAll('line')
      .attr('x1', ({ a }) => spots.get(a).x).attr('y1', ({ a }) => spots.get(a).y)
      .attr('x2', ({ b }) => spots.get(b).x).attr('y2', ({ b }) => spots.get(b).y);
    const nodes = d3.selectAll('#nodes g').attr('transform', ({ id }) => `translate(${spots.get(id).x} ${spots.get(id).y})`);
    nodes.select('circle').attr('r', ({ id }) => spots.get(id).radius);
    nodes.select('path').attr('d', router => this.#symbol(router, size));

    const inSight = ({ x, y }) => x > 0 && x < view.width && y > 0 && y < view.height;
    const marks = this.#marks(spots, view.hop).filter(inSight);
    write(d3.select('#marks').selectAll('text').data(marks).join('text'), mark => mark.text)
      .attr('class', mark => `mark ${mark.style}`).attr('x', mark => mark.x).attr('y', mark => mark.y);
    this.#label([...spots.values()].filter(inSight), marks, view);
  }

  #symbol(router, size) {
    if (router.id === this.#graph.self) return d3.symbol(d3.symbolStar, 100 + 130 * size)();
    return router.gateway ? d3.symbol(d3.symbolSquare, 80 + 90 * size)() : d3.symbol(d3.symbolCircle, 100 * size ** 2)();
  }

  /** The text in the middle of each link: its loss if that is high, or else its cost, or a sign that it has gone. */
  #marks(spots, hop) {
    const roomy = hop >= ROOMY_HOP;
    const onPath = new Set(this.#steps.map(step => step.key));
    const textOf = link => {
      if (isGone(link)) return link.failure ? '×' : roomy && '?';
      const isWritten = onPath.has(link.key) ? roomy : hop >= FIGURE_FROM_HOP[linkStyle(link, this.#costly)];
      return isWritten && (link.loss >= FAIR_LOSS ? percent(link.loss) : link.cost?.toString());
    };
    return [...this.#graph.links.values()].filter(textOf).map(link => {
      const [a, b] = [spots.get(link.a), spots.get(link.b)];
      const text = textOf(link);
      return { text, style: linkStyle(link, this.#costly), x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, radius: Math.max(7, 4 * text.length) };
    });
  }

  #label(spots, marks, view) {
    const ranks = [spot => spot.strong, conditionOf, spot => spot.gateway, spot => this.#onPath.has(spot.id), () => view.hop >= ROOMY_HOP];
    const rank = spot => ranks.findIndex(applies => applies(spot));
    const wanted = d3.sort(spots.filter(spot => rank(spot) >= 0), rank, spot => spot.id).map(spot =>
      ({ ...spot, text: [shortName(this.#graph, spot.id), conditionOf(spot)].filter(Boolean).join(': ') }));
    const obstacles = [...spots, ...marks].map(({ x, y, radius }) => ({ x, y, halfWidth: radius, halfHeight: radius }))
      .concat(d3.selectAll('#find, #tools').nodes().map(boxOnMap));
    const labels = d3.select('#labels').selectAll('text').data(placeLabels(wanted, obstacles, view)).join('text');
    write(labels, label => label.text)
      .attr('class', 'label').attr('data-router', label => label.id)
      .classed('strong', label => label.strong).classed('gone', isGone).classed('troubled', label => label.problems?.length > 0)
      .attr('x', label => label.x).attr('y', label => label.y);
  }
}
