/**
 * Serves clients without letting one delay another, or any delay routing. This package has what the control socket and
 * the HTTP port share, and the control socket's own {@link Service}.
 *
 * <h2>Threads</h2>
 *
 * <ul>
 *   <li>An <b>acceptor</b> for each listener blocks in {@code accept}. Until the first client comes, nothing else exists.
 *   <li>The <b>serving thread</b> is one Netty event loop that owns every {@link Connection}. It parses requests and
 *       sends replies, a chunk at a time, and waits for nothing but its sockets.
 *   <li>A <b>worker</b> for each {@link JobQueue} does what may wait or take long: reading files, calling the routing
 *       loop, rendering. It ends when it has been idle for a few seconds, and it never waits for a client.
 *   <li>The <b>routing loop</b> belongs to the node. Only workers call it, through {@link LoopCalls}, and it does no
 *       more for a reader than copy its state.
 * </ul>
 *
 * <h2>A request</h2>
 *
 * <p>A connection carries one request and its reply. The serving thread reads the request, submits a job, and turns to
 * other clients. All who ask for the same thing before the job starts share its result, so every reply is newer than
 * its request. The result is an immutable {@link Body}, which each client is sent as fast as it reads. A job that
 * cannot answer fails with {@link Unavailable}, and each of its clients is told why. A bug is logged by {@link
 * InternalErrors} on the thread where it struck, and becomes an {@code Unavailable} too.
 *
 * <h2>Limits</h2>
 *
 * <ul>
 *   <li>A new client is always admitted at once. {@link Connections} bounds the number of a listener's connections and
 *       the bytes held for them, by closing those that have gone longest without progress.
 *   <li>However many clients ask, the routing loop has at most one task from here in its queue, and each {@link
 *       Renderer} lets it rest between snapshots.
 *   <li>Once the routing loop has left a call unanswered for 10 s, every call fails until the loop runs again. A change
 *       that was reported as failed is never made later.
 *   <li>Clients of {@code monitor} stay for ever, so they have limits of their own in {@link MonitorFeed}.
 * </ul>
 */
@NullMarked
package org.starmesh.daemon.server;

import org.jspecify.annotations.NullMarked;
