package org.starmesh.core.survey;

import java.util.BitSet;

/** Measures a link's loss while it is traced. Link sensing's figure comes from hellos, and is minutes old when idle. */
final class Pings {
    private static final long GAP_MILLIS = 20;

    /** On a slow link the budget allows fewer pings in this time, and those must do. */
    private static final long MAX_MILLIS = 2000;

    private final int wave;
    private final Contact neighbor;
    private final Courier courier;
    private final WakeUp wakeUp;
    private final long sendUntil;
    private final BitSet answered = new BitSet();
    private int sent;
    private long nextAt;
    private long answeredBy;

    Pings(int wave, Contact neighbor, WaveContext here, long now) {
        this.wave = wave;
        this.neighbor = neighbor;
        courier = here.courier();
        wakeUp = here.wakeUp();
        sendUntil = now + MAX_MILLIS;
    }

    void receivePong(Contact from, int number) {
        if (from.equals(neighbor) && number < sent) {
            answered.set(number);
        }
    }

    /** Returns whether the measurement is over. */
    boolean poll(long now) {
        if (sent == HopAnswer.MAX_PINGS || now >= sendUntil || !courier.isOpen(neighbor, now)) {
            return pongs() == sent || wakeUp.isDue(answeredBy, now);
        }
        if (wakeUp.isDue(nextAt, now) && courier.mayPost(neighbor, 0, now)) {
            courier.post(neighbor, new WaveMessage.Signal(wave, WaveMessage.PING, sent++), now);
            nextAt = now + GAP_MILLIS;
            wakeUp.by(nextAt);
            // The wait is generous, so that a busy neighbor is not taken for a lossy link.
            answeredBy = now + 5 * courier.patienceMillis(neighbor, 0, now);
        }
        return false;
    }

    int sent() {
        return sent;
    }

    int pongs() {
        return answered.cardinality();
    }
}
