'use strict';
// Words and numbers. Whatever comes from the daemon enters the page as text; the page's policy forbids any other way.

/** Leaves text that has not changed alone, so that it can be selected and is not read aloud again. */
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

/** Of a value such as hello_timeout. */
function words(name) {
  return name.replaceAll('_', ' ');
}
