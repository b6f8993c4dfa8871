package org.starmesh.core.link.cost;

import java.util.Optional;
import org.starmesh.core.Cost;
import org.starmesh.core.LinkSpeed;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.link.handshake.Handshake;
import org.starmesh.core.link.iface.InterfaceState;
import org.starmesh.core.link.message.LinkOptions;
import org.starmesh.core.link.quality.LinkQuality;
import org.starmesh.core.link.quality.LossEstimate;
import org.starmesh.core.link.quality.MacStatistics;
import org.starmesh.core.speed.BaseRtt;
import org.starmesh.core.speed.RadioRate;

/** Turns a link's speed, losses and delay into one cost: the expected time to get a packet across. */
public final class LinkCost {
    private static final int WIRED_HOP = 8;

    /** The surcharge on a link that is flapping, or whose unicast is still being tested. */
    private static final int HOPS_IN_DOUBT = 8;

    /**
     * The airtime cost of 125 kbit/s. Slower links cost no more, which leaves room for their loss below
     * {@link Cost#LINK_LIMIT}.
     */
    private static final double MAX_AIRTIME = 2048;

    private static final double COST_PER_MILLI_OF_ROUND_TRIP = 3;
    private static final double FINE_STEP = 1.2;
    private static final double COARSE_STEP = 1.5;

    /** The cost in use, and what the link would have cost without loss when that was taken up. */
    private record Held(int cost, int costIfPerfect) {}

    private final InterfaceState iface;
    private final LinkQuality quality;
    private final BaseRtt baseRtt;
    private final Handshake handshake;
    private final PacketTrains trains;
    private LinkOptions peerOptions = LinkOptions.DEFAULT;
    private Held held = new Held(0, 0);

    public LinkCost(
            InterfaceState iface, LinkQuality quality, BaseRtt baseRtt, Handshake handshake, PacketTrains trains) {
        this.iface = iface;
        this.quality = quality;
        this.baseRtt = baseRtt;
        this.handshake = handshake;
        this.trains = trains;
    }

    public void setPeerOptions(LinkOptions options) {
        peerOptions = options;
    }

    LinkOptions options() {
        return LinkOptions.of(tuning()).strictest(peerOptions);
    }

    /** Whether both ends allow packet trains, and no setting or radio makes them needless. */
    public boolean wantsTrains() {
        return options().allowsTrains()
                && !handshake.peerIsFirstRelease()
                && tuning().fixedCost().isEmpty()
                && tuning().bitsPerSecond().isEmpty()
                && !quality.mac().rate().hasRate();
    }

    /** The speed from the most trusted source that has a figure, bounded by the Ethernet device's own speed. */
    public Optional<LinkSpeed> speed() {
        if (tuning().bitsPerSecond().isPresent()) {
            return Optional.of(new LinkSpeed(tuning().bitsPerSecond().getAsLong(), LinkSpeed.Source.SETTING));
        }
        MacStatistics mac = quality.mac();
        Optional<LinkSpeed> found = mac.rate().hasRate()
                ? mac.speed()
                : trains.speed().filter(_speed -> wantsTrains()).map(mac::bound).or(mac::speed);
        long ceiling = iface.meshInterface().portBitsPerSecond().orElse(Long.MAX_VALUE);
        return ceiling < found.map(LinkSpeed::bitsPerSecond).orElseGet(this::assumedBitsPerSecond)
                ? Optional.of(LinkSpeed.of((double) ceiling, LinkSpeed.Source.ETHERNET))
                : found;
    }

    /**
     * Until its first packet trains are back, a wired link counts at its device's speed. So a plain cable's cost never
     * changes, and the cost of a slower bridge only rises. Every mode reports a rise, but not every mode reports a
     * fall.
     */
    private long assumedBitsPerSecond() {
        return isWired() && wantsTrains() && trains.expectsFirstResult()
                ? Long.MAX_VALUE
                : Cost.UNIT_BITS_PER_SECOND / hop();
    }

    /** The cost that {@link #update} would return. */
    public Cost current(boolean inDoubt) {
        return forNeighbor(tuning().fixedCost()
                .map(Cost::value)
                .orElseGet(() -> follow(inDoubt).cost()));
    }

    /** Returns the cost, and holds it until the measurements have moved far enough from it. */
    public Cost update(boolean inDoubt) {
        if (tuning().fixedCost().isPresent()) {
            return forNeighbor(tuning().fixedCost().get().value());
        }
        held = follow(inDoubt);
        return forNeighbor(held.cost());
    }

    private Cost forNeighbor(int cost) {
        return new Cost((int) Math.min(Cost.LINK_LIMIT.value(), Math.round(handshake.costFactor() * cost)));
    }

    /** Loss moves the cost only in steps large enough to matter. The speed and the delay have steps of their own. */
    private Held follow(boolean inDoubt) {
        Optional<LinkSpeed> speed = speed();
        int ifPerfect = costOf(speed, LossEstimate.NONE, 0);
        int measured = costOf(speed, quality.losses(), inDoubt ? HOPS_IN_DOUBT : 0);
        // Among moving nodes a speed never settles, and following it closely would take many reports.
        boolean drifts = speed.isPresent() && iface.mobility().isMoving();
        double step = drifts || quality.isNoisy() ? COARSE_STEP : FINE_STEP;
        boolean moves = measured > held.cost() * step
                || measured * step < held.cost()
                || (!drifts && (ifPerfect != held.costIfPerfect() || measured == ifPerfect));
        return moves ? new Held(measured, ifPerfect) : held;
    }

    public int costOf(LossEstimate losses) {
        return costOf(speed(), losses, 0);
    }

    private int costOf(Optional<LinkSpeed> speed, LossEstimate losses, int moreHops) {
        int hop = hop();
        double airtime = speed.isEmpty()
                ? hop
                : Math.max(
                        1,
                        Math.min(
                                MAX_AIRTIME,
                                (double) Cost.UNIT_BITS_PER_SECOND / speed.get().bitsPerSecond()));
        LinkSpeed.Source source = speed.map(LinkSpeed::source).orElse(null);
        RadioRate rate = quality.mac().rate();
        boolean isFromRadio = source == LinkSpeed.Source.DRIVER || source == LinkSpeed.Source.REPORT;
        double sending = airtime * (isFromRadio && rate.includesRetries() ? 1 : losses.tries());
        // Loss also lowers a radio's bit rate. That slowdown is guessed, unless the radio has learned and reported its
        // rate.
        double guess = isFromRadio && rate.isLearned() ? 0 : Math.min(airtime, hop) + hop * (losses.slowdown() - 1);
        double time = Math.max(sending, guess)
                + Math.max(airtime, hop) * (losses.lostHops() + moreHops)
                + COST_PER_MILLI_OF_ROUND_TRIP * baseRtt.excessMillis();
        return (int) Math.min(Cost.LINK_LIMIT.value(), Math.round(options().costFactor() * time));
    }

    /** What a perfect link of unknown speed costs. */
    private int hop() {
        return isWired() ? WIRED_HOP : Cost.RADIO_HOP.value();
    }

    private boolean isWired() {
        return iface.meshInterface().type() == LinkType.WIRED;
    }

    private LinkTuning tuning() {
        return iface.meshInterface().tuning();
    }
}
