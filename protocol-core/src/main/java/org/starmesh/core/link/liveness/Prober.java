package org.starmesh.core.link.liveness;

import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.DownReason;
import org.starmesh.core.Router;
import org.starmesh.core.SuspicionReason;
import org.starmesh.core.link.quality.LinkQuality;
import org.starmesh.core.link.quality.MobilityDetector;
import org.starmesh.core.link.timing.LinkTiming;

/**
 * Settles a suspicion with a quick run of unicast probes. It gives a link up after a number of probes and not after a
 * time, so a pause of this daemon never takes a link down.
 */
final class Prober {
    /** A run is long enough that random loss would leave all its probes unanswered no more often than this. */
    private static final double FALSE_FAILURE_CHANCE = 1e-4;

    private static final int MIN_PROBES = 3;
    private static final int MAX_PROBES = 60;
    private static final int QUICK_PROBES = 10;

    private static final long MAX_GAP_MILLIS = 500;

    private static final long BACKLOG_GAP_MILLIS = 1000;
    private static final double BACK_OFF = 1.5;

    /** On a slow link the probes are far apart, so a run that has lasted this long may end with fewer of them. */
    private static final long LONG_RUN_MILLIS = 20_000;

    private static final double LATENESS_MEMORY = 0.995;

    /** Where only the daemon can answer, the run must outlast a pause of that daemon. */
    private static final int MIN_DAEMON_PROBES = 12;

    private static final long DAEMON_GAP_MILLIS = 250;

    /** Answers may queue behind data for this long and still count for the link's quality. */
    private static final long LATE_ANSWER_MILLIS = 1000;

    /**
     * How long a sample waits for its ICMP echo. Echoes are not told apart, so one that came after the next probe was
     * sent would give a round trip that is far too short.
     */
    private static final long LATEST_ECHO_MILLIS = 3000;

    /** Answers may come this long after the link was given up, and still show that it was slow and not dead. */
    private static final long LATEST_ANSWER_MILLIS = 20_000;

    /**
     * Among moving nodes a silent neighbor has most likely left, and dropping a link wrongly costs only a new
     * handshake.
     */
    private static final int MAX_PROBES_WHILE_MOVING = 5;

    /**
     * If the neighbor is heard this soon after an unanswered probe, there was no outage, and the probe counts as
     * ordinary loss.
     */
    private static final long FALSE_ALARM_MILLIS = 1000;

    /** What {@link #poll} wants done. */
    enum Step {
        WAIT,
        PROBE,
        GIVE_UP
    }

    private final LinkQuality quality;
    private final MobilityDetector mobility;
    private final LinkTiming timing;
    private @Nullable SuspicionReason suspicion;
    private boolean needsAnswer;
    private boolean heardMeanwhile;
    private boolean isSample;

    /** Whether this run interrupted a sample. The next answer may then be the sample's, and so cannot be timed. */
    private boolean followsSample;

    /** Whether the run before sent several probes, whose echoes may still be on their way. */
    private boolean followsRepeats;

    private int probesInRun;
    private long nextAt = Router.NEVER;
    private long probedAt;
    private long runStartedAt;

    /**
     * Probes that have not yet been counted towards the link's quality. The next field is how many of them were
     * answered.
     */
    private int uncounted;

    private int answered;

    /**
     * The longest that an answer has taken when it came only after the link was given up. Later runs wait at least
     * twice as long, and this fades much more slowly than the round trip does.
     */
    private double lateMillis;

    /**
     * When the last run that gave the link up began. The next field counts the answers that have come since it ended.
     */
    private long lostRunStartedAt = -Router.NEVER;

    private int lateAnswers;

    Prober(LinkQuality quality, MobilityDetector mobility, LinkTiming timing) {
        this.mobility = mobility;
        this.timing = timing;
        this.quality = quality;
    }

    /** Starts a run, unless one is under way. Hearing anything from the neighbor ends this run. */
    void suspectSilence(SuspicionReason reason, long now) {
        if (suspicion == null || isSample) {
            followsSample = suspicion != null && probesInRun > 0;
            followsRepeats = hadToRepeat();
            isSample = false;
            countFinishedProbes(now);
            suspicion = reason;
            needsAnswer = false;
            heardMeanwhile = false;
            probesInRun = 0;
            lostRunStartedAt = -Router.NEVER;
            runStartedAt = now;
            nextAt = now;
        }
    }

