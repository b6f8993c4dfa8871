'use strict';
// Asks the daemon for reports, one at a time, while the page can be seen.

const POLL_MS = 2000;
const STALE_MS = 8000;
const PATIENCE_MS = 30_000;
const MAX_REFUSAL_LENGTH = 300;
const NOT_FROM_STARMESH = 'The answer is cut short, or is not from starmesh.';

const pause = ms => new Promise(resume => setTimeout(resume, ms));

async function untilVisible() {
  while (document.hidden) await new Promise(resume => document.addEventListener('visibilitychange', resume, { once: true }));
}

/** On failure, the message of the error is a sentence to show to the user. */
async function fetchJson(url) {
  const fail = sentence => () => Promise.reject(new Error(sentence));
  const response = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(fail('The daemon cannot be reached.'));
  if (!response.ok) throw new Error(await refusalIn(response));
  return response.json().catch(fail(NOT_FROM_STARMESH));
}

/** The daemon explains a 503 in plain text. Any other body is likely to be a proxy's page. */
async function refusalIn(response) {
  const isExplained = response.status === 503 && response.headers.get('Content-Type')?.startsWith('text/plain');
  const reason = isExplained ? (await response.text().catch(() => '')).trim().slice(0, MAX_REFUSAL_LENGTH).replace(/\.$/, '') : '';
  return `The daemon gives no data (HTTP ${response.status})${reason && `: ${reason}`}.`;
}

/** Polls for ever, and passes each report to show. @param {(report: object) => Promise<void>} show */
async function followDaemon(show) {
  const openedAt = Date.now();
  let [fault, receivedAt, status] = ['', undefined, undefined];
  // This uses Date.now(), because performance.now() stops while a laptop sleeps.
  const isLate = () => Date.now() - (receivedAt ?? openedAt) > STALE_MS;
  const judge = () => showFreshness(fault || (isLate() ? 'Waiting for the daemon to answer.' : ''), receivedAt, status);
  setInterval(() => document.hidden || judge(), 1000);
  for (;;) {
    await untilVisible();
    try {
      const report = await fetchJson('map.json');
      [receivedAt, status] = [Date.now(), report.status];
      await show(report).catch(bug => {
        console.error(bug);
        throw new Error('This page cannot show the daemon’s answer; reload it.');
      });
      fault = '';
    } catch (failure) {
      fault = failure.message;
    }
    judge();
    await pause(POLL_MS);
  }
}
