package org.starmesh.core.link.cost;

import java.util.Optional;
import java.util.OptionalLong;
import java.util.random.RandomGenerator;
import org.starmesh.core.LinkSpeed;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.link.iface.InterfaceState;
import org.starmesh.core.link.timing.LinkTiming;
import org.starmesh.core.output.Budget;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.speed.SpeedMeter;
import org.starmesh.core.speed.TrainMessage;
import org.starmesh.core.speed.TrainTimer;

/** Sends and times the packet trains of one link, where they are allowed and needed and their result can be trusted. */
public final class PacketTrains {
    /**
     * Trains go over a radio only if it has a single neighbor, and it takes this long to be sure that there are no
     * others.
     */
    private static final long RADIO_WAIT_MILLIS = 20_000;

    /**
     * How long a new wired link counts at its device's speed. On most links the first measurement is done much sooner.
     */
    private static final long FIRST_RESULT_MILLIS = 5000;

    private static final long RECHECK_MILLIS = 60_000;
    private static final long TURN_MILLIS = 100;

    /** On a radio, a train that seems faster than this arrived in one aggregate frame or never crossed the air. */
    private static final double BUNCHED_BITS_PER_SECOND = 500e6;

    private final Peer peer;
    private final InterfaceState iface;
    private final LinkTiming timing;
    private final Outbox outbox;
    private final RandomGenerator random;
    private final SpeedMeter meter;
    private final TrainTimer timer = new TrainTimer();
    private long allowedAt;
    private long firstResultBy = Router.NEVER;

    public PacketTrains(Peer peer, InterfaceState iface, LinkTiming timing, Outbox outbox, RandomGenerator random) {
        this.peer = peer;
        this.iface = iface;
        this.timing = timing;
        this.outbox = outbox;
        this.random = random;
        meter = new SpeedMeter(random);
    }

    public void linkCameUp(long now) {
        allowedAt = now + (iface.isRadio() ? RADIO_WAIT_MILLIS : 0) + random.nextLong(TURN_MILLIS * iface.linkCount());
        meter.start(allowedAt);
        firstResultBy = meter.awaitsFirstResult() ? allowedAt + FIRST_RESULT_MILLIS : Router.NEVER;
    }

    public void linkWentDown(long now) {
        iface.backlog().expectFor(this, 0, now);
    }

    public void transferSeen(long now) {
        meter.hurry(now);
    }

    public long nextWake() {
        return Math.min(firstResultBy, sendsAt());
    }

    private long sendsAt() {
        return Math.max(meter.dueAt(), allowedAt);
    }

    public void poll(boolean isWanted, long now) {
        firstResultBy = now < firstResultBy ? firstResultBy : Router.NEVER;
        if (now < sendsAt()) {
            return;
        } else if (!isWanted) {
            allowedAt = now + RECHECK_MILLIS;
        } else if (iface.isRadio() && !iface.hearsOnlyOne()) {
            // On a shared channel a train would measure the others' traffic, and the low rate at which rate control
            // starts.
            meter.forget();
            allowedAt = now + RECHECK_MILLIS;
        } else if (!iface.budget().isFree() || now < iface.backlog().until()) {
            allowedAt = Math.max(iface.budget().freeAt(), now + TURN_MILLIS);
        } else {
            boolean lastWasLost = meter.awaitsTiming();
            iface.budget().spend(lastWasLost ? meter.sentBytes() : 0);
            outbox.train(peer, meter.send(iface.roomBytes(), timing.roundTripMillis(), now));
            // No backlog is expected after a lost train: the next one is short, and a backlog would keep a dead link
            // from being given up.
            iface.backlog().expectFor(this, lastWasLost ? 0 : 2 * meter.expectedMillis(), now);
        }
    }

    public void receive(TrainMessage message, int datagramBytes, OptionalLong arrivedMicros, long now) {
        if (message instanceof TrainMessage.Car car) {
            arrivedMicros.ifPresent(micros -> timer.add(car, Budget.FRAME_HEADER_BYTES + datagramBytes, micros));
            // On a half-duplex link, trains in both directions would slow each other.
            allowedAt = Math.max(allowedAt, now + random.nextLong(TURN_MILLIS));
        } else if (message instanceof TrainMessage.End end) {
            timer.finish(end).ifPresent(result -> outbox.unicast(peer, result));
        } else if (message instanceof TrainMessage.Timing result) {
            meter.receiveTiming(result, now).ifPresent(millis -> {
                iface.backlog().expectFor(this, 0, now);
                iface.budget().addSpeedSample(meter.sentBytes(), millis, false);
                iface.budget().spend(meter.sentBytes());
            });
        }
    }

    boolean expectsFirstResult() {
        return firstResultBy != Router.NEVER && meter.awaitsFirstResult();
    }

    Optional<LinkSpeed> speed() {
        return meter.bitsPerSecond().stream()
                .filter(bits -> !iface.isRadio() || bits < BUNCHED_BITS_PER_SECOND)
                .mapToObj(bits -> LinkSpeed.of(bits, LinkSpeed.Source.MEASURED))
                .findAny();
    }
}