    /**
     * Starts a run, unless one is under way. Only an answer ends this run, since hearing the neighbor does not show
     * that it hears us.
     */
    void suspectUnicast(SuspicionReason reason, long now) {
        suspectSilence(reason, now);
        needsAnswer = true;
        if (verdictFor(reason) == DownReason.MAC_FEEDBACK) {
            suspicion = reason;
        }
    }

    /**
     * Sends one probe to measure a busy link's round trip. A full queue may drop that probe, so its loss raises no
     * suspicion.
     */
    void sample(long now) {
        if (suspicion == null) {
            suspectUnicast(SuspicionReason.PROBE_UNANSWERED, now);
            isSample = true;
        }
    }

    void neighborHeard(long now) {
        heardMeanwhile = true;
        if (!needsAnswer) {
            cancel();
        }
        countFinishedProbes(now);
    }

    /**
     * Takes in an answer, which ends the run. Probes carry no number, so the round trip is known, and returned, only if
     * no other answer was outstanding.
     */
    OptionalLong receiveAnswer(boolean kernelAnswers, long now) {
        OptionalLong timed = OptionalLong.empty();
        if (suspicion != null && probesInRun == 1 && !followsSample) {
            quality.saturation().addRoundTrip(timing.baseRtt().showsQueue(now - probedAt));
            // On a tunnel {@code uncounted} stays 0, because a firewall may drop every echo. So the round trip is taken
            // here.
            timed = kernelAnswers ? timed : OptionalLong.of(now - probedAt);
            // The first greeting may have waited for a daemon that was starting, and would slow every later run.
            if (!kernelAnswers && !followsRepeats) {
                timing.addProbeRtt(now - probedAt);
            }
        }
        if (answered < uncounted && ++answered == uncounted) {
            timed = OptionalLong.of(now - probedAt);
            timing.addProbeRtt(now - probedAt);
        } else if (suspicion != null && answered == 1 && !quality.isLossy()) {
            timing.addGuessedRtt(now - runStartedAt);
        }
        lateMillis *= LATENESS_MEMORY;
        // When a link returns, the kernel's own address resolution brings one answer. So it takes two late answers, or
        // one that comes soon, to show that the link was only slow.
        if (awaitsLateAnswer(now) && ++lateAnswers <= 2 && (lateAnswers == 2 || now - probedAt < LATE_ANSWER_MILLIS)) {
            lateMillis = Math.max(lateMillis, (double) (now - lostRunStartedAt));
        }
        heardMeanwhile = true;
        cancel();
        return timed;
    }

    boolean awaitsLateAnswer(long now) {
        return now - lostRunStartedAt < LATEST_ANSWER_MILLIS;
    }

    void cancel() {
        suspicion = null;
        nextAt = Router.NEVER;
    }

    Step poll(boolean kernelAnswers, long gapMillis, long now) {
        if (now < nextAt) {
            return Step.WAIT;
        }
        if (isSample && probesInRun > 0) {
            cancel();
            return Step.WAIT;
        }
        long backlogUntil = timing.backlog().until();
        boolean wasPaused = now - nextAt > MAX_GAP_MILLIS;
        if (hasProbedEnough(kernelAnswers) && !wasPaused) {
            if (now < backlogUntil) {
                nextAt = backlogUntil;
                return Step.WAIT;
            }
            lostRunStartedAt = runStartedAt;
            lateAnswers = 0;
            return Step.GIVE_UP;
        }
        probesInRun++;
        probedAt = now;
        if (kernelAnswers) {
            uncounted++;
        }
        long gap = !kernelAnswers
                ? Math.max(gapMillis, DAEMON_GAP_MILLIS)
                : probesInRun <= QUICK_PROBES ? gapMillis : 2 * gapMillis;
        gap = now < backlogUntil ? Math.max(gap, BACKLOG_GAP_MILLIS) : gap;
        boolean last = hasProbedEnough(kernelAnswers);
        long wait = last ? Math.max(2 * gap, lastWaitMillis()) : Math.max(gap, backOffMillis());
        long sampleWait = kernelAnswers ? LATE_ANSWER_MILLIS : LATEST_ECHO_MILLIS;
        nextAt = now + (isSample ? sampleWait : wait);
        return Step.PROBE;
    }

