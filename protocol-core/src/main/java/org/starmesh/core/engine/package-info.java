/**
 * Joins link sensing and one mode into a {@link org.starmesh.core.Router}.
 *
 * <p>A mode supplies a {@code ModeDefinition}, which is fixed, and a {@code Protocol}, which holds one router's state.
 * {@code Engine} drives both layers. A control datagram passes {@code DatagramValidator}, then link sensing, and
 * reaches the protocol only if its link is up. An event mostly just changes state; the next poll recomputes, and
 * returns the actions gathered since the last poll. Two services run in every mode: {@code DuplicateIdDetector} and
 * {@code LossNoticeRelay}. The on-demand modes also have a {@code RivalDetector}.
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>A datagram is decoded whole before any of it is acted on.
 *   <li>The protocol is told of a neighbor before it gets a message or data from that neighbor.
 *   <li>{@code Action.Resumed} is emitted once, unless the router stops before it has resumed.
 * </ul>
 *
 * <h2>States</h2>
 *
 * <ol>
 *   <li>Listening, only after a restart with inherited routes: the protocol may not act. See {@code Resumption}.
 *   <li>Resuming: the protocol acts, while the host still keeps the inherited routes.
 *   <li>Running, from {@code Action.Resumed} on.
 *   <li>Stopped, after {@code Event.Stop} or {@code Event.Suspend}: events are ignored, and a poll returns only what is
 *       left.
 * </ol>
 */
@NullMarked
package org.starmesh.core.engine;

import org.jspecify.annotations.NullMarked;
