package org.starmesh.sim.radio;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.StationCounters;
import org.starmesh.sim.network.DirectedLink;
import org.starmesh.sim.network.Medium;
import org.starmesh.sim.network.Scheduler;
import org.starmesh.sim.network.SimulatedInterface;
import org.starmesh.sim.scenario.RadioSettings;

/** A medium in which each node has one radio, which sends a frame at a time, control before data. */
public abstract class QueuedMedium implements Medium {
    static final class Frame {
        final SimulatedInterface from;

        /** Null for a broadcast. */
        final @Nullable DirectedLink link;

        final int bytes;
        final boolean isData;
        private final Consumer<DirectedLink> arrive;
        int retries;
        boolean isAcknowledged;
        private boolean hasArrived;

        Frame(
                SimulatedInterface from,
                @Nullable DirectedLink link,
                int bytes,
                boolean isData,
                Consumer<DirectedLink> arrive) {
            this.from = from;
            this.link = link;
            this.bytes = bytes;
            this.isData = isData;
            this.arrive = arrive;
        }
    }

    private static final class Queues {
        final Deque<Frame> control = new ArrayDeque<>();
        final Deque<Frame> data = new ArrayDeque<>();
        boolean isBusy;
    }

    final RadioSettings radio;
    final Scheduler clock;
    final RandomGenerator random;
    private final List<Queues> queues;
    private long queueDrops;

    QueuedMedium(RadioSettings radio, Scheduler clock, int nodes, RandomGenerator random) {
        this.radio = radio;
        this.clock = clock;
        this.random = random;
        queues = Stream.generate(Queues::new).limit(nodes).toList();
    }

    public static QueuedMedium of(RadioSettings radio, Scheduler clock, int nodes, RandomGenerator random) {
        return switch (radio.model()) {
            case SIMPLE -> new SimpleMedium(radio, clock, nodes, random);
            case WIFI -> new WifiMedium(radio, clock, nodes, random);
        };
    }

    /**
     * Starts to send a frame, which holds the radio until {@link #done} is called. {@code wasIdle} says that the frame
     * did not wait in a queue.
     */
    abstract void begin(Frame frame, boolean wasIdle);

    /** Waits for the channel, and then tries to send the frame once. */
    abstract void contend(Frame frame);

    /** The bitrate that the sender's driver reports for the link, if it knows one. */
    abstract OptionalDouble megabits(DirectedLink link);

    @Override
    public final Optional<StationCounters> stationCounters(DirectedLink link) {
        return radio.macFeedback() ? Optional.of(link.counters(megabits(link), clock.now())) : Optional.empty();
    }

    public final long queueDrops() {
        return queueDrops;
    }

    @Override
    public final void broadcast(SimulatedInterface from, int bytes, Consumer<DirectedLink> arrive) {
        offer(new Frame(from, null, bytes, false, arrive));
    }

    @Override
    public final void unicast(DirectedLink link, int bytes, boolean isData, Runnable arrive) {
        offer(new Frame(link.from, link, bytes, isData, _link -> arrive.run()));
    }

    private void offer(Frame frame) {
        Queues own = queuesOf(frame);
        Deque<Frame> queue = frame.isData ? own.data : own.control;
        if (!own.isBusy) {
            own.isBusy = true;
            begin(frame, true);
        } else if (queue.size() < radio.queue()) {
            queue.add(frame);
        } else {
            queueDrops++;
        }
    }

    /**
     * Hands a frame to its receiver. A unicast arrives only once, even if it is repeated because its acknowledgement
     * was lost.
     */
    final void arrive(Frame frame, DirectedLink at) {
        if (frame.link != null && frame.hasArrived) {
            return;
        }
        frame.hasArrived = true;
        if (at.delayMillis() == 0) {
            frame.arrive.accept(at);
        } else {
            clock.after(at.delayMillis(), () -> frame.arrive.accept(at));
        }
    }

    /** Ends one try of a unicast frame. It is tried again unless it was acknowledged or has no retries left. */
    final void endTry(Frame frame, DirectedLink link) {
        if (frame.isAcknowledged || frame.retries == radio.retries()) {
            link.countFrame(frame.retries, frame.isAcknowledged, clock.now());
            done(frame);
        } else {
            frame.retries++;
            contend(frame);
        }
    }

    /** Frees the radio for its next frame. */
    final void done(Frame frame) {
        Queues own = queuesOf(frame);
        Frame next = own.control.isEmpty() ? own.data.poll() : own.control.poll();
        own.isBusy = next != null;
        if (next != null) {
            begin(next, false);
        }
    }

    private Queues queuesOf(Frame frame) {
        return queues.get(frame.from.node.index);
    }
}
