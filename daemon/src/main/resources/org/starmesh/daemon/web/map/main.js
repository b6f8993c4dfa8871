'use strict';
// Holds the current graph and selection, and passes them to the views.

const layout = new Layout();
const drawing = new Drawing();
const viewport = new Viewport(drawing, select);
const traffic = new TrafficPlot();
const search = new Search(selectAndReveal);
// Only the first survey is shown at once. Later ones wait for the next report, which tells whether the daemon has restarted.
const surveys = new Surveys(() => latest && !latestWhole && refresh());

/** The daemon's last report, with the graph that was made of it. @type {Sighting | undefined} */
let latest;
/** The last graph of the whole mesh. @type {Sighting | undefined} */
let latestWhole;
/** @type {Graph | undefined} */
let shown;
/** The id of the selected router. It is also in the URL's fragment, so that it survives a reload and can be linked to. */
let selected = null;
/** A fragment that is not known to be an id. It is looked up in each graph, since what it means may change. */
let sought = fragment();
let arranging = Promise.resolve();

function fragment() {
  const text = location.hash.slice(1);
  try {
    return decodeURIComponent(text) || null;
  } catch {
    return text;
  }
}

function select(id) {
  [selected, sought] = [id, null];
  history.replaceState(null, '', id === null ? location.pathname + location.search : `#${id}`);
  if (shown) {
    showSelection();
    viewport.redraw();
  }
}

function selectAndReveal(id) {
  select(id);
  reveal();
}

function reveal() {
  if (shown) viewport.reveal([selected, ...pathTo(shown, selected)]);
}

function showSelection() {
  const { id = sought, reason } = sought === null ? { id: selected, reason: '' } : resolveRouter(shown, sought);
  selected = id;
  if (shown.routers.has(sought)) sought = null;
  const steps = stepsOf(shown, pathTo(shown, selected));
  drawing.show(shown, selected, steps);
  showPath(shown, selected, steps, reason, selectAndReveal);
}

/** Layouts are slow, so calls run one after another. */
function arrange(graph, afresh) {
  const turn = arranging.then(async () => {
    const { width, height } = viewport.size;
    const rearranged = await layout.update(graph, { afresh, aspect: width / height || 1 });
    shown = graph;
    showSelection();
    search.show(graph);
    showPlacement(layout.geography);
    viewport.show(new Map([...graph.routers.keys()].map(id => [id, layout.places.get(id)])), rearranged);
  });
  arranging = turn.catch(() => {});
  return turn;
}

/** Shows the latest report, and in the whole view the latest survey. */
function refresh() {
  const { report } = latest;
  const now = Date.now();
  const before = latestWhole;
  latestWhole = undefined;
  if (surveys.wanted && surveys.last) {
    latestWhole = { report, at: surveys.takenAt, graph: wholeGraphOf(surveys.last, latest.graph, report) };
    keepLosses(latestWhole, before, now);
  }
  const { graph } = latestWhole ?? latest;
  nameRouters(graph, report);
  showHeader(report.status, graph);
  showNeighbors(graph, report.neighbors, selectAndReveal);
  showHealth(graph, selectAndReveal);
  listLosses(graph, now);
  // A layout that was made for part of the links would be tangled by all of them.
  return arrange(graph, graph.whole && !before);
}

function selectNext(step) {
  const ids = [...shown.routers.keys()];
  const next = ids.includes(selected) ? ids.indexOf(selected) + step : Math.min(0, step);
  if (ids.length > 0) selectAndReveal(ids.at(next % ids.length));
}

function chooseView(whole) {
  history.replaceState(null, '', `${location.pathname}${whole ? '?whole' : ''}${location.hash}`);
  d3.select('#view-local').attr('aria-pressed', !whole);
  d3.select('#view-whole').attr('aria-pressed', whole);
  surveys.want(whole);
  if (latest) refresh();
}

d3.select(window).on('hashchange', () => {
  [selected, sought] = [null, fragment()];
  if (shown) showSelection();
  viewport.redraw();
  reveal();
});
d3.select('#tidy').on('click', () => shown && arrange((latestWhole ?? latest).graph, true));
d3.select('#view-local').on('click', () => chooseView(false));
d3.select('#view-whole').on('click', () => chooseView(true));
d3.select('#map').on('keydown.select', event => {
  const action = { n: () => selectNext(1), p: () => selectNext(-1), escape: () => select(null) }[event.key.toLowerCase()];
  if (shown && !event.ctrlKey && !event.metaKey && !event.altKey) action?.();
});

if (new URLSearchParams(location.search).has('whole')) chooseView(true);
followDaemon(async report => {
  const now = Date.now();
  const next = { report, at: now, graph: graphOf(report) };
  if (latest && hasRestarted(next, latest)) {
    [latest, latestWhole] = [undefined, undefined];
    surveys.forget();
  }
  keepLosses(next, latest, now);
  latest = next;
  traffic.add(report.status, now);
  await refresh();
});
