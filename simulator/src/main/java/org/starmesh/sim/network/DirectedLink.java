package org.starmesh.sim.network;

import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.StationCounters;
import org.starmesh.sim.scenario.Fading;
import org.starmesh.sim.scenario.RadioLink;

/** One direction of the link between two interfaces, with the counters that their drivers keep for it. */
public final class DirectedLink {
    /** The weight of the newest frame in the mean signal strength, as in mac80211. */
    private static final double SIGNAL_WEIGHT = 1.0 / 8;

    public final SimulatedInterface from;
    public final SimulatedInterface to;
    public final DirectedLink reverse;

    // When MacLayer last gave the routers each kind of sample.
    long sentSampledAt = -Router.NEVER;
    long receivedSampledAt = -Router.NEVER;
    long stationReadAt = -Router.NEVER;

    private double delivery;
    private RadioLink.SpeedAndDelay speedAndDelay = RadioLink.SpeedAndDelay.DEFAULT;
    /** Derived from the delivery when it is first needed; NaN until then. */
    private double meanStrength = Double.NaN;
    /** The mean at the receiver. It stays NaN on a medium that has no signal strength. */
    private double signalDbm = Double.NaN;

    private long acknowledgedAt = -Router.NEVER;
    private long framesSent;
    private long framesRetried;
    private long framesFailed;

    /** Makes both directions. Neither delivers anything yet. */
    DirectedLink(SimulatedInterface from, SimulatedInterface to) {
        this.from = from;
        this.to = to;
        reverse = new DirectedLink(this);
    }

    private DirectedLink(DirectedLink reverse) {
        from = reverse.to;
        to = reverse.from;
        this.reverse = reverse;
    }

    /** The share of tries that get through when no other frame is in the way. */
    public double delivery() {
        return delivery;
    }

    /** A share of 0 cuts this direction, and neither router is told. */
    public void setDelivery(double share) {
        if (share == 0) {
            from.liveLinks.remove(this);
        } else if (delivery == 0) {
            from.liveLinks.add(this);
        }
        delivery = share;
        meanStrength = Double.NaN;
    }

    public boolean worksBothWays() {
        return delivery > 0 && reverse.delivery > 0;
    }

    /** Empty if the link has the radio's own speed. */
    public OptionalDouble megabits() {
        return speedAndDelay.megabits();
    }

    public long delayMillis() {
        return speedAndDelay.delayMillis();
    }

    /** Sets the speed and the delay of both directions. */
    public void setSpeedAndDelay(RadioLink.SpeedAndDelay chosen) {
        speedAndDelay = chosen;
        reverse.speedAndDelay = chosen;
    }

    /** The mean signal strength at the receiver, in the unit of {@link Fading}. */
    public double meanStrength() {
        if (Double.isNaN(meanStrength)) {
            meanStrength = Fading.meanFor(delivery);
        }
        return meanStrength;
    }

    /** Notes the strength of a frame that the receiver has decoded. */
    public void recordSignal(double dbm) {
        signalDbm = Double.isNaN(signalDbm) ? dbm : signalDbm + (dbm - signalDbm) * SIGNAL_WEIGHT;
    }

    /** Counts a unicast frame after its last try. */
    public void countFrame(int retries, boolean acknowledged, long now) {
        acknowledgedAt = acknowledged ? now : acknowledgedAt;
        framesSent++;
        framesRetried += retries;
        framesFailed += acknowledged ? 0 : 1;
    }

    /** The sender's counters. Their signal strength is that of the frames which come back. */
    public StationCounters counters(OptionalDouble bitrateMegabits, long now) {
        double heardDbm = reverse.signalDbm;
        return new StationCounters(
                OptionalLong.of(framesSent),
                OptionalLong.of(framesRetried),
                OptionalLong.of(framesFailed),
                OptionalLong.of(now - acknowledgedAt),
                Double.isNaN(heardDbm) ? OptionalInt.empty() : OptionalInt.of((int) Math.round(heardDbm)),
                bitrateMegabits.stream()
                        .mapToLong(rate -> Math.round(1e6 * rate))
                        .findAny());
    }

    /** The peer that the receiver sees as the sender of a frame to this address. */
    Peer senderOfFrameTo(Address receiver) {
        return new Peer(to.name, from.node.addressing.sourceFor(receiver));
    }
}
