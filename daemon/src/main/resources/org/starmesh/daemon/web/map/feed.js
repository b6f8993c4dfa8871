'use strict';
// Asks the daemon for reports, one at a time, while the page can be seen.

const POLL_MS = 2000;
const STALE_MS = 8000;
const PATIENCE_MS = 30_000;

const pause = ms => new Promise(resume => setTimeout(resume, ms));

async function untilVisible() {
  while (document.hidden) await new Promise(resume => document.addEventListener('visibilitychange', resume, { once: true }));
}

/** On failure, the message of the error is a sentence to show to the user. */
async function fetchReport() {
  const fail = sentence => () => Promise.reject(new Error(sentence));
  const response = await fetch('map.json', { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(fail('The daemon cannot be reached.'));
  if (!response.ok) throw new Error(`The daemon gives no data (HTTP ${response.status}).`);
  return response.json().catch(fail('The answer is cut short, or is not from starmesh.'));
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
      const report = await fetchReport();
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
