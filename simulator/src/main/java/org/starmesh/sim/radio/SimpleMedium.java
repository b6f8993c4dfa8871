package org.starmesh.sim.radio;

import java.util.List;
import java.util.OptionalDouble;
import java.util.random.RandomGenerator;
import org.starmesh.sim.network.DirectedLink;
import org.starmesh.sim.network.Scheduler;
import org.starmesh.sim.scenario.RadioSettings;

/**
 * A medium like 802.11, but without collisions. Each try gets through with its link's delivery as the chance, and the
 * acknowledgement with that of the reverse direction.
 */
final class SimpleMedium extends QueuedMedium {
    /** How much longer the 802.11 header, LLC and checksum are than the Ethernet header. */
    private static final int EXTRA_HEADER_BYTES = 22;

    /** DIFS and the preamble. This and the next two times are those of 802.11a. */
    private static final int FRAME_MICROS = 54;

    /** SIFS and an acknowledgement. */
    private static final int ACKNOWLEDGEMENT_MICROS = 60;

    private static final int SLOT_MICROS = 9;
    /** The contention window of a first try. It doubles with each retry. */
    private static final int FIRST_SLOTS = 16;

    private static final int MAX_DOUBLINGS = 6;

    /** By node: when the last frame that it can hear ends. */
    private final long[] airFreeAtMicros;

    SimpleMedium(RadioSettings radio, Scheduler clock, int nodes, RandomGenerator random) {
        super(radio, clock, nodes, random);
        airFreeAtMicros = new long[nodes];
    }

    @Override
    void begin(Frame frame, boolean wasIdle) {
        contend(frame);
    }

    @Override
    void contend(Frame frame) {
        int slots = random.nextInt(FIRST_SLOTS << Math.min(frame.retries, MAX_DOUBLINGS));
        long freeAt = Math.max(clock.micros(), airFreeAtMicros[frame.from.node.index]);
        clock.atMicros(freeAt + (long) SLOT_MICROS * slots, () -> send(frame));
    }

    private void send(Frame frame) {
        if (!frame.from.node.isPowered()) {
            done(frame);
            return;
        } else if (clock.micros() < airFreeAtMicros[frame.from.node.index]) {
            contend(frame);
            return;
        }
        long end = clock.micros()
                + FRAME_MICROS
                + (frame.link == null ? 0 : ACKNOWLEDGEMENT_MICROS)
                + Math.round(8 * (frame.bytes + EXTRA_HEADER_BYTES) / megabitsOf(frame));
        for (DirectedLink link : radio.sharedChannel() ? frame.from.liveLinks() : List.<DirectedLink>of()) {
            airFreeAtMicros[link.to.node.index] = Math.max(airFreeAtMicros[link.to.node.index], end);
        }
        clock.atMicros(end, () -> finish(frame));
    }

    @Override
    OptionalDouble megabits(DirectedLink link) {
        return OptionalDouble.of(link.megabits().orElse(radio.megabits()));
    }

    /** A broadcast goes at the speed of the slowest link. */
    private double megabitsOf(Frame frame) {
        double slowest = Double.POSITIVE_INFINITY;
        for (DirectedLink link : frame.link == null ? frame.from.liveLinks() : List.of(frame.link)) {
            slowest = Math.min(slowest, link.megabits().orElse(radio.megabits()));
        }
        return Double.isInfinite(slowest) ? radio.megabits() : slowest;
    }

    private void finish(Frame frame) {
        DirectedLink link = frame.link;
        if (link == null) {
            for (DirectedLink hearer : frame.from.liveLinks()) {
                if (transmit(hearer)) {
                    arrive(frame, hearer);
                }
            }
            done(frame);
            return;
        }
        if (transmit(link)) {
            arrive(frame, link);
            frame.isAcknowledged = transmit(link.reverse);
        }
        endTry(frame, link);
    }

    /** Draws whether one try gets through. */
    private boolean transmit(DirectedLink link) {
        return link.delivery() > 0 && random.nextDouble() < link.delivery();
    }
}
