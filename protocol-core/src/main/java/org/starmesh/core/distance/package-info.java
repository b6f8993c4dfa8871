/**
 * Source tracing, by Raju and Garcia-Luna-Aceves: the tables and updates that DST and BEST share. See
 * docs/protocols/dst.md.
 *
 * <h2>Terms</h2>
 *
 * <ul>
 *   <li>A router reports its distance to each destination and the <b>predecessor</b>, the second-to-last hop, in a
 *       {@code TableReport}. Following predecessors back <b>traces</b> the whole path.
 *   <li>The <b>distance table</b> has one <b>column</b> for each neighbor: its last report, with the paths traced.
 *   <li>The <b>routing table</b> holds the shortest correct path to each destination, whose first hop is the
 *       <b>successor</b>.
 *   <li>A path is <b>correct</b> if it does not lead through this router, nor through a neighbor that has lost the
 *       destination. Other paths are <b>refused</b>, which ends counting to infinity without sequence numbers.
 *   <li>A <b>doubt</b> asks the routers on a refused path to report the paths that they really use.
 *   <li>A table lists each prefix of a destination as <b>carried</b> or <b>withheld</b>. Neighbors send only carried
 *       ones along the table's path, and take a detour for the others.
 * </ul>
 *
 * <p>{@code SourceTracing} puts each report into the {@code DistanceTable}. At the next poll it builds a new
 * {@code RoutingTable}. {@code TracedAnnouncers} finds the prefixes that this touches, and {@code TracedChoices} routes
 * them. {@code SourceTracing} then compares the table with the {@code ReportedTable} to decide whether to
 * report.
 *
 * <h2>Invariant</h2>
 *
 * Every rise of a reported distance is reported; a shorter or equal path is taken in silence. So once all reports have
 * arrived, no router is farther than its neighbors believe, distances fall at each hop, and no packet loops.
 */
@NullMarked
package org.starmesh.core.distance;

import org.jspecify.annotations.NullMarked;
