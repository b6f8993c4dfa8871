package org.starmesh.core.link.handshake;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.starmesh.core.Router;
import org.starmesh.core.link.timing.LinkTiming;

/**
 * A greeting that is repeated until the neighbor's daemon answers it. Each try has its own number, so an answer to any
 * of them counts, and shows how long it took.
 *
 * @param <T> what a try tells the neighbor
 */
public final class AckRequest<T> {
    private static final int MAX_TRIES_REMEMBERED = 8;

    /** Long enough for a daemon to restart while its kernel keeps forwarding. */
    public static final long TIMEOUT_MILLIS = 35_000;

    /** On a slow link the tries are far apart, and a few are too few to judge by. */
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

    /** Starts asking, unless it is open already. */
    void open(long from) {
        nextAt = tries == 0 ? Math.min(nextAt, from) : nextAt;
    }

    /** A try that rides a hello while no question is open is not repeated. */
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

    /** Returns the try that this answers, if any, and then stops asking. */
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

    /** The peer has shown that it hears us. */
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
