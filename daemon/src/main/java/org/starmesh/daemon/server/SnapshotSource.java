package org.starmesh.daemon.server;

import java.util.function.Function;
import org.starmesh.daemon.status.Snapshot;

/**
 * Where snapshots come from.
 *
 * @param onLoop takes a snapshot, and may run only on the routing loop
 */
public record SnapshotSource(LoopCalls loop, Function<Snapshot.Detail, Snapshot> onLoop) {}
