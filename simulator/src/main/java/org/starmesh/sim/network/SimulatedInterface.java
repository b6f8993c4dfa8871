package org.starmesh.sim.network;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.StationCounters;
import org.starmesh.sim.scenario.Fading;

/** A node's interface, and the channels from it to the interfaces that hear it. */
public final class SimulatedInterface {
    /** The way to one listener, with what the two kernels keep for it. */
    public static final class Reach {
        public final SimulatedInterface from;
        public final SimulatedInterface to;

        /** Null while the link is cut. Set by {@link SimulatedInterface#tune}. */
        public @Nullable Channel channel;

        /** Null if the rate has no limit. */
        public @Nullable Bottleneck queue;

        /** Empty for the radio's own speed. */
        public OptionalDouble megabits = OptionalDouble.empty();

        public long delayMillis;
        private double meanStrength = Double.NaN;
        public long sentSampledAt = -Router.NEVER;
        long receivedSampledAt = -Router.NEVER;
        long stationReadAt = -Router.NEVER;
        private long acknowledgedAt = -Router.NEVER;

        /** At the listener, averaged as Linux does. NaN on a medium that has no signal strength. */
        private double signalDbm = Double.NaN;

        private long framesSent;
        private long framesRetried;
        private long framesFailed;

        Reach(SimulatedInterface from, SimulatedInterface to) {
            this.to = to;
            this.from = from;
        }

        public Reach back() {
            return to.reach(from);
        }

        /** As {@link Fading} counts it. */
        public double meanStrength() {
            if (Double.isNaN(meanStrength)) {
                meanStrength = channel == null ? 0 : Fading.meanFor(channel.broadcast());
            }
            return meanStrength;
        }

        public void heardAt(double dbm) {
            signalDbm = Double.isNaN(signalDbm) ? dbm : signalDbm + (dbm - signalDbm) / 8;
        }

        public void count(int retries, boolean acknowledged, long now) {
            acknowledgedAt = acknowledged ? now : acknowledgedAt;
            framesSent++;
            framesRetried += retries;
            framesFailed += acknowledged ? 0 : 1;
        }

        StationCounters counters(OptionalDouble bitrateMegabits, long now) {
            double heardDbm = back().signalDbm;
            return new StationCounters(
                    OptionalLong.of(framesSent),
                    OptionalLong.of(framesRetried),
                    OptionalLong.of(framesFailed),
                    OptionalLong.of(now - acknowledgedAt),
                    Double.isNaN(heardDbm) ? OptionalInt.empty() : OptionalInt.of((int) Math.round(heardDbm)),
                    bitrateMegabits.stream()
                            .mapToLong(rate -> Math.round(1e6 * rate))
                            .findAny());
        }

        /** The sender, as the listener names it in one family. */
        Peer source(boolean ipv4) {
            return new Peer(to.spec.name(), ipv4 ? from.node.address() : from.node.linkLocal());
        }

        /** The family that the two routers speak. */
        public boolean isIpv4() {
            return from.spec.ipv4().isPresent() && to.spec.ipv4().isPresent();
        }
    }

    public final SimulatedNode node;
    public MeshInterface spec;
    public final Map<SimulatedNode, Reach> reaches = new LinkedHashMap<>();
    /** Those that have a channel. */
    public final List<Reach> hearers = new ArrayList<>();

    private final Map<Address, Reach> byAddress = new HashMap<>();

    SimulatedInterface(SimulatedNode node, MeshInterface spec) {
        this.node = node;
        this.spec = spec;
    }

    /** The channels to whoever has the address, in either family. Clones share one; the first is taken. */
    public @Nullable Reach reach(Address address) {
        return byAddress.get(address);
    }

    public Reach reach(SimulatedInterface listener) {
        return reaches.computeIfAbsent(listener.node, other -> {
            Reach reach = new Reach(this, listener);
            byAddress.putIfAbsent(other.address(), reach);
            byAddress.putIfAbsent(other.linkLocal(), reach);
            return reach;
        });
    }

    /** Sets the channel to a listener; null silences it. */
    public void tune(SimulatedInterface listener, @Nullable Channel channel) {
        Reach reach = reach(listener);
        if (channel == null) {
            hearers.remove(reach);
        } else if (reach.channel == null) {
            hearers.add(reach);
        }
        reach.channel = channel;
        reach.meanStrength = Double.NaN;
    }
}
