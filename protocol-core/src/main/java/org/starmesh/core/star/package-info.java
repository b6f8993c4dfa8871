/**
 * Source-tree adaptive routing (STAR), by Garcia-Luna-Aceves and Spohn. See docs/protocols/star.md.
 *
 * <p>Each router reports its source tree to its neighbors. Under the optimum routing approach (ORA) it reports every
 * change. Under the least-overhead routing approach (LORA) it reports only when silence could cause a loop or leave a
 * destination unreachable, or when a cost has moved by more than the <b>drift</b> factor.
 *
 * <h2>Terms</h2>
 *
 * <ul>
 *   <li>The <b>topology graph</b> holds this router's links and those in its neighbors' trees, each in its newest known
 *       state.
 *   <li>The <b>fresh tree</b> is the shortest-path tree over that graph. Under LORA it may differ from the <b>reported
 *       tree</b> for a long time.
 *   <li>A <b>reported distance</b> is a distance in the tree that a router last reported.
 *   <li>A neighbor is <b>feasible</b> for a destination if its reported distance is below this router's, or equal with
 *       a lower id.
 *   <li>A link in a report is <b>outdated</b> if a newer state of it is known. A <b>correction</b> is such a newer
 *       state, sent beside the tree.
 *   <li>A router <b>declines</b> a prefix that it knows but does not route.
 * </ul>
 *
 * <h2>The way of one update</h2>
 *
 * <ol>
 *   <li>{@code NeighborReports} puts the neighbor's report into the {@code TopologyGraph}.
 *   <li>At the next poll, {@code FreshTree} runs Dijkstra's algorithm.
 *   <li>{@code NextHops} chooses the cheapest feasible neighbor for each router.
 *   <li>{@code Announcers} and {@code PrefixRoutes} turn those next hops into routes to prefixes.
 *   <li>{@code ReportingRules} decides whether to report. A new report changes the reported distances, so the steps
 *       from 2 on run again.
 * </ol>
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>Packets go to feasible neighbors, so the pair of reported distance and id falls at each hop. Once all reports
 *       have arrived, no packet loops.
 *   <li>A destination without a feasible neighbor forces a report (LORA-3), and follows the fresh tree until then.
 *   <li>Only a link's head issues its states. If a neighbor reports a newer state of one of this router's links,
 *       {@code OwnLinkStates} outbids it.
 * </ul>
 *
 * <p>Values for each destination lie in arrays indexed by {@code Vertex.index}, since every recomputation scans them
 * all.
 */
@NullMarked
package org.starmesh.core.star;

import org.jspecify.annotations.NullMarked;
