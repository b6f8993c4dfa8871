package org.starmesh.daemon.sensing;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.StationCounters;
import org.starmesh.daemon.base.Clock;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.sys.EventFd;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.wifi.Station;
import org.starmesh.kernel.wifi.StationSocket;
import org.starmesh.text.Failure;

/**
 * Reads stations on a thread of its own, since a radio's firmware may take seconds to answer. One request is under way at
 * a time, and no call waits for it.
 */
final class StationReader implements AutoCloseable {
    private static final long QUICK_MILLIS = 5;
    private static final long SLOW_MILLIS = 1000;

    /**
     * Slow firmware also has frames to send. After a slow answer, the radio is not asked again for this many times as
     * long as the answer took.
     */
    private static final int REST_FACTOR = 4;

    private static final long MAX_REST_MILLIS = 60_000;

    /** Used by the reading thread alone. */
    interface Source extends AutoCloseable {
        Optional<Station> read(NetDevice device, MacAddress mac) throws KernelException;

        @Override
        default void close() {}
    }

    private record Request(NetDevice device, MacAddress mac) {}

    private final Source source;
    private final EventFd wakeUp;

    /** The node's clock belongs to the loop's thread, so the reading thread has its own. */
    private final Clock stopwatch = Clock.startingNow();

    private final Map<Peer, Request> waiting = new LinkedHashMap<>();
    private final Map<Peer, Station> answers = new LinkedHashMap<>();

    /** When each interface may be asked again. Only the reading thread uses it. */
    private final Map<String, Long> restUntilMillis = new HashMap<>();

    private @Nullable Thread thread;
    private @Nullable String trouble;

    StationReader(Source source) throws KernelException {
        this.source = source;
        wakeUp = EventFd.open();
    }

    static StationReader ofNl80211() throws KernelException {
        StationSocket stations = new StationSocket();
        return new StationReader(new Source() {
            @Override
            public Optional<Station> read(NetDevice device, MacAddress mac) throws KernelException {
                return stations.read(device, mac);
            }

            @Override
            public void close() {
                stations.close();
            }
        });
    }

    /** Readable when there is something to {@link #deliver}. */
    int descriptor() {
        return wakeUp.descriptor();
    }

    /** A peer that is already waiting keeps its place. */
    synchronized void ask(Peer peer, NetDevice device, MacAddress mac) {
        waiting.put(peer, new Request(device, mac));
        if (thread == null) {
            thread = new Thread(this::readAll, "starmesh-stations");
            thread.setDaemon(true);
            thread.start();
        }
        notifyAll();
    }

    synchronized void deliver(Queue<Event> events, Consumer<String> troubles) {
        wakeUp.clear();
        answers.forEach((peer, station) -> events.add(new Event.StationRead(peer, counters(station))));
        answers.clear();
        Optional.ofNullable(trouble).ifPresent(troubles);
        trouble = null;
    }

    private void readAll() {
        try (source) {
            while (true) {
                Map.Entry<Peer, Request> next = awaitRequest();
                long startMillis = stopwatch.nowMillis();
                read(next.getKey(), next.getValue());
                long millis = stopwatch.nowMillis() - startMillis;
                if (millis >= SLOW_MILLIS) {
                    complain("the radio of " + next.getKey().interfaceName()
                            + " takes over a second to tell its counters");
                }
                if (millis >= QUICK_MILLIS) {
                    restUntilMillis.put(
                            next.getKey().interfaceName(),
                            stopwatch.nowMillis() + Math.min(REST_FACTOR * millis, MAX_REST_MILLIS));
                }
            }
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
    }

    private synchronized Map.Entry<Peer, Request> awaitRequest() throws InterruptedException {
        while (true) {
            long now = stopwatch.nowMillis();
            restUntilMillis.values().removeIf(until -> until <= now);
            for (Peer peer : waiting.keySet()) {
                if (!restUntilMillis.containsKey(peer.interfaceName())) {
                    return Map.entry(peer, Objects.requireNonNull(waiting.remove(peer)));
                }
            }
            wait(waiting.isEmpty() ? 0 : Collections.min(restUntilMillis.values()) - now);
        }
    }

    private void read(Peer peer, Request request) {
        try {
            source.read(request.device(), request.mac()).ifPresent(station -> answer(peer, station));
        } catch (KernelException failure) {
            complain(Failure.reason(failure));
        }
    }

    private synchronized void answer(Peer peer, Station station) {
        answers.remove(peer);
        answers.put(peer, station);
        wakeUp.signal();
    }

    private synchronized void complain(String text) {
        trouble = text;
        wakeUp.signal();
    }

    private static StationCounters counters(Station station) {
        return new StationCounters(
                station.txPackets(),
                station.txRetries(),
                station.txFailed(),
                station.inactiveMillis(),
                station.signalDbm(),
                station.txBitsPerSecond(),
                station.expectedBitsPerSecond());
    }

    @Override
    public synchronized void close() {
        if (thread != null) {
            thread.interrupt();
        }
        wakeUp.close();
    }
}
