/**
 * Keeps each neighbor's copy of a router's report current, whatever is lost and however large the report is. STAR,
 * LVRI, DST and BEST use it in place of the reliable broadcast or the whole-table broadcasts of their papers.
 *
 * <h2>Terms</h2>
 *
 * <ul>
 *   <li>A <b>report</b> is the immutable state that a mode tells its neighbors. A {@code ReportFormat} defines it.
 *   <li>Each new report has the next <b>version</b>. Version 0 is the empty report, and versions restart with the
 *       session.
 *   <li>A <b>delta</b> turns a base version into a later one; a <b>span</b> names that pair.
 *   <li>An <b>update</b> is a delta in one datagram. A longer delta is sent as <b>fragments</b>, in bursts.
 * </ul>
 *
 * <p>The {@code ReportPublisher} numbers this router's reports, and each new delta is broadcast without
 * acknowledgement. Hellos carry the current version. A {@code ReportSubscriber} for each neighbor holds the copy, and
 * sends a request when it sees a version that it lacks. {@code ReportPacer} decides when a mode may publish.
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>A delta is applied only whole and only to its base, so a copy is always a report that the neighbor published.
 *   <li>Repair is driven by the receiver. The sender retransmits on request, and keeps no timer for any neighbor.
 * </ul>
 *
 * <h2>States of a copy</h2>
 *
 * <ul>
 *   <li>Current: the version held is the one announced, and no request is planned.
 *   <li>Behind: requests are repeated with a back-off, and for smaller fragments if none arrives.
 *   <li>Reassembling: part of a delta has arrived, and each complete burst prompts the request for the next.
 *   <li>Refused: the report passed a limit, and is asked for again after 15 s.
 * </ul>
 */
@NullMarked
package org.starmesh.core.exchange;

import org.jspecify.annotations.NullMarked;
