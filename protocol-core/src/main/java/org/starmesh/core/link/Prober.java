package org.starmesh.core.link;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.DownReason;
import org.starmesh.core.Router;

/**
 * Settles a suspicion with a quick run of unicast probes. It counts probes sent, not time passed, so a pause of this
 * daemon condemns no link.
 */
final class Prober {
    private static final double FALSE_FAILURE_CHANCE = 1e-4;
    private static final int LEAST_PROBES = 3;
    private static final int MOST_PROBES = 60;
    private static final int QUICK_PROBES = 10;

    private static final long MOST_GAP_MILLIS = 500;

    private static final double ROUND_TRIP_MEMORY = 0.8;
    private static final double LATENESS_MEMORY = 0.995;

    /** Where only the daemon can answer, the run must outlast a pause of that daemon. */
    private static final int LEAST_DAEMON_PROBES = 12;

    private static final long DAEMON_GAP_MILLIS = 250;

    /** Answers may queue behind data for this long and still count for the link's quality. */
    private static final long LATE_ANSWER_MILLIS = 1000;

    /** A neighbor heard this soon after failing its probes was there all along. */
    private static final long FALSE_ALARM_MILLIS = 1000;

    /** What {@link #poll} wants done. */
    enum Step {
        WAIT,
        PROBE,
        GIVE_UP
    }

    private final LinkQuality quality;
    private @Nullable DownReason suspicion;
    private boolean needsAnswer;
    private boolean heardMeanwhile;
    private int probesInRun;
    private long nextAt = Router.NEVER;
    private long probedAt;
    private long runStartedAt;

    /** Probes that have yet to count towards the link's quality, and how many of them were answered. */
    private int unsettled;

    private int answered;
    private double roundTripMillis;

    /** How late an answer came after the link had been given up. That mistake is remembered for much longer. */
    private double lateMillis;

    private boolean gaveUp;

    Prober(LinkQuality quality) {
        this.quality = quality;
    }

    /** Any sign of life ends this suspicion. */
    void suspectSilence(DownReason reason, long now) {
        if (suspicion == null) {
            settle(now);
            suspicion = reason;
            needsAnswer = false;
            heardMeanwhile = false;
            probesInRun = 0;
            gaveUp = false;
            runStartedAt = now;
            nextAt = now;
        }
    }

    /** Only an answer ends this one: hearing the neighbor says nothing of what it gets from us. */
    void suspectUnicast(DownReason reason, long now) {
        suspectSilence(reason, now);
        needsAnswer = true;
        if (reason == DownReason.MAC_FEEDBACK) {
            suspicion = reason;
        }
    }

    void heard(long now) {
        heardMeanwhile = true;
        if (!needsAnswer) {
            cancel();
        }
        settle(now);
    }

    void answered(long now) {
        if (answered < unsettled) {
            answered++;
            lateMillis = Math.max(
                    LATENESS_MEMORY * lateMillis,
                    gaveUp ? (double) Math.min(LATE_ANSWER_MILLIS, now - runStartedAt) : 0);
            roundTripMillis = Math.max(ROUND_TRIP_MEMORY * roundTripMillis, (double)
                    Math.min(LATE_ANSWER_MILLIS, now - (quality.isLossy() ? probedAt : runStartedAt)));
        }
        heardMeanwhile = true;
        cancel();
    }

    boolean awaitsLateAnswer(long now) {
        return answered < unsettled && now - probedAt < LATE_ANSWER_MILLIS;
    }

    void cancel() {
        suspicion = null;
        nextAt = Router.NEVER;
    }

    Step poll(boolean kernelAnswers, long gapMillis, long now) {
        if (now < nextAt) {
            return Step.WAIT;
        }
        boolean wasPaused = now - nextAt > MOST_GAP_MILLIS;
        if (probesInRun >= patience(kernelAnswers) && !wasPaused) {
            gaveUp = true;
            return Step.GIVE_UP;
        }
        probesInRun++;
        probedAt = now;
        if (kernelAnswers) {
            unsettled++;
        }
        long gap = !kernelAnswers
                ? Math.max(gapMillis, DAEMON_GAP_MILLIS)
                : probesInRun <= QUICK_PROBES ? gapMillis : 2 * gapMillis;
        boolean last = probesInRun >= patience(kernelAnswers);
        nextAt = now
                + (last
                        ? Math.max(2 * gap, (long) (2 * Math.max(roundTripMillis, lateMillis)))
                        : Math.max(gap, (long) (roundTripMillis / 2)));
        return Step.PROBE;
    }

    DownReason verdict() {
        return Objects.requireNonNull(suspicion);
    }

    /** Whether the last run needed more than one probe. */
    boolean hadToRepeat() {
        return probesInRun > 1;
    }

    long nextAt() {
        return nextAt;
    }

    private int patience(boolean kernelAnswers) {
        if (heardMeanwhile) {
            return MOST_PROBES / 2 + probesForCertainty() / 2;
        }
        return Math.max(kernelAnswers ? LEAST_PROBES : LEAST_DAEMON_PROBES, probesForCertainty());
    }

    private int probesForCertainty() {
        return (int)
                Math.min(MOST_PROBES, Math.ceil(Math.log(FALSE_FAILURE_CHANCE) / Math.log1p(-quality.probeChance())));
    }

    /** Counts finished probes towards the link's quality, unless they fell into an outage. */
    private void settle(long now) {
        boolean waitedEnough =
                answered == unsettled || now - probedAt >= LATE_ANSWER_MILLIS || unsettled >= QUICK_PROBES;
        if (suspicion == null && unsettled > 0 && waitedEnough) {
            if (answered > 0 || now - probedAt < FALSE_ALARM_MILLIS) {
                quality.probed(answered, unsettled - answered);
            }
            unsettled = 0;
            answered = 0;
        }
    }
}
