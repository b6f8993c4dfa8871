package org.starmesh.core.survey;

import java.util.random.RandomGenerator;
import org.starmesh.core.output.TokenBucket;

/** Decides how often a router may start a wave, and how many of other routers' it takes part in. */
final class Ration {
    private static final long MIN_SURVEY_GAP_MILLIS = 2000;

    /** A larger mesh is surveyed less often, since more answers cross the links near the asker. */
    private static final long SURVEY_GAP_MILLIS_PER_ROUTER = 50;

    private static final int SURVEY_BURST = 8;
    private static final int MAX_SPREAD = 64;

    private final RandomGenerator random;
    private final TokenBucket ownTraces = new TokenBucket(3, 5000);
    private final TokenBucket relayedSurveys = new TokenBucket(SURVEY_BURST, MIN_SURVEY_GAP_MILLIS);
    private final TokenBucket relayedTraces = new TokenBucket(16, 1000);
    private long surveyAt;

    /** When the surveys so far have been paid for. */
    private long paidOffAt;

    private long spread = 1;

    Ration(RandomGenerator random) {
        this.random = random;
    }

    /** When this router may next start a survey. */
    long surveyAt() {
        return surveyAt;
    }

    /**
     * Every router sees every survey, so all share one ration. Those that wait draw lots for the next turn, and the
     * last asker comes after them. When two start in the same turn, the lots are spread wider, as in Ethernet.
     */
    void surveyStarted(boolean isOwn, int routers, long now) {
        long gap = Math.max(MIN_SURVEY_GAP_MILLIS, routers * SURVEY_GAP_MILLIS_PER_ROUTER);
        if (now < paidOffAt - gap / 2) {
            spread = Math.min(2 * spread, MAX_SPREAD);
        } else {
            spread = now > paidOffAt + spread * gap / 4 ? 1 : Math.max(1, spread * 7 / 8);
        }
        paidOffAt = Math.min(Math.max(paidOffAt, now) + gap, now + SURVEY_BURST * gap);
        long window = spread * gap / 4;
        surveyAt = paidOffAt + (isOwn ? window : random.nextLong(window * 3 / 4));
    }

    long traceAt() {
        return ownTraces.availableAt();
    }

    boolean takeTrace(long now) {
        return ownTraces.take(now);
    }

    boolean takeRelayed(Topic topic, long now) {
        return (topic instanceof Topic.Census ? relayedSurveys : relayedTraces).take(now);
    }
}
