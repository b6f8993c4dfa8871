package org.starmesh.core.link.quality;

/**
 * Estimates the share of one neighbor's hellos that arrive, from the gaps in their sequence numbers. It keeps a
 * long-term estimate for fixed nodes and a recent one for moving nodes.
 */
public final class HelloHistory {
    public static final double LOSSY_BELOW = 0.85;

    private static final double RECENT_MEMORY = 0.86;
    private static final double RECOVERY = 0.12;
    private static final double MIN_RECENT = 0.05;
    private static final double PERFECT_ABOVE = 0.9;
    private static final int MEASURING_TRIALS = 16;
    private static final int CONCLUSIVE_TRIALS = 32;
    private static final int RESTORED_TRIALS = 48;

    /** At most this many losses are counted for one gap. A longer gap means that the neighbor was away. */
    private static final int MAX_MISSED = 16;

    private static final int MISSED_BY_STRANGER = 3;

    /**
     * If this many of a new neighbor's first hellos all arrive, the losses of {@link #penalizeStranger} are taken back.
     */
    private static final int HELLOS_TO_LIFT_PENALTY = 4;

    /**
     * A silence must last this long to count towards deafness. A shorter one may be an outage, in which unicast failed
     * too.
     */
    private static final long SILENCE_MILLIS = 15_000;

    private static final int DEAF_AFTER_SILENCES = 2;
    private static final double FALSE_DEAFNESS_CHANCE = 1e-6;

    private final MobilityDetector mobility;
    private final SuccessRate longTerm = new SuccessRate();
    private double recent = 1;

    /** Falls with the recent delivery but rises more slowly, so that a lucky run does not win traffic back. */
    private double damped = 1;

    private int lastSequence = -1;

    /**
     * Hellos that have not come by the time that the neighbor promised. The next to arrive shows whether they were
     * lost.
     */
    private int overdue;

    /**
     * How often, since the last hello arrived, a unicast greeting has shown that more hellos were sent. The next field
     * is the chance that random loss took them all.
     */
    private int silences;

    private double chanceOfSilence = 1;
    private long silenceCountedAt;
    private double trialsBeforeSilence;
    private double failuresBeforeSilence;
    private boolean hasJustMissed;
    private int hellosToLiftPenalty;

    HelloHistory(MobilityDetector mobility) {
        this.mobility = mobility;
    }

    /**
     * Charges a new neighbor a few lost hellos in advance. On a lossy channel, a first hello with a high sequence
     * number most likely comes from the edge of range.
     */
    public void penalizeStranger(int sequence) {
        hellosToLiftPenalty = sequence > 1 && longTerm.trials() == 0 ? HELLOS_TO_LIFT_PENALTY : hellosToLiftPenalty;
        for (int missed = Math.min(MISSED_BY_STRANGER, sequence - 1); missed > 0; missed--) {
            longTerm.add(false);
            recent *= RECENT_MEMORY * RECENT_MEMORY;
        }
    }

    /**
     * Counts the hellos up to this sequence number. That hello has either arrived, or has only been mentioned by a
     * greeting.
     */
    public void countUpTo(int sequence, boolean arrived, long now) {
        int ahead = lastSequence < 0 ? (arrived ? 1 : 0) : (short) (sequence - lastSequence);
        int missed = Math.max(0, arrived ? ahead - 1 : ahead);
        hasJustMissed = missed > 0;
        for (int i = Math.min(missed, MAX_MISSED); i > 0; i--) {
            chanceOfSilence *= trialsBeforeSilence == 0 ? 0.5 : failuresBeforeSilence++ / trialsBeforeSilence++;
            add(false);
        }
        if (arrived && ahead > 0) {
            add(true);
        } else if (arrived && longTerm.correctToSuccess(-ahead)) {
            double weight = (1 - RECENT_MEMORY) * Math.pow(RECENT_MEMORY, -ahead);
            recent = Math.min(1, recent + weight);
            damped = Math.min(recent, damped + weight);
        }
        if (arrived) {
            trialsBeforeSilence = longTerm.trials() + 2;
            failuresBeforeSilence = (1 - longTerm.cautious()) * trialsBeforeSilence;
            endSilence(now);
        } else if (missed > 0 && now - silenceCountedAt >= SILENCE_MILLIS) {
            silences++;
            silenceCountedAt = now;
        }
        // A number that is far behind cannot be a reordered hello: the neighbor's interface has started counting again.
        if (ahead > 0 || ahead < -Long.SIZE || lastSequence < 0) {
            lastSequence = sequence;
            overdue = 0;
        }
    }

    private void add(boolean arrived) {
        mobility.add(arrived, recent, longTerm.mean());
        longTerm.add(arrived);
        recent = RECENT_MEMORY * recent + (arrived ? 1 - RECENT_MEMORY : 0);
        damped = Math.min(recent, damped + RECOVERY * (recent - damped));
        if (!arrived) {
            hellosToLiftPenalty = 0;
        } else if (hellosToLiftPenalty > 0 && --hellosToLiftPenalty == 0) {
            longTerm.startFrom(1, HELLOS_TO_LIFT_PENALTY);
        }
    }

    public void helloOverdue() {
        overdue++;
    }

    /**
     * The hellos missed before the next one will not be counted. Losses in an outage or a restart say nothing of the
     * link's quality.
     */
    public void skipGap() {
        lastSequence = -1;
        overdue = 0;
    }

    /** Notes that this hello has arrived, but counts neither it nor those missed before it. */
    public void skipTo(int sequence, long now) {
        lastSequence = sequence;
        overdue = 0;
        endSilence(now);
    }

    void endSilence(long now) {
        silenceCountedAt = now;
        silences = 0;
        chanceOfSilence = 1;
    }

    /** Starts from the delivery that this router measured before it restarted, which the neighbor has echoed back. */
    public void restore(double earlier) {
        if (longTerm.trials() < RESTORED_TRIALS && earlier < LOSSY_BELOW && longTerm() == 1) {
            longTerm.startFrom(earlier, RESTORED_TRIALS);
            recent = earlier;
        }
    }

    /** The chance that the next hello arrives. Never zero. */
    double current() {
        return mobility.isMoving()
                ? Math.max(MIN_RECENT, Math.min(damped, recent * Math.pow(RECENT_MEMORY, overdue)))
                : longTerm();
    }

    /** Whether a broadcast has just been lost on a link that seemed good, or of which little is known. */
    public boolean hasUnexpectedLoss() {
        return hasJustMissed && (longTerm() > PERFECT_ABOVE || longTerm.trials() < RESTORED_TRIALS);
    }

    public double longTerm() {
        return longTerm.steady();
    }

    /** Whether enough hellos have been counted to put the link on standby for its losses. */
    public boolean isConclusive() {
        return mobility.isMoving() || longTerm.trials() >= CONCLUSIVE_TRIALS;
    }

    public boolean isMeasured() {
        return longTerm.trials() >= MEASURING_TRIALS;
    }

    boolean isYoung() {
        return longTerm.isYoung();
    }

    double cautious() {
        return longTerm.cautious();
    }

    /** Whether unicasts keep arriving while broadcasts do not. */
    public boolean isDeaf() {
        return silences >= DEAF_AFTER_SILENCES;
    }

    /** Whether {@link #isDeaf} holds, and random loss cannot explain it. */
    public boolean isSurelyDeaf() {
        return isDeaf() && chanceOfSilence < FALSE_DEAFNESS_CHANCE;
    }
}
