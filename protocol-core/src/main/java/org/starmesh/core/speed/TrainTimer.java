package org.starmesh.core.speed;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The receiving side of the packet trains on one link. The link's bottleneck spaces the cars, so their arrival times
 * give its speed.
 */
public final class TrainTimer {
    private static final int MIN_CARS = 3;

    /**
     * This many trains are ignored after cars have arrived out of order. On a link that reorders, spacing is random
     * even in a train that keeps its order.
     */
    private static final int IGNORED_AFTER_DISORDER = 3;

    private record Arrival(int index, int frameBytes, long micros) {}

    private final List<Arrival> arrivals = new ArrayList<>();
    private int train;
    private boolean hasEnded = true;
    private int trainsToIgnore;

    public void add(TrainMessage.Car car, int frameBytes, long arrivedMicros) {
        if (car.train() != train || (hasEnded && car.index() == 0)) {
            train = car.train();
            hasEnded = false;
            arrivals.clear();
        }
        // Requiring indices to rise also keeps a faulty sender from growing the list without bound.
        if (hasEnded
                || (!arrivals.isEmpty()
                        && car.index() <= arrivals.get(arrivals.size() - 1).index())) {
            trainsToIgnore = IGNORED_AFTER_DISORDER;
        } else {
            arrivals.add(new Arrival(car.index(), frameBytes, arrivedMicros));
        }
    }

    /**
     * Returns the train's timing, unless too few cars arrived in order. The first third of the cars is left out, since
     * a shaper lets a burst through at once.
     */
    public Optional<TrainMessage.Timing> finish(TrainMessage.End end) {
        List<Arrival> cars = end.train() == train && trainsToIgnore == 0 ? List.copyOf(arrivals) : List.of();
        train = end.train();
        hasEnded = true;
        arrivals.clear();
        trainsToIgnore = Math.max(0, trainsToIgnore - 1);
        if (cars.size() < MIN_CARS) {
            return Optional.empty();
        }
        int first = cars.size() / 3;
        int bytes = cars.stream().skip(first + 1L).mapToInt(Arrival::frameBytes).sum();
        long micros = cars.get(cars.size() - 1).micros() - cars.get(first).micros();
        return micros < 0 || micros > TrainMessage.Timing.MAX_VALUE
                ? Optional.empty()
                : Optional.of(new TrainMessage.Timing(train, bytes, (int) micros));
    }
}
