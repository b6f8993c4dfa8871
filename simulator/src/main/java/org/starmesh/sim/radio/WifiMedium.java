package org.starmesh.sim.radio;

import java.util.HashMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.random.RandomGenerator;
import org.starmesh.sim.network.DirectedLink;
import org.starmesh.sim.network.Scheduler;
import org.starmesh.sim.scenario.RadioSettings;

/** 802.11g ad hoc over a {@link Spectrum}: carrier sense, acknowledgements, retries and a rate for each link. */
final class WifiMedium extends QueuedMedium {
    private static final int EXTRA_HEADER_BYTES = 24;
    private static final int ACKNOWLEDGEMENT_BYTES = 14;
    private static final int SIFS_MICROS = 10;
    private static final int SLOT_MICROS = 20;

    /**
     * A frame reaches an idle radio after a random delay of up to this. Routers wake on whole milliseconds, and would
     * otherwise collide for that reason alone.
     */
    private static final int MAX_HOST_MICROS = 1000;

    private final Spectrum spectrum;
    private final Map<DirectedLink, RateControl> rates = new HashMap<>();

    WifiMedium(RadioSettings radio, Scheduler clock, int nodes, RandomGenerator random) {
        super(radio, clock, nodes, random);
        spectrum = new Spectrum(clock, nodes, random);
    }

    @Override
    void begin(Frame frame, boolean wasIdle) {
        clock.atMicros(clock.micros() + (wasIdle ? random.nextInt(MAX_HOST_MICROS) : 0), () -> contend(frame));
    }

    @Override
    OptionalDouble megabits(DirectedLink link) {
        RateControl control = rates.get(link);
        return control == null
                ? OptionalDouble.empty()
                : OptionalDouble.of(WifiRate.ALL.get(control.best()).megabits());
    }

    /** Control frames use the short waits of the 802.11e voice queue, and data those of best effort. */
    @Override
    void contend(Frame frame) {
        int window = frame.isData ? 16 << Math.min(frame.retries, 6) : 4 << Math.min(frame.retries, 1);
        long idleAt = Math.max(clock.micros(), spectrum.freeAtMicros(frame.from));
        long slots = (frame.isData ? 3L : 2L) + random.nextInt(window);
        clock.atMicros(idleAt + SIFS_MICROS + SLOT_MICROS * slots, () -> {
            if (!frame.from.node.isPowered()) {
                done(frame);
            } else if (spectrum.freeAtMicros(frame.from) > clock.micros()) {
                contend(frame);
            } else if (frame.link == null) {
                broadcast(frame);
            } else {
                unicast(frame, frame.link);
            }
        });
    }

    private void broadcast(Frame frame) {
        WifiRate rate = WifiRate.ALL.get(0);
        long micros = rate.microsFor(frame.bytes + EXTRA_HEADER_BYTES);
        spectrum.send(frame.from, rate, micros, 0, hearer -> arrive(frame, hearer));
        clock.atMicros(clock.micros() + micros, () -> done(frame));
    }

    private void unicast(Frame frame, DirectedLink link) {
        RateControl control = rates.computeIfAbsent(link, _link -> new RateControl(random));
        int index = control.choose(frame.retries, link.megabits().orElse(radio.megabits()));
        WifiRate rate = WifiRate.ALL.get(index);
        WifiRate basic = WifiRate.ALL.get(Math.min(1, index));
        long micros = rate.microsFor(frame.bytes + EXTRA_HEADER_BYTES);
        long answerMicros = basic.microsFor(ACKNOWLEDGEMENT_BYTES);
        spectrum.send(frame.from, rate, micros, SIFS_MICROS + answerMicros, hearer -> {
            if (hearer.equals(link)) {
                arrive(frame, link);
                clock.atMicros(
                        clock.micros() + SIFS_MICROS,
                        () -> spectrum.send(
                                link.to,
                                basic,
                                answerMicros,
                                0,
                                back -> frame.isAcknowledged |= back.to.equals(frame.from)));
            }
        });
        clock.atMicros(clock.micros() + micros + SIFS_MICROS + answerMicros + 1, () -> {
            control.tried(index, frame.isAcknowledged);
            endTry(frame, link);
        });
    }
}
