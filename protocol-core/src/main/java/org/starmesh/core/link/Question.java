package org.starmesh.core.link;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.starmesh.core.Router;

/**
 * A greeting that is repeated until the neighbor's daemon answers it. Each try has its own number, so an answer to any
 * of them counts, and shows how long it took.
 *
 * @param <T> what a try tells the neighbor
 */
final class Question<T> {
    private static final int TRIES_REMEMBERED = 8;

    /** Long enough for a daemon to restart while its kernel keeps forwarding. */
    static final long PATIENCE_MILLIS = 35_000;

    /** On a slow link the tries are far apart, and a few are too few to judge by. */
    private static final int MIN_TRIES = 12;

    record Try<T>(int number, long at, T told) {}

    private final Pace pace;
    private final Deque<Try<T>> unanswered = new ArrayDeque<>();
    private int tries;
    private long firstAt;
    private long nextAt = Router.NEVER;

    Question(Pace pace) {
        this.pace = pace;
    }

    /** Starts asking, unless it is open already. */
    void open(long from) {
        nextAt = tries == 0 ? Math.min(nextAt, from) : nextAt;
    }

    /** A try that rides a hello while no question is open is not repeated. */
    void asked(Try<T> made, long mostGapMillis) {
        unanswered.addLast(made);
        if (unanswered.size() > TRIES_REMEMBERED) {
            unanswered.removeFirst();
        }
        if (isOpen()) {
            firstAt = tries++ == 0 ? made.at() : firstAt;
            nextAt = made.at() + pace.retryMillis(tries, mostGapMillis);
        }
    }

    /** Returns the try that this answers, if any, and then stops asking. */
    Optional<Try<T>> answeredBy(int answer) {
        Optional<Try<T>> match =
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
    void hurry(long mostGapMillis, long now) {
        if (isOpen()) {
            nextAt = Math.min(nextAt, now + pace.retryMillis(tries, mostGapMillis));
        }
    }

    boolean isOpen() {
        return nextAt != Router.NEVER;
    }

    int tries() {
        return tries;
    }

    boolean isHopeless(long now) {
        return tries >= MIN_TRIES && now >= nextAt && now - firstAt >= PATIENCE_MILLIS;
    }

    long nextAt() {
        return nextAt;
    }
}
