package org.starmesh.daemon.server;

import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import org.starmesh.daemon.control.ControlSocket;

/**
 * The open connections of one listener, and the limits on them. Nobody is made to wait for room: past a limit, the
 * connection that has gone longest without progress is closed. Only the serving thread may use it.
 */
public final class Connections {
    /**
     * @param maxHeldBytes for the bodies that are being sent, not counting the largest, so that any one body fits
     * @param maxStall how long a connection may go without progress when there is room
     */
    record Limits(int maxConnections, long maxHeldBytes, Duration maxStall) {
        /** There is room for every client that the kernel can have queued. */
        static final Limits DEFAULT = new Limits(
                ControlSocket.BACKLOG,
                Math.min(16 << 20, Runtime.getRuntime().maxMemory() / 16),
                Duration.ofSeconds(60));
    }

    private final Limits limits;
    private final InternalErrors errors;

    // Each connection is in one of these two sets. Both are ordered by the time of the last progress, oldest first.
    private final Set<Connection<?>> waitingForClient = new LinkedHashSet<>();
    private final Set<Connection<?>> waitingForDaemon = new LinkedHashSet<>();

    /** The memory of the body that a connection is sending. Several may share one array. */
    private final Map<Connection<?>, byte[]> held = new HashMap<>();

    Connections(Limits limits, InternalErrors errors) {
        this.limits = limits;
        this.errors = errors;
    }

    Duration maxStall() {
        return limits.maxStall();
    }

    InternalErrors errors() {
        return errors;
    }

    /**
     * Makes room for a new connection. The larger group gives it up, so a flood of stalled clients cannot push out one
     * that waits for its answer, nor a crowd of waiting clients one that has only just connected.
     */
    void makeRoom() {
        if (waitingForClient.size() + waitingForDaemon.size() >= limits.maxConnections()) {
            Set<Connection<?>> larger =
                    waitingForClient.size() >= waitingForDaemon.size() ? waitingForClient : waitingForDaemon;
            larger.iterator().next().evict("too many clients are connected");
        }
    }

    void noteProgress(Connection<?> connection, boolean waitsForDaemon) {
        waitingForClient.remove(connection);
        waitingForDaemon.remove(connection);
        (waitsForDaemon ? waitingForDaemon : waitingForClient).add(connection);
    }

    /** Counts the body's memory, and closes readers of other bodies until all fits. */
    void hold(Connection<?> reader, Body body) {
        held.put(reader, body.stored());
        for (Connection<?> other : List.copyOf(waitingForClient)) {
            if (heldBytesBesidesLargest() <= limits.maxHeldBytes()) {
                return;
            }
            byte[] memory = held.get(other);
            if (memory != null && memory != body.stored()) {
                other.evict("too many replies are unread");
            }
        }
    }

    private long heldBytesBesidesLargest() {
        Set<byte[]> distinct = Collections.newSetFromMap(new IdentityHashMap<>());
        distinct.addAll(held.values());
        LongSummaryStatistics sizes =
                distinct.stream().mapToLong(memory -> memory.length).summaryStatistics();
        return sizes.getSum() - sizes.getMax();
    }

    void remove(Connection<?> connection) {
        waitingForClient.remove(connection);
        waitingForDaemon.remove(connection);
        held.remove(connection);
    }
}
