'use strict';
// The search field and its list of matches.

const MAX_FOUND = 50;

class Search {
  #field = d3.select('#find');
  #graph;
  #listed = [];
  /** The match that Enter chooses is kept by its id, since the list is made anew with each report. */
  #activeId;
  #pick;

  constructor(pick) {
    this.#pick = pick;
    this.#field.on('input', () => this.#activate(undefined)).on('keydown', event => this.#press(event));
  }

  show(graph) {
    this.#graph = graph;
    const query = this.#field.property('value').trim();
    const found = findRouters(graph, query);
    this.#listed = found.slice(0, MAX_FOUND);
    const active = this.#listed[this.#activeIndex];
    const options = d3.select('#matches').selectAll('button').data(this.#listed, match => match.id)
      .join(enter => enter.append('button').attr('role', 'option').attr('tabindex', -1))
      .attr('id', (_, index) => `match-${index}`)
      .attr('data-router', match => match.id)
      .attr('aria-selected', match => match === active)
      .on('click', (_, match) => this.#choose(match));
    write(options, match => this.#describe(match));
    const more = found.length > MAX_FOUND ? `and ${found.length - MAX_FOUND} more` : '';
    say('#found-note', found.length === 0 ? 'Nothing on the map matches.' : more);
    d3.select('#found').property('hidden', query === '');
    this.#field.attr('aria-expanded', Boolean(active)).attr('aria-activedescendant', active ? `match-${this.#activeIndex}` : null);
  }

  get #activeIndex() {
    return Math.max(0, this.#listed.findIndex(match => match.id === this.#activeId));
  }

  #describe({ id, prefix }) {
    const name = shortName(this.#graph, id);
    if (prefix) return `${name} has ${prefix}`;
    return [name, !name.includes(id) && id, this.#graph.routers.get(id).gateway && 'gateway'].filter(Boolean).join(' · ');
  }

  #activate(id) {
    this.#activeId = id;
    if (this.#graph) this.show(this.#graph);
    d3.select('#matches [aria-selected=true]').node()?.scrollIntoView({ block: 'nearest' });
  }

  #clear() {
    this.#field.property('value', '');
    this.#activate(undefined);
  }

  #choose({ id }) {
    this.#clear();
    d3.select('#map').node().focus({ preventScroll: true });
    this.#pick(id);
  }

  #press(event) {
    // An input method uses the same keys while it composes a word.
    if (event.isComposing) return;
    if (event.key === 'Escape') this.#clear();
    if (this.#listed.length === 0) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      this.#activate(this.#listed.at((this.#activeIndex + step) % this.#listed.length).id);
    }
    if (event.key === 'Enter') this.#choose(this.#listed[this.#activeIndex]);
  }
}
