package org.starmesh.sim.network;

import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** A medium in which each frame meets only what its {@link Channel} says, and no other frame. */
final class ChannelMedium implements Medium {
    private final Scheduler clock;
    private final RandomGenerator random;

    ChannelMedium(Scheduler clock, RandomGenerator random) {
        this.clock = clock;
        this.random = random;
    }

    @Override
    public void broadcast(SimulatedInterface from, int bytes, Consumer<SimulatedInterface.Reach> arrive) {
        for (SimulatedInterface.Reach reach : from.hearers) {
            carry(reach, true, bytes, () -> arrive.accept(reach));
        }
    }

    @Override
    public void unicast(SimulatedInterface.Reach reach, int bytes, boolean isData, Runnable arrive) {
        boolean delivered = carry(reach, false, bytes, arrive);
        if (isData) {
            reach.count(delivered ? 0 : Channel.MAC_TRIES - 1, delivered, clock.now());
        }
    }

    private boolean carry(SimulatedInterface.Reach reach, boolean broadcast, int bytes, Runnable arrive) {
        Channel channel = reach.channel;
        if (channel == null
                || !reach.to.node.isPowered()
                || bytes > channel.largestFrameBytes()
                || random.nextDouble() >= (broadcast ? channel.broadcast() : channel.unicast())) {
            return false;
        }
        long waitMicros = reach.queue == null ? 0 : reach.queue.admit(bytes, clock.micros());
        if (waitMicros >= 0) {
            long holdMillis = broadcast ? channel.broadcastHoldMillis() : 0;
            long millis = 1 + random.nextInt(channel.mostDelayMillis()) + holdMillis + reach.delayMillis;
            clock.atMicros(clock.micros() + waitMicros + 1000 * millis, arrive);
        }
        return waitMicros >= 0;
    }
}
