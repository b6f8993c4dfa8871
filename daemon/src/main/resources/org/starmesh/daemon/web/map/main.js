'use strict';
// Holds the current graph and selection, and passes them to the views.

const layout = new Layout();
const drawing = new Drawing();
const viewport = new Viewport(drawing, select);
const traffic = new TrafficPlot();

/** @type {{graph: Graph, at: number} | undefined} */
let shown;
/** The selected router is also in the URL's fragment, so that it survives a reload and can be linked to. */
const routerInAddress = () => location.hash.slice(1) || null;
let selected = routerInAddress();
let arranging = Promise.resolve();

function select(id) {
  selected = id;
  history.replaceState(null, '', id === null ? location.pathname + location.search : `#${id}`);
  if (shown) {
    showSelection();
    viewport.redraw();
  }
}

function selectAndReveal(id) {
  select(id);
  if (shown) viewport.reveal([id, ...pathTo(shown.graph, id)]);
}

function showSelection() {
  const path = pathTo(shown.graph, selected);
  drawing.show(shown.graph, selected, path);
  showPath(shown.graph, selected, path, selectAndReveal);
  showSearch(shown.graph, selectAndReveal);
}

/** Shows the next graph, or without one lays out the current graph afresh. Layouts are slow, so calls run one after another. */
function arrange(next) {
  const turn = arranging.then(async () => {
    const { graph } = next ?? shown;
    const { width, height } = viewport.size;
    const rearranged = await layout.update(graph, { afresh: !next, aspect: width / height || 1 });
    shown = next ?? shown;
    showSelection();
    viewport.show(new Map([...graph.routers.keys()].map(id => [id, layout.places.get(id)])), rearranged);
  });
  arranging = turn.catch(() => {});
  return turn;
}

function selectNext(step) {
  const ids = [...shown.graph.routers.keys()];
  const next = ids.includes(selected) ? ids.indexOf(selected) + step : Math.min(0, step);
  if (ids.length > 0) selectAndReveal(ids.at(next % ids.length));
}

d3.select(window).on('hashchange', () => selectAndReveal(routerInAddress()));
d3.select('#tidy').on('click', () => shown && arrange());
d3.select('#map').on('keydown.select', event => {
  const action = { n: () => selectNext(1), p: () => selectNext(-1), escape: () => select(null) }[event.key.toLowerCase()];
  if (shown && !event.ctrlKey && !event.metaKey && !event.altKey) action?.();
});

followDaemon(async report => {
  const now = Date.now();
  const graph = graphOf(report);
  showHeader(report, graph);
  // If the previous report is old, the time of a loss is unknown, so none is marked.
  if (shown?.graph.self === graph.self && now - shown.at < GONE_SHOWN_MS) keepLosses(graph, shown.graph, report, now);
  showNeighbors(report.neighbors, selectAndReveal);
  traffic.add(report.status, now);
  listLosses(graph, now);
  await arrange({ graph, at: now });
});
