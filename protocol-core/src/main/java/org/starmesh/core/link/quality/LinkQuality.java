package org.starmesh.core.link.quality;

import java.util.List;
import java.util.OptionalDouble;
import org.starmesh.core.LinkSpeed;

/** What is known of a link's losses. */
public final class LinkQuality {
    /** Tries that a MAC is assumed to give a unicast frame. */
    private static final int MAC_TRIES = 4;

    /** About how much longer a frame takes at a radio's lowest rate than on a good link. */
    private static final double MAX_SLOWDOWN = 8;

    /** Fitted to 802.11g, where a link that loses one broadcast in ten is three times as slow as one that loses none. */
    private static final double SLOWDOWN_PER_EXTRA_TRY = 8;

    private final MobilityDetector mobility;
    private final HelloHistory hellos;
    private final SuccessRate probes = new SuccessRate();

    /** With those that a full queue has dropped, which are no loss of the link's but still go unanswered. */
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
        hellos = new HelloHistory(mobility);
    }

    public HelloHistory hellos() {
        return hellos;
    }

    public void setDeliveryOut(double delivery) {
        deliveryOut = OptionalDouble.of(delivery);
        deliveryInWhenReported = hellos.longTerm();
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

    /** The host's own radio comes first, unless only the reports tell a rate. */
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
        hellos.endSilence(now);
        driver.skipGap();
        reports.skipGap();
    }

    public double deliveryIn() {
        return hellos.current();
    }

    public OptionalDouble deliveryOut() {
        return deliveryOut;
    }

    public double roundTripDelivery() {
        return deliveryIn() * currentOut();
    }

    /** Among moving nodes a report is stale when it arrives, and distance affects both directions alike. */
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

    /** A low guess at the chance that one probe is answered: it counts on no retries by the MAC. */
    public double probeChance() {
        double in = hellos.cautious();
        return Math.min(allProbes.steady(), in * Math.min(in, deliveryOut.orElse(1)));
    }

    /** Whether a change is likely to be noise that the guessed slowdown has magnified. A young estimate is still improving. */
    public boolean isNoisy() {
        return !mobility.isMoving() && !mac().isConclusive() && !hellos.isYoung();
    }

    public LossEstimate losses() {
        double delivered = survives(currentOut());
        return mac().correct(guess(
                roundTripDelivery(), isUnicastPoor() ? Math.min(delivered, Math.sqrt(probes.steady())) : delivered));
    }

    /** Leaves out what only unicast has found, since only unicast on a link that is up can show that it has mended. */
    public LossEstimate lossesWhileUp() {
        LossEstimate all = losses();
        LossEstimate ofBroadcasts = guess(roundTripDelivery(), survives(currentOut()));
        return all.hops() < ofBroadcasts.hops() ? all : ofBroadcasts;
    }

    /** Nobody reports on a link that is not up. Our direction is taken to have changed as the one that we hear has. */
    public LossEstimate lossesByListening() {
        double in = deliveryIn();
        double out = mobility.isMoving() ? in : Math.min(1, deliveryOut.orElse(1) * in / deliveryInWhenReported);
        return guess(in * out, survives(out));
    }

    /**
     * A radio that loses even broadcasts has fallen to a low rate, so each try is slow too. Among moving nodes the
     * estimate is too rough to be magnified like that.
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
