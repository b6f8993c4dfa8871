'use strict';
// Control traffic over time. The history is kept here, so that a daemon that nobody watches keeps none.

const HISTORY_MS = { least: 60_000, most: 600_000 };
/** A longer gap between two reports is left blank, since one mean rate would hide what happened in it. */
const LONGEST_INTERVAL_MS = 30_000;
const PLOT = { left: 38, right: 328, top: 8, bottom: 110 };
const DIRECTIONS = { sent: 1, received: -1 };

class TrafficPlot {
  #last;
  /** @type {{from: number, to: number, direction: string, hello: number, all: number}[]} in bytes */
  #intervals = [];
  #restarts = [];

  add(status, now) {
    const reading = { at: now, uptime: status.uptime_seconds, counters: status.counters };
    const last = this.#last ?? reading;
    const total = byType => d3.sum(Object.values(byType), each => each.bytes);
    const intervals = Object.keys(DIRECTIONS).map(direction => {
      const [before, after] = [last.counters[direction], reading.counters[direction]];
      return { from: last.at, to: now, direction, hello: after.hello.bytes - before.hello.bytes, all: total(after) - total(before) };
    });
    if (reading.uptime < last.uptime || intervals.some(each => each.hello < 0 || each.all < each.hello)) {
      this.#restarts.push(now - reading.uptime * 1000);
    } else if (now > last.at && now - last.at < LONGEST_INTERVAL_MS) {
      this.#intervals.push(...intervals);
    }
    this.#last = reading;
    this.#intervals = this.#intervals.filter(each => now - each.from <= HISTORY_MS.most);
    this.#restarts = this.#restarts.filter(at => now - at <= HISTORY_MS.most);
    this.#showMeans();
    this.#draw(now);
  }

  #showMeans() {
    const mean = direction => {
      const intervals = this.#intervals.filter(each => each.direction === direction);
      const rate = 1000 * d3.sum(intervals, each => each.all) / d3.sum(intervals, each => each.to - each.from);
      return intervals.length === 0 ? '…' : `${d3.format(rate < 100 ? '.1f' : ',.0f')(rate)} B/s`;
    };
    say('#sent-rate', `▲ Sent ${mean('sent')}`);
    say('#received-rate', `▼ Received ${mean('received')}`);
  }

  #draw(now) {
    const bars = this.#intervals.filter(each => each.all > 0).flatMap(each => {
      const rate = bytes => DIRECTIONS[each.direction] * 1000 * bytes / (each.to - each.from);
      return [
        { ...each, style: `${each.direction} hello`, ends: [0, rate(each.hello)] },
        { ...each, style: each.direction, ends: [rate(each.hello), rate(each.all)] },
      ];
    });
    const span = Math.ceil(Math.max(1, now - (this.#intervals[0]?.from ?? now)) / HISTORY_MS.least) * HISTORY_MS.least;
    const peak = Math.max(10, d3.max(bars, bar => Math.abs(bar.ends[1])) ?? 0);
    const x = d3.scaleLinear([-span, 0], [PLOT.left, PLOT.right]);
    const y = d3.scaleLinear([-peak, peak], [PLOT.bottom, PLOT.top]).nice(4);

    d3.select('#traffic-bars').selectAll('rect').data(bars).join('rect')
      .attr('class', bar => bar.style)
      .attr('x', bar => x(bar.from - now)).attr('width', bar => 0.9 * (x(bar.to) - x(bar.from)))
      .attr('y', bar => y(d3.max(bar.ends))).attr('height', bar => Math.abs(y(bar.ends[0]) - y(bar.ends[1])));
    d3.select('#traffic-restarts').selectAll('text').data(this.#restarts.filter(at => now - at < span)).join('text')
      .attr('x', at => x(at - now)).attr('y', PLOT.top + 4).attr('text-anchor', 'end').text('restart ▾');
    d3.select('#traffic-rates').attr('transform', `translate(${PLOT.left} 0)`)
      .call(d3.axisLeft(y).ticks(4).tickSize(PLOT.left - PLOT.right).tickFormat(rate => d3.format('~s')(Math.abs(rate))));
    d3.select('#traffic-times').attr('transform', `translate(0 ${PLOT.bottom + 3})`)
      .call(d3.axisBottom(x).tickValues([-span, -span / 2, 0]).tickSize(3).tickFormat(ms => (ms === 0 ? 'now' : `−${clock(-ms)}`)));
  }
}

function clock(ms) {
  return ms < 60_000 ? `${ms / 1000} s` : `${ms / 60_000} min`;
}
