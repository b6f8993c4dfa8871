package org.starmesh.sim.radio;

import java.util.List;
import java.util.OptionalDouble;
import java.util.random.RandomGenerator;
import org.starmesh.sim.network.SimulatedInterface;
import org.starmesh.sim.network.SimulatedNetwork;
import org.starmesh.sim.scenario.RadioSettings;

/**
 * A medium like 802.11 without its collisions. Each try gets through with the chance that its channel gives a
 * broadcast, and so does its acknowledgement.
 */
public final class SimpleMedium extends QueuedMedium {
    /** The 802.11 header, LLC and checksum, in place of the Ethernet header. */
    private static final int MORE_HEADER_BYTES = 22;

    /** The times of 802.11a: DIFS and the preamble; SIFS and an acknowledgement; one backoff slot. */
    private static final int FRAME_MICROS = 54;

    private static final int ACKNOWLEDGEMENT_MICROS = 60;
    private static final int SLOT_MICROS = 9;
    private static final int FIRST_SLOTS = 16;
    private static final int MAX_DOUBLINGS = 6;

    private final RandomGenerator random;
    private final long[] airFreeAtMicros;

    public SimpleMedium(RadioSettings radio, SimulatedNetwork network) {
        super(radio, network);
        random = network.splitRandom();
        airFreeAtMicros = new long[network.nodes().size()];
    }

    @Override
    void begin(Frame frame, boolean wasIdle) {
        contend(frame);
    }

    private void contend(Frame frame) {
        int slots = random.nextInt(FIRST_SLOTS << Math.min(frame.retries, MAX_DOUBLINGS));
        long freeAt = Math.max(clock.micros(), airFreeAtMicros[indexOf(frame.from)]);
        clock.atMicros(freeAt + (long) SLOT_MICROS * slots, () -> send(frame));
    }

    private void send(Frame frame) {
        if (!frame.from.node.isPowered()) {
            done(frame);
            return;
        } else if (clock.micros() < airFreeAtMicros[indexOf(frame.from)]) {
            contend(frame);
            return;
        }
        long end = clock.micros()
                + FRAME_MICROS
                + (frame.reach == null ? 0 : ACKNOWLEDGEMENT_MICROS)
                + Math.round(8 * (frame.bytes + MORE_HEADER_BYTES) / megabitsOf(frame));
        for (SimulatedInterface.Reach reach :
                radio.sharedChannel() ? frame.from.hearers : List.<SimulatedInterface.Reach>of()) {
            airFreeAtMicros[indexOf(reach.to)] = Math.max(airFreeAtMicros[indexOf(reach.to)], end);
        }
        clock.atMicros(end, () -> finish(frame));
    }

    @Override
    public OptionalDouble megabits(SimulatedInterface.Reach reach) {
        return OptionalDouble.of(reach.megabits.orElse(radio.megabits()));
    }

    /** A broadcast goes at the speed of the slowest link. */
    private double megabitsOf(Frame frame) {
        double slowest = Double.POSITIVE_INFINITY;
        for (SimulatedInterface.Reach reach : frame.reach == null ? frame.from.hearers : List.of(frame.reach)) {
            slowest = Math.min(slowest, reach.megabits.orElse(radio.megabits()));
        }
        return Double.isInfinite(slowest) ? radio.megabits() : slowest;
    }

    private void finish(Frame frame) {
        SimulatedInterface.Reach reach = frame.reach;
        if (reach == null) {
            for (SimulatedInterface.Reach hearer : frame.from.hearers) {
                if (getsThrough(hearer)) {
                    arrive(frame, hearer);
                }
            }
            done(frame);
            return;
        }
        if (getsThrough(reach)) {
            arrive(frame, reach);
            frame.isAcknowledged = getsThrough(reach.back());
        }
        if (mustRetry(frame, reach)) {
            contend(frame);
        } else {
            done(frame);
        }
    }

    private static int indexOf(SimulatedInterface nic) {
        return SimulatedNetwork.indexOf(nic.node.address());
    }

    private boolean getsThrough(SimulatedInterface.Reach reach) {
        return reach.channel != null && random.nextDouble() < reach.channel.broadcast();
    }
}
