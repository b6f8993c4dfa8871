package org.starmesh.core.speed;

import java.util.ArrayList;
import java.util.List;

/**
 * Chooses the length of one link's packet trains. The first is short enough not to clog the slowest link, and they grow
 * until they take long enough to be timed.
 */
final class TrainSize {
    private static final int MIN_BYTES = 600;
    private static final int MIN_CARS = 6;
    private static final int MAX_CARS = 32;
    private static final int GROWTH = 4;

    /** A timing shorter than this mostly measures a shaper's burst, a radio's aggregation or the hosts' scheduling. */
    private static final int SHORT_MICROS = 10_000;

    private static final int LONG_MICROS = 150_000;
    private static final int WANTED_MICROS = 30_000;

    private int bytes = MIN_BYTES;
    private boolean isAtMax;

    List<TrainMessage> train(int number, int roomBytes) {
        int cars = Math.max(MIN_CARS, Math.min(MAX_CARS, bytes / roomBytes));
        isAtMax = cars == MAX_CARS;
        List<TrainMessage> train = new ArrayList<>();
        for (int index = 0; index < cars; index++) {
            train.add(new TrainMessage.Car(number, index, Math.min(roomBytes, bytes / cars)));
        }
        train.add(new TrainMessage.End(number));
        return train;
    }

    /** Sizes the next train from this timing. Returns false if the last train was too short to count. */
    boolean resize(TrainMessage.Timing timing) {
        double wanted = (double) timing.bytes() * WANTED_MICROS / Math.max(1, timing.micros());
        if (timing.micros() < SHORT_MICROS && !isAtMax && wanted > 1.5 * bytes) {
            bytes = (int) Math.min(GROWTH * bytes, wanted);
            return false;
        } else if (timing.micros() > LONG_MICROS) {
            bytes = (int) Math.max(MIN_BYTES, Math.min(bytes, wanted));
        }
        return true;
    }

    void reset() {
        bytes = MIN_BYTES;
    }
}
