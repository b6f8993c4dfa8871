package org.starmesh.sim.radio;

import java.util.HashMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.random.RandomGenerator;
import org.starmesh.sim.network.SimulatedInterface;
import org.starmesh.sim.network.SimulatedNetwork;
import org.starmesh.sim.scenario.RadioSettings;

/** 802.11g ad hoc over a {@link Spectrum}: carrier sense, acknowledgements, retries and a rate for each link. */
public final class WifiMedium extends QueuedMedium {
    private static final int MORE_HEADER_BYTES = 24;
    private static final int ACKNOWLEDGEMENT_BYTES = 14;
    private static final int SIFS_MICROS = 10;
    private static final int SLOT_MICROS = 20;

    /** Routers wake on whole milliseconds, and would collide for that reason alone. */
    private static final int MAX_HOST_MICROS = 1000;

    private final Spectrum spectrum;
    private final RandomGenerator random;
    private final Map<SimulatedInterface.Reach, RateControl> rates = new HashMap<>();

    public WifiMedium(RadioSettings radio, SimulatedNetwork network) {
        super(radio, network);
        random = network.splitRandom();
        spectrum = new Spectrum(network, random);
    }

    @Override
    void begin(Frame frame, boolean wasIdle) {
        clock.atMicros(clock.micros() + (wasIdle ? random.nextInt(MAX_HOST_MICROS) : 0), () -> contend(frame));
    }

    @Override
    public OptionalDouble megabits(SimulatedInterface.Reach reach) {
        RateControl control = rates.get(reach);
        return control == null
                ? OptionalDouble.empty()
                : OptionalDouble.of(WifiRate.ALL.get(control.best()).megabits());
    }

    /** Control frames have the short waits of the voice queue. */
    private void contend(Frame frame) {
        int window = frame.isData ? 16 << Math.min(frame.retries, 6) : 4 << Math.min(frame.retries, 1);
        long idleAt = Math.max(clock.micros(), spectrum.freeAtMicros(frame.from));
        long slots = (frame.isData ? 3L : 2L) + random.nextInt(window);
        clock.atMicros(idleAt + SIFS_MICROS + SLOT_MICROS * slots, () -> {
            if (!frame.from.node.isPowered()) {
                done(frame);
            } else if (spectrum.freeAtMicros(frame.from) > clock.micros()) {
                contend(frame);
            } else if (frame.reach == null) {
                broadcast(frame);
            } else {
                unicast(frame, frame.reach);
            }
        });
    }

    private void broadcast(Frame frame) {
        WifiRate rate = WifiRate.ALL.get(0);
        long micros = rate.microsFor(frame.bytes + MORE_HEADER_BYTES);
        spectrum.send(frame.from, rate, micros, 0, hearer -> arrive(frame, hearer));
        clock.atMicros(clock.micros() + micros, () -> done(frame));
    }

    private void unicast(Frame frame, SimulatedInterface.Reach reach) {
        RateControl control = rates.computeIfAbsent(reach, _reach -> new RateControl(random));
        int index = control.choose(frame.retries, reach.megabits.orElse(radio.megabits()));
        WifiRate rate = WifiRate.ALL.get(index);
        WifiRate basic = WifiRate.ALL.get(Math.min(1, index));
        long micros = rate.microsFor(frame.bytes + MORE_HEADER_BYTES);
        long answerMicros = basic.microsFor(ACKNOWLEDGEMENT_BYTES);
        spectrum.send(frame.from, rate, micros, SIFS_MICROS + answerMicros, hearer -> {
            if (hearer.equals(reach)) {
                arrive(frame, reach);
                clock.atMicros(
                        clock.micros() + SIFS_MICROS,
                        () -> spectrum.send(
                                reach.to,
                                basic,
                                answerMicros,
                                0,
                                back -> frame.isAcknowledged |= back.to.equals(frame.from)));
            }
        });
        clock.atMicros(clock.micros() + micros + SIFS_MICROS + answerMicros + 1, () -> {
            control.tried(index, frame.isAcknowledged);
            if (mustRetry(frame, reach)) {
                contend(frame);
            } else {
                done(frame);
            }
        });
    }
}
