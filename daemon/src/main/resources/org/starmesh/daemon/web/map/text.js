'use strict';
// Writes words and numbers. The daemon's data enters the page only as text: its Content-Security-Policy forbids HTML.

/** Leaves text that has not changed alone, so that the user's selection survives and a screen reader does not repeat it. */
function write(selection, text) {
  return selection.each(function (datum) {
    const wanted = typeof text === 'function' ? text(datum) : text;
    if (this.textContent !== wanted) this.textContent = wanted;
  });
}

function say(selector, text) {
  write(d3.select(selector), text);
}

/**
 * Fills a list with rows that each select a router.
 * @param {{key: string, id: string, name: string, text: string, detail?: string, style?: string}[]} rows
 */
function showRows(selector, rows, pick) {
  const items = d3.select(selector).selectAll('li').data(rows, row => row.key)
    .join(enter => enter.append('li').call(item => ['button', 'span', 'small'].forEach(part => item.append(part))));
  write(items.select('button'), row => row.name).attr('data-router', row => row.id).on('click', (_, row) => pick(row.id));
  write(items.select('span'), row => row.text).attr('class', row => `note ${row.style ?? ''}`);
  write(items.select('small'), row => row.detail ?? '');
}

function count(number, noun, plural = `${noun}s`) {
  return `${number.toLocaleString('en')} ${number === 1 ? noun : plural}`;
}

function duration(seconds) {
  if (seconds < 120) return `${Math.round(seconds)} s`;
  if (seconds < 2 * 3600) return `${Math.round(seconds / 60)} min`;
  return seconds < 2 * 86400 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86400)} days`;
}

function percent(share) {
  return `${Math.round(100 * share)}%`;
}

function megabits(bitsPerSecond) {
  return `${d3.format('.3~r')(bitsPerSecond / 1e6)} Mb/s`;
}

/** Turns a name such as hello_timeout into words. */
function words(name) {
  return name.replaceAll('_', ' ');
}
