package org.starmesh.sim;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.sim.scenario.Radio;

/**
 * A medium like 802.11 without its collisions. Each node has one radio, which sends a frame at a time, control before
 * data. Each try gets through with the chance that its channel gives a broadcast, and so does its acknowledgement.
 */
final class Radios implements Medium {
    /** The 802.11 header, LLC and checksum, in place of the Ethernet header. */
    private static final int MORE_HEADER_BYTES = 22;
    /** The times of 802.11a: DIFS and the preamble; SIFS and an acknowledgement; one backoff slot. */
    private static final int FRAME_MICROS = 54;

    private static final int ACKNOWLEDGEMENT_MICROS = 60;
    private static final int SLOT_MICROS = 9;
    private static final int FIRST_SLOTS = 16;
    private static final int MOST_DOUBLINGS = 6;

    private static final class Frame {
        /** Null for a broadcast. */
        final Nic.@Nullable Reach reach;

        final int bytes;
        final Consumer<Nic.Reach> arrive;
        int retries;
        boolean hasArrived;

        Frame(Nic.@Nullable Reach reach, int bytes, Consumer<Nic.Reach> arrive) {
            this.reach = reach;
            this.bytes = bytes;
            this.arrive = arrive;
        }
    }

    private final class Transmitter {
        final Nic nic;
        final Deque<Frame> control = new ArrayDeque<>();
        final Deque<Frame> data = new ArrayDeque<>();
        boolean isBusy;
        long airFreeAtMicros;

        Transmitter(Nic nic) {
            this.nic = nic;
        }

        void offer(Frame frame, Deque<Frame> queue) {
            if (queue.size() >= radio.queue()) {
                queueDrops++;
                return;
            }
            queue.add(frame);
            if (!isBusy) {
                takeNext();
            }
        }

        void takeNext() {
            Frame frame = control.isEmpty() ? data.poll() : control.poll();
            isBusy = frame != null;
            if (frame != null) {
                contend(frame);
            }
        }

        void contend(Frame frame) {
            int slots = random.nextInt(FIRST_SLOTS << Math.min(frame.retries, MOST_DOUBLINGS));
            clock.atMicros(Math.max(clock.micros(), airFreeAtMicros) + (long) SLOT_MICROS * slots, () -> send(frame));
        }

        void send(Frame frame) {
            if (!nic.node.isPowered()) {
                takeNext();
                return;
            } else if (clock.micros() < airFreeAtMicros) {
                contend(frame);
                return;
            }
            long end = clock.micros()
                    + FRAME_MICROS
                    + (frame.reach == null ? 0 : ACKNOWLEDGEMENT_MICROS)
                    + Math.round(8 * (frame.bytes + MORE_HEADER_BYTES) / radio.megabits());
            for (Nic.Reach reach : radio.sharedChannel() ? nic.hearers : List.<Nic.Reach>of()) {
                Transmitter hearer = transmitterOf(reach.to);
                hearer.airFreeAtMicros = Math.max(hearer.airFreeAtMicros, end);
            }
            clock.atMicros(end, () -> finish(frame));
        }

        void finish(Frame frame) {
            Nic.Reach reach = frame.reach;
            if (reach == null) {
                for (Nic.Reach hearer : nic.hearers) {
                    if (getsThrough(hearer)) {
                        frame.arrive.accept(hearer);
                    }
                }
                takeNext();
                return;
            }
            boolean heard = getsThrough(reach);
            if (heard && !frame.hasArrived) {
                frame.hasArrived = true;
                frame.arrive.accept(reach);
            }
            boolean acknowledged = heard && getsThrough(reach.back());
            if (acknowledged || frame.retries == radio.retries()) {
                reach.count(frame.retries, acknowledged);
                takeNext();
            } else {
                frame.retries++;
                contend(frame);
            }
        }
    }

    private final Radio radio;
    private final Scheduler clock;
    private final RandomGenerator random;
    private final List<Transmitter> transmitters;
    private long queueDrops;

    Radios(Radio radio, Network network) {
        this.radio = radio;
        clock = network.clock;
        random = network.splitRandom();
        transmitters = network.nodes().stream()
                .map(node -> new Transmitter(node.nic(Node.RADIO)))
                .toList();
    }

    long queueDrops() {
        return queueDrops;
    }

    @Override
    public void broadcast(Nic from, int bytes, Consumer<Nic.Reach> arrive) {
        Transmitter sender = transmitterOf(from);
        sender.offer(new Frame(null, bytes, arrive), sender.control);
    }

    @Override
    public void unicast(Nic.Reach reach, int bytes, boolean isData, Runnable arrive) {
        Transmitter sender = transmitterOf(reach.from);
        sender.offer(new Frame(reach, bytes, _reach -> arrive.run()), isData ? sender.data : sender.control);
    }

    private Transmitter transmitterOf(Nic nic) {
        return transmitters.get(Network.indexOf(nic.node.address()));
    }

    private boolean getsThrough(Nic.Reach reach) {
        return reach.channel != null && random.nextDouble() < reach.channel.broadcast();
    }
}
