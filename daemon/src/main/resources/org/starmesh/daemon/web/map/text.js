'use strict';
// Formats words and numbers. The daemon's data enters the page only as text: its Content-Security-Policy forbids HTML.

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

function count(number, noun, plural = `${noun}s`) {
  return `${number.toLocaleString('en')} ${number === 1 ? noun : plural}`;
}

function duration(seconds) {
  if (seconds < 120) return `${Math.round(seconds)} s`;
  if (seconds < 2 * 3600) return `${Math.round(seconds / 60)} min`;
  return seconds < 2 * 86400 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86400)} days`;
}

/** Turns a name such as hello_timeout into words. */
function words(name) {
  return name.replaceAll('_', ' ');
}
