package org.starmesh.sim.radio;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.starmesh.sim.network.Medium;
import org.starmesh.sim.network.Scheduler;
import org.starmesh.sim.network.SimulatedInterface;
import org.starmesh.sim.network.SimulatedNetwork;
import org.starmesh.sim.scenario.RadioSettings;

/** A medium in which each node has one radio, which sends a frame at a time, control before data. */
public abstract class QueuedMedium implements Medium {
    static final class Frame {
        final SimulatedInterface from;

        /** Null for a broadcast. */
        final SimulatedInterface.@Nullable Reach reach;

        final int bytes;
        final boolean isData;
        private final Consumer<SimulatedInterface.Reach> arrive;
        int retries;
        boolean isAcknowledged;
        private boolean hasArrived;

        Frame(
                SimulatedInterface from,
                SimulatedInterface.@Nullable Reach reach,
                int bytes,
                boolean isData,
                Consumer<SimulatedInterface.Reach> arrive) {
            this.from = from;
            this.reach = reach;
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
    private final List<Queues> queues;
    private long queueDrops;

    QueuedMedium(RadioSettings radio, SimulatedNetwork network) {
        this.radio = radio;
        clock = network.clock;
        queues = network.nodes().stream().map(_node -> new Queues()).toList();
    }

    public static QueuedMedium of(RadioSettings radio, SimulatedNetwork network) {
        return switch (radio.model()) {
            case SIMPLE -> new SimpleMedium(radio, network);
            case WIFI -> new WifiMedium(radio, network);
        };
    }

    /** The frame's turn has come. It keeps the radio until it is {@link #done}. */
    abstract void begin(Frame frame, boolean wasIdle);

    public final long queueDrops() {
        return queueDrops;
    }

    @Override
    public final void broadcast(SimulatedInterface from, int bytes, Consumer<SimulatedInterface.Reach> arrive) {
        offer(new Frame(from, null, bytes, false, arrive));
    }

    @Override
    public final void unicast(SimulatedInterface.Reach reach, int bytes, boolean isData, Runnable arrive) {
        offer(new Frame(reach.from, reach, bytes, isData, _reach -> arrive.run()));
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

    /** A unicast arrives once, however often a lost acknowledgement has it repeated. */
    final void arrive(Frame frame, SimulatedInterface.Reach at) {
        if (frame.reach != null && frame.hasArrived) {
            return;
        }
        frame.hasArrived = true;
        if (at.delayMillis == 0) {
            frame.arrive.accept(at);
        } else {
            clock.after(at.delayMillis, () -> frame.arrive.accept(at));
        }
    }

    /** Counts the try that has just ended. */
    final boolean mustRetry(Frame frame, SimulatedInterface.Reach reach) {
        if (frame.isAcknowledged || frame.retries == radio.retries()) {
            reach.count(frame.retries, frame.isAcknowledged, clock.now());
            return false;
        }
        frame.retries++;
        return true;
    }

    final void done(Frame frame) {
        Queues own = queuesOf(frame);
        Frame next = own.control.isEmpty() ? own.data.poll() : own.control.poll();
        own.isBusy = next != null;
        if (next != null) {
            begin(next, false);
        }
    }

    private Queues queuesOf(Frame frame) {
        return queues.get(SimulatedNetwork.indexOf(frame.from.node.address()));
    }
}
