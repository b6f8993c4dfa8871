package org.starmesh.core.link.quality;

import java.util.List;
import java.util.OptionalDouble;
import org.starmesh.core.LinkSpeed;

/** Combines what hellos, the neighbor's reports, probes and the MAC tell of one link's losses. */
public final class LinkQuality {
    /** Tries that a MAC is assumed to give a unicast frame. */
    private static final int MAC_TRIES = 4;

    /** About how much longer a frame takes at a radio's lowest rate than on a good link. */
    private static final double MAX_SLOWDOWN = 8;

    /** Fitted to 802.11g, where a link that loses one broadcast in ten is three times as slow as one that loses none. */
    private static final double SLOWDOWN_PER_EXTRA_TRY = 8;

    private final MobilityDetector mobility;
    private final HelloHistory helloHistory;
    private final SuccessRate probes = new SuccessRate();

    /**
     * The outcome of every probe, even those dropped by a full queue. Those are not the link's losses, but they do
     * decide how long a run of probes must be.
     */
    private final SuccessRate allProbes = new SuccessRate();

    private final SaturationDetector saturation = new SaturationDetector(probes);
    private final MacStatistics driver;
    private final MacStatistics reports;
    private OptionalDouble deliveryOut = OptionalDouble.empty();
    private double deliveryInWhenReported = 1;

    public LinkQuality(MobilityDetector mobility, DriverTrust inDriver, DriverTrust inReports) {
        this.mobility = mobility;
        driver = new MacStatistics(inDriver, LinkSpeed.Source.DRIVER);
        reports = new MacStatistics(inReports, LinkSpeed.Source.REPORT);
        helloHistory = new HelloHistory(mobility);
    }

    public HelloHistory helloHistory() {
        return helloHistory;
    }

    public void setDeliveryOut(double delivery) {
        deliveryOut = OptionalDouble.of(delivery);
        deliveryInWhenReported = helloHistory.longTerm();
    }

    public void addProbes(int answered, int unanswered) {
        allProbes.add(answered, unanswered);
        saturation.addProbes(answered, unanswered);
    }

    public SaturationDetector saturation() {
        return saturation;
    }

    public MacStatistics macFrom(boolean isReported) {
        return isReported ? reports : driver;
    }

    /**
     * The statistics to use: those of the node's own radio, unless it has none or only the external reports have a
     * rate.
     */
    public MacStatistics mac() {
        return !reports.isSilent()
                        && (driver.isSilent()
                                || (!driver.rate().hasRate() && reports.rate().hasRate()))
                ? reports
                : driver;
    }

    public long staleAt() {
        return Math.min(driver.staleAt(), reports.staleAt());
    }

    public void forgetStale(long now) {
        for (MacStatistics each : List.of(driver, reports)) {
            if (now >= each.staleAt()) {
                each.forget();
            }
        }
    }

    public void linkWentDown(long now) {
        helloHistory.endSilence(now);
        driver.skipGap();
        reports.skipGap();
    }

    public double deliveryIn() {
        return helloHistory.current();
    }

    public OptionalDouble deliveryOut() {
        return deliveryOut;
    }

    public double roundTripDelivery() {
        return deliveryIn() * currentOut();
    }

    /**
     * The delivery in our direction. Among moving nodes the neighbor's report is stale on arrival, so the other
     * direction stands in for it: distance affects both alike.
     */
    private double currentOut() {
        return mobility.isMoving() ? deliveryIn() : deliveryOut.orElse(1);
    }

    public boolean losesAny() {
        return roundTripDelivery() < 1;
    }

    public boolean isLossy() {
        return Math.min(deliveryIn(), currentOut()) < HelloHistory.LOSSY_BELOW;
    }

    /** Whether probes fare much worse than the broadcasts predict. */
    public boolean isUnicastPoor() {
        return probes.steady() < 0.75 * survives(deliveryIn()) * survives(currentOut());
    }

    /** A low estimate of the chance that one probe is answered. It assumes no retries by the MAC. */
    public double probeChance() {
        double in = helloHistory.cautious();
        return Math.min(allProbes.steady(), in * Math.min(in, deliveryOut.orElse(1)));
    }

    /**
     * Whether a change in the losses is likely to be noise that the guessed slowdown has magnified. A young estimate
     * does not count as noisy, because its changes are improvements.
     */
    public boolean isNoisy() {
        return !mobility.isMoving() && !mac().isConclusive() && !helloHistory.isYoung();
    }

    public LossEstimate losses() {
        double delivered = survives(currentOut());
        return mac().correct(guess(
                roundTripDelivery(), isUnicastPoor() ? Math.min(delivered, Math.sqrt(probes.steady())) : delivered));
    }

    /**
     * The losses by which a link that is up is judged for standby. Losses that only unicast shows are left out, because
     * nothing on standby could show that they have ended.
     */
    public LossEstimate lossesWhileUp() {
        LossEstimate all = losses();
        LossEstimate ofBroadcasts = guess(roundTripDelivery(), survives(currentOut()));
        return all.hops() < ofBroadcasts.hops() ? all : ofBroadcasts;
    }

    /**
     * The losses by which a link that is not up is judged for standby. The neighbor sends no reports then, so our
     * direction is assumed to have changed in proportion to the direction that we hear.
     */
    public LossEstimate lossesByListening() {
        double in = deliveryIn();
        double out = mobility.isMoving() ? in : Math.min(1, deliveryOut.orElse(1) * in / deliveryInWhenReported);
        return guess(in * out, survives(out));
    }

    /**
     * Guesses the losses from broadcasts alone. A radio that loses even broadcasts has fallen to a low unicast rate, so
     * each try is also slower. Among moving nodes the delivery is too uncertain to be magnified like that.
     */
    private LossEstimate guess(double roundTripDelivery, double delivered) {
        double etx = 1 / roundTripDelivery;
        return new LossEstimate(
                etx,
                mobility.isMoving() ? etx : etx * Math.min(1 + SLOWDOWN_PER_EXTRA_TRY * (etx - 1), MAX_SLOWDOWN),
                delivered);
    }

    private static double survives(double delivery) {
        return 1 - Math.pow(1 - delivery, MAC_TRIES);
    }
}
