package org.starmesh.core.link.handshake;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.starmesh.core.Router;
import org.starmesh.core.link.timing.LinkTiming;

/**
 * The question in a greeting, which is repeated until the neighbor's daemon answers, like Babel's Acknowledgment
 * Request. Each attempt has its own number. So an answer to any recent attempt counts, and gives an exact round trip.
 *
 * @param <T> what an attempt tells the neighbor, which its answer thus confirms
 */
public final class AckRequest<T> {
    private static final int MAX_TRIES_REMEMBERED = 8;

    /** Long enough for a daemon to restart while its kernel keeps forwarding. */
    public static final long TIMEOUT_MILLIS = 35_000;

    /** A request times out only after this many tries as well, since on a slow link the tries are far apart. */
    private static final int MIN_TRIES = 12;

    record Attempt<T>(int number, long at, T content) {}

    private final LinkTiming timing;
    private final Deque<Attempt<T>> unanswered = new ArrayDeque<>();
    private int tries;
    private long firstAt;
    private long nextAt = Router.NEVER;

    AckRequest(LinkTiming timing) {
        this.timing = timing;
    }

    /** Makes the first try due at that time, unless tries are under way already. */
    void open(long from) {
        nextAt = tries == 0 ? Math.min(nextAt, from) : nextAt;
    }

    /**
     * Records an attempt that is being sent. It is repeated only if the request is open; a greeting that is merely
     * piggybacked on a hello is not.
     */
    void addAttempt(Attempt<T> attempt, long maxGapMillis) {
        unanswered.addLast(attempt);
        if (unanswered.size() > MAX_TRIES_REMEMBERED) {
            unanswered.removeFirst();
        }
        if (isOpen()) {
            firstAt = tries++ == 0 ? attempt.at() : firstAt;
            nextAt = attempt.at() + timing.retryMillis(tries, maxGapMillis);
        }
    }

    /** If the number answers a recent attempt, closes the request and returns that attempt. */
    Optional<Attempt<T>> acceptAnswer(int answer) {
        Optional<Attempt<T>> match =
                unanswered.stream().filter(each -> each.number() == answer).findFirst();
        if (match.isPresent()) {
            close();
        }
        return match;
    }

    /** Answers to the tries so far will no longer count. */
    void forgetTries() {
        unanswered.clear();
    }

    void close() {
        unanswered.clear();
        tries = 0;
        nextAt = Router.NEVER;
    }

    /** Shortens a long back-off, because the peer has just shown that it hears us. */
    void hurry(long maxGapMillis, long now) {
        if (isOpen()) {
            nextAt = Math.min(nextAt, now + timing.retryMillis(tries, maxGapMillis));
        }
    }

    boolean isOpen() {
        return nextAt != Router.NEVER;
    }

    int tries() {
        return tries;
    }

    boolean hasTimedOut(long now) {
        return tries >= MIN_TRIES && now >= nextAt && now - firstAt >= TIMEOUT_MILLIS;
    }

    long nextAt() {
        return nextAt;
    }
}
