package org.starmesh.core.link;

import java.util.random.RandomGenerator;
import org.starmesh.core.Router;

/** A greeting that is repeated until the neighbor's daemon answers it. */
final class Question {
    private static final int QUICK_TRIES = 8;
    private static final long QUICK_GAP_MILLIS = 250;
    private static final long GAP_WHILE_HEARD_MILLIS = 1000;
    private static final long MOST_GAP_MILLIS = 30_000;

    /** About half a minute: long enough for a daemon to restart while its kernel keeps forwarding. */
    private static final int TRIES_WHILE_UP = 36;

    private final RandomGenerator random;
    private int number;
    private int tries;
    private long nextAt = Router.NEVER;

    Question(RandomGenerator random) {
        this.random = random;
    }

    /** Starts asking, unless a question is open already. */
    void open(long now) {
        if (number == 0) {
            renew(now);
        }
    }

    /** Asks under a new number, so that only an answer to what is said from now on will do. */
    void renew(long now) {
        number = 1 + random.nextInt(0xffff);
        nextAt = Math.min(nextAt, now);
    }

    /** Returns whether that answers the open question. */
    boolean answeredBy(int answer) {
        boolean matches = number != 0 && answer == number;
        if (matches) {
            close();
        }
        return matches;
    }

    void close() {
        number = 0;
        tries = 0;
        nextAt = Router.NEVER;
    }

    /** Tries thin out only towards a peer that has given no sign of hearing us. */
    void asked(boolean isHeard, long now) {
        tries++;
        long gap = QUICK_GAP_MILLIS << Math.max(0, Math.min(tries - QUICK_TRIES, 8));
        nextAt = now + Math.min(gap, isHeard ? GAP_WHILE_HEARD_MILLIS : MOST_GAP_MILLIS);
    }

    /** The peer has shown that it hears us. */
    void hurry(long now) {
        nextAt = number == 0 ? nextAt : Math.min(nextAt, now + GAP_WHILE_HEARD_MILLIS);
    }

    boolean isHopeless() {
        return tries >= TRIES_WHILE_UP;
    }

    /** Zero when none is open. */
    int number() {
        return number;
    }

    long nextAt() {
        return nextAt;
    }
}