    /**
     * The wait before the next probe grows on a slow link, where the answer may be in a queue that more probes would
     * lengthen.
     */
    private long backOffMillis() {
        double first = BACK_OFF * (double) timing.roundTripMillis();
        return (long) Math.max(
                probesInRun == 1 ? first : 0,
                Math.min(first * Math.pow(BACK_OFF, probesInRun - 1), (double) timing.queueingMillis()));
    }

    private long lastWaitMillis() {
        long queues = timing.queueingMillis() + timing.budget().spreadMillis();
        return Math.max(queues, 2 * Math.max(timing.roundTripMillis(), (long) lateMillis));
    }

    private boolean hasProbedEnough(boolean kernelAnswers) {
        return probesInRun >= probesBeforeGivingUp(kernelAnswers)
                || (probesInRun >= MIN_DAEMON_PROBES && probedAt - runStartedAt >= LONG_RUN_MILLIS);
    }

    DownReason verdict() {
        return verdictFor(Objects.requireNonNull(suspicion));
    }

    private static DownReason verdictFor(SuspicionReason reason) {
        return switch (reason) {
            case HELLO_OVERDUE -> DownReason.HELLO_TIMEOUT;
            case MAC_ALARM, MAC_FAILURES -> DownReason.MAC_FEEDBACK;
            case RESOLUTION_FAILED -> DownReason.RESOLUTION_FAILED;
            case LOSS_NOTICE -> DownReason.LOSS_NOTICE;
            case UNNAMED_LOSSES, GREETING_UNANSWERED -> DownReason.NO_REPLY;
            case KEEPALIVE_OVERDUE,
                    DATA_STOPPED,
                    PROBE_UNANSWERED,
                    LOST_BY_ANOTHER_ROUTER,
                    OTHER_LINKS_FAILED,
                    SESSION_CONFLICT -> DownReason.PROBE_TIMEOUT;
        };
    }

    /** What the present run of probes is about, or null if there is no run. */
    @Nullable
    SuspicionReason suspicion() {
        return suspicion;
    }

    /** Whether the last run needed more than one probe. */
    boolean hadToRepeat() {
        return probesInRun > 1;
    }

    long nextAt() {
        return nextAt;
    }

    private int probesBeforeGivingUp(boolean kernelAnswers) {
        if (kernelAnswers && mobility.isMoving()) {
            return Math.max(MIN_PROBES, Math.min(MAX_PROBES_WHILE_MOVING, probesForCertainty()))
                    * (heardMeanwhile ? 2 : 1);
        } else if (heardMeanwhile) {
            return MAX_PROBES / 2 + probesForCertainty() / 2;
        }
        return Math.max(kernelAnswers ? MIN_PROBES : MIN_DAEMON_PROBES, probesForCertainty());
    }

    private int probesForCertainty() {
        return (int)
                Math.min(MAX_PROBES, Math.ceil(Math.log(FALSE_FAILURE_CHANCE) / Math.log1p(-quality.probeChance())));
    }

    /**
     * Counts finished probes towards the link's quality, unless they were lost in an outage or queued behind a backlog.
     */
    private void countFinishedProbes(long now) {
        boolean waitedEnough = answered == uncounted
                || now - probedAt >= LATE_ANSWER_MILLIS + 2 * (timing.roundTripMillis() + timing.queueingMillis())
                || uncounted >= QUICK_PROBES;
        if (suspicion == null && uncounted > 0 && waitedEnough) {
            if ((answered > 0 || now - probedAt < FALSE_ALARM_MILLIS)
                    && (answered == uncounted || probedAt >= timing.backlog().until())) {
                quality.addProbes(answered, uncounted - answered);
            }
            uncounted = 0;
            answered = 0;
        }
    }
}
