package org.starmesh.sim.radio;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.sim.network.DirectedLink;
import org.starmesh.sim.network.Scheduler;
import org.starmesh.sim.network.SimulatedInterface;
import org.starmesh.sim.scenario.Fading;

/** The physical layer of one channel: which frames each radio detects, and which of those survive the others. */
final class Spectrum {
    /** The noise floor, -94 dBm, as a {@link Fading} strength. */
    private static final double NOISE = 0.63;

    /** A receiver locks on to a frame only if it is 2 dB above the noise and all other frames. */
    private static final double MIN_PREAMBLE_SINR = 1.58;

    /** A radio needs this long to notice a frame, so two that start within it collide. */
    private static final int DETECTION_MICROS = 4;

    private static final class Signal {
        final DirectedLink link;
        final double strength;
        final long startMicros;
        /** The lowest SINR so far, while a receiver is locked on to the frame. */
        double minSinr;

        Signal(DirectedLink link, double strength, long startMicros) {
            this.link = link;
            this.strength = strength;
            this.startMicros = startMicros;
        }
    }

    private static final class Receiver {
        double totalStrength;

        /** The one frame that the radio is decoding. */
        @Nullable
        Signal lockedOn;

        long sendingUntil;
        long busyUntil;

        double sinrOf(Signal signal) {
            return signal.strength / (NOISE + Math.max(0, totalStrength - signal.strength));
        }

        void hear(Signal signal, long busyMicros) {
            totalStrength += signal.strength;
            Signal held = lockedOn;
            if (held != null && signal.startMicros - held.startMicros < DETECTION_MICROS) {
                held = sinrOf(held) >= MIN_PREAMBLE_SINR ? held : null;
            }
            if (held != null) {
                held.minSinr = Math.min(held.minSinr, sinrOf(held));
            } else if (signal.startMicros >= sendingUntil
                    && signal.strength >= 1
                    && sinrOf(signal) >= MIN_PREAMBLE_SINR) {
                held = signal;
                held.minSinr = sinrOf(signal);
                busyUntil = Math.max(busyUntil, signal.startMicros + busyMicros);
            }
            lockedOn = held;
        }
    }

    private final Scheduler clock;
    private final RandomGenerator random;
    private final List<Receiver> receivers;

    Spectrum(Scheduler clock, int nodes, RandomGenerator random) {
        this.clock = clock;
        this.random = random;
        receivers = Stream.generate(Receiver::new).limit(nodes).toList();
    }

    /** When the radio may next start to send, as far as it can sense now. That may be in the past. */
    long freeAtMicros(SimulatedInterface radio) {
        Receiver own = receiverOf(radio);
        boolean unnoticed = own.lockedOn != null && clock.micros() - own.lockedOn.startMicros < DETECTION_MICROS;
        return Math.max(own.sendingUntil, unnoticed ? 0 : own.busyUntil);
    }

    /**
     * Puts a frame on the air. When it ends, {@code decoded} is given the link to each radio that could decode it.
     *
     * @param reservedMicros how much longer those who hear it keep silent, for the acknowledgement
     */
    void send(
            SimulatedInterface from, WifiRate rate, long micros, long reservedMicros, Consumer<DirectedLink> decoded) {
        Receiver own = receiverOf(from);
        own.lockedOn = null;
        own.sendingUntil = clock.micros() + micros;
        List<Signal> signals = new ArrayList<>(from.liveLinks().size());
        for (DirectedLink link : from.liveLinks()) {
            Signal signal = new Signal(link, link.meanStrength() * Fading.draw(random), clock.micros());
            receiverOf(link.to).hear(signal, micros + reservedMicros);
            signals.add(signal);
        }
        clock.atMicros(own.sendingUntil, () -> signals.forEach(signal -> end(signal, rate, decoded)));
    }

    private void end(Signal signal, WifiRate rate, Consumer<DirectedLink> decoded) {
        Receiver receiver = receiverOf(signal.link.to);
        receiver.totalStrength -= signal.strength;
        if (signal.equals(receiver.lockedOn)) {
            receiver.lockedOn = null;
            if (signal.minSinr >= rate.minSinr() && signal.link.to.node.isPowered()) {
                signal.link.recordSignal(Fading.dbm(signal.strength));
                decoded.accept(signal.link);
            }
        }
    }

    private Receiver receiverOf(SimulatedInterface radio) {
        return receivers.get(radio.node.index);
    }
}
