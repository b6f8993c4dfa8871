package org.starmesh.core.link;

import java.util.List;
import java.util.OptionalDouble;
import org.starmesh.core.LinkSpeed;

/** What is known of a link's losses. */
final class LinkQuality {
    /** Tries that a MAC is assumed to give a unicast frame. */
    private static final int MAC_TRIES = 4;

    /** About how much longer a frame takes at a radio's lowest rate than on a good link. */
    private static final double MAX_SLOWDOWN = 8;

    /** Fitted to 802.11g, where a link that loses one broadcast in ten is three times as slow as one that loses none. */
    private static final double SLOWDOWN_PER_EXTRA_TRY = 8;

    private final Motion motion;
    private final Reception reception;
    private final SuccessRate probes = new SuccessRate();

    /** With those that a full queue has dropped, which are no loss of the link's but still go unanswered. */
    private final SuccessRate allProbes = new SuccessRate();

    private final Saturation saturation = new Saturation(probes);
    private final MacEvidence driver;
    private final MacEvidence reports;
    private OptionalDouble deliveryOut = OptionalDouble.empty();
    private double deliveryInWhenReported = 1;

    LinkQuality(Motion motion, DriverTrust inDriver, DriverTrust inReports) {
        this.motion = motion;
        driver = new MacEvidence(inDriver, LinkSpeed.Source.DRIVER);
        reports = new MacEvidence(inReports, LinkSpeed.Source.REPORT);
        reception = new Reception(motion);
    }

    Reception reception() {
        return reception;
    }

    void reportedOut(double delivery) {
        deliveryOut = OptionalDouble.of(delivery);
        deliveryInWhenReported = reception.lasting();
    }

    void probed(int answered, int unanswered) {
        allProbes.add(answered, unanswered);
        saturation.probed(answered, unanswered);
    }

    Saturation saturation() {
        return saturation;
    }

    MacEvidence evidence(boolean isReported) {
        return isReported ? reports : driver;
    }

    /** The host's own radio comes first, unless only the reports tell a rate. */
    MacEvidence mac() {
        return !reports.isSilent()
                        && (driver.isSilent()
                                || (!driver.rate().hasRate() && reports.rate().hasRate()))
                ? reports
                : driver;
    }

    long staleAt() {
        return Math.min(driver.staleAt(), reports.staleAt());
    }

    void forgetStale(long now) {
        for (MacEvidence each : List.of(driver, reports)) {
            if (now >= each.staleAt()) {
                each.forget();
            }
        }
    }

    void linkWentDown(long now) {
        reception.endSilence(now);
        driver.skipGap();
        reports.skipGap();
    }

    double deliveryIn() {
        return reception.current();
    }

    OptionalDouble deliveryOut() {
        return deliveryOut;
    }

    double roundTripDelivery() {
        return deliveryIn() * currentOut();
    }

    /** Among moving nodes a report is stale when it arrives, and distance affects both directions alike. */
    private double currentOut() {
        return motion.isMoving() ? deliveryIn() : deliveryOut.orElse(1);
    }

    boolean losesAny() {
        return roundTripDelivery() < 1;
    }

    boolean isLossy() {
        return Math.min(deliveryIn(), currentOut()) < Reception.LOSSY_BELOW;
    }

    /** Whether probes fare much worse than the broadcasts predict. */
    boolean unicastDisappoints() {
        return probes.steady() < 0.75 * survives(deliveryIn()) * survives(currentOut());
    }

    /** A low guess at the chance that one probe is answered: it counts on no retries by the MAC. */
    double probeChance() {
        double in = reception.cautious();
        return Math.min(allProbes.steady(), in * Math.min(in, deliveryOut.orElse(1)));
    }

    /** Whether a change is likely to be noise that the guessed slowdown has magnified. A young estimate is still improving. */
    boolean isRough() {
        return !motion.isMoving() && !mac().isConclusive() && !reception.isYoung();
    }

    Losses losses() {
        double delivered = survives(currentOut());
        return mac().correct(guess(
                roundTripDelivery(),
                unicastDisappoints() ? Math.min(delivered, Math.sqrt(probes.steady())) : delivered));
    }

    /** Leaves out what only unicast has found, since only unicast on a link that is up can show that it has mended. */
    Losses lossesWhileUp() {
        Losses all = losses();
        Losses ofBroadcasts = guess(roundTripDelivery(), survives(currentOut()));
        return all.hops() < ofBroadcasts.hops() ? all : ofBroadcasts;
    }

    /** Nobody reports on a link that is not up. Our direction is taken to have changed as the one that we hear has. */
    Losses lossesByListening() {
        double in = deliveryIn();
        double out = motion.isMoving() ? in : Math.min(1, deliveryOut.orElse(1) * in / deliveryInWhenReported);
        return guess(in * out, survives(out));
    }

    /**
     * A radio that loses even broadcasts has fallen to a low rate, so each try is slow too. Among moving nodes the
     * estimate is too rough to be magnified like that.
     */
    private Losses guess(double roundTripDelivery, double delivered) {
        double etx = 1 / roundTripDelivery;
        return new Losses(
                etx,
                motion.isMoving() ? etx : etx * Math.min(1 + SLOWDOWN_PER_EXTRA_TRY * (etx - 1), MAX_SLOWDOWN),
                delivered);
    }

    private static double survives(double delivery) {
        return 1 - Math.pow(1 - delivery, MAC_TRIES);
    }
}
